// Alternating directions: F is a sum of one part for each axis, and each part is implicit in turn. A part that is
// not linear is linearised, which keeps the second order.
import { SINGULAR } from "../stiff/equations.js";
import type { Kernel, KernelContext, Point } from "../ode/kernel.js";
import { factorSparse, type ShiftedLu } from "../linear/direct.js";
import { identityMatrix, matrixSum, type SparseMatrix } from "../linear/sparse.js";
import { addMultiple, newVectors } from "../linear/vectors.js";
import type { Stats } from "../ode/types.js";
import type { Formula } from "./emitted.js";
import type { MethodOfLines } from "./lines.js";
import { GridOperator } from "./operator.js";
import { isSameShift } from "./shifted.js";

export interface Direction {
  readonly formulas: readonly Formula[];
  /** Present if neighbours along the axis are always `stride` unknowns apart. It solves all lines at once. */
  readonly tridiagonal?: {
    readonly stride: number;
    readonly solve: (lower: Float64Array, inversePivots: Float64Array, upper: Float64Array, v: Float64Array) => void;
  };
}

/** The Thomas algorithm's factors. Nothing, if the matrix has other entries, or needs row exchanges. */
function tridiagonalFactors(
  { starts, columns, values, height }: SparseMatrix,
  stride: number,
): Float64Array[] | undefined {
  const [lower, pivots, upper] = newVectors(3, height);
  for (let i = 0, k = 0; i < height; i++) {
    for (; k < starts[i + 1]; k++) {
      const band = [lower, pivots, upper][(columns[k] - i) / stride + 1] as Float64Array | undefined;
      if (!band) return undefined;
      band[i] = values[k];
    }
    const pivot = pivots[i] - (i < stride ? 0 : lower[i] * upper[i - stride]);
    if (!(Math.abs(pivot) > 1e-3 * Math.abs(pivots[i]))) return undefined;
    pivots[i] = 1 / pivot;
    upper[i] /= pivot;
  }
  return [lower, pivots, upper];
}

class DirectionSolver extends GridOperator {
  private readonly direction: Direction;
  private readonly isLinear: boolean;
  private factoredFor = NaN;
  private bands: Float64Array[] | undefined;
  private lu: ShiftedLu | undefined;

  constructor({ grid }: MethodOfLines, direction: Direction) {
    super(grid, direction.formulas);
    this.direction = direction;
    this.isLinear = grid.emitted.isLinear;
  }

  /** Adds to `u` the δ of δ = weight·(v + J·δ), and overwrites `v`. Returns false if that is singular. */
  advance(t: number, u: Float64Array, weight: number, v: Float64Array, stats: Stats): boolean {
    const { tridiagonal } = this.direction;
    if (!this.isLinear || !isSameShift(weight, this.factoredFor)) {
      const matrix = matrixSum(-weight, this.jacobian(t, u), 1, identityMatrix(u.length));
      this.bands = tridiagonal && tridiagonalFactors(matrix, tridiagonal.stride);
      this.lu = this.bands ? undefined : factorSparse(matrix);
      this.factoredFor = weight;
      stats.jacobians++;
      stats.factorizations++;
    }
    if (this.bands) tridiagonal!.solve(this.bands[0], this.bands[1], this.bands[2], v);
    else if (this.lu) this.lu.solve(v);
    else return false;
    addMultiple(u, weight, v);
    return true;
  }
}

abstract class AlternatingKernel {
  protected readonly parts: readonly DirectionSolver[];
  protected readonly stats: Stats;
  protected readonly work: readonly Float64Array[];
  private readonly lines: MethodOfLines;

  constructor(context: KernelContext, lines: MethodOfLines, directions: readonly Direction[]) {
    this.parts = directions.map((direction) => new DirectionSolver(lines, direction));
    this.stats = context.stats;
    this.work = newVectors(2, context.size);
    this.lines = lines;
  }

  derivative(at: Point): void {
    this.stats.evaluations++;
    this.lines.rates(at.t, at.y, at.dy);
  }
}

/** Half a step that is implicit along x, and half a step that is implicit along y. */
export class PeacemanRachford extends AlternatingKernel implements Kernel {
  step(from: Point, to: Point): void {
    const { parts, stats } = this;
    const [v, other] = this.work;
    const half = (to.t - from.t) / 2;
    to.y.set(from.y);
    for (let axis = 0; axis < 2; axis++) {
      parts[0].evaluate(from.t + half, to.y, v);
      parts[1].evaluate(axis === 0 ? from.t : to.t, to.y, other);
      addMultiple(v, 1, other);
      stats.evaluations++;
      if (!parts[axis].advance(axis === 0 ? from.t + half : to.t, to.y, half, v, stats)) to.trouble = SINGULAR;
    }
  }
}

/** An Euler step, and then a correction along each axis, as Hundsdorfer and Verwer write it. */
export class Douglas extends AlternatingKernel implements Kernel {
  step(from: Point, to: Point): void {
    const { parts, stats } = this;
    const [v, old] = this.work;
    const h = to.t - from.t;
    to.y.set(from.y);
    addMultiple(to.y, h, from.dy);
    stats.evaluations += 2;
    for (const part of parts) {
      part.evaluate(to.t, to.y, v);
      part.evaluate(from.t, from.y, old);
      addMultiple(v, -1, old);
      if (!part.advance(to.t, to.y, h / 2, v, stats)) to.trouble = SINGULAR;
    }
  }
}
