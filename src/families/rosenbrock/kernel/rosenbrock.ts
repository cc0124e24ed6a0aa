import { surds } from "../../../algebra/surd.js";
import { code } from "../../../backends/typescript/code.js";
import { range } from "../../../common/arrays.js";
import { lazy } from "../../../common/lazy.js";
import { count } from "../../../common/words.js";
import { DOUBLES } from "../../../ir/nodes.js";
import { operationsIn, variablesRead } from "../../../ir/walk.js";
import { NamedConstants } from "../../../kernels/constants.js";
import { choosePivots, MOST_UNROLLED_SIZE } from "../../../kernels/elimination.js";
import type { KernelPlan, KernelRequest } from "../../../kernels/kernel-plan.js";
import { embeddedEstimate, nodeRemarks, snappedNodes } from "../../../kernels/one-step.js";
import { unrolledSize } from "../../../kernels/shapes.js";
import type { Rosenbrock } from "../method.js";
import { timeEntriesOf } from "../theory.js";
import { fusedStep, fusibleStep, interpolant, stageMethods } from "./step.js";

/** Plain arithmetic on locals takes about 12 bytes of bytecode each, and V8 optimises up to 61,440. */
const MOST_FUSED_OPERATIONS = 3500;

export function rosenbrockKernel(method: Rosenbrock, { verdict, model, shape, jacobian }: KernelRequest): KernelPlan {
  const stages = method.b.length;
  const mayHaveMass = !model || model.problem.mass !== undefined;
  const constants = new NamedConstants();
  const gamma = constants.add("gamma", method.gamma[0])!;
  const { c, d } = timeEntriesOf(method);
  const nodes = snappedNodes(c, verdict);
  const { differences, estimateOrder, remark } = embeddedEstimate(method, nodes, verdict);
  const scheme = {
    method,
    constants,
    gamma,
    nodes,
    differences,
    timeWeights: model?.dependsOnTime === false ? undefined : d,
  };
  const interpolates = Boolean(method.dense && verdict.denseOrder);
  const methods = [
    ...stageMethods(scheme, unrolledSize(model, shape), mayHaveMass),
    ...(interpolates ? [interpolant(scheme)] : []),
  ];

  const pivots = lazy(() =>
    model && !mayHaveMass && model.size <= MOST_UNROLLED_SIZE ? choosePivots(jacobian!()) : undefined,
  );
  const mayFuse =
    model &&
    (shape ?? "fused") === "fused" &&
    stages * model.costOf(model.derivatives) <= MOST_FUSED_OPERATIONS &&
    pivots();
  const step = mayFuse && fusedStep(scheme, model, fusibleStep(scheme, mayFuse, interpolates));
  const fused = step && operationsIn(step.body) <= MOST_FUSED_OPERATIONS ? step : undefined;
  return {
    template: "rosenbrock",
    construction: "new RosenbrockKernel(context)",
    canFuse: true,
    fusible: () => pivots() && fusibleStep(scheme, pivots()!),
    view: {
      methods,
      stages: range(1, stages + 1).map(String),
      hasEstimate: differences !== undefined,
      hasCoupling: mayHaveMass && method.C.flat().some(({ value }) => !surds.isZero(value)),
      hasStages: stages > 1,
      fused: fused
        ? {
            step: fused,
            evaluations: `${stages - 1}`,
            readsConstants: [...variablesRead(fused.body)].some(
              ({ name, type }) => name === "constants" && type === DOUBLES,
            ),
          }
        : false,
    },
    constants: constants.readBy([code`${gamma}`, methods, fused]),
    linearSystems: "real",
    estimateOrder,
    remarks: [
      `A step takes one Jacobian, one factorisation, and ${count(stages, "evaluation")} with a linear solve for each.`,
      ...remark,
      ...nodeRemarks(nodes),
    ],
  };
}
