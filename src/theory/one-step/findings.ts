// Puts what was measured of a tableau into words.
import { formatMagnitude } from "../../algebra/decimal.js";
import { equal } from "../../algebra/field.js";
import { surds } from "../../algebra/surd.js";
import { range, sortedBy } from "../../common/arrays.js";
import { count, listed } from "../../common/words.js";
import { type Claims, error, type Finding, note, warning } from "../method.js";
import { tallTree } from "../trees/forest.js";
import { isLoose } from "./assess.js";
import type { Assessment } from "./assessment.js";
import { HIGHEST_TIMED_ORDER, isRowOff, nodesAreDeliberate, nonAutonomousOrder } from "./nodes.js";
import type { OrderVerdict } from "./order.js";
import { magnitudeOf } from "./residuals.js";
import { valuesOf, type Weights } from "./tableau.js";
import { shownName } from "./theory.js";

export type Verdicts = readonly { readonly row: Weights; readonly verdict: OrderVerdict }[];

const SUBJECT = { b: "the order", bHat: "the embedded order" };

export function orderFindings(assessment: Assessment, verdicts: Verdicts, claims: Claims): Finding[] {
  const findings = verdicts.flatMap(({ row, verdict: { order, uncertain } }): Finding[] => {
    const claim = row === "b" ? claims.order : claims.embeddedOrder;
    if (order === 0) return [error("inconsistent", describeSum(assessment, row))];
    if (claim !== undefined && order < claim) {
      const linear = `it has order ${claim} on linear problems only: that is what its stability function shows, but the other conditions fail`;
      return [
        error("order", `${SUBJECT[row]} is ${order}, not ${claim}`),
        ...(holdsOnLinear(assessment, row, claim) ? [note("linear-order", linear)] : []),
      ];
    }
    return uncertain
      ? [warning("few-digits", `with so few digits, ${SUBJECT[row]} cannot be told for sure: give more`)]
      : [];
  });
  const [main, embedded] = verdicts.map(({ verdict }) => verdict.order) as [number, number?];
  if (embedded === undefined && claims.embeddedOrder !== undefined) {
    findings.push(
      error("order", `an embedded order of ${claims.embeddedOrder} is expected, but there are no embedded weights`),
    );
  }
  if (embedded !== undefined && embedded > main && findings.length === 0 && claims.embeddedOrder === undefined) {
    findings.push(
      note("higher-embedded", "bHat has the higher order; that is sound, unless the rows were swapped by mistake"),
    );
  }
  const { b, bHat } = valuesOf(assessment.method);
  if (bHat?.every((weight, j) => equal(surds, weight, b[j]))) {
    findings.push(warning("same-weights", "the embedded weights are the main ones, so they estimate no error"));
  }
  return findings;
}

function describeSum({ method, judge: { theory } }: Assessment, row: Weights): string {
  const weight = theory.weights(surds, valuesOf(method));
  const [leaf] = sortedBy(theory.forest.ofOrder(1), (tree) => -Math.abs(surds.toNumber(weight(row, tree)) - 1));
  const total = weight(row, leaf);
  const { sign, log } = magnitudeOf(surds.sub(total, surds.one));
  const shown =
    log < -5 ? `1 ${sign < 0 ? "-" : "+"} ${formatMagnitude(log)}` : `${Number(surds.toNumber(total).toPrecision(8))}`;
  const named = theory.weightNames[row] === "weights" ? "" : ` ${theory.weightNames[row]}${"'".repeat(leaf.colour)}`;
  return `the weights${named} ${theory.homogeneous || theory.nameOf ? "sum" : "amount"} to ${shown}, not 1${row === "bHat" ? ", so the error weights do not sum to 0" : ""}`;
}

function holdsOnLinear({ judge }: Assessment, row: Weights, order: number): boolean {
  if (order > 2 * judge.method.b.length || judge.theory.nameOf) return false;
  return range(1, order + 1).every((k) => judge.level(row, [tallTree(k)]).tightExcess <= 0.5);
}

export function nodeFindings(assessment: Assessment, verdicts: Verdicts): Finding[] {
  const { judge, nodes, heldTo } = assessment;
  if (nodes.mismatched.length === 0) return [];
  const names = listed(nodes.mismatched.map(({ entry }) => shownName(judge, entry)));
  const start = `${nodes.mismatched.length === 1 ? `${names} is not` : `none of ${names} is`} ${judge.theory.sumName}`;
  const losses = verdicts.flatMap(({ row, verdict: { order } }) => {
    const timed = nonAutonomousOrder(judge, row, order, heldTo);
    if (timed === undefined) return [`${SUBJECT[row]} is at least ${HIGHEST_TIMED_ORDER}`];
    return timed < order ? [`${SUBJECT[row]} falls to ${timed}`] : [];
  });
  const effect = losses.length > 0 ? `: where f depends on t, ${listed(losses)}` : "";
  if (!nodesAreDeliberate(assessment)) return [error("nodes", start + effect)];
  const isWeighted = nodes.mismatched.every(({ entry }) => !surds.isZero(judge.method.b[entry.i].value));
  return [(isWeighted ? note : warning)("nodes", start + (effect || ", which costs no order"))];
}

export function precisionFindings(assessment: Assessment): Finding[] {
  if (!isLoose(assessment.b) && !isLoose(assessment.bHat)) return [];
  const { digits } = assessment.judge.precision;
  const held = count(Math.floor(-assessment.heldTo), "digit");
  if (digits === undefined)
    return [warning("approximate-fractions", `the fractions only approximate the method: it holds to ${held}`)];
  return [warning("wrong-digits", `the entries show about ${digits} digits, but the conditions hold to only ${held}`)];
}

/** For a tableau that fails. Sound methods, such as SSP ones, repeat rows too. */
export function repetitionFindings({ method: { A }, nodes }: Assessment, mendedRows: readonly number[]): Finding[] {
  const isBlamed = (i: number) => isRowOff(nodes, i) || mendedRows.filter((row) => row === i).length > 1;
  return range(1, A.length).flatMap((i) => {
    const differing = range(0, A.length).filter((j) => !equal(surds, A[i][j].value, A[i - 1][j].value));
    // A copy in a lower triangle may have lost, or kept, the last entry.
    const isCopy = differing.length === 0 || (differing.length === 1 && differing[0] >= i - 1 && i > 2);
    const [copy, original] = isBlamed(i) ? [i, i - 1] : [i - 1, i];
    if (!isCopy || !isBlamed(copy) || A[i - 1].every(({ value }) => surds.isZero(value))) return [];
    return [warning("copied-row", `row ${copy + 1} of A looks copied from row ${original + 1}`)];
  });
}
