import { ShiftedLu } from "../linear/direct.js";
import { dissect } from "../linear/dissection.js";
import type { SparseMatrix } from "../linear/sparse.js";
import { newVectors } from "../linear/vectors.js";
import type { Shift, ShiftedSolver } from "../shifted-solvers.js";

/** Equal steps differ by the rounding of their ends. */
export function isSameShift(a: number, b: number): boolean {
  return Math.abs(a - b) <= 1e-10 * Math.abs(a);
}

/** Solves (shift + M⁻¹·A)·x = r as (shift·M + A)·x = M·r, and keeps its factors for as long as they hold. */
export class GridShiftedSolver implements ShiftedSolver {
  re = NaN;
  im = NaN;
  private readonly matrix: () => SparseMatrix;
  private readonly mass: SparseMatrix;
  private readonly parts: number;
  private readonly work: readonly Float64Array[];
  private lu: ShiftedLu | undefined;
  private factored: (Shift & { matrix: SparseMatrix }) | undefined;

  constructor(matrix: () => SparseMatrix, mass: SparseMatrix, isComplex: boolean) {
    this.matrix = matrix;
    this.mass = mass;
    this.parts = isComplex ? 2 : 1;
    this.work = newVectors(2, mass.height);
  }

  factor(): boolean {
    const { re, im, factored } = this;
    const matrix = this.matrix();
    if (factored?.matrix === matrix && isSameShift(factored.re, re) && isSameShift(factored.im, im)) return true;
    this.lu ??= new ShiftedLu(matrix, this.mass, this.parts === 2, dissect(matrix).order);
    this.factored = this.lu.factor(matrix, re, im) ? { re, im, matrix } : undefined;
    return this.factored !== undefined;
  }

  solve(x: Float64Array): void {
    const { mass, parts } = this;
    const [given, product] = this.work;
    for (let part = 0; part < parts && mass.values.length > mass.height; part++) {
      for (let i = 0; i < given.length; i++) given[i] = x[parts * i + part];
      mass.multiply(given, product);
      for (let i = 0; i < given.length; i++) x[parts * i + part] = product[i];
    }
    this.lu!.solve(x);
  }
}
