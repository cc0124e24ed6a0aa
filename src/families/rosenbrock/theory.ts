import { type Coefficient, exactCoefficient, parseCoefficient } from "../../algebra/coefficient.js";
import { formatPlaces } from "../../algebra/decimal.js";
import { dot, type Ring } from "../../algebra/field.js";
import { apply, hadamard } from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import { type Surd, surds } from "../../algebra/surd.js";
import { cached } from "../../common/lazy.js";
import { allValues, type Tableau, valuesOf, type Weights } from "../../theory/one-step/tableau.js";
import type { Theory } from "../../theory/one-step/theory.js";
import { precisionOf } from "../../theory/precision.js";
import { forest, formatTree, LEAF, TIME_LEAF, type Tree } from "../../theory/trees/forest.js";
import { coupled, type Rosenbrock } from "./method.js";

/** As for Runge-Kutta methods, except that a vertex with a single child also picks up the term J·u of its own stage. */
export function incrementsOf<T>(ring: Ring<T>, tableau: Tableau<T>): (tree: Tree) => readonly T[] {
  const [increments, stageValues, products] = [0, 1, 2].map(() => new Map<Tree, readonly T[]>());
  const stageValue = (tree: Tree) =>
    cached(stageValues, tree, () => (tree === TIME_LEAF && tableau.c) || apply(ring, tableau.A, increment(tree)));
  const product = (tree: Tree): readonly T[] =>
    cached(products, tree, () =>
      tree.rest && tree.child
        ? hadamard(ring, product(tree.rest), stageValue(tree.child))
        : tableau.b.map(() => ring.one),
    );
  const increment = (tree: Tree): readonly T[] =>
    cached(increments, tree, () => {
      if (tree === TIME_LEAF && tableau.d) return tableau.d;
      const own = tree.rest === LEAF && increment(tree.child!);
      return coupled(ring, tableau, own ? product(tree).map((entry, i) => ring.add(entry, own[i])) : product(tree));
    });
  return increment;
}

function weights<T>(ring: Ring<T>, tableau: Tableau<T>): (row: Weights, tree: Tree) => T {
  const increment = incrementsOf(ring, tableau);
  return (row, tree) => dot(ring, tableau[row]!, increment(tree));
}

export const rosenbrockTheory: Theory = {
  forest,
  weightNames: { b: "m", bHat: "mHat" },
  sumName: "what the other entries imply",
  homogeneous: false,
  weights,
  sums(ring, tableau) {
    const d = coupled(
      ring,
      tableau,
      tableau.b.map(() => ring.one),
    );
    return { c: apply(ring, tableau.A, d), d };
  },
  orderBound: ({ b }) => b.length + 1,
  formatCondition: (tree, row) =>
    `Σ ${row === "b" ? "m" : "mHat"}_i u_i(${formatTree(tree)}) = ${Rational.of(1, tree.density).toString()}`,
};

/** The listed c and d, or else those that the other entries imply. */
export function timeEntriesOf(method: Rosenbrock): { c: readonly Coefficient[]; d: readonly Coefficient[] } {
  const { digits, places } = precisionOf(allValues(method));
  const implied = rosenbrockTheory.sums(surds, valuesOf(method));
  const written = (value: Surd) =>
    digits === undefined
      ? exactCoefficient(value)
      : parseCoefficient(formatPlaces(surds.approximate(value, 4 * places + 200), Math.max(places, 17)));
  return { c: method.c ?? implied.c.map(written), d: method.d ?? implied.d!.map(written) };
}
