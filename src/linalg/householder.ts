// Orthogonal reductions of a dense matrix, whose rows are arrays. They work in place.
import { tabulate } from "../common/arrays.js";
import type { Tridiagonal } from "../runtime/linear/tridiagonal.js";
import { euclideanNorm, largestMagnitude, scaleVector } from "../runtime/linear/vectors.js";

export type Rows = readonly Float64Array[];

export const rowsOf = (entries: Float64Array, width: number): Float64Array[] =>
  tabulate(entries.length / width, (i) => entries.subarray(i * width, (i + 1) * width));

/** I − v·vᵀ takes x to a multiple of its first axis. Nothing, if it is one already. */
export function reflector(x: Float64Array): Float64Array | undefined {
  const largest = largestMagnitude(x.subarray(1));
  if (largest === 0) return undefined;
  const v = x.map((entry) => entry / Math.max(largest, Math.abs(x[0])));
  v[0] += (v[0] < 0 ? -1 : 1) * euclideanNorm(v);
  scaleVector(v, Math.SQRT2 / euclideanNorm(v));
  return v;
}

/** Reflects the rows from `first` on, in the columns from `from` up to `to`. */
export function reflectRows(rows: Rows, v: Float64Array, first: number, from: number, to: number): void {
  const sums = new Float64Array(to - from);
  for (let i = 0; i < v.length; i++)
    for (let j = from, row = rows[first + i], weight = v[i]; j < to; j++) sums[j - from] += weight * row[j];
  for (let i = 0; i < v.length; i++)
    for (let j = from, row = rows[first + i], weight = v[i]; j < to; j++) row[j] -= weight * sums[j - from];
}

/** Reflects the columns from `first` on, in the rows from `from` up to `to`. */
export function reflectColumns(rows: Rows, v: Float64Array, first: number, from: number, to: number): void {
  for (let i = from; i < to; i++) {
    const row = rows[i];
    let sum = 0;
    for (let j = 0; j < v.length; j++) sum += v[j] * row[first + j];
    for (let j = 0; j < v.length; j++) row[first + j] -= sum * v[j];
  }
}

const columnBelow = (rows: Rows, column: number, first: number) =>
  Float64Array.from(rows.slice(first), (row) => row[column]);

/** A becomes QᵀAQ, with zeros below its subdiagonal. `basis` is multiplied by Q. */
export function toHessenberg(rows: Rows, basis?: Rows): void {
  const n = rows.length;
  for (let k = 0; k + 2 < n; k++) {
    const v = reflector(columnBelow(rows, k, k + 1));
    if (!v) continue;
    reflectRows(rows, v, k + 1, k, n);
    for (const own of basis ? [rows, basis] : [rows]) reflectColumns(own, v, k + 1, 0, n);
    for (let i = k + 2; i < n; i++) rows[i][k] = 0;
  }
}

/** For a symmetric matrix. */
export function toTridiagonal(rows: Rows): Tridiagonal {
  const n = rows.length;
  for (let k = 0; k + 2 < n; k++) {
    const v = reflector(rows[k].slice(k + 1));
    if (!v) continue;
    reflectColumns(rows, v, k + 1, k, n);
    reflectRows(rows, v, k + 1, k + 1, n);
  }
  return { diagonal: rows.map((row, k) => row[k]), beside: rows.slice(0, -1).map((row, k) => row[k + 1]) };
}

/** Golub and Kahan's tridiagonal matrix, whose eigenvalues are ± the singular values. There are no fewer rows than columns. */
export function singularTridiagonal(rows: Rows): Tridiagonal {
  const [m, n] = [rows.length, rows[0].length];
  const beside: number[] = [];
  for (let k = 0; k < n; k++) {
    const left = reflector(columnBelow(rows, k, k));
    if (left) reflectRows(rows, left, k, k, n);
    const right = k + 1 < n && reflector(rows[k].slice(k + 1));
    if (right) reflectColumns(rows, right, k + 1, k, m);
    beside.push(...rows[k].subarray(k, k + 2));
  }
  return { diagonal: new Float64Array(2 * n), beside };
}
