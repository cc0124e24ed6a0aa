// Partitioned and Nyström methods on any problem that they suit: a function for each stage's sums.
import { type Coefficient, exactCoefficient, ZERO_COEFFICIENT } from "../../../algebra/coefficient.js";
import { surds } from "../../../algebra/surd.js";
import { blockCode, booleanLiteral, code, identifier, listCode } from "../../../backends/typescript/code.js";
import { routine, through } from "../../../ir/builder.js";
import { DOUBLES, INTEGERS, type Routine, sumOf, type Value, variable } from "../../../ir/nodes.js";
import { prune } from "../../../ir/passes/prune.js";
import { isOne, NamedConstants } from "../../../kernels/constants.js";
import { FROM, intervalOf, POINT, TO } from "../../../kernels/contract.js";
import type { KernelPlan, KernelRequest } from "../../../kernels/kernel-plan.js";
import { DOUBLING, snappedNodes } from "../../../kernels/one-step.js";
import type { Partition } from "../../../problems/partition.js";
import { sumOfCoefficients } from "../../../theory/one-step/tableau.js";
import { precisionOf } from "../../../theory/precision.js";
import type { Nystrom } from "../../nystrom/method.js";
import { blocksOf } from "../../runge-kutta/implicit-form.js";
import { nodesOf } from "../../runge-kutta/method.js";
import type { Partitioned } from "../method.js";

/** Σ weights·(the slope of each stage), with the stem of the constants' names. */
interface Row {
  readonly stem: string;
  readonly weights: readonly Coefficient[];
}

/** The sums for the positions and for the momenta. In a Nyström method the first also has share·h·y′. */
interface Sums {
  readonly rows: readonly Row[];
  readonly share?: Coefficient;
}

interface StagedMethod {
  readonly nodes: readonly Coefficient[];
  readonly stages: readonly Sums[];
  readonly increment: Sums;
  readonly estimate?: Sums;
}

const STAGES = variable("stages", {
  name: "PartitionedStages",
  fields: { points: { element: POINT }, positions: INTEGERS, momenta: INTEGERS },
});
const OUT = variable("out", DOUBLES);

function sumFunction(
  name: string,
  { rows, share }: Sums,
  isValue: boolean,
  isNystrom: boolean,
  constants: NamedConstants,
): Routine {
  const sums = routine(name, [STAGES, FROM, TO, OUT], (b) => {
    const { h } = intervalOf(b);
    const y = b.let("y", FROM.field("y"));
    const slopes = rows[0].weights.map((_, j) => b.let(`k${j + 1}`, STAGES.field("points").at(j).field("dy")));
    const timesStep = (terms: readonly Value[]) => (terms.length > 0 ? [h.times(sumOf(terms))] : []);
    rows.forEach(({ stem, weights }, part) => {
      const own = STAGES.field(part === 0 ? "positions" : "momenta");
      const isSquared = isNystrom && part === 0;
      b.each(
        0,
        own.length,
        (n) => {
          const i = b.let("i", own.at(n));
          const source = isSquared ? b.let("j", STAGES.field("momenta").at(n)) : i;
          const products = constants.products(
            weights,
            (j) => `${stem}${j + 1}`,
            (j) => slopes[j].at(source),
          );
          const drift =
            isSquared && share
              ? constants.products(
                  [share],
                  () => `${name}Share`,
                  () => y.at(source),
                )
              : [];
          b.set(
            OUT.at(i),
            sumOf([
              ...(isValue ? [y.at(i)] : []),
              ...timesStep(isSquared ? [...drift, ...timesStep(products)] : products),
            ]),
          );
        },
        { name: "n" },
      );
    });
  });
  return through(sums, prune);
}

function stagedKernel(
  { nodes, stages, increment, estimate }: StagedMethod,
  isNystrom: boolean,
  partition: Partition | undefined,
  { verdict, model }: KernelRequest,
): KernelPlan {
  const constants = new NamedConstants();
  const isUsed = ({ value }: Coefficient) => !surds.isZero(value);
  const needs = stages.map(({ rows }) => nodes.map((_, j) => Number(rows.some(({ weights }) => isUsed(weights[j])))));
  const isStart = (i: number) => !needs[i].includes(1) && !isUsed(nodes[i]);
  const sums = [
    ...stages.flatMap((own, i) => (isStart(i) ? [] : sumFunction(`stage${i + 1}`, own, true, isNystrom, constants))),
    sumFunction("increment", increment, false, isNystrom, constants),
    ...(estimate ? [sumFunction("estimate", estimate, false, isNystrom, constants)] : []),
  ];
  const blocks = blocksOf(needs).map((own) => ({ own, isImplicit: own.length > 1 || needs[own[0]][own[0]] === 1 }));
  const stageCode = (node: Coefficient, i: number) =>
    code`{ node: ${isOne(node) ? 1 : (constants.add(`c${i + 1}`, node) ?? 0)}${isStart(i) ? code`` : code`, value: ${identifier(`stage${i + 1}`)}`} }`;
  const members = [
    ...(partition
      ? [code`positions: ${listCode(partition.positions)}`, code`momenta: ${listCode(partition.momenta)}`]
      : []),
    code`stages: ${listCode(snappedNodes(nodes, verdict).map(stageCode))}`,
    code`blocks: ${listCode(blocks.map(({ own, isImplicit }) => code`{ stages: ${listCode(own)}, isImplicit: ${booleanLiteral(isImplicit)} }`))}`,
    code`increment`,
    ...(estimate ? [code`estimate`] : []),
    ...(isNystrom ? [code`isSecondOrder: true`] : []),
  ];
  const object = blockCode(code`{`, members, code`}`);
  return {
    template: "declared",
    construction: `new PartitionedKernel(context, partitioned${model ? ", rightHandSide" : ""})`,
    view: {
      functions: sums,
      name: "partitioned",
      type: "EmittedPartitioned",
      object: object.text,
    },
    constants: constants.readBy([object, sums]),
    stabilityLimit: 0,
    estimateOrder: estimate && Math.min(verdict.order, verdict.embeddedOrder!) + 1,
    digits: precisionOf([...stages, increment].flatMap(({ rows }) => rows.flatMap(({ weights }) => weights))).digits,
    remarks: [
      blocks.some(({ isImplicit }) => isImplicit)
        ? "Implicit stages are solved by fixed-point iteration."
        : "Its stages are explicit.",
      ...(partition && !partition.isArbitrary ? [] : ["The first half of the components are taken as the positions."]),
      `Fixed steps use compensated sums.${estimate ? "" : ` ${DOUBLING}.`}`,
    ],
  };
}

const differences = (main: readonly Coefficient[], embedded: readonly Coefficient[]) =>
  main.map((weight, j) => sumOfCoefficients([weight, embedded[j]], [1, -1]));

export function pairKernel(
  { parts }: Partitioned,
  partition: Partition | undefined,
  request: KernelRequest,
): KernelPlan {
  const sums = (stem: string, row: (part: (typeof parts)[number]) => readonly Coefficient[]) => ({
    rows: parts.map((part, k) => ({ stem: `${"qp"[k]}${stem}`, weights: row(part) })),
  });
  const method = {
    nodes: nodesOf({ ...parts[0], c: undefined }),
    stages: parts[0].b.map((_, i) => sums(`a${i + 1}_`, ({ A }) => A[i])),
    increment: sums("b", ({ b }) => b),
    estimate: request.verdict.embeddedOrder ? sums("e", ({ b, bHat }) => differences(b, bHat!)) : undefined,
  };
  return stagedKernel(method, false, partition, request);
}

export function nystromKernel(
  { c, A, APrime, bBar, b, bBarHat, bHat }: Nystrom,
  partition: Partition | undefined,
  request: KernelRequest,
): KernelPlan {
  const sums = (stem: string, first: readonly Coefficient[], second: readonly Coefficient[], share?: Coefficient) => ({
    rows: [
      { stem: `q${stem}`, weights: first },
      { stem: `p${stem}`, weights: second },
    ],
    share,
  });
  // Where f does not read y′, its stage values are not needed.
  const primed = partition?.forcesUseMomenta === false ? undefined : APrime;
  const method = {
    nodes: c,
    stages: c.map((node, i) => sums(`a${i + 1}_`, A[i], primed?.[i] ?? b.map(() => ZERO_COEFFICIENT), node)),
    increment: sums("b", bBar, b, exactCoefficient(surds.one)),
    estimate: request.verdict.embeddedOrder ? sums("e", differences(bBar, bBarHat!), differences(b, bHat!)) : undefined,
  };
  const plan = stagedKernel(method, true, partition, request);
  return partition || APrime
    ? plan
    : { ...plan, remarks: [...plan.remarks, "The accelerations must not depend on the velocities."] };
}
