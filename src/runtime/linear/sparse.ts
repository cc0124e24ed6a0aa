/** A matrix by compressed rows, each with its columns in ascending order. */
export class SparseMatrix {
  readonly height: number;
  readonly width: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;

  constructor(width: number, starts: Int32Array, columns: Int32Array, values: Float64Array) {
    this.height = starts.length - 1;
    this.width = width;
    this.starts = starts;
    this.columns = columns;
    this.values = values;
  }

  /** y = A·x. */
  multiply(x: Float64Array, y: Float64Array): void {
    const { starts, columns, values, height } = this;
    for (let i = 0, k = 0; i < height; i++) {
      let sum = 0;
      for (const end = starts[i + 1]; k < end; k++) sum += values[k] * x[columns[k]];
      y[i] = sum;
    }
  }

  /** y = Aᵀ·x. */
  multiplyTransposed(x: Float64Array, y: Float64Array): void {
    const { starts, columns, values, height } = this;
    y.fill(0);
    for (let i = 0, k = 0; i < height; i++) {
      const factor = x[i];
      for (const end = starts[i + 1]; k < end; k++) y[columns[k]] += values[k] * factor;
    }
  }

  /** Where an entry is stored, or −1. */
  find(row: number, column: number): number {
    for (let low = this.starts[row], high = this.starts[row + 1] - 1; low <= high;) {
      const middle = (low + high) >> 1;
      if (this.columns[middle] === column) return middle;
      if (this.columns[middle] < column) low = middle + 1;
      else high = middle - 1;
    }
    return -1;
  }

  entry(row: number, column: number): number {
    const k = this.find(row, column);
    return k < 0 ? 0 : this.values[k];
  }

  /** The largest sum of magnitudes in a row. */
  norm(): number {
    let largest = 0;
    for (let i = 0, k = 0; i < this.height; i++) {
      let sum = 0;
      for (; k < this.starts[i + 1]; k++) sum += Math.abs(this.values[k]);
      largest = Math.max(largest, sum);
    }
    return largest;
  }

  scaleRows(factors: Float64Array): void {
    for (let i = 0, k = 0; i < this.height; i++) for (; k < this.starts[i + 1]; k++) this.values[k] *= factors[i];
  }

  transposed(): SparseMatrix {
    const { starts, columns, values } = this;
    const result = new SparseMatrix(
      this.height,
      new Int32Array(this.width + 1),
      new Int32Array(columns.length),
      new Float64Array(values.length),
    );
    for (let k = 0; k < columns.length; k++) result.starts[columns[k] + 1]++;
    for (let j = 0; j < this.width; j++) result.starts[j + 1] += result.starts[j];
    const next = result.starts.slice();
    for (let i = 0, k = 0; i < this.height; i++) {
      for (; k < starts[i + 1]; k++) {
        result.columns[next[columns[k]]] = i;
        result.values[next[columns[k]]++] = values[k];
      }
    }
    return result;
  }
}

/** Builds a matrix a row at a time. Entries may come in any order, and are summed if they repeat. */
export class RowBuilder {
  private readonly starts: Int32Array;
  private columns: Int32Array;
  private values: Float64Array;
  /** For each column, one past where it was last stored. */
  private readonly seen: Int32Array;
  private row = 0;
  private count = 0;

  constructor(height: number, width: number, expectedEntries: number) {
    this.starts = new Int32Array(height + 1);
    this.columns = new Int32Array(expectedEntries + 8);
    this.values = new Float64Array(expectedEntries + 8);
    this.seen = new Int32Array(width);
  }

  add(column: number, value: number): void {
    if (this.seen[column] > this.starts[this.row]) {
      this.values[this.seen[column] - 1] += value;
      return;
    }
    if (this.count === this.columns.length) this.grow();
    this.columns[this.count] = column;
    this.values[this.count] = value;
    this.seen[column] = ++this.count;
  }

  addRow({ starts, columns, values }: SparseMatrix, row: number, factor: number): void {
    for (let k = starts[row]; k < starts[row + 1]; k++) this.add(columns[k], factor * values[k]);
  }

  endRow(): void {
    const { columns, values, count, seen } = this;
    const first = this.starts[this.row];
    this.starts[++this.row] = count;
    if (count - first > 100) {
      const unsorted = values.slice(first, count);
      columns.subarray(first, count).sort();
      for (let k = first; k < count; k++) values[k] = unsorted[seen[columns[k]] - 1 - first];
    }
    for (let k = first + 1; k < count; k++) {
      const column = columns[k];
      const value = values[k];
      let place = k;
      for (; place > first && columns[place - 1] > column; place--) {
        columns[place] = columns[place - 1];
        values[place] = values[place - 1];
      }
      columns[place] = column;
      values[place] = value;
    }
  }

  matrix(): SparseMatrix {
    const { count } = this;
    return new SparseMatrix(
      this.seen.length,
      this.starts,
      this.columns.subarray(0, count),
      this.values.subarray(0, count),
    );
  }

  private grow(): void {
    const length = Math.ceil(1.5 * this.count);
    const [columns, values] = [new Int32Array(length), new Float64Array(length)];
    columns.set(this.columns);
    values.set(this.values);
    this.columns = columns;
    this.values = values;
  }
}

export function identityMatrix(size: number): SparseMatrix {
  const starts = new Int32Array(size + 1).map((_, i) => i);
  return new SparseMatrix(size, starts, starts.subarray(0, size), new Float64Array(size).fill(1));
}

/** α·A + β·B, on the union of their patterns even where a factor is zero. */
export function matrixSum(alpha: number, a: SparseMatrix, beta: number, b: SparseMatrix): SparseMatrix {
  const rows = new RowBuilder(a.height, a.width, Math.max(a.values.length, b.values.length));
  for (let i = 0; i < a.height; i++) {
    rows.addRow(a, i, alpha);
    rows.addRow(b, i, beta);
    rows.endRow();
  }
  return rows.matrix();
}
