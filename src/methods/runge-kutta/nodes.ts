// The listed nodes against the row sums. Only problems that depend on t can tell them apart.
import { surds } from "../../algebra/surd.js";
import { maximum, total } from "../../common/arrays.js";
import { Forest } from "../trees/forest.js";
import type { Assessment } from "./assess.js";
import type { ConditionsJudge } from "./conditions-judge.js";
import { magnitudeOf } from "./residuals.js";
import { rowSums, valuesOf, type Weights } from "./tableau.js";

export interface NodeComparison {
  /** The stages whose node is off by more than the tableau's precision explains. */
  readonly mismatched: readonly number[];
  /** log₁₀ of the largest difference among the others. */
  readonly worstResidual: number;
}

/** `heldTo` is log₁₀ of the residual to which the order conditions hold: the nodes need be no better. */
export function compareNodes({ method, precision }: ConditionsJudge, heldTo: number): NodeComparison {
  const { A, c } = method;
  if (!c) return { mismatched: [], worstResidual: -Infinity };
  const rows = rowSums(surds, valuesOf(method).A).map((rowSum, i) => {
    const entries = [c[i], ...A[i]];
    const difference = magnitudeOf(surds.sub(c[i].value, rowSum)).log;
    const tight = Math.log10(total(entries.map((entry) => precision.tight(entry)))) - precision.places;
    const loose = Math.log10(total(entries.map((entry) => precision.loose(entry))));
    // A node cut short, such as 0.333 beside exact fractions, is rounded and not wrong.
    const { rounding } = c[i];
    const ownUnit = rounding && rounding.digits >= 3 ? -rounding.places : -Infinity;
    return { i, difference, slight: difference <= loose, off: difference > Math.max(tight + 0.5, ownUnit, heldTo + 2) };
  });
  // One or two slight differences are slips. More are the precision that the nodes were computed to.
  const manySlight = rows.filter(({ off, slight }) => off && slight).length > 2;
  const mismatched = rows.filter(({ off, slight }) => off && !(slight && manySlight));
  return {
    mismatched: mismatched.map(({ i }) => i),
    worstResidual: maximum(rows.filter((row) => !mismatched.includes(row)).map(({ difference }) => difference)),
  };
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
  const timed = new Forest({ withTime: true });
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
  const weighted = nodes.mismatched.every((i) => !surds.isZero(method.b[i].value));
  // Any nodes at all give order 1, so that order vouches for them only if there is nothing else to get wrong.
  return weighted && order >= Math.min(2, method.b.length) && nonAutonomousOrder(judge, "b", order, heldTo) === order;
}
