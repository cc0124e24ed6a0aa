// LU factorisations with row exchanges, for matrices that are too large to unroll, or whose fixed pivots have failed.

/** Where a matrix's entries are, by compressed columns. */
export interface Pattern {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
}

export interface Lu {
  /** Returns false if the matrix is singular to working precision. */
  factor(values: Float64Array): boolean;
  solve(x: Float64Array): void;
}

export type LuClass = new (pattern: Pattern) => Lu;

/** A pivot that is only what rounding left of the entries above it counts as zero. */
const NEGLIGIBLE_PIVOT = 4 * Number.EPSILON;

/** For banded matrices, and so for dense ones. */
export class BandLu implements Lu {
  private readonly pattern: Pattern;
  private readonly size: number;
  private readonly below: number;
  /** Row exchanges widen the upper band by the lower. */
  private readonly above: number;
  /** Entry (i, j) is at j·stride + above + i. */
  private readonly stride: number;
  private readonly entries: Float64Array;
  private readonly exchanges: Int32Array;
  /** For each column, the first row that has an entry of U. */
  private readonly tops: Int32Array;

  constructor(pattern: Pattern) {
    const { starts, rows } = pattern;
    const size = starts.length - 1;
    let [below, above] = [0, 0];
    for (let j = 0; j < size; j++) {
      for (let k = starts[j]; k < starts[j + 1]; k++)
        [below, above] = [Math.max(below, rows[k] - j), Math.max(above, j - rows[k])];
    }
    this.pattern = pattern;
    this.size = size;
    this.below = below;
    this.above = Math.min(size - 1, above + below);
    this.stride = this.above + below;
    this.entries = new Float64Array(size * (this.stride + 1));
    this.exchanges = new Int32Array(size);
    this.tops = new Int32Array(size);
  }

  factor(values: Float64Array): boolean {
    const { size, below, above, stride, entries, exchanges, tops } = this;
    const { starts, rows } = this.pattern;
    entries.fill(0);
    for (let j = 0; j < size; j++) {
      tops[j] = j;
      for (let k = starts[j]; k < starts[j + 1]; k++) entries[j * stride + above + rows[k]] = values[k];
    }
    for (let j = 0; j < size; j++) {
      const column = j * stride + above;
      const bottom = Math.min(size - 1, j + below);
      let best = j;
      for (let i = j + 1; i <= bottom; i++)
        if (Math.abs(entries[column + i]) > Math.abs(entries[column + best])) best = i;
      let largestAbove = 0;
      for (let i = tops[j]; i < j; i++) largestAbove = Math.max(largestAbove, Math.abs(entries[column + i]));
      const pivot = entries[column + best];
      if (!(Math.abs(pivot) > NEGLIGIBLE_PIVOT * largestAbove)) return false;
      exchanges[j] = best;
      entries[column + best] = entries[column + j];
      const inverse = (entries[column + j] = 1 / pivot);
      for (let i = j + 1; i <= bottom; i++) entries[column + i] *= inverse;

      for (let right = j + 1; right <= Math.min(size - 1, j + above); right++) {
        const other = right * stride + above;
        const upper = entries[other + best];
        entries[other + best] = entries[other + j];
        entries[other + j] = upper;
        if (upper === 0) continue;
        if (tops[right] > j) tops[right] = j;
        for (let i = j + 1; i <= bottom; i++) entries[other + i] -= entries[column + i] * upper;
      }
    }
    return true;
  }

  solve(x: Float64Array): void {
    const { size, below, above, stride, entries, exchanges, tops } = this;
    for (let j = 0; j < size; j++) {
      const column = j * stride + above;
      const value = x[exchanges[j]];
      x[exchanges[j]] = x[j];
      x[j] = value;
      const end = j + below < size ? j + below + 1 : size;
      for (let i = j + 1; i < end; i++) x[i] -= entries[column + i] * value;
    }
    for (let j = size - 1; j >= 0; j--) {
      const column = j * stride + above;
      const value = (x[j] *= entries[column + j]);
      for (let i = tops[j]; i < j; i++) x[i] -= entries[column + i] * value;
    }
  }
}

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
