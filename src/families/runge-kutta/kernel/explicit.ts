import { dot, doubles } from "../../../algebra/field.js";
import { total } from "../../../common/arrays.js";
import { InputError, Refusal } from "../../../common/errors.js";
import { count } from "../../../common/words.js";
import { OPERATION_BUDGET } from "../../../ir/passes/split.js";
import type { KernelPlan, KernelRequest } from "../../../kernels/kernel-plan.js";
import { MOST_UNROLLED_EQUATIONS, type Shape } from "../../../kernels/shapes.js";
import { type Tableau, toDoubles } from "../../../theory/one-step/tableau.js";
import type { RungeKutta } from "../method.js";
import { interpolantView } from "./explicit-dense.js";
import { lowStorageKernel, lowStoragePlan } from "./explicit-registers.js";
import { arrayMethods, fusedMarch, fusedStep, fusibleStep } from "./explicit-step.js";
import { innerStages, schemeOf } from "./scheme.js";

/** Past this, the registers run out. */
const MOST_FUSED_EQUATIONS = 8;

export function explicitKernel(method: RungeKutta, { verdict, model, shape: wanted }: KernelRequest): KernelPlan {
  const scheme = schemeOf(method, verdict);
  const sums = [...scheme.result, ...(scheme.error ?? [])];
  const inner = innerStages(scheme);
  const evaluated = scheme.endsOnLastStage ? [...inner, scheme.stages.length - 1] : inner;
  const products = sums.length + total(inner.map((i) => scheme.stages[i].terms.length));
  const evaluationCost = model ? model.costOf(model.derivatives) : 0;

  function shapeBySize(size: number): Shape {
    // Locals take a third of the bytecode that array accesses do.
    const fits = (evaluated.length + 1) * evaluationCost + 2 * size * products <= 3 * OPERATION_BUDGET;
    return size <= MOST_FUSED_EQUATIONS && fits ? "fused" : size <= MOST_UNROLLED_EQUATIONS ? "unrolled" : "looped";
  }
  const registers =
    (wanted ?? shapeBySize(model?.size ?? Infinity)) === "looped" || wanted === "low-storage"
      ? lowStoragePlan(method, verdict, scheme)
      : undefined;
  if (wanted === "low-storage" && !registers)
    throw new Refusal("this method has no form in few arrays that is safe against rounding");
  const shape = wanted ?? (registers?.isWorthwhile ? "low-storage" : shapeBySize(model?.size ?? Infinity));
  const stabilityLimit = realStabilityLimit(toDoubles(method));
  const fusible = () => fusibleStep(scheme);
  if (shape === "low-storage") return { ...lowStorageKernel(scheme, registers!), stabilityLimit, fusible };
  if (!model && shape !== "looped") throw new InputError(`the ${shape} shape needs a problem, which fixes the size`);
  const isFused = model && shape === "fused";
  const dense =
    method.dense && verdict.denseOrder ? interpolantView(method, scheme, evaluated, isFused ? [] : inner) : undefined;
  const isShared = model !== undefined && !isFused && !dense && inner.length > 0;
  const view = {
    methods: isFused
      ? [fusedStep(scheme, model, dense !== undefined)]
      : arrayMethods(scheme, shape === "unrolled" ? model?.size : undefined, isShared, dense !== undefined),
    march: isFused ? fusedMarch(scheme, model) : false,
    stages: isFused ? [] : inner.map((i) => `${i + 1}`),
    sharedSize: isShared && `${model.size}`,
    dense: dense ?? false,
  };
  const evaluations = count(inner.length + 1, "evaluation");
  const each = model ? ` of ${count(evaluationCost, "operation")}` : " of f";
  return {
    template: "explicit",
    construction: "new ExplicitKernel(context)",
    canFuse: true,
    runsLean: true,
    stabilityLimit,
    fusible,
    view,
    constants: scheme.constants.readBy(view),
    estimateOrder: scheme.estimateOrder,
    remarks: [
      `Shape: ${shape}. A step takes ${evaluations}${each}, and ${count(products, "multiply-add")} for each equation.`,
      ...(scheme.endsOnLastStage ? ["The last stage of a step is the first of the next (FSAL)."] : []),
      ...(dense ? [`Output comes from its interpolant of order ${verdict.denseOrder}.`] : []),
      ...scheme.remarks,
    ],
  };
}

/** To about a hundredth, which is all that a test for stiffness needs. */
export function realStabilityLimit({ A, b }: Tableau<number>): number {
  for (let x = 0.05; ; x *= 1.01) {
    const stages: number[] = [];
    for (const row of [...A, b]) stages.push(1 - x * dot(doubles, stages, row));
    if (!(Math.abs(stages.at(-1)!) <= 1.001) || x > 1e5) return Number(x.toPrecision(3));
  }
}
