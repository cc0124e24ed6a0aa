// LU factorisations with row exchanges, for matrices that are too large to unroll, or whose fixed pivots have failed.

import type { Pattern } from "../ode/linearisation.js";

export interface Lu {
  /** Returns false if the matrix is singular to working precision. */
  factor(values: Float64Array): boolean;
  solve(x: Float64Array): void;
}

export type LuClass = new (pattern: Pattern) => Lu;

/** A pivot that is only what rounding left of the entries above it counts as zero. */
export const NEGLIGIBLE_PIVOT = 4 * Number.EPSILON;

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
