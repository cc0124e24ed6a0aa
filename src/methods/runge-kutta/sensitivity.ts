import { doubles } from "../../algebra/field.js";

import { LEAF, TIME_LEAF, type Tree } from "../trees/forest.js";
import { ElementaryWeights, weightsOf } from "./elementary-weights.js";
import { mapTableau, type Entry, type Tableau, type Weights } from "./tableau.js";

/** Where an entry stands in a gradient: A by rows, then b, bHat and c. */
export function slotOf(entry: Entry, stages: number): number {
  if (entry.part === "a") return entry.i * stages + entry.j;
  return stages * (stages + { b: 0, bHat: 1, c: 2 }[entry.part]) + entry.i;
}

export function flatten(tableau: Tableau<number>): Float64Array {
  const stages = tableau.b.length;
  const flat = new Float64Array(stages * (stages + 3));
  mapTableau(tableau, (value, entry) => (flat[slotOf(entry, stages)] = value));
  return flat;
}

/** The order conditions in doubles, and how they respond to each entry. */
export class Sensitivity {
  private readonly tableau: Tableau<number>;
  private readonly entries: Float64Array;
  private readonly weights: ElementaryWeights<number>;
  private readonly absoluteWeight: (row: Weights, tree: Tree) => number;

  constructor(tableau: Tableau<number>) {
    this.tableau = tableau;
    this.entries = flatten(tableau);
    this.weights = new ElementaryWeights(doubles, tableau.A, { nodes: tableau.c });
    this.absoluteWeight = weightsOf(
      doubles,
      mapTableau(tableau, (entry) => Math.abs(entry)),
    );
  }

  residual(row: Weights, tree: Tree): number {
    return doubles.dot!(this.tableau[row]!, this.weights.product(tree)) - 1 / Number(tree.density);
  }

  /** The size that the condition's terms would have if none cancelled. */
  scale(row: Weights, tree: Tree): number {
    return this.absoluteWeight(row, tree) + 1 / Number(tree.density);
  }

  /** ∂Φ(tree)/∂entry for every entry, by reverse accumulation. */
  gradient(row: Weights, tree: Tree): Float64Array {
    const { weights, entries } = this;
    const stages = this.tableau.b.length;
    const gradient = new Float64Array(stages * (stages + 3));
    const firstNode = slotOf({ part: "c", i: 0 }, stages);

    /** `adjoint` is ∂Φ/∂product(subtree). */
    function descend(subtree: Tree, adjoint: Float64Array): void {
      for (let { rest, child } = subtree; rest && child; { rest, child } = rest) {
        const others = weights.product(rest);
        const integral = weights.integral(child);
        const below = weights.product(child);
        const next = new Float64Array(stages);
        for (let i = 0; i < stages; i++) {
          const factor = adjoint[i] * others[i];
          adjoint[i] *= integral[i];
          if (child === TIME_LEAF) gradient[firstNode + i] += factor;
          if (factor === 0 || child === TIME_LEAF) continue;
          for (let j = 0; j < stages; j++) {
            gradient[i * stages + j] += factor * below[j];
            next[j] += factor * entries[i * stages + j];
          }
        }
        if (child !== LEAF) descend(child, next);
      }
    }
    gradient.set(weights.product(tree), slotOf({ part: row, i: 0 }, stages));
    descend(tree, Float64Array.from(this.tableau[row]!));
    return gradient;
  }
}

/** Σ |gradient|·change: the most that such changes of the entries can move a condition, to first order. */
export function response(gradient: Float64Array, change: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < gradient.length; k++) sum += Math.abs(gradient[k]) * change[k];
  return sum;
}
