// Sparse elimination whose pivots and fill were fixed beforehand, so that it only follows tables.
import type { UnrolledLu } from "../lu/shifted-solvers.js";

export interface FilledPattern {
  /** The equation and the unknown at each position. */
  readonly equations: ArrayLike<number>;
  readonly unknowns: ArrayLike<number>;
  /** L and U together, by compressed rows in those positions. */
  readonly starts: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
  readonly diagonals: ArrayLike<number>;
  /** Where each of the matrix's own entries lies among them. */
  readonly places: ArrayLike<number>;
}

/** Up to this growth of a row's entries, the factors are those of a matrix within 10⁻¹² of the true one. */
const MOST_ROW_GROWTH = 1e4;

/** Of the values in `mass`. Each pivot is left inverted. */
export function filledLu(pattern: FilledPattern): UnrolledLu {
  const [equations, unknowns, starts, columns, diagonals, places] = [
    pattern.equations,
    pattern.unknowns,
    pattern.starts,
    pattern.columns,
    pattern.diagonals,
    pattern.places,
  ].map((list) => Int32Array.from(list));
  const size = diagonals.length;
  const row = new Float64Array(size);
  return {
    slots: columns.length,
    factor({ mass }, _, lu) {
      lu.fill(0);
      for (let k = 0; k < places.length; k++) lu[places[k]] = mass[k];
      for (let i = 0; i < size; i++) {
        let [given, updates, cancelled] = [0, 0, 0];
        for (let k = starts[i]; k < starts[i + 1]; k++) given += Math.abs((row[columns[k]] = lu[k]));
        for (let k = starts[i]; k < diagonals[i]; k++) {
          const j = columns[k];
          const multiple = (row[j] *= lu[diagonals[j]]);
          cancelled = Math.max(cancelled, Math.abs(row[i]));
          for (let m = diagonals[j] + 1, end = starts[j + 1]; m < end; m++) {
            const update = multiple * lu[m];
            row[columns[m]] -= update;
            if (Math.abs(update) > updates) updates = Math.abs(update);
          }
        }
        if (!(updates <= MOST_ROW_GROWTH * given && Math.abs(row[i]) > 1e-15 * cancelled)) return false;
        for (let k = starts[i]; k < starts[i + 1]; k++) lu[k] = row[columns[k]];
        lu[diagonals[i]] = 1 / row[i];
      }
      return true;
    },
    solve(lu, x) {
      for (let i = 0; i < size; i++) {
        let rest = x[equations[i]];
        for (let k = starts[i], end = diagonals[i]; k < end; k++) rest -= lu[k] * row[columns[k]];
        row[i] = rest;
      }
      for (let i = size - 1; i >= 0; i--) {
        let rest = row[i];
        for (let k = diagonals[i] + 1, end = starts[i + 1]; k < end; k++) rest -= lu[k] * row[columns[k]];
        x[unknowns[i]] = row[i] = rest * lu[diagonals[i]];
      }
    },
  };
}
