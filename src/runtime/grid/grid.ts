import type { Geometry } from "../linear/geometry.js";
import { assignParameters, OptionError } from "../ode/options.js";
import { Closure } from "./closure.js";
import { Row, Site, type EmittedGrid, type RowFunction, type SiteFunction } from "./emitted.js";
import { forEachNode, Layout, type NodeRange } from "./layout.js";
import { INSIDE, OUTSIDE, Region } from "./region.js";

/** Consecutive unknowns of one field along x, as in `Row`. */
export interface Stretch {
  readonly field: number;
  readonly p: number;
  readonly q: number;
  readonly i: number;
  readonly j: number;
  readonly k: number;
  count: number;
  /** Whether their formula reaches past the edge of the region. */
  readonly isCut: boolean;
}

/** An emitted problem with its parameters set. Its unknowns are numbered by field, and then with x running fastest. */
export class Grid {
  readonly emitted: EmittedGrid;
  readonly layout: Layout;
  readonly parameters: Float64Array;
  readonly region: Region | undefined;
  readonly closure: Closure;
  readonly stretches: Stretch[] = [];
  readonly row: Row;
  size = 0;
  private numbering: Int32Array | undefined;

  constructor(emitted: EmittedGrid, parameters: Partial<Record<string, number>> = {}) {
    const layout = new Layout(emitted.axes);
    this.emitted = emitted;
    this.layout = layout;
    this.parameters = Float64Array.from(emitted.parameters.values());
    assignParameters(emitted, this.parameters, parameters);
    this.region = emitted.region && new Region(layout, emitted.region, this.parameters);
    this.closure = new Closure(layout, emitted.fields, this.region, this.parameters);
    const xs = { isLine: true, value: (_: Float64Array, at: Site) => at.x };
    this.row = new Row(
      this.parameters,
      [xs, ...emitted.tables].map(({ isLine, value }) => this.tabulate(isLine, value)),
    );
    emitted.fields.forEach((_, field) => this.findStretches(field));
    if (this.size === 0) throw new OptionError("no node of the grid lies inside the region");
  }

  /** The nodes of a field that are unknowns, if they lie in the region. */
  unknownNodes(field: number): NodeRange {
    return this.layout.axes.map(({ intervals, isPeriodic }, axis) => {
      const [low, high] = [0, 1].map((end) => this.emitted.fields[field].sides[axis]?.[end]?.kind === "value");
      return [low ? 1 : 0, high || isPeriodic ? intervals - 1 : intervals];
    });
  }

  /** For each slot of a padded array, its unknown, or −1. */
  get unknownOf(): Int32Array {
    if (this.numbering) return this.numbering;
    const numbering = new Int32Array(this.emitted.padded.length).fill(-1);
    for (const { p, q, count } of this.stretches) for (let n = 0; n < count; n++) numbering[p + n] = q + n;
    return (this.numbering = numbering);
  }

  geometry(): Geometry {
    const { layout, size } = this;
    const [indices, fields] = [[0, 1, 2].map(() => new Int32Array(size)), new Uint8Array(size)];
    for (const { field, q, i, j, k, count } of this.stretches) {
      for (let n = 0; n < count; n++) indices[0][q + n] = i + n;
      indices[1].fill(j, q, q + count);
      indices[2].fill(k, q, q + count);
      fields.fill(field, q, q + count);
    }
    return {
      dimension: layout.dimension,
      indices,
      fields,
      periods: layout.axes.map(({ intervals, isPeriodic }) => (isPeriodic ? intervals : 0)),
    };
  }

  scatter(unknowns: Float64Array, padded: Float64Array): void {
    for (const { p, q, count } of this.stretches) copyRange(unknowns, q, padded, p, count);
  }

  gather(padded: Float64Array, unknowns: Float64Array): void {
    for (const { p, q, count } of this.stretches) copyRange(padded, p, unknowns, q, count);
  }

  /** Calls each field's function on its rows, but for the cut ones. `row.t` is for the caller to set. */
  sweep(functions: readonly RowFunction[], out: Float64Array, isOutPadded = false): void {
    const { row, layout } = this;
    for (const { field, p, q, i, j, k, count, isCut } of this.stretches) {
      if (isCut) continue;
      layout.locate(row, i, j, k);
      row.p = p;
      row.q = isOutPadded ? p : q;
      row.i = i;
      row.count = count;
      functions[field](row, out);
    }
  }

  /** A value for each unknown. `at` is reused. */
  map(value: (at: Site, field: number, node: readonly number[]) => number): Float64Array {
    const values = new Float64Array(this.size);
    const [site, node] = [new Site(), [0, 0, 0]];
    for (const { field, q, i, j, k, count } of this.stretches) {
      [node[1], node[2]] = [j, k];
      for (let n = 0; n < count; n++) {
        node[0] = i + n;
        values[q + n] = value(this.layout.locate(site, i + n, j, k), field, node);
      }
    }
    return values;
  }

  /** The problem's `initial`, which for a steady problem may be absent. */
  firstState(t: number): Float64Array {
    return this.map((at, field) => {
      at.t = t;
      return this.emitted.fields[field].initial?.(this.parameters, at) ?? 0;
    });
  }

  /** The unknowns among a value for every node. */
  fromNodes(
    name: string,
    nodes: ArrayLike<number>,
    unknowns: Float64Array = new Float64Array(this.size),
  ): Float64Array {
    const length = this.layout.nodeCount * this.emitted.fields.length;
    if (nodes?.length !== length && nodes?.length !== this.size)
      throw new OptionError(
        `${name} must have ${length} values, one for each node, or ${this.size}, one for each unknown, and not ${typeof nodes === "object" ? nodes?.length : typeof nodes}`,
      );
    for (const { field, q, i, j, k, count } of this.stretches) {
      const first = nodes.length === length ? this.layout.node(field, i, j, k) : q;
      for (let n = 0; n < count; n++) {
        if (!Number.isFinite(nodes[first + n]))
          throw new OptionError(`${name}[${first + n}] must be a finite number, not ${nodes[first + n]}`);
        unknowns[q + n] = nodes[first + n];
      }
    }
    return unknowns;
  }

  toNodes(unknowns: Float64Array, t: number, given?: Float64Array): Float64Array {
    const { layout, region, emitted } = this;
    const nodes = given ?? new Float64Array(layout.nodeCount * emitted.fields.length);
    const { padded } = emitted;
    const count = layout.axes[0].intervals + 1;
    this.scatter(unknowns, padded);
    this.closure.fill(padded, padded, t);
    emitted.fields.forEach((_, field) =>
      forEachNode([[0, 0], layout.nodes[1], layout.nodes[2]], (i, j, k) => {
        const first = layout.node(field, i, j, k);
        copyRange(padded, layout.slot(field, i, j, k), nodes, first, count);
        for (let n = 0; region && n < count; n++)
          if (region.states[layout.slot(0, n, j, k)] === OUTSIDE) nodes[first + n] = NaN;
      }),
    );
    return nodes;
  }

  /** Such as "x = 0.5, y = 0", for the first value that is not finite. */
  whereNotFinite(values: Float64Array): string | undefined {
    const index = values.findIndex((value) => !Number.isFinite(value));
    const stretch = this.stretches.find(({ q, count }) => index >= q && index < q + count);
    const site = stretch && this.layout.locate(new Site(), stretch.i + index - stretch.q, stretch.j, stretch.k);
    return site && this.layout.describe(site);
  }

  private tabulate(isLine: boolean, value: SiteFunction): Float64Array {
    const { layout, parameters } = this;
    const table = new Float64Array(isLine ? layout.axes[0].intervals + 1 : layout.fieldSize);
    const site = new Site();
    forEachNode(isLine ? [layout.nodes[0], [0, 0], [0, 0]] : layout.nodes, (i, j, k) => {
      table[isLine ? i : layout.slot(0, i, j, k)] = value(parameters, layout.locate(site, i, j, k));
    });
    return table;
  }

  private findStretches(field: number): void {
    const { layout, region, stretches } = this;
    const [[first, last], ys, zs] = this.unknownNodes(field);
    const reach = this.emitted.formulas[field].taps.map(([, di, dj, dk]) => layout.distance(0, di, dj, dk));
    const add = (i: number, j: number, k: number, count: number, isCut: boolean) => {
      const [previous, p] = [stretches[stretches.length - 1], layout.slot(field, i, j, k)];
      if (i > first && previous?.p + previous?.count === p && previous.isCut === isCut) previous.count += count;
      else stretches.push({ field, p, q: this.size, i, j, k, count, isCut });
      this.size += count;
    };
    forEachNode([[first, region ? last : first], ys, zs], (i, j, k) => {
      const slot = layout.slot(0, i, j, k);
      if (!region) add(i, j, k, last - first + 1, false);
      else if (region.states[slot] === INSIDE) {
        const isCut = reach.some((offset) => region.states[slot + offset] !== INSIDE);
        add(i, j, k, 1, isCut);
      }
    });
  }
}

/** `set` is a memcpy, but the view that it needs costs as much as copying a few dozen values. */
function copyRange(source: Float64Array, from: number, target: Float64Array, to: number, count: number): void {
  if (count > 48) target.set(source.subarray(from, from + count), to);
  else for (let n = 0; n < count; n++) target[to + n] = source[from + n];
}
