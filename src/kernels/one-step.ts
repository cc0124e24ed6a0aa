// What the kernels of all one-step methods make of nodes and embedded weights.
import { exactCoefficient, type Coefficient } from "../algebra/coefficient.js";
import { equal, sum } from "../algebra/field.js";
import { Rational } from "../algebra/rational.js";
import { surds } from "../algebra/surd.js";
import type { CheckResult } from "../theory/method.js";
import { sumOfCoefficients, type Tableau } from "../theory/one-step/tableau.js";
import { code, type Code } from "../backends/typescript/code.js";
import { NamedConstants } from "./kernel-plan.js";
import { H, T } from "../backends/typescript/names.js";

export function isOne({ value }: Coefficient): boolean {
  return equal(surds, value, surds.one);
}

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

/** Given the code for the time at which the step ends, the code for the stage's time. */
export function stageTime(constants: NamedConstants, name: string, node: Coefficient): (end: Code) => Code {
  if (isOne(node)) return (end) => end;
  const constant = constants.add(name, node);
  return () => (constant ? code`${T} + ${constant} * ${H}` : T);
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

/** Σ coefficient·operand with zeros and ones dropped. Each other coefficient becomes a named constant. */
export function productsOf(
  constants: NamedConstants,
  row: readonly Coefficient[],
  nameOf: (j: number) => string,
  operandOf: (j: number) => Code,
): Code[] {
  return row.flatMap((coefficient, j) => {
    if (isOne(coefficient)) return [operandOf(j)];
    const constant = constants.add(nameOf(j), coefficient);
    return constant ? [code`${constant} * ${operandOf(j)}`] : [];
  });
}
