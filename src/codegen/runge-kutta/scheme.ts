// A tableau as the sums that one step computes, with zeros dropped and each entry named.
import type { Coefficient } from "../../algebra/coefficient.js";
import { equal, sum } from "../../algebra/field.js";
import { surds } from "../../algebra/surd.js";
import type { CheckResult } from "../../methods/method.js";
import { sumOfCoefficients } from "../../methods/one-step/tableau.js";
import { unknownName } from "../../methods/runge-kutta/conditions.js";
import { endsOnLastStage, nodesOf, type RungeKutta } from "../../methods/runge-kutta/method.js";
import { code, identifier, type Code } from "../code.js";
import { NamedConstants } from "../kernel-plan.js";
import { H, T } from "../names.js";
import { declare, type Statement } from "../statements.js";

/** h·coefficient·(the slope of `stage`). The product with h is formed once, off the chain of dependent operations. */
export interface Term {
  readonly stage: number;
  readonly factor: Code;
}

export interface Stage {
  readonly terms: readonly Term[];
  /** `end` is the code for the time at which the step ends. */
  time(end: Code): Code;
}

export interface Scheme {
  readonly constants: NamedConstants;
  /** Declares each `factor`, given h. */
  readonly factors: readonly Statement[];
  readonly stages: readonly Stage[];
  readonly result: readonly Term[];
  /** b − b̂, if it gives a sound estimate. */
  readonly error?: readonly Term[];
  readonly estimateOrder?: number;
  /** Whether the last stage is the result. */
  readonly endsOnLastStage: boolean;
  readonly remarks: readonly string[];
}

export function schemeOf(method: RungeKutta, verdict: CheckResult): Scheme {
  const constants = new NamedConstants();
  const factors: Statement[] = [];
  const termsOf = (row: readonly Coefficient[], nameOf: (j: number) => string): Term[] =>
    row.flatMap((coefficient, stage) => {
      if (equal(surds, coefficient.value, surds.one)) return [{ stage, factor: H }];
      const constant = constants.add(nameOf(stage + 1), coefficient);
      if (!constant) return [];
      const factor = identifier(`h${constant.text}`);
      factors.push(declare(factor, code`${H} * ${constant}`));
      return [{ stage, factor }];
    });

  const nodes = nodesOf(method);
  // A node that is 1 but for the tableau's rounding must land on the end of the step, not just past the span.
  const slack = verdict.digits === null ? 0 : 10 ** (1 - Math.max(verdict.digits, 5));
  const isNear = ({ value }: Coefficient, target: number) => Math.abs(surds.toNumber(value) - target) <= slack;
  const stages = method.A.map((row, i): Stage => {
    const node = isNear(nodes[i], 0) || isNear(nodes[i], 1) ? undefined : constants.add(`c${i + 1}`, nodes[i]);
    return {
      terms: termsOf(row, (j) => unknownName("a", [i + 1, j])),
      time: (end) => (node ? code`${T} + ${node} * ${H}` : isNear(nodes[i], 0) ? T : end),
    };
  });
  const result = termsOf(method.b, (j) => `b${j}`);

  const differences = method.bHat?.map((entry, j) => sumOfCoefficients([method.b[j], entry], [1, -1]));
  const flaw = differences && estimateFlaw(differences, nodes, verdict, slack);
  const outside = nodes.some(({ value }) => Math.abs(surds.toNumber(value) - 0.5) > 0.5 + slack);
  return {
    constants,
    factors,
    stages,
    result,
    ...(differences && !flaw
      ? {
          error: termsOf(differences, (j) => `e${j}`),
          estimateOrder: Math.min(verdict.order, verdict.embeddedOrder!) + 1,
        }
      : {}),
    endsOnLastStage: endsOnLastStage(method) && isNear(nodes.at(-1)!, 1),
    remarks: [
      ...(differences && !flaw
        ? []
        : [`Adaptive runs estimate the error by step doubling${flaw ? `, as ${flaw}` : ""}.`]),
      ...(outside ? ["A node lies outside [0, 1], so f is also evaluated a little outside the span."] : []),
    ],
  };
}

/** Why b − b̂ would let errors pass unseen, if it would. */
function estimateFlaw(
  differences: readonly Coefficient[],
  nodes: readonly Coefficient[],
  verdict: CheckResult,
  slack: number,
): string | undefined {
  if (!verdict.embeddedOrder) return "the embedded weights are not consistent";
  // Fehlberg's 7(8) and Feagin's pairs subtract stages at equal times, which gives zero whenever f depends on t alone.
  const time = nodes.map(({ value }) => surds.toNumber(value));
  const weightAt = (t: number) =>
    sum(
      surds,
      differences.filter((_, j) => Math.abs(time[j] - t) <= slack).map(({ value }) => value),
    );
  const isBlind = time.every((t) => Math.abs(surds.toNumber(weightAt(t))) <= slack);
  return isBlind ? "the embedded pair sees no error in a quadrature" : undefined;
}

export function termCode(terms: readonly Term[], slope: (stage: number) => Code): Code[] {
  return terms.map(({ stage, factor }) => code`${factor} * ${slope(stage)}`);
}

/** The stages that feed the given sums, in order. */
export function stagesNeeded({ stages }: Scheme, sums: readonly Term[]): number[] {
  const needed = new Set(sums.map(({ stage }) => stage));
  for (let i = stages.length - 1; i >= 0; i--) {
    if (needed.has(i)) for (const { stage } of stages[i].terms) needed.add(stage);
  }
  return [...needed].sort((a, b) => a - b);
}
