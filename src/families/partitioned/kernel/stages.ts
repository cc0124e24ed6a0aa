// Partitioned and Nyström methods on any problem that they suit: a function for each stage's sums.
import { exactCoefficient, ZERO_COEFFICIENT, type Coefficient } from "../../../algebra/coefficient.js";
import { surds } from "../../../algebra/surd.js";
import type { Nystrom } from "../../nystrom/method.js";
import { sumOfCoefficients } from "../../../theory/one-step/tableau.js";
import type { Partitioned } from "../method.js";
import { precisionOf } from "../../../theory/precision.js";
import { blocksOf } from "../../runge-kutta/implicit-form.js";
import { nodesOf } from "../../runge-kutta/method.js";
import type { Partition } from "../../../problems/partition.js";
import { booleanLiteral, code, identifier, indent, join, listCode } from "../../../backends/typescript/code.js";
import { functionView, type FunctionView } from "../../../backends/typescript/function-view.js";
import { blockCode } from "../../../kernels/grid/problem-view.js";
import { NamedConstants, sumCode, type KernelPlan, type KernelRequest } from "../../../kernels/kernel-plan.js";
import { FROM, H, TO } from "../../../backends/typescript/names.js";
import { DOUBLING, isOne, productsOf, snappedNodes } from "../../../kernels/one-step.js";
import { assign, declare, prune, readsOf, type Statement } from "../../../backends/typescript/statements.js";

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

const [STAGES, OUT, Y] = ["stages", "out", "y"].map(identifier);
const slopeOf = (stage: number) => identifier(`k${stage + 1}`);

function sumFunction(
  name: string,
  { rows, share }: Sums,
  isValue: boolean,
  isNystrom: boolean,
  constants: NamedConstants,
): { view: FunctionView; reads: Set<string> } {
  const loops = rows.map(({ stem, weights }, part): Statement => {
    const isSquared = isNystrom && part === 0;
    const [own, index] = [part === 0 ? code`positions` : code`momenta`, isSquared ? identifier("j") : identifier("i")];
    const products = productsOf(
      constants,
      weights,
      (j) => `${stem}${j + 1}`,
      (j) => code`${slopeOf(j)}[${index}]`,
    );
    const drift =
      isSquared && share
        ? productsOf(
            constants,
            [share],
            () => `${name}Share`,
            () => code`${Y}[${index}]`,
          )
        : [];
    const inner = isSquared
      ? [...drift, ...(products.length > 0 ? [code`${H} * (${sumCode(products)})`] : [])]
      : products;
    const terms = [
      ...(isValue ? [code`${Y}[i]`] : []),
      ...(inner.length > 0 ? [code`${H} * (${sumCode(inner)})`] : []),
    ];
    const body = prune([
      { code: code`const i = ${STAGES}.${own}[n];` },
      declare(identifier("j"), code`${STAGES}.momenta[n]`),
      assign(code`${OUT}[i]`, sumCode(terms)),
    ]);
    return {
      code: code`for (let n = 0; n < ${STAGES}.${own}.length; n++) {\n${indent(
        join(
          body.map((line) => line.code),
          code`\n`,
        ),
      )}\n}`,
    };
  });
  const body = prune([
    declare(H, code`${TO}.t - ${FROM}.t`),
    declare(Y, code`${FROM}.y`),
    ...rows[0].weights.map((_, j) => declare(slopeOf(j), code`${STAGES}.points[${j}].dy`)),
    ...loops,
  ]);
  return {
    view: functionView(
      name,
      { stages: "PartitionedStages", from: "Point", to: "Point", out: "Float64Array" },
      "void",
      body,
    ),
    reads: readsOf(body),
  };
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
      functions: sums.map(({ view }) => view),
      name: "partitioned",
      type: "EmittedPartitioned",
      object: object.text,
    },
    constants: prune(constants.declarations, [...object.reads, ...sums.flatMap(({ reads }) => [...reads])]),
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
