// Parlett and Reinsch's scaling by powers of 2, which keeps the eigenvalues and lowers the norm that their errors follow.
import { SparseMatrix } from "../runtime/linear/sparse.js";
import type { Rows } from "./householder.js";

/** `sums` gives the magnitudes off the diagonal in a row and in its column. `scale` divides that row and multiplies that column. */
function balance(
  size: number,
  sums: (i: number) => readonly number[],
  scale: (i: number, factor: number) => void,
): void {
  for (let isDone = false, pass = 0; !isDone && pass < 200; pass++) {
    isDone = true;
    for (let i = 0; i < size; i++) {
      const [across, down] = sums(i);
      const factor = 2 ** Math.round(Math.log2(across / down) / 2);
      if (!(down * factor + across / factor < 0.95 * (down + across))) continue;
      isDone = false;
      scale(i, factor);
    }
  }
}

export function balanceRows(rows: Rows): void {
  const sums = (i: number) => {
    let [across, down] = [0, 0];
    for (let j = 0; j < rows.length; j++) {
      if (j === i) continue;
      across += Math.abs(rows[i][j]);
      down += Math.abs(rows[j][i]);
    }
    return [across, down];
  };
  balance(rows.length, sums, (i, factor) =>
    rows.forEach((row, j) => {
      rows[i][j] /= factor;
      row[i] *= factor;
    }),
  );
}

export function balanced(matrix: SparseMatrix): SparseMatrix {
  const scales = new Float64Array(matrix.height).fill(1);
  const transposed = matrix.transposed();
  const sumIn = ({ starts, columns, values }: SparseMatrix, i: number, isRow: boolean) => {
    let sum = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const ratio = scales[columns[k]] / scales[i];
      if (columns[k] !== i) sum += Math.abs(isRow ? values[k] * ratio : values[k] / ratio);
    }
    return sum;
  };
  balance(
    matrix.height,
    (i) => [sumIn(matrix, i, true), sumIn(transposed, i, false)],
    (i, factor) => (scales[i] *= factor),
  );
  const result = new SparseMatrix(
    matrix.width,
    matrix.starts,
    matrix.columns,
    matrix.values.map((value, k) => value * scales[matrix.columns[k]]),
  );
  result.scaleRows(scales.map((scale) => 1 / scale));
  return result;
}

/** The symmetric matrix that a diagonal similarity gives, if one does. That similarity may be far too wide for doubles. */
export function symmetrised(matrix: SparseMatrix): SparseMatrix | undefined {
  const { height, starts, columns, values } = matrix;
  const means = values.slice();
  const logarithms = new Float64Array(height).fill(NaN);
  for (let seed = 0; seed < height; seed++) {
    if (!Number.isNaN(logarithms[seed])) continue;
    logarithms[seed] = 0;
    const queue = [seed];
    for (const i of queue) {
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const [j, own, opposite] = [columns[k], values[k], matrix.entry(columns[k], i)];
        if (Math.sign(own) !== Math.sign(opposite)) return undefined;
        if (own === 0 || j === i) continue;
        const logarithm = logarithms[i] + Math.log(own / opposite);
        if (Number.isNaN(logarithms[j])) [logarithms[j], queue[queue.length]] = [logarithm, j];
        if (!(Math.abs(logarithms[j] - logarithm) <= 1e-13 * (1 + Math.abs(logarithm)))) return undefined;
        means[k] = Math.sign(own) * (Math.sqrt(Math.abs(own)) * Math.sqrt(Math.abs(opposite)));
      }
    }
  }
  return new SparseMatrix(height, starts, columns, means);
}
