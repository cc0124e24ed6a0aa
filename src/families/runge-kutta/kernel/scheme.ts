// A tableau as the sums that one step computes, with zeros dropped and each entry named.
import type { Coefficient } from "../../../algebra/coefficient.js";
import type { CheckResult } from "../../../theory/method.js";
import { unknownName } from "../conditions.js";
import { endsOnLastStage, nodesOf, type RungeKutta } from "../method.js";
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { NamedConstants } from "../../../kernels/kernel-plan.js";
import { H } from "../../../backends/typescript/names.js";
import { embeddedEstimate, isOne, nodeRemarks, snappedNodes, stageTime } from "../../../kernels/one-step.js";
import { declare, type Statement } from "../../../backends/typescript/statements.js";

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
      if (isOne(coefficient)) return [{ stage, factor: H }];
      const constant = constants.add(nameOf(stage + 1), coefficient);
      if (!constant) return [];
      const factor = identifier(`h${constant.text}`);
      factors.push(declare(factor, code`${H} * ${constant}`));
      return [{ stage, factor }];
    });

  const nodes = snappedNodes(nodesOf(method), verdict);
  const stages = method.A.map((row, i): Stage => ({
    time: stageTime(constants, `c${i + 1}`, nodes[i]),
    terms: termsOf(row, (j) => unknownName("a", [i + 1, j])),
  }));
  const result = termsOf(method.b, (j) => `b${j}`);

  const { differences, estimateOrder, remark } = embeddedEstimate(method, nodes, verdict);
  return {
    constants,
    factors,
    stages,
    result,
    error: differences && termsOf(differences, (j) => `e${j}`),
    estimateOrder,
    endsOnLastStage: endsOnLastStage(method) && isOne(nodes.at(-1)!),
    remarks: [...remark, ...nodeRemarks(nodes)],
  };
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
