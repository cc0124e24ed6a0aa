// What the kernels of all one-step methods make of nodes and embedded weights.
import { type Coefficient, exactCoefficient } from "../algebra/coefficient.js";
import { sum } from "../algebra/field.js";
import { Rational } from "../algebra/rational.js";
import { surds } from "../algebra/surd.js";
import type { Value } from "../ir/nodes.js";
import type { CheckResult } from "../theory/method.js";
import { sumOfCoefficients, type Tableau } from "../theory/one-step/tableau.js";
import { isOne, type NamedConstants } from "./constants.js";
import type { Interval } from "./contract.js";

const slackOf = ({ digits }: CheckResult) => (digits === null ? 0 : 10 ** (1 - Math.max(digits, 5)));

/** A node that is 0 or 1 but for the tableau's rounding must land on the end of the step, and not just past the span. */
export function snappedNodes(nodes: readonly Coefficient[], verdict: CheckResult): Coefficient[] {
  return nodes.map((node) => {
    const end = [Rational.ZERO, Rational.ONE].find(
      (value) => Math.abs(surds.toNumber(node.value) - value.toNumber()) <= slackOf(verdict),
    );
    return end ? exactCoefficient(end) : node;
  });
}

export function nodeRemarks(nodes: readonly Coefficient[]): string[] {
  const isOutside = nodes.some(({ value }) => Math.abs(surds.toNumber(value) - 0.5) > 0.5);
  return isOutside ? ["A node lies outside [0, 1], so f is also evaluated a little outside the span."] : [];
}

export const DOUBLING = "Adaptive runs estimate the error by step doubling";

/** b − b̂, if that gives a sound estimate, and otherwise a remark on why steps are doubled. */
export function embeddedEstimate(
  { b, bHat, C }: Tableau<Coefficient>,
  nodes: readonly Coefficient[],
  verdict: CheckResult,
): { differences?: Coefficient[]; estimateOrder?: number; remark: string[] } {
  if (!bHat) return { remark: [`${DOUBLING}.`] };
  if (!verdict.embeddedOrder) return { remark: [`${DOUBLING}, as the embedded weights are not consistent.`] };
  const differences = bHat.map((entry, j) => sumOfCoefficients([b[j], entry], [1, -1]));
  // Fehlberg's 7(8) and Feagin's pairs subtract stages at equal times, which gives zero whenever f depends on t alone.
  const times = nodes.map(({ value }, j) => (C ? j : surds.toNumber(value)));
  const weightAt = (t: number) =>
    sum(
      surds,
      differences.filter((_, j) => Math.abs(times[j] - t) <= slackOf(verdict)).map(({ value }) => value),
    );
  if (times.every((t) => Math.abs(surds.toNumber(weightAt(t))) <= slackOf(verdict))) {
    return { remark: [`${DOUBLING}, as the embedded pair sees no error in a quadrature.`] };
  }
  return { differences, estimateOrder: Math.min(verdict.order, verdict.embeddedOrder) + 1, remark: [] };
}

/** The time of a stage. A node of 1 lands on the end itself, which t + h may miss by a rounding error. */
export function stageTime(
  constants: NamedConstants,
  name: string,
  node: Coefficient,
  { t, h }: Interval,
  end: Value,
): Value {
  return isOne(node) ? end : t.plus(constants.add(name, node)?.times(h) ?? 0);
}
