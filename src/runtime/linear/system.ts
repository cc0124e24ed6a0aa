import { dissect, type Dissection } from "./dissection.js";
import type { Monitor } from "./monitor.js";
import { SparseMatrix } from "./sparse.js";
import { dotProduct } from "./vectors.js";

/** A·x = b, as a solver sees it. */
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

/** Improves x for as long as the monitor says so. */
export type LinearSolver = (x: Float64Array, b: Float64Array, monitor: Monitor) => void;

export type MatrixMethod = (system: MatrixSystem) => LinearSolver;

const SYMMETRY_SLACK = 1e-12;

export class MatrixSystem implements LinearSystem {
  readonly matrix: SparseMatrix;
  readonly size: number;
  readonly norm: number;
  /** Whether constants are in its null space. The right side must then be in its range. */
  readonly isSingular: boolean;
  private symmetry: boolean | undefined;
  private ordering: Dissection | undefined;

  constructor(matrix: SparseMatrix, isSingular = false) {
    this.matrix = matrix;
    this.size = matrix.width;
    this.norm = matrix.norm();
    this.isSingular = isSingular;
  }

  get isSymmetric(): boolean {
    return (this.symmetry ??= isSymmetricMatrix(this.matrix));
  }

  get dissection(): Dissection {
    return (this.ordering ??= dissect(this.matrix));
  }

  multiply(x: Float64Array, y: Float64Array): number {
    this.matrix.multiply(x, y);
    return dotProduct(x, y);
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

  /** A regular matrix whose solution, for a right side in the range, solves this system too. */
  regularised(): SparseMatrix {
    if (!this.isSingular) return this.matrix;
    const { width, starts, columns } = this.matrix;
    const values = this.matrix.values.slice();
    values[this.matrix.find(0, 0)] += this.norm || 1;
    return new SparseMatrix(width, starts, columns, values);
  }
}

/** Up to rounding. */
export function isSymmetricMatrix(matrix: SparseMatrix): boolean {
  const { starts, columns, values, height } = matrix;
  for (let i = 0, k = 0; i < height; i++) {
    const slack = SYMMETRY_SLACK * Math.abs(matrix.entry(i, i));
    for (; k < starts[i + 1]; k++) {
      if (Math.abs(values[k] - matrix.entry(columns[k], i)) > slack + SYMMETRY_SLACK * Math.abs(values[k]))
        return false;
    }
  }
  return height === matrix.width;
}
