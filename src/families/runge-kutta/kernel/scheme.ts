// A tableau as the sums that one step computes, with zeros dropped and each entry named.
import type { Coefficient } from "../../../algebra/coefficient.js";
import type { Builder } from "../../../ir/builder.js";
import type { Value } from "../../../ir/nodes.js";
import { isOne, NamedConstants } from "../../../kernels/constants.js";
import type { Interval } from "../../../kernels/contract.js";
import { embeddedEstimate, nodeRemarks, snappedNodes, stageTime } from "../../../kernels/one-step.js";
import type { CheckResult } from "../../../theory/method.js";
import { unknownName } from "../conditions.js";
import { endsOnLastStage, nodesOf, type RungeKutta } from "../method.js";

/** h·weight·(the slope of `stage`). */
export interface Term {
  readonly stage: number;
  readonly weight: Value;
}

export interface Stage {
  readonly terms: readonly Term[];
  time(interval: Interval, end: Value): Value;
}

export interface Scheme {
  readonly constants: NamedConstants;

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
  const termsOf = (row: readonly Coefficient[], nameOf: (j: number) => string): Term[] =>
    row.flatMap((coefficient, stage) => {
      const weight = constants.factor(nameOf(stage + 1), coefficient);
      return weight ? [{ stage, weight }] : [];
    });

  const nodes = snappedNodes(nodesOf(method), verdict);
  const stages = method.A.map((row, i): Stage => {
    // Named now, so that each node is declared beside its row.
    constants.factor(`c${i + 1}`, nodes[i]);
    return {
      time: (interval, end) => stageTime(constants, `c${i + 1}`, nodes[i], interval, end),
      terms: termsOf(row, (j) => unknownName("a", [i + 1, j])),
    };
  });
  const result = termsOf(method.b, (j) => `b${j}`);

  const { differences, estimateOrder, remark } = embeddedEstimate(method, nodes, verdict);
  return {
    constants,
    stages,
    result,
    error: differences && termsOf(differences, (j) => `e${j}`),
    estimateOrder,
    endsOnLastStage: endsOnLastStage(method) && isOne(nodes.at(-1)!),
    remarks: [...remark, ...nodeRemarks(nodes)],
  };
}

/** The stages that feed the given sums, in order. */
export function stagesNeeded({ stages }: Scheme, sums: readonly Term[]): number[] {
  const needed = new Set(sums.map(({ stage }) => stage));
  for (let i = stages.length - 1; i >= 0; i--) {
    if (needed.has(i)) for (const { stage } of stages[i].terms) needed.add(stage);
  }
  return [...needed].sort((a, b) => a - b);
}

/** Declares h·weight for each term, off the chain of dependent operations. Gives the products of such terms with slopes. */
export function scaledTerms(b: Builder, h: Value, all: readonly Term[]) {
  const factors = new Map(
    all.map((term) => [term, term.weight.known === 1 ? h : b.let(`h${term.weight.name}`, h.times(term.weight))]),
  );
  return (terms: readonly Term[], slope: (stage: number) => Value) =>
    terms.map((term) => factors.get(term)!.times(slope(term.stage)));
}

/** The stages after the first whose slopes a step computes, but for one that is the result. */
export function innerStages(scheme: Scheme, hasEstimate = true): number[] {
  const needed = stagesNeeded(scheme, [...scheme.result, ...((hasEstimate && scheme.error) || [])]);
  return needed.filter((i) => i > 0 && !(scheme.endsOnLastStage && i === scheme.stages.length - 1));
}
