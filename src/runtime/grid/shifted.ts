import { MOST_FACTORED, robustCycle } from "../linear/automatic.js";
import { ShiftedLu } from "../linear/direct.js";
import { dissect } from "../linear/dissection.js";
import type { Preconditioner } from "../linear/iterations.js";
import { gmres } from "../linear/krylov-general.js";
import { conjugateGradients } from "../linear/krylov-symmetric.js";
import { Monitor } from "../linear/monitor.js";
import { matrixSum, type SparseMatrix } from "../linear/sparse.js";
import { Breakdown, type LinearSolver, type LinearSystem, MatrixSystem } from "../linear/system.js";
import { dotProduct, euclideanNorm, newVectors, scaleAndAdd } from "../linear/vectors.js";
import type { Shift, ShiftedSolver } from "../ode/linearisation.js";
import type { Grid } from "./grid.js";
import { rowWeights } from "./row-weights.js";

/** Factors serve many solves, so they pay on grids this much larger than for one. */
const REUSE_ADVANTAGE = 4;
/** A cycle is kept while the shift stays within this factor of the one that it was built for. */
const SHIFT_DRIFT = 3;
const SHIFTED_STOPPING = { rtol: 1e-11, maxIterations: 100 };

/** Equal steps differ by the rounding of their ends. */
export function isSameShift(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-10 * Math.abs(a);
}

/** Applies a real operation to the real and the imaginary parts of a vector in which they alternate. */
function byParts(size: number, parts: number, operation: Preconditioner): Preconditioner {
  const [given, result] = newVectors(2, size);
  return (x, y) => {
    for (let part = 0; part < parts; part++) {
      for (let i = 0; i < size; i++) given[i] = x[parts * i + part];
      operation(given, result);
      for (let i = 0; i < size; i++) y[parts * i + part] = result[i];
    }
  };
}

/** real + i·im·M, as a real system of twice the size. */
function complexSystem(real: MatrixSystem, mass: SparseMatrix, im: number): LinearSystem {
  const [timesReal, timesMass] = [real.matrix, mass].map((matrix) =>
    byParts(real.size, 2, (x, y) => matrix.multiply(x, y)),
  );
  const [turned, spare] = newVectors(2, 2 * real.size);
  function multiply(x: Float64Array, y: Float64Array): number {
    timesReal(x, y);
    timesMass(x, turned);
    for (let i = 0; i < y.length; i += 2) {
      y[i] -= im * turned[i + 1];
      y[i + 1] += im * turned[i];
    }
    return dotProduct(x, y);
  }
  function residual(x: Float64Array, b: Float64Array, r = spare): number {
    multiply(x, r);
    scaleAndAdd(r, -1, b);
    return euclideanNorm(r);
  }
  return { size: 2 * real.size, norm: real.norm + Math.abs(im), isSymmetric: false, multiply, residual };
}

/**
 * Solves (shift + M⁻¹·A)·x = r as (shift·M + A)·x = M·r. On a small grid it keeps factors for as long as they hold. On
 * a large one it iterates with multigrid, and turns to factors only if that fails.
 */
export class GridShiftedSolver implements ShiftedSolver {
  re = NaN;
  im = NaN;
  private readonly grid: Grid;
  private readonly matrix: () => SparseMatrix;
  private readonly mass: SparseMatrix;
  private readonly parts: number;
  private readonly timesMass: Preconditioner | undefined;
  private iterates: boolean;
  private lu: ShiftedLu | undefined;
  private factored: (Shift & { matrix: SparseMatrix }) | undefined;
  private cycle:
    { shift: number; matrix: SparseMatrix; weights: Float64Array; precondition: Preconditioner } | undefined;
  private krylov: { system: LinearSystem; solver: LinearSolver } | undefined;

  constructor(grid: Grid, matrix: () => SparseMatrix, mass: SparseMatrix, isComplex: boolean) {
    this.grid = grid;
    this.matrix = matrix;
    this.mass = mass;
    this.parts = isComplex ? 2 : 1;
    this.timesMass = grid.emitted.mass && byParts(grid.size, this.parts, (x, y) => mass.multiply(x, y));
    this.iterates = grid.size > REUSE_ADVANTAGE * MOST_FACTORED[grid.layout.dimension - 1];
  }

  factor(): boolean {
    const { re, im, factored } = this;
    const matrix = this.matrix();
    if (factored?.matrix === matrix && isSameShift(factored.re, re) && isSameShift(factored.im, im)) return true;
    this.factored = { re, im, matrix };
    try {
      if (this.iterates) this.prepareIteration(matrix);
    } catch (error) {
      if (!(error instanceof Breakdown)) throw error;
      this.iterates = false;
    }
    if (this.iterates) return true;
    this.lu ??= new ShiftedLu(matrix, this.mass, this.parts === 2, dissect(matrix).order);
    if (!this.lu.factor(matrix, re, im)) this.factored = undefined;
    return this.factored !== undefined;
  }

  solve(x: Float64Array): void {
    const { parts, krylov, cycle } = this;
    const length = parts * this.grid.size;
    this.timesMass?.(x, x);
    if (this.iterates) {
      const b = x.slice(0, length).map((value, i) => value * cycle!.weights[Math.floor(i / parts)]);
      const solution = new Float64Array(length);
      if (!(euclideanNorm(b) < Infinity)) return;
      if (!new Monitor(krylov!.system, () => krylov!.solver, solution, b, SHIFTED_STOPPING).reason)
        return x.set(solution);
      [this.iterates, this.factored] = [false, undefined];
      if (!this.factor()) return void x.fill(NaN);
    }
    this.lu!.solve(x);
  }

  private prepareIteration(matrix: SparseMatrix): void {
    const { grid, mass, re, im, parts } = this;
    const size = Math.sign(re) * Math.hypot(re, im);
    const isKept = this.cycle?.matrix === matrix && Math.abs(Math.log(size / this.cycle.shift)) < Math.log(SHIFT_DRIFT);
    const weights = isKept ? this.cycle!.weights : rowWeights(grid, matrixSum(1, matrix, size, mass));
    const weighted = (own: number, shift: number) => {
      const sum = matrixSum(own, matrix, shift, mass);
      sum.scaleRows(weights);
      return new MatrixSystem(sum, false, () => grid.geometry());
    };
    const real = weighted(1, re);
    if (!isKept)
      this.cycle = { shift: size, matrix, weights, precondition: robustCycle(parts === 1 ? real : weighted(1, size)) };
    const { precondition } = this.cycle!;
    const system = parts === 1 ? real : complexSystem(real, weighted(0, 1).matrix, im);
    const solver = system.isSymmetric
      ? conjugateGradients(system, precondition)
      : gmres(system, 20, parts === 1 ? precondition : byParts(grid.size, 2, precondition));
    this.krylov = { system, solver };
  }
}
