import type { Pattern } from "../ode/linearisation.js";
import { type Lu, NEGLIGIBLE_PIVOT } from "./lu.js";

/** The diagonal is kept as the pivot, which keeps the fill that the ordering planned, down to this share of the best. */
const PIVOT_THRESHOLD = 0.01;

/** Gilbert and Peierls's left-looking method, whose work is proportional to its arithmetic. */
export class SparseLu implements Lu {
  private readonly pattern: Pattern;
  /** Column j holds its part of U from starts[j], and its part of L from middles[j]. Rows keep their own numbers. */
  private readonly starts: Int32Array;
  private readonly middles: Int32Array;
  private rows: Int32Array;
  private entries: Float64Array;
  private readonly inversePivots: Float64Array;
  private readonly pivotRows: Int32Array;
  /** For each row, the column whose pivot it is, or −1. */
  private readonly pivotColumns: Int32Array;
  private readonly work: Float64Array;
  private readonly reached: Int32Array;
  private readonly stack: Int32Array;
  private readonly cursors: Int32Array;
  private readonly visitedBy: Int32Array;

  constructor(pattern: Pattern) {
    const size = pattern.starts.length - 1;
    this.pattern = pattern;
    this.starts = new Int32Array(size + 1);
    this.rows = new Int32Array(2 * pattern.rows.length);
    this.entries = new Float64Array(this.rows.length);
    this.middles = new Int32Array(size);
    this.inversePivots = new Float64Array(size);
    this.pivotRows = new Int32Array(size);
    this.pivotColumns = new Int32Array(size);
    this.work = new Float64Array(size);
    this.reached = new Int32Array(size);
    this.stack = new Int32Array(size);
    this.cursors = new Int32Array(size);
    this.visitedBy = new Int32Array(size);
  }

  factor(values: Float64Array): boolean {
    const { pattern, starts, middles, pivotColumns, work, reached } = this;
    const size = work.length;
    pivotColumns.fill(-1);
    this.visitedBy.fill(-1);
    work.fill(0);
    for (let j = 0; j < size; j++) {
      const first = this.reach(j);
      if (starts[j] + size - first > this.rows.length) this.grow(starts[j] + size - first);
      const { rows, entries } = this;
      for (let k = pattern.starts[j]; k < pattern.starts[j + 1]; k++) work[pattern.rows[k]] = values[k];

      let end = starts[j];
      let best = -1;
      let largestAbove = 0;
      for (let position = first; position < size; position++) {
        const row = reached[position];
        const column = pivotColumns[row];
        const value = work[row];
        if (column < 0) {
          if (best < 0 || Math.abs(value) > Math.abs(work[best])) best = row;
          continue;
        }
        for (let k = middles[column]; k < starts[column + 1]; k++) work[rows[k]] -= entries[k] * value;
        largestAbove = Math.max(largestAbove, Math.abs(value));
        rows[end] = row;
        entries[end++] = value;
      }
      if (best < 0 || !(Math.abs(work[best]) > NEGLIGIBLE_PIVOT * largestAbove)) return false;
      if (pivotColumns[j] < 0 && Math.abs(work[j]) >= PIVOT_THRESHOLD * Math.abs(work[best])) best = j;

      const inverse = (this.inversePivots[j] = 1 / work[best]);
      this.pivotRows[j] = best;
      pivotColumns[best] = j;
      middles[j] = end;
      for (let position = first; position < size; position++) {
        const row = reached[position];
        if (pivotColumns[row] < 0) {
          rows[end] = row;
          entries[end++] = work[row] * inverse;
        }
        work[row] = 0;
      }
      starts[j + 1] = end;
    }
    return true;
  }

  solve(x: Float64Array): void {
    const { starts, middles, rows, entries, pivotRows, inversePivots, work } = this;
    for (let j = 0; j < work.length; j++) {
      const value = x[pivotRows[j]];
      for (let k = middles[j]; k < starts[j + 1]; k++) x[rows[k]] -= entries[k] * value;
    }
    for (let j = work.length - 1; j >= 0; j--) {
      const value = (work[j] = x[pivotRows[j]] * inversePivots[j]);
      for (let k = starts[j]; k < middles[j]; k++) x[rows[k]] -= entries[k] * value;
    }
    for (let j = 0; j < work.length; j++) x[j] = work[j];
  }

  /** Lists the rows that column j will fill, each before those that it updates, at the end of `reached`. */
  private reach(j: number): number {
    const { pattern, starts, middles, rows, pivotColumns, reached, stack, cursors, visitedBy } = this;
    let first = reached.length;
    for (let k = pattern.starts[j]; k < pattern.starts[j + 1]; k++) {
      stack[0] = pattern.rows[k];
      for (let depth = visitedBy[stack[0]] === j ? -1 : 0; depth >= 0;) {
        const row = stack[depth];
        const column = pivotColumns[row];
        const end = column < 0 ? 0 : starts[column + 1];
        let cursor = visitedBy[row] === j ? cursors[row] : column < 0 ? 0 : middles[column];
        visitedBy[row] = j;
        while (cursor < end && visitedBy[rows[cursor]] === j) cursor++;
        cursors[row] = cursor;
        if (cursor < end) stack[++depth] = rows[cursor];
        else reached[--first] = stack[depth--];
      }
    }
    return first;
  }

  private grow(needed: number): void {
    const [rows, entries] = [new Int32Array(2 * needed), new Float64Array(2 * needed)];
    rows.set(this.rows);
    entries.set(this.entries);
    this.rows = rows;
    this.entries = entries;
  }
}
