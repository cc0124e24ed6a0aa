// A curved domain within the box. A neighbour beyond its edge takes its value from a polynomial through the edge and
// the nodes behind it. Of degree 2, that turns the central differences into Shortley and Weller's.
import { Site, type Datum, type EmittedGrid, type SiteFunction } from "./emitted.js";
import type { LinearForms } from "./forms.js";
import { forEachNode, withEntry, type Layout } from "./layout.js";

export const OUTSIDE = 0;
export const ON_EDGE = 1;
export const INSIDE = 2;
/** In intervals. A shorter arm would give weights that drown the others. */
const SHORTEST_ARM = 1e-9;

function commonDivisor(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : commonDivisor(b, a % b);
}

function along(node: readonly number[], direction: readonly number[], steps: number): number[] {
  return node.map((index, axis) => index + steps * direction[axis]);
}

export class Region {
  /** For each slot of one field. */
  readonly states: Uint8Array;
  private readonly layout: Layout;
  private readonly margin: SiteFunction;
  private readonly degree: number;
  private readonly parameters: Float64Array;
  private readonly site = new Site();

  constructor(layout: Layout, { margin, degree }: NonNullable<EmittedGrid["region"]>, parameters: Float64Array) {
    this.layout = layout;
    this.margin = margin;
    this.degree = degree;
    this.parameters = parameters;
    const rough = new Uint8Array(layout.fieldSize);
    forEachNode(layout.paddedNodes, (i, j, k) => {
      if (margin(parameters, layout.locate(this.site, i, j, k)) > 0) rough[layout.slot(0, i, j, k)] = INSIDE;
    });
    this.states = rough.slice();
    const neighbours = layout.strides.slice(0, layout.dimension).flatMap((stride) => [-stride, stride]);
    forEachNode(layout.paddedNodes, (i, j, k) => {
      const slot = layout.slot(0, i, j, k);
      if (neighbours.some((offset) => rough[slot + offset] !== rough[slot]) && this.touchesEdge([i, j, k]))
        this.states[slot] = ON_EDGE;
    });
  }

  /** The shortest distance along an axis from an inner node to the edge, in intervals, and at most 1. */
  shortestArm(node: readonly number[]): number {
    const directions = node
      .slice(0, this.layout.dimension)
      .flatMap((_, axis) => [-1, 1].map((sign) => withEntry([0, 0, 0], axis, sign)));
    return Math.min(1, ...directions.map((direction) => this.walk(node, direction, 1).edge ?? 1));
  }

  /** Adds to `forms` the value of `field` at `offset` from an inner node. */
  addNeighbour(forms: LinearForms, field: number, datum: Datum, node: readonly number[], offset: number[]): void {
    const distance = offset.reduce(commonDivisor) || 1;
    const direction = offset.map((part) => part / Math.abs(distance));
    const slotAt = (steps: number) => this.slotOf(field, along(node, direction, steps));
    const ahead = this.walk(node, direction, Math.abs(distance));
    if (ahead.edge === undefined) return forms.addValue(slotAt(Math.abs(distance)), 1);

    const behind = this.walk(node, along([0, 0, 0], direction, -1), this.degree);
    const inner = Array.from({ length: ahead.nodes + behind.nodes + 1 }, (_, k) => ahead.nodes - k);
    const known = [ahead.edge, ...inner, ...(behind.edge === undefined ? [] : [-behind.edge])].slice(
      0,
      this.degree + 1,
    );
    known.forEach((position, k) => {
      const weight = known.reduce(
        (product, other, j) => (j === k ? product : (product * (Math.abs(distance) - other)) / (position - other)),
        1,
      );
      if (k > 0 && k <= inner.length) forms.addValue(slotAt(position), weight);
      else forms.addDatum(datum, this.located(along(node, direction, position)), weight);
    });
  }

  private slotOf(field: number, [i, j, k]: readonly number[]): number {
    return this.layout.slot(field, i, j, k);
  }

  private located([i, j, k]: readonly number[]): Site {
    return this.layout.locate(this.site, i, j, k);
  }

  private contains(point: readonly number[]): boolean {
    return this.margin(this.parameters, this.located(point)) > 0;
  }

  private touchesEdge(node: readonly number[]): boolean {
    if (this.margin(this.parameters, this.located(node)) === 0) return true;
    const nudged = node.flatMap((index, axis) =>
      [-1, 1].map((sign) => withEntry(node, axis, index + sign * SHORTEST_ARM)),
    );
    return nudged.some((point) => this.contains(point) !== this.contains(node));
  }

  /** How many inner nodes follow, up to `most`, and how far off the edge is if it comes before that. */
  private walk(node: readonly number[], direction: readonly number[], most: number): { nodes: number; edge?: number } {
    for (let nodes = 0; nodes < most; nodes++) {
      const next = along(node, direction, nodes + 1);
      if (this.layout.paddedNodes.some(([low, high], axis) => next[axis] < low || next[axis] > high)) return { nodes };
      const state = this.states[this.slotOf(0, next)];
      if (state === INSIDE) continue;
      let [near, far] = [nodes, nodes + 1];
      for (let halving = 0; halving < 52 && state === OUTSIDE; halving++) {
        const middle = (near + far) / 2;
        if (this.contains(along(node, direction, middle))) near = middle;
        else far = middle;
      }
      return { nodes, edge: Math.max(far, nodes + SHORTEST_ARM) };
    }
    return { nodes: most };
  }
}
