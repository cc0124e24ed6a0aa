import type { PaddedAxis, Site } from "./emitted.js";

const FLAT_AXIS: PaddedAxis = { name: "", start: 0, end: 0, intervals: 0, ghosts: 0, isPeriodic: false };

/** The least and the greatest index along each axis. */
export type NodeRange = readonly (readonly number[])[];

export function forEachNode([xs, ys, zs]: NodeRange, visit: (i: number, j: number, k: number) => void): void {
  for (let k = zs[0]; k <= zs[1]; k++) {
    for (let j = ys[0]; j <= ys[1]; j++) for (let i = xs[0]; i <= xs[1]; i++) visit(i, j, k);
  }
}

export function withEntry<T>(list: readonly T[], index: number, entry: T): T[] {
  return list.map((old, k) => (k === index ? entry : old));
}

/** Where each node lies, in space and in a padded array. It always has three axes, of which some may be flat. */
export class Layout {
  readonly dimension: number;
  readonly axes: readonly PaddedAxis[];
  readonly strides: readonly number[];
  /** The length of one field, with its ghost nodes and without. */
  readonly fieldSize: number;
  readonly nodeCount: number;
  readonly nodes: NodeRange;
  readonly paddedNodes: NodeRange;
  private readonly origin: number;

  constructor(axes: readonly PaddedAxis[]) {
    this.dimension = axes.length;
    this.axes = [0, 1, 2].map((axis) => axes[axis] ?? FLAT_AXIS);
    const [nx, ny, nz] = this.axes.map(({ intervals, ghosts }) => intervals + 1 + 2 * ghosts);
    this.strides = [1, nx, nx * ny];
    this.fieldSize = nx * ny * nz;
    this.nodeCount = this.axes.reduce((product, { intervals }) => product * (intervals + 1), 1);
    this.nodes = this.axes.map(({ intervals }) => [0, intervals]);
    this.paddedNodes = this.axes.map(({ intervals, ghosts }) => [0 - ghosts, intervals + ghosts]);
    this.origin = this.axes.reduce((sum, { ghosts }, axis) => sum + ghosts * this.strides[axis], 0);
  }

  /** How far apart two values lie in a padded array. */
  distance(fields: number, di: number, dj: number, dk: number): number {
    return fields * this.fieldSize + di + dj * this.strides[1] + dk * this.strides[2];
  }

  slot(field: number, i: number, j: number, k: number): number {
    return this.origin + this.distance(field, i, j, k);
  }

  /** The same in an array without ghost nodes. */
  node(field: number, i: number, j: number, k: number): number {
    const [x, y] = this.axes;
    return field * this.nodeCount + i + (x.intervals + 1) * (j + (y.intervals + 1) * k);
  }

  /** The index need not be whole. */
  coordinate(axis: number, index: number): number {
    const { start, end, intervals, isPeriodic } = this.axes[axis];
    const position = isPeriodic ? index - intervals * Math.floor(index / intervals) : index;
    return position === intervals ? end : start + ((end - start) * position) / intervals;
  }

  locate(site: Site, i: number, j: number, k: number): Site {
    site.x = this.coordinate(0, i);
    site.y = this.coordinate(1, j);
    site.z = this.coordinate(2, k);
    return site;
  }

  describe({ x, y, z }: Site): string {
    const names = this.axes.slice(0, this.dimension).map(({ name }) => name);
    return names.map((name, axis) => `${name} = ${Number([x, y, z][axis].toPrecision(6))}`).join(", ");
  }
}
