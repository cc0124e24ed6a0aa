// The listed nodes against the row sums. Only problems that depend on t can tell them apart.
import { surds } from "../../algebra/surd.js";
import { maximum, total } from "../../common/arrays.js";
import type { Assessment } from "./assessment.js";
import type { ConditionsJudge } from "./conditions-judge.js";
import { magnitudeOf } from "./residuals.js";
import { entryOf, valuesOf, type Weights } from "./tableau.js";
import { listedSums, type NodeComparison } from "./theory.js";

/** `heldTo` is log₁₀ of the residual to which the order conditions hold: the nodes need be no better. */
export function compareNodes({ theory, method, precision }: ConditionsJudge, heldTo: number): NodeComparison {
  const compared = listedSums(theory, surds, valuesOf(method)).map(({ entry, listed, implied }) => {
    const node = entryOf(method, entry);
    const involved = [node, ...method.A[entry.i], ...(method.C?.slice(0, entry.i + 1).flat() ?? [])];
    const gap = surds.sub(listed, implied);
    const { log } = magnitudeOf(gap);
    const tight = Math.log10(total(involved.map((coefficient) => precision.tight(coefficient)))) - precision.places;
    const loose = Math.log10(total(involved.map((coefficient) => precision.loose(coefficient))));
    // A node cut short, such as 0.333 beside exact fractions, is rounded and not wrong.
    const ownUnit = node.rounding && node.rounding.digits >= 3 ? -node.rounding.places : -Infinity;
    const isOff = log > Math.max(tight + 0.5, ownUnit, heldTo + 2);
    return { entry, implied, gap: surds.toNumber(gap), log, isSlight: log <= loose, isOff };
  });
  // One or two slight differences are slips. More are the precision that the nodes were computed to.
  const manySlight = compared.filter(({ isOff, isSlight }) => isOff && isSlight).length > 2;
  const mismatched = compared.filter(({ isOff, isSlight }) => isOff && !(isSlight && manySlight));
  return {
    mismatched,
    worstResidual: maximum(compared.filter((item) => !mismatched.includes(item)).map(({ log }) => log)),
  };
}

export function isRowOff({ mismatched }: NodeComparison, i: number): boolean {
  return mismatched.some(({ entry }) => entry.i === i);
}

/** Trees with time leaves multiply fast: this order has 30,000 of them. */
export const HIGHEST_TIMED_ORDER = 10;

/**
 * The order for problems that depend on t, given the order for those that do not. Conditions are held to the
 * tableau's tolerance, or to `heldTo` as in `compareNodes`. Nothing, if it exceeds what can be enumerated.
 */
export function nonAutonomousOrder(
  judge: ConditionsJudge,
  row: Weights,
  order: number,
  heldTo: number,
): number | undefined {
  const timed = judge.theory.forest.withTime();
  for (let next = 2; next <= order; next++) {
    if (next > HIGHEST_TIMED_ORDER) return undefined;
    const trees = timed.ofOrder(next).filter(({ hasTime }) => hasTime);
    const { judged } = judge.level(row, trees);
    if (judged.some(({ tightExcess, residual }) => tightExcess > 0.5 && residual.log > heldTo + 1)) return next - 1;
  }
  return order;
}

/**
 * Whether the nodes differ from the row sums by design, as in two-stage Lobatto IIIB: they carry weight, and yet
 * the order is the same where f depends on t.
 */
export function nodesAreDeliberate({ method, judge, b, nodes, heldTo }: Assessment): boolean {
  const { order } = b.lenient;
  const weighted = nodes.mismatched.every(({ entry }) => !surds.isZero(method.b[entry.i].value));
  // Any nodes at all give order 1, so that order vouches for them only if there is nothing else to get wrong.
  return weighted && order >= Math.min(2, method.b.length) && nonAutonomousOrder(judge, "b", order, heldTo) === order;
}
