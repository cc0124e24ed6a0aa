import { Rational } from "../algebra/rational.js";
import { InputError, type Place } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { groupedBy } from "../runtime/linear/geometry.js";
import { RowBuilder, SparseMatrix } from "../runtime/linear/sparse.js";

/** A matrix as it was read. */
export interface MatrixProblem {
  readonly kind: "matrix";
  readonly name?: string;
  readonly notes: readonly string[];
  readonly place: Place;
  readonly matrix: SparseMatrix;
  /** Reads it again, by rows, with each number taken at its written digits. */
  exactly(): Rational[][];
}

/** Entries in any order, of which those in one place are summed. */
export class Triplets {
  count = 0;
  private readonly rows: Int32Array;
  private readonly columns: Int32Array;
  private readonly values: Float64Array;

  constructor(most: number) {
    [this.rows, this.columns, this.values] = [new Int32Array(most), new Int32Array(most), new Float64Array(most)];
  }

  add(row: number, column: number, value: number): void {
    this.rows[this.count] = row;
    this.columns[this.count] = column;
    this.values[this.count++] = value;
  }

  matrix(height: number, width: number): SparseMatrix {
    const { order } = groupedBy(this.rows.subarray(0, this.count));
    const builder = new RowBuilder(height, width, this.count);
    for (let i = 0, k = 0; i < height; i++) {
      for (; k < order.length && this.rows[order[k]] === i; k++)
        builder.add(this.columns[order[k]], this.values[order[k]]);
      builder.endRow();
    }
    return builder.matrix();
  }
}

/** By rows. */
export function denseEntries({ height, width, starts, columns, values }: SparseMatrix): Float64Array {
  if (height * width > limits.denseSize ** 2)
    throw new InputError(
      `a dense method takes at most ${limits.denseSize} × ${limits.denseSize} entries, and this matrix has ${height} × ${width}`,
    );
  const entries = new Float64Array(height * width);
  for (let i = 0, k = 0; i < height; i++) for (; k < starts[i + 1]; k++) entries[i * width + columns[k]] = values[k];
  return entries;
}

/** The diagonals below and above the main one that hold its entries. */
export function bandwidthOf({ height, starts, columns, values }: SparseMatrix): [below: number, above: number] {
  let [below, above] = [0, 0];
  for (let i = 0, k = 0; i < height; i++) {
    for (; k < starts[i + 1]; k++) {
      if (values[k] === 0) continue;
      below = Math.max(below, i - columns[k]);
      above = Math.max(above, columns[k] - i);
    }
  }
  return [below, above];
}
