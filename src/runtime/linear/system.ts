import { dissect, type Dissection } from "./dissection.js";
import { colourOf, type Geometry, groupedBy, stepBetween } from "./geometry.js";
import { SparseMatrix } from "./sparse.js";
import { dotProduct } from "./vectors.js";

/** A·x = b, as a Krylov method sees it. */
export interface LinearSystem {
  readonly size: number;
  /** The largest sum of magnitudes in a row. */
  readonly norm: number;
  readonly isSymmetric: boolean;
  /** y = A·x. Returns x·y. */
  multiply(x: Float64Array, y: Float64Array): number;
  /** Returns ‖b − A·x‖, and fills `r` with that difference if it is given. */
  residual(x: Float64Array, b: Float64Array, r?: Float64Array): number;
}

export interface Sweep {
  readonly omega: number;
  /** By colours that no two neighbours share, in place of the order of the unknowns. */
  readonly isColoured: boolean;
  readonly isBackward: boolean;
}

/** One whose equations can also be relaxed one by one. */
export interface SplitSystem extends LinearSystem {
  /** x += ω·D⁻¹·r. */
  addJacobi(x: Float64Array, r: Float64Array, omega: number): void;
  sweep(x: Float64Array, b: Float64Array, sweep: Sweep): void;
  transposed(): this;
}

/** What a solver reports to, and what tells it when to stop. */
export interface Supervisor {
  /** Set by a method that minimises something, so that a growing residual is no divergence. */
  minimises: "error" | "residual" | undefined;
  readonly iterations: number;
  /** To be called with the residual's norm, at the start and after each iteration. `isTrue` if it comes from x itself. */
  goesOn(norm: number, isTrue?: boolean): boolean;
  fail(reason: string): void;
  /** For a least-squares method: `gradient` is ‖Aᵀr‖/(‖A‖·‖r‖). Returns whether that ends it. */
  isLeastSquares(gradient: number): boolean;
  /** Runs a solver for at most so many iterations. If it fails, that is forgotten, so that another can try. */
  attempt(patience: number, solve: () => void): boolean;
}

/** Improves x for as long as the monitor says so. */
export type LinearSolver = (x: Float64Array, b: Float64Array, monitor: Supervisor) => void;

export type MatrixMethod = (system: MatrixSystem) => LinearSolver;

/** A method cannot be set up on this matrix. */
export class Breakdown extends Error {}

const SYMMETRY_SLACK = 1e-12;

export class MatrixSystem implements SplitSystem {
  readonly matrix: SparseMatrix;
  readonly size: number;
  readonly norm: number;
  /** Whether constants are in its null space. The right side must then be in its range. */
  readonly isSingular: boolean;
  private readonly locate: (() => Geometry) | undefined;
  private located: Geometry | undefined;
  private symmetry: boolean | undefined;
  private ordering: Dissection | undefined;
  private inverses: Float64Array | undefined;
  private byColour: Int32Array | undefined;

  constructor(matrix: SparseMatrix, isSingular = false, locate?: () => Geometry, isSymmetric?: boolean) {
    this.symmetry = isSymmetric;
    this.matrix = matrix;
    this.size = matrix.width;
    this.norm = matrix.norm();
    this.isSingular = isSingular;
    this.locate = locate;
  }

  /** Absent for a matrix that comes from no grid. */
  get geometry(): Geometry | undefined {
    return (this.located ??= this.locate?.());
  }

  get isSymmetric(): boolean {
    return (this.symmetry ??= isSymmetricMatrix(this.matrix));
  }

  get dissection(): Dissection {
    return (this.ordering ??= dissect(this.matrix));
  }

  get inverseDiagonal(): Float64Array {
    if (this.inverses) return this.inverses;
    const inverses = new Float64Array(this.size).map((_, i) => 1 / this.matrix.entry(i, i));
    const zero = inverses.findIndex((inverse) => !Number.isFinite(inverse));
    if (zero >= 0) throw new Breakdown(`the diagonal is zero in row ${zero + 1}, and this method divides by it`);
    return (this.inverses = inverses);
  }

  multiply(x: Float64Array, y: Float64Array): number {
    this.matrix.multiply(x, y);
    return x.length === y.length ? dotProduct(x, y) : NaN;
  }

  residual(x: Float64Array, b: Float64Array, r?: Float64Array): number {
    const { starts, columns, values, height } = this.matrix;
    let squares = 0;
    for (let i = 0, k = 0; i < height; i++) {
      let rest = b[i];
      for (const end = starts[i + 1]; k < end; k++) rest -= values[k] * x[columns[k]];
      if (r) r[i] = rest;
      squares += rest * rest;
    }
    return Math.sqrt(squares);
  }

  addJacobi(x: Float64Array, r: Float64Array, omega: number): void {
    const { inverseDiagonal } = this;
    for (let i = 0; i < x.length; i++) x[i] += omega * inverseDiagonal[i] * r[i];
  }

  sweep(x: Float64Array, b: Float64Array, { omega, isColoured, isBackward }: Sweep): void {
    const { inverseDiagonal, size } = this;
    const { starts, columns, values } = this.matrix;
    const order = isColoured ? (this.byColour ??= groupedBy(this.colours()).order) : undefined;
    for (let n = 0; n < size; n++) {
      const place = isBackward ? size - 1 - n : n;
      const i = order ? order[place] : place;
      let rest = b[i];
      for (let k = starts[i], end = starts[i + 1]; k < end; k++) rest -= values[k] * x[columns[k]];
      x[i] += omega * inverseDiagonal[i] * rest;
    }
  }

  transposed(): this {
    return this.isSymmetric ? this : (new MatrixSystem(this.matrix.transposed(), false, this.locate) as this);
  }

  /** A regular matrix whose solution, for a right side in the range, solves this system too. */
  regularised(): SparseMatrix {
    if (!this.isSingular) return this.matrix;
    const { width, starts, columns } = this.matrix;
    const values = this.matrix.values.slice();
    values[this.matrix.find(0, 0)] += this.size > 1 ? this.norm : 1e100;
    return new SparseMatrix(width, starts, columns, values);
  }

  /** On a grid, the fewest that the stencil allows in a repeating pattern. Otherwise each takes the first that is free. */
  private colours(): Int32Array {
    const { geometry, size } = this;
    const { starts, columns } = this.matrix;
    const colours = new Int32Array(size);
    let [isBipartite, reach] = [true, 0];
    for (let i = 0; i < size; i++) {
      const taken = geometry
        ? undefined
        : new Set(
            columns
              .subarray(starts[i], starts[i + 1])
              .filter((j) => j < i)
              .map((j) => colours[j]),
          );
      while (taken?.has(colours[i])) colours[i]++;
      for (let k = starts[i]; geometry && k < starts[i + 1]; k++) {
        let distance = 0;
        for (let axis = 0; axis < geometry.dimension; axis++) {
          const step = Math.abs(stepBetween(geometry, axis, i, columns[k]));
          distance += step;
          reach = Math.max(reach, step);
        }
        isBipartite &&= distance === 0 || distance % 2 === 1;
      }
    }
    const [xs, ys, zs] = geometry?.indices ?? [];
    return geometry ? colours.map((_, n) => colourOf(isBipartite ? 0 : reach + 1, xs[n], ys[n], zs[n])) : colours;
  }
}

/** Up to rounding. */
function isSymmetricMatrix(matrix: SparseMatrix): boolean {
  const { starts, columns, values, height } = matrix;
  for (let i = 0, k = 0; i < height && height === matrix.width; i++) {
    const slack = SYMMETRY_SLACK * Math.abs(matrix.entry(i, i));
    for (; k < starts[i + 1]; k++) {
      if (Math.abs(values[k] - matrix.entry(columns[k], i)) > slack + SYMMETRY_SLACK * Math.abs(values[k]))
        return false;
    }
  }
  return height === matrix.width;
}
