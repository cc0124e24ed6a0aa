// The listed nodes against the row sums. Only problems that depend on t can tell them apart.
import { exactCoefficient } from "../../algebra/coefficient.js";
import { surds } from "../../algebra/surd.js";
import { maximum, total } from "../../common/arrays.js";
import { nearestSlip } from "../slips.js";
import type { Assessment } from "./assessment.js";
import type { ConditionsJudge } from "./conditions-judge.js";
import { magnitudeOf } from "./residuals.js";
import { entryOf, valuesOf, type Weights } from "./tableau.js";
import { listedSums, type Mismatch, type NodeComparison } from "./theory.js";

/**
 * `heldTo` is log₁₀ of the residual to which the order conditions hold: the nodes need be no better. But where those
 * hold to nearly all the digits printed, `isTight`, one node that stands out from the rest shows a slip.
 */
export function compareNodes(
  { theory, method, precision }: ConditionsJudge,
  heldTo: number,
  isTight: boolean,
): NodeComparison {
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
    const excess = log > ownUnit ? log - tight : -Infinity;
    return { entry, implied, gap: surds.toNumber(gap), log, excess, isSlight: log <= loose, isOff };
  });
  const [lone, other] = compared.filter(({ excess }) => excess > 0);
  if (isTight && lone && !other && lone.excess > 1 && precision.digits !== undefined) lone.isOff = true;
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

/** Nobody chooses a node so near to its row's sum. */
const LEAST_CHOSEN_GAP = 1e-4;

/**
 * Whether the nodes differ from the row sums by design, as in two-stage Lobatto IIIB and in Oliver's methods: the order
 * is the same where f depends on t.
 */
export function nodesAreDeliberate({ method, judge, b, bHat, nodes, heldTo }: Assessment): boolean {
  const keepsOrder = (row: Weights, order: number) => nonAutonomousOrder(judge, row, order, heldTo) === order;
  const isChosen = ({ entry, implied, gap }: Mismatch) => {
    if (Math.abs(gap) < LEAST_CHOSEN_GAP) return false;
    if (!surds.isZero(method.b[entry.i].value)) return true;
    // A node without weight may be felt by no condition at all, so only its looks can tell a slip.
    const node = entryOf(method, entry);
    const slip = nearestSlip(node, exactCoefficient(implied));
    const isSlip =
      slip && slip.distance.log10() < Math.max(heldTo + 2, -14) && (node.text.length > 3 || /sign/.test(slip.slip));
    return !isSlip && (!bHat || keepsOrder("bHat", bHat.lenient.order));
  };
  // Any nodes at all give order 1, so that order vouches for them only if there is nothing else to get wrong.
  return (
    b.lenient.order >= Math.min(2, method.b.length) &&
    nodes.mismatched.every(isChosen) &&
    keepsOrder("b", b.lenient.order)
  );
}
