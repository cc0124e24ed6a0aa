// Gives values to the nodes of a padded array that are not unknowns: those on a Dirichlet side, and the ghost nodes
// beyond every side. The interior formula then holds up to the boundary, as a one-sided one of the derived order.
import { Site, type Datum, type EmittedField, type Side } from "./emitted.js";
import { LinearForms } from "./forms.js";
import { forEachNode, withEntry, type Layout } from "./layout.js";
import { INSIDE, ON_EDGE, type Region } from "./region.js";

export class Closure extends LinearForms {
  /** By the slot that each fills. */
  readonly formOf = new Map<number, number>();
  private readonly layout: Layout;
  private readonly region: Region | undefined;
  private readonly site = new Site();

  constructor(layout: Layout, fields: readonly EmittedField[], region: Region | undefined, parameters: Float64Array) {
    super(parameters);
    this.layout = layout;
    this.region = region;
    fields.forEach(({ sides, curved }, field) => {
      const faceOf = (ranges: typeof layout.nodes, axis: number, end: number) =>
        withEntry(ranges, axis, [ranges[axis][end], ranges[axis][end]]);
      sides.forEach((ends, axis) =>
        ends.forEach(({ kind, data }, end) => {
          if (kind === "value")
            forEachNode(faceOf(layout.nodes, axis, end), (i, j, k) => this.fix(field, i, j, k, data!));
        }),
      );
      if (region) {
        forEachNode(layout.nodes, (i, j, k) => {
          if (region.states[layout.slot(0, i, j, k)] === ON_EDGE) this.fix(field, i, j, k, curved!);
        });
      }
      // Each axis also extends the ghost nodes of those before it, which fills the corners.
      let filled = layout.nodes;
      const inOrder = [...sides.keys()].sort((a, b) => sides[b].length - sides[a].length);
      for (const axis of inOrder) {
        for (const end of [0, 1]) {
          const side = sides[axis][end] as Side | undefined;
          forEachNode(faceOf(filled, axis, end), (i, j, k) => {
            if (side) this.extend(field, [i, j, k], axis, 2 * end - 1, side, curved, parameters);
            else this.wrap(layout.slot(field, i, j, k), axis, end);
          });
        }
        filled = withEntry(filled, axis, layout.paddedNodes[axis]);
      }
    });
  }

  override close(target: number): void {
    this.formOf.set(target, this.count);
    super.close(target);
  }

  /** Where two sides meet, the first keeps the node. */
  private fix(field: number, i: number, j: number, k: number, datum: Datum): void {
    const slot = this.layout.slot(field, i, j, k);
    if (this.formOf.has(slot)) return;
    this.addDatum(datum, this.layout.locate(this.site, i, j, k), 1);
    this.close(slot);
  }

  /** The last node of a periodic axis is a copy of the first. */
  private wrap(slot: number, axis: number, end: number): void {
    const { intervals, ghosts } = this.layout.axes[axis];
    const outward = (2 * end - 1) * this.layout.strides[axis];
    for (let layer = 1 - end; layer <= ghosts; layer++) {
      this.addValue(slot + (layer - intervals) * outward, 1);
      this.close(slot + layer * outward);
    }
  }

  private extend(
    field: number,
    node: readonly number[],
    axis: number,
    sign: number,
    { kind, data, coupling, ghosts }: Side,
    curved: Datum | undefined,
    parameters: Float64Array,
  ): void {
    const { layout, region, site } = this;
    const { start, end, intervals } = layout.axes[axis];
    const slot = layout.slot(field, node[0], node[1], node[2]);
    const outward = sign * layout.strides[axis];
    for (let depth = 0; region && depth < (ghosts[0]?.length ?? 0) - 1; depth++) {
      const [i, j, k] = withEntry(node, axis, node[axis] - sign * depth);
      if (region.states[layout.slot(0, i, j, k)] !== INSIDE) this.fix(field, i, j, k, curved!);
    }
    layout.locate(site, node[0], node[1], node[2]);
    ghosts.forEach((weights, layer) => {
      const slope = (weights[weights.length - 1] * (end - start)) / intervals;
      for (let depth = 0; depth < weights.length - 1; depth++) this.addValue(slot - depth * outward, weights[depth]);
      if (kind === "slope") this.addDatum(data!, site, slope);
      if (coupling) this.addValue(slot, -slope * coupling(parameters, site));
      this.close(slot + (layer + 1) * outward);
    });
  }
}
