// Dense linear algebra over any field.
import { sortedBy, tabulate } from "../common/arrays.js";
import { dot, isAbsent, type Field, type OrderedField, type Ring } from "./field.js";

export type Matrix<T> = readonly (readonly T[])[];

export function identity<T>(ring: Ring<T>, size: number): T[][] {
  return tabulate(size, (i) => tabulate(size, (j) => (i === j ? ring.one : ring.zero)));
}

export function transpose<T>(matrix: Matrix<T>): T[][] {
  return tabulate(matrix[0]?.length ?? 0, (j) => matrix.map((row) => row[j]));
}

export function mapMatrix<T, U>(matrix: Matrix<T>, change: (entry: T, i: number, j: number) => U): U[][] {
  return matrix.map((row, i) => row.map((entry, j) => change(entry, i, j)));
}

export function apply<T>(ring: Ring<T>, matrix: Matrix<T>, vector: readonly T[]): T[] {
  return matrix.map((row) => dot(ring, row, vector));
}

export function multiply<T>(ring: Ring<T>, left: Matrix<T>, right: Matrix<T>): T[][] {
  const columns = transpose(right);
  return left.map((row) => columns.map((column) => dot(ring, row, column)));
}

/** The product entry by entry. */
export function hadamard<T>(ring: Ring<T>, a: readonly T[], b: readonly T[]): T[] {
  return a.map((entry, i) => ring.mul(entry, b[i]));
}

/** Gauss-Jordan elimination on the first `columns` columns. Row k has its leading 1 in column `pivots[k]`. */
export function rowReduce<T>(field: Field<T>, matrix: Matrix<T>, columns: number): { rows: T[][]; pivots: number[] } {
  const rows = matrix.map((row) => [...row]);
  const pivots: number[] = [];
  const quality = (entry: T) => (field.isZero(entry) ? -Infinity : (field.pivotQuality?.(entry) ?? 0));
  for (let column = 0; column < columns && pivots.length < rows.length; column++) {
    const top = pivots.length;
    let best = top;
    for (let i = top + 1; i < rows.length; i++) if (quality(rows[i][column]) > quality(rows[best][column])) best = i;
    const pivot = rows[best][column];
    if (field.isZero(pivot)) continue;
    const pivotRow = rows[best].map((entry) => field.div(entry, pivot));
    rows[best] = rows[top];
    rows[top] = pivotRow;
    for (const row of rows) {
      const factor = row[column];
      if (row === pivotRow || factor === field.zero) continue;
      for (let j = column; j < row.length; j++) row[j] = field.sub(row[j], field.mul(factor, pivotRow[j]));
    }
    pivots.push(column);
  }
  return { rows, pivots };
}

/** One solution of matrix·x = rhs, with its free unknowns listed and set to zero, or nothing if there is none. */
export function solveLinear<T>(
  field: Field<T>,
  matrix: Matrix<T>,
  rhs: readonly T[],
): { solution: T[]; free: number[] } | undefined {
  const unknowns = matrix[0]?.length ?? 0;
  const augmented = matrix.map((row, i) => [...row, rhs[i]]);
  const { rows, pivots } = rowReduce(field, augmented, unknowns);
  if (rows.slice(pivots.length).some((row) => !field.isZero(row[unknowns]))) return undefined;
  const solution = tabulate(unknowns, () => field.zero);
  pivots.forEach((column, k) => (solution[column] = rows[k][unknowns]));
  return { solution, free: tabulate(unknowns, (j) => j).filter((j) => !pivots.includes(j)) };
}

/** The inverse, or nothing if the matrix is singular. */
export function invert<T>(field: Field<T>, matrix: Matrix<T>): T[][] | undefined {
  const size = matrix.length;
  const augmented = identity(field, size).map((unit, i) => [...matrix[i], ...unit]);
  const { rows, pivots } = rowReduce(field, augmented, size);
  return pivots.length < size ? undefined : rows.map((row) => row.slice(size));
}

/** The coefficients of det(I − z·matrix), by Berkowitz's recurrence, which never divides. */
export function reversedCharacteristic<T>(ring: Ring<T>, matrix: Matrix<T>): T[] {
  let coefficients = [ring.one];
  matrix.forEach((row, n) => {
    const leading = matrix.slice(0, n).map((above) => above.slice(0, n));
    const factor = [ring.one, ring.neg(row[n])];
    let column = matrix.slice(0, n).map((above) => above[n]);
    const isTriangular = column.every((entry) => isAbsent(ring, entry));
    for (let k = 0; k < n; k++) {
      factor.push(isTriangular ? ring.zero : ring.neg(dot(ring, row.slice(0, n), column)));
      if (!isTriangular) column = apply(ring, leading, column);
    }
    const previous = [...coefficients, ring.zero];
    coefficients = previous.map((_, k) => dot(ring, factor.slice(0, k + 1), previous.slice(0, k + 1).reverse()));
  });
  return coefficients;
}

/** For a symmetric matrix, by elimination on the largest diagonal entry. */
export function isPositiveSemidefinite<T>(field: OrderedField<T>, matrix: Matrix<T>): boolean {
  if (matrix.some((row, i) => field.sign(row[i]) < 0)) return false;
  const positive = matrix.flatMap((row, i) => (field.sign(row[i]) > 0 ? [i] : []));
  if (positive.length === 0) return matrix.every((row) => row.every((entry) => field.isZero(entry)));
  const [k] = sortedBy(positive, (i) => -field.toNumber(matrix[i][i]));
  const complement = mapMatrix(matrix, (entry, i, j) =>
    field.sub(entry, field.div(field.mul(matrix[i][k], matrix[k][j]), matrix[k][k])),
  );
  return isPositiveSemidefinite(
    field,
    complement.toSpliced(k, 1).map((row) => row.toSpliced(k, 1)),
  );
}
