import { duals, type Dual } from "../../algebra/dual.js";
import { doubles } from "../../algebra/field.js";
import { lazy } from "../../common/lazy.js";
import type { Tree } from "../trees/forest.js";
import { entryOf, flatten, mapTableau, slotOf, type Tableau, type Weights } from "./tableau.js";
import { ownEntries, type Theory } from "./theory.js";

/** The order conditions in doubles, and how they respond to each entry. */
export class Sensitivity {
  /** ∂Φ(tree)/∂entry, laid out as `flatten` lays out the entries. */
  readonly gradient: (row: Weights, tree: Tree) => Float64Array;
  private readonly absoluteWeight: (row: Weights, tree: Tree) => number;

  constructor(theory: Theory, tableau: Tableau<number>) {
    this.gradient = theory.gradients?.(tableau) ?? forwardGradients(theory, tableau);
    this.absoluteWeight = theory.weights(
      doubles,
      mapTableau(tableau, (entry) => Math.abs(entry)),
    );
  }

  /** The size that the condition's terms would have if none cancelled. */
  scale(row: Weights, tree: Tree): number {
    return this.absoluteWeight(row, tree) + 1 / Number(tree.density);
  }
}

function forwardGradients(theory: Theory, tableau: Tableau<number>): Sensitivity["gradient"] {
  const stages = tableau.b.length;
  const { length } = flatten(tableau);
  const directions = lazy(() =>
    ownEntries(theory, tableau)
      .filter((entry) => entry.j === undefined || entry.j < entry.i || entryOf(tableau, entry) !== 0)
      .map((entry) => slotOf(entry, stages))
      .map((slot) => ({
        slot,
        weight: theory.weights(
          duals,
          mapTableau(tableau, (x, entry): Dual => [x, Number(slotOf(entry, stages) === slot)]),
        ),
      })),
  );
  return (row, tree) => {
    const gradient = new Float64Array(length);
    for (const { slot, weight } of directions()) gradient[slot] = weight(row, tree)[1];
    return gradient;
  };
}

/** Σ |gradient|·change: the most that such changes of the entries can move a condition, to first order. */
export function response(gradient: Float64Array, change: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < gradient.length; k++) sum += Math.abs(gradient[k]) * change[k];
  return sum;
}
