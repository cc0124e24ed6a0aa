// The two computations that fault location repeats thousands of times, written for speed.
import { doubles } from "../../algebra/field.js";
import { flatten, slotOf, type Tableau, type Weights } from "../../theory/one-step/tableau.js";
import type { FlatWeights } from "../../theory/one-step/theory.js";
import { LEAF, TIME_LEAF, type Tree } from "../../theory/trees/forest.js";
import { ElementaryWeights } from "../../theory/trees/elementary-weights.js";

/** ∂Φ(tree)/∂entry for every entry, by reverse accumulation. */
export function gradientsOf(tableau: Tableau<number>): (row: Weights, tree: Tree) => Float64Array {
  const weights = new ElementaryWeights(doubles, tableau.A, { nodes: tableau.c });
  const entries = flatten(tableau);
  const stages = tableau.b.length;
  return (row, tree) => {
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
    descend(tree, Float64Array.from(tableau[row]!));
    return gradient;
  };
}

/** Φ of the first `count` trees, on flat arrays that it reuses. */
export function flatWeights(stages: number, row: Weights, trees: readonly Tree[]): FlatWeights {
  const firstWeight = slotOf({ part: row, i: 0 }, stages);
  const positions = new Map(trees.map((tree, k) => [tree, k]));
  const products = trees.map(() => new Float64Array(stages).fill(1));
  const integrals = trees.map(() => new Float64Array(stages));
  return (values, count) => {
    const weights = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      const { rest, child, order } = trees[k];
      const product = products[k];
      if (rest && child) {
        const left = products[positions.get(rest)!];
        const right = integrals[positions.get(child)!];
        for (let i = 0; i < stages; i++) product[i] = left[i] * right[i];
      }
      for (let i = 0; i < stages; i++) weights[k] += values[firstWeight + i] * product[i];
      for (let i = 0; i < stages && order < trees[count - 1].order; i++) {
        let sum = 0;
        for (let j = 0; j < stages; j++) sum += values[i * stages + j] * product[j];
        integrals[k][i] = sum;
      }
    }
    return weights;
  };
}
