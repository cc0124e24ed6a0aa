// Solvers for (shift·M − J)·x = r, the one kind of linear system that implicit methods meet.
import type { Matrices, Shift, ShiftedSolver } from "../ode/linearisation.js";
import { BandLu, type Lu, type LuClass } from "./lu.js";

/** Reorders the unknowns, and writes a complex matrix as a real one of twice the size. */
export class PivotingSolver implements ShiftedSolver {
  re = NaN;
  im = NaN;
  private readonly matrices: Matrices;
  /** The unknown at each position. */
  private readonly order: Int32Array;
  /** For each entry: where it comes from in the matrices, and whether it is a real part (0) or ± an imaginary one. */
  private readonly sources: Int32Array;
  private readonly kinds: Int32Array;
  private readonly values: Float64Array;
  private readonly permuted: Float64Array;
  private readonly lu: Lu;

  constructor(matrices: Matrices, isComplex: boolean, LuOfPattern: LuClass = BandLu, order?: ArrayLike<number>) {
    const size = matrices.starts.length - 1;
    const parts = isComplex ? 2 : 1;
    const positions = new Int32Array(size);
    for (let position = 0; position < size; position++) positions[order?.[position] ?? position] = position;
    const starts = new Int32Array(parts * size + 1);
    const rows = new Int32Array(parts * parts * matrices.rows.length);
    this.matrices = matrices;
    this.order = new Int32Array(parts * size);
    this.sources = new Int32Array(rows.length);
    this.kinds = new Int32Array(rows.length);
    for (let position = 0, column = 0, count = 0; position < size; position++) {
      const j = order?.[position] ?? position;
      for (let columnPart = 0; columnPart < parts; columnPart++) {
        for (let k = matrices.starts[j]; k < matrices.starts[j + 1]; k++) {
          for (let rowPart = 0; rowPart < parts; rowPart++, count++) {
            rows[count] = parts * positions[matrices.rows[k]] + rowPart;
            this.sources[count] = k;
            this.kinds[count] = rowPart - columnPart;
          }
        }
        this.order[column] = parts * j + columnPart;
        starts[++column] = count;
      }
    }
    this.values = new Float64Array(rows.length);
    this.permuted = new Float64Array(parts * size);
    this.lu = new LuOfPattern({ starts, rows });
  }

  factor(): boolean {
    const { re, im, values, sources, kinds } = this;
    const { jacobian, mass } = this.matrices;
    for (let k = 0; k < values.length; k++) {
      const source = sources[k];
      const real = re * mass[source] - jacobian[source];
      // What is left when the two terms cancel is rounding, and must not pass for a pivot.
      if (kinds[k] === 0) values[k] = Math.abs(real) <= 4 * Number.EPSILON * Math.abs(jacobian[source]) ? 0 : real;
      else values[k] = kinds[k] * im * mass[source];
    }
    return this.lu.factor(values);
  }

  solve(x: Float64Array): void {
    const { order, permuted } = this;
    for (let k = 0; k < order.length; k++) permuted[k] = x[order[k]];
    this.lu.solve(permuted);
    for (let k = 0; k < order.length; k++) x[order[k]] = permuted[k];
  }
}

/** An elimination that was written out for one pattern, with its pivots chosen beforehand. */
export interface UnrolledLu {
  readonly slots: number;
  /** Returns false if a pivot was too small for the result to be trusted. */
  readonly factor: (matrices: Matrices, shift: Shift, lu: Float64Array) => boolean;
  readonly solve: (lu: Float64Array, x: Float64Array) => void;
}

export class UnrolledSolver implements ShiftedSolver {
  re = NaN;
  im = NaN;
  private readonly matrices: Matrices;
  private readonly code: UnrolledLu;
  private readonly lu: Float64Array;
  private isSound = true;
  private fallback: PivotingSolver | undefined;
  private readonly createFallback: () => PivotingSolver;

  constructor(
    matrices: Matrices,
    isComplex: boolean,
    code: UnrolledLu,
    LuOfPattern?: LuClass,
    order?: ArrayLike<number>,
  ) {
    this.createFallback = () => new PivotingSolver(matrices, isComplex, LuOfPattern, order);
    this.matrices = matrices;

    this.code = code;
    this.lu = new Float64Array(code.slots);
  }

  factor(): boolean {
    this.isSound = this.code.factor(this.matrices, this, this.lu);
    if (this.isSound) return true;
    const fallback = (this.fallback ??= this.createFallback());
    fallback.re = this.re;
    fallback.im = this.im;
    return fallback.factor();
  }

  solve(x: Float64Array): void {
    if (this.isSound) this.code.solve(this.lu, x);
    else this.fallback!.solve(x);
  }
}
