// What an implicit kernel is told of its equations, and the solver that it gets for them.
/** Where a matrix's entries are, by compressed columns. */
export interface Pattern {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
}

/** J and M on one pattern. */
export interface Matrices extends Pattern {
  readonly jacobian: Float64Array;
  readonly mass: Float64Array;
}

export interface Shift {
  re: number;
  im: number;
}

/** With a complex shift, a vector holds each component's real part and then its imaginary part. */
export interface ShiftedSolver extends Shift {
  /** Returns false if the matrix is singular. */
  factor(): boolean;
  solve(x: Float64Array): void;
}
