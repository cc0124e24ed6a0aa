// How good a solution is, and how to make it better.
import { SparseMatrix } from "../runtime/linear/sparse.js";
import { addMultiple, largestMagnitude } from "../runtime/linear/vectors.js";

/** Solves in place. */
export type Inverse = (x: Float64Array) => void;

const SPLITTER = 2 ** 27 + 1;

/** b − A·x as if in twice the precision, by the error-free sums and products of Knuth and Dekker. */
export function accurateResidual(
  { height, starts, columns, values }: SparseMatrix,
  x: Float64Array,
  b: Float64Array,
): Float64Array {
  const r = new Float64Array(height);
  for (let i = 0, k = 0; i < height; i++) {
    let [sum, lost] = [b[i], 0];
    for (; k < starts[i + 1]; k++) {
      const a = -values[k];
      const y = x[columns[k]];
      const aHigh = SPLITTER * a - (SPLITTER * a - a);
      const yHigh = SPLITTER * y - (SPLITTER * y - y);
      const next = sum + a * y;
      const taken = next - sum;
      lost +=
        aHigh * yHigh -
        a * y +
        aHigh * (y - yHigh) +
        (a - aHigh) * yHigh +
        (a - aHigh) * (y - yHigh) +
        (sum - (next - taken) + (a * y - taken));
      sum = next;
    }
    r[i] = sum + (lost || 0);
  }
  return r;
}

const MOST_REFINEMENTS = 30;

/** Corrects x for as long as the corrections shrink. `change` is the last one's share of x. */
export function refined(
  matrix: SparseMatrix,
  solve: (r: Float64Array) => Float64Array,
  b: Float64Array,
): { x: Float64Array; refinements: number; change: number } {
  const x = solve(b.slice());
  let [refinements, change] = [0, Infinity];
  while (refinements < MOST_REFINEMENTS) {
    const correction = solve(accurateResidual(matrix, x, b));
    const own = largestMagnitude(correction) / (largestMagnitude(x) || 1);
    if (!(own < 0.9 * change)) break;
    change = own;
    if (own === 0) break;
    addMultiple(x, 1, correction);
    refinements++;
    if (own <= Number.EPSILON) break;
  }
  return { x, refinements, change };
}

/** ‖b − A·x‖/(‖A‖·‖x‖ + ‖b‖) in the largest entries: the least relative change of A and b that x solves (Rigal and Gaches). */
export function backwardError(matrix: SparseMatrix, x: Float64Array, b: Float64Array): number {
  return (
    largestMagnitude(accurateResidual(matrix, x, b)) / (matrix.norm() * largestMagnitude(x) + largestMagnitude(b) || 1)
  );
}

/** A lower bound on ‖A⁻¹‖₁ that is seldom off by more than 3, by Hager's search with Higham's further vector. */
export function inverseNorm(size: number, inverse: Inverse, transposed: Inverse): number {
  const length = (x: Float64Array) => (inverse(x), x.reduce((sum, entry) => sum + Math.abs(entry), 0));
  let x = new Float64Array(size).fill(1 / size);
  let best = 0;
  for (let round = 0; round < 5; round++) {
    const own = length(x);
    if (!(own > best)) return Math.max(Number.isNaN(own) ? Infinity : best, alternating());
    best = own;
    const slopes = x.map((entry) => (entry < 0 ? -1 : 1));
    transposed(slopes);
    const steepest = largestMagnitude(slopes);
    x = new Float64Array(size);
    x[
      Math.max(
        0,
        slopes.findIndex((slope) => Math.abs(slope) === steepest),
      )
    ] = 1;
  }
  return Math.max(best, alternating());

  function alternating(): number {
    return (
      (2 * length(new Float64Array(size).map((_, i) => (i % 2 === 0 ? 1 : -1) * (1 + i / Math.max(1, size - 1))))) /
      (3 * size)
    );
  }
}

/** Powers of 2 for the rows and for the columns that bring the largest entry of each near 1. */
export function equilibration(
  matrix: SparseMatrix,
  isSymmetric: boolean,
): { rows: Float64Array; columns: Float64Array; scaled: SparseMatrix } {
  const factorsOf = ({ height, starts, values }: SparseMatrix, power: number) =>
    new Float64Array(height).map(
      (_, i) =>
        2 **
        -Math.max(
          -1000,
          Math.round(power * Math.log2(largestMagnitude(values.subarray(starts[i], starts[i + 1])) || 1)),
        ),
    );
  const scaled = new SparseMatrix(matrix.width, matrix.starts, matrix.columns, matrix.values.slice());
  const rows = factorsOf(matrix, isSymmetric ? 0.5 : 1);
  scaled.scaleRows(rows);
  const columns = isSymmetric ? rows : factorsOf(scaled.transposed(), 1);
  for (let k = 0; k < scaled.values.length; k++) scaled.values[k] *= columns[scaled.columns[k]];
  return { rows, columns, scaled };
}
