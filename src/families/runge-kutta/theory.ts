import type { Coefficient } from "../../algebra/coefficient.js";
import type { Ring } from "../../algebra/field.js";
import { apply, hadamard, transpose } from "../../algebra/linear.js";
import {
  allValues,
  mapTableau,
  rowSums,
  type Tableau,
  weightRows,
  type Weights,
} from "../../theory/one-step/tableau.js";
import type { Theory } from "../../theory/one-step/theory.js";
import { weightsOf } from "../../theory/trees/elementary-weights.js";
import { forest } from "../../theory/trees/forest.js";
import { ballField, exactField, looksRounded, type WorkingField } from "../../theory/working-field.js";
import { sspOptimum } from "./analysis/ssp.js";
import { stabilityFunction } from "./analysis/stability.js";
import { formatCondition } from "./conditions.js";
import { flatWeights, gradientsOf } from "./fast-doubles.js";
import { orderBound, structureOf } from "./method.js";
import { rearrangements } from "./rearrangements.js";
import { defects, simplifyingOrders } from "./simplifying.js";

export const rungeKuttaTheory: Theory = {
  forest,
  weightNames: { b: "b", bHat: "bHat" },
  sumName: "the sum of its row",
  homogeneous: true,
  weights: weightsOf,
  sums: (ring, { A }) => ({ c: rowSums(ring, A) }),
  orderBound,
  formatCondition,
  gradients: gradientsOf,
  flatWeights,
  followsFromQuadrature,
  assumptions,
  optimum: sspOptimum,
  rearrangements,
};

/**
 * Butcher's theorem: B(p), C(η) and D(ζ) give order p if p ≤ η + ζ + 1 and p ≤ 2η + 2. The order of a collocation
 * method is then that of its quadrature, which spares the 20 million trees of a 10-stage Gauss method.
 */
function followsFromQuadrature(method: Tableau<Coefficient>, row: Weights): boolean {
  if (structureOf(method) !== "fully implicit") return false;
  const coefficients = allValues(method);
  const tableau = { A: method.A, b: method[row]! };
  const ordersIn = <T>({ field, lift }: WorkingField<T>) => simplifyingOrders(field, mapTableau(tableau, lift));
  const { B, C, D } = looksRounded(coefficients)
    ? ordersIn(ballField(coefficients, undefined, 128))
    : ordersIn(exactField);
  return B <= C + D + 1 && B <= 2 * C + 2;
}

/** Past this, the last coefficients of R are so small that they seem to vanish.  */
const MOST_STAGES_KEPT_STABLE = 8;

/** The simplifying assumptions for each stage and each column. */
function assumptions<T>(ring: Ring<T>, tableau: Tableau<T>, depth: number): T[] {
  const sums = rowSums(ring, tableau.A);
  const found: T[] = [];
  // An L-stable method has R(∞) = 0, which no order condition asks for.
  if (
    tableau.A.length <= MOST_STAGES_KEPT_STABLE &&
    tableau.A.some((row, i) => row.slice(i).some((x) => !ring.isZero(x)))
  ) {
    found.push(...stabilityFunction(ring, tableau).numerator.slice(-2));
  }
  const columns = transpose(tableau.A);
  for (const row of weightRows(tableau)) {
    const source = defects(ring, { A: tableau.A, b: tableau[row]!, c: sums });
    for (let k = 0, weighted = tableau[row]!; k < depth; k++, weighted = hadamard(ring, weighted, sums)) {
      const { C, D } = source.next().value;
      const pulledBack = apply(ring, columns, weighted);
      found.push(...(row === "b" ? C : []), ...D, ...pulledBack, ...apply(ring, columns, pulledBack));
    }
  }
  return found;
}
