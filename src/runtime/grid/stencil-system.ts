// A stencil with the same weights everywhere in a box with Dirichlet sides, applied without a matrix. Vectors have a
// value for every node: x holds the boundary's values, and all others hold zero there.
import { colourOf } from "../linear/geometry.js";
import { RowBuilder } from "../linear/sparse.js";
import { MatrixSystem, type SplitSystem, type Sweep } from "../linear/system.js";
import { forEachNode } from "./layout.js";

/** One row, from p up to `end`. The neighbouring rows are `sy` and `sz` away. It writes to `out` at p + `shift`. */
export type StencilRow<Result> = (
  x: Float64Array,
  b: Float64Array,
  out: Float64Array,
  p: number,
  end: number,
  sy: number,
  sz: number,
  weights: Float64Array,
  shift: number,
) => Result;

export interface EmittedStencil {
  /** Each is [dx, dy, dz, the number of its weight]. The centre's is number 0. With each comes its opposite. */
  readonly taps: readonly (readonly number[])[];
  /** The intervals of each grid, finest first. */
  readonly grids: readonly (readonly number[])[];
  /** Fills `results` with those of one grid after another. */
  readonly weights: (parameters: Float64Array, results: Float64Array) => void;
  /** Return x·out, and the squares of the residual. */
  readonly multiply: StencilRow<number>;
  readonly residual: StencilRow<number>;
  readonly residualSquares: StencilRow<number>;

  /** These take the weights over the centre's, times ω, with ω over the centre's first and 1 − ω last. */
  readonly forward?: StencilRow<void>;
  readonly backward?: StencilRow<void>;
  readonly everyOther?: StencilRow<void>;
}

/** The equations by compressed rows, and the node of each. */
export interface AssembledBox {
  readonly system: MatrixSystem;
  readonly nodes: Int32Array;
}

const innerNodes = (intervals: readonly number[]) =>
  [0, 1, 2].map((axis) => (intervals[axis] ? [1, intervals[axis] - 1] : [0, 0]));

/** Each tap is [dx, dy, dz, its weight]. */
export function assembleBox(intervals: readonly number[], taps: readonly (readonly number[])[]): AssembledBox {
  const [nx, ny, nz] = [0, 1, 2].map((axis) => (intervals[axis] ?? 0) + 1);
  const size = intervals.reduce((all, count) => all * (count - 1), 1);
  const [nodes, ...indices] = [0, 1, 2, 3].map(() => new Int32Array(size));
  const unknownOf = new Int32Array(nx * ny * nz).fill(-1);
  let count = 0;
  forEachNode(innerNodes(intervals), (i, j, k) => {
    indices[0][count] = i;
    indices[1][count] = j;
    indices[2][count] = k;
    unknownOf[(nodes[count] = i + nx * (j + ny * k))] = count++;
  });
  const present = taps.filter((tap, n) => n === 0 || tap[3] !== 0);
  const distances = present.map(([dx, dy, dz]) => dx + nx * (dy + ny * dz));
  const rows = new RowBuilder(size, size, size * present.length);
  for (let n = 0; n < size; n++) {
    for (let tap = 0; tap < present.length; tap++) {
      const column = unknownOf[nodes[n] + distances[tap]];
      if (column >= 0) rows.add(column, present[tap][3]);
    }
    rows.endRow();
  }
  const geometry = { dimension: intervals.length, indices, fields: new Uint8Array(size), periods: [0, 0, 0] };
  return { system: new MatrixSystem(rows.matrix(), false, () => geometry), nodes };
}

export class StencilSystem implements SplitSystem {
  readonly stencil: EmittedStencil;
  readonly parameters: Float64Array;
  readonly level: number;
  readonly intervals: readonly number[];
  readonly strides: readonly number[];
  readonly size: number;
  readonly norm: number;
  readonly isSymmetric: boolean;
  /** For each row of unknowns: where its node 0 is, and its j and k. */
  readonly rows: number[][] = [];
  private readonly weights: Float64Array;
  readonly isTransposed: boolean;
  private matrix: AssembledBox | undefined;

  constructor(stencil: EmittedStencil, parameters: Float64Array, level = 0, isTransposed = false) {
    const { taps, grids } = stencil;
    this.stencil = stencil;
    this.parameters = parameters;
    this.level = level;
    this.isTransposed = isTransposed;
    this.intervals = [0, 1, 2].map((axis) => grids[level][axis] ?? 0);
    const [nx, ny, nz] = this.intervals.map((count) => count + 1);
    this.strides = [1, nx, nx * ny];
    this.size = nx * ny * nz;
    const count = Math.max(...taps.map((tap) => tap[3])) + 1;
    const all = new Float64Array(count * grids.length);
    stencil.weights(parameters, all);
    const own = all.slice(level * count, (level + 1) * count);
    const mirrored = own.slice();
    for (const tap of taps)
      mirrored[tap[3]] = own[taps.find((other) => [0, 1, 2].every((axis) => other[axis] === -tap[axis]))![3]];
    this.weights = isTransposed ? mirrored : own;
    this.norm = taps.reduce((sum, tap) => sum + Math.abs(own[tap[3]]), 0);
    this.isSymmetric = own.every((weight, n) => weight === mirrored[n]);
    const [, ys, zs] = innerNodes(this.intervals);
    forEachNode([[0, 0], ys, zs], (_, j, k) => this.rows.push([j * nx + k * nx * ny, j, k]));
  }

  multiply(x: Float64Array, y: Float64Array): number {
    return this.summed(this.stencil.multiply, x, x, y);
  }

  residual(x: Float64Array, b: Float64Array, r?: Float64Array): number {
    return Math.sqrt(this.summed(r ? this.stencil.residual : this.stencil.residualSquares, x, b, r ?? b));
  }

  /** That of the row whose node 0 is at `first`, into a row of `out` that starts at `to`. */
  residualRow(x: Float64Array, b: Float64Array, first: number, out: Float64Array, to: number): void {
    this.stencil.residual(
      x,
      b,
      out,
      first + 1,
      first + this.intervals[0],
      this.strides[1],
      this.strides[2],
      this.weights,
      to - first,
    );
  }

  addJacobi(x: Float64Array, r: Float64Array, omega: number): void {
    for (let p = 0, factor = omega / this.weights[0]; p < x.length; p++) x[p] += factor * r[p];
  }

  sweep(x: Float64Array, b: Float64Array, { omega, isColoured, isBackward }: Sweep): void {
    const { rows, stencil, weights: own } = this;
    const [, sy, sz] = this.strides;
    const weights = Float64Array.of(
      omega / own[0],
      ...own.slice(1).map((weight) => (omega * weight) / own[0]),
      1 - omega,
    );
    const last = this.intervals[0];
    const relax = (n: number, i: number) =>
      stencil.everyOther!(x, b, x, rows[n][0] + i, rows[n][0] + last, sy, sz, weights, 0);
    if (!isColoured) {
      for (let n = 0; n < rows.length; n++) {
        const [first] = rows[isBackward ? rows.length - 1 - n : n];
        if (isBackward) stencil.backward!(x, b, x, first + last - 1, first, sy, sz, weights, 0);
        else stencil.forward!(x, b, x, first + 1, first + last, sy, sz, weights, 0);
      }
    } else if (stencil.taps.every(([dx, dy, dz, weight]) => weight === 0 || (dx + dy + dz) % 2 !== 0)) {
      // The second colour follows a row or a plane behind the first, so the grid passes through the cache once.
      const lag = this.intervals[2] > 0 ? this.intervals[1] - 1 : 1;
      const startOf = (n: number, colour: number) => 2 - ((rows[n][1] + rows[n][2] + colour + Number(isBackward)) & 1);
      for (let n = 0; n < rows.length + lag; n++) {
        if (n < rows.length) relax(n, startOf(n, 0));
        if (n >= lag) relax(n - lag, startOf(n - lag, 1));
      }
    } else {
      const parities = Array.from({ length: 8 }, (_, bits) => [bits & 1, (bits >> 1) & 1, bits >> 2]);
      parities.sort((a, c) => (isBackward ? -1 : 1) * (colourOf(2, a[0], a[1], a[2]) - colourOf(2, c[0], c[1], c[2])));
      for (const [i, j, k] of parities)
        rows.forEach((row, n) => row[1] % 2 === j && row[2] % 2 === k && relax(n, 2 - i));
    }
  }

  transposed(): this {
    return new StencilSystem(this.stencil, this.parameters, this.level, !this.isTransposed) as this;
  }

  assembled(): AssembledBox {
    const { taps, grids } = this.stencil;
    return (this.matrix ??= assembleBox(
      grids[this.level],
      taps.map(([dx, dy, dz, n]) => [dx, dy, dz, this.weights[n]]),
    ));
  }

  private summed(row: StencilRow<number>, x: Float64Array, b: Float64Array, out: Float64Array): number {
    const { rows, weights } = this;
    const [, sy, sz] = this.strides;
    let sum = 0;
    for (let n = 0, last = this.intervals[0]; n < rows.length; n++)
      sum += row(x, b, out, rows[n][0] + 1, rows[n][0] + last, sy, sz, weights, 0);
    return sum;
  }
}
