import { type Coefficient, exactCoefficient } from "../../../algebra/coefficient.js";
import { sum as sumIn } from "../../../algebra/field.js";
import { surds } from "../../../algebra/surd.js";
import { code, identifier, wrapped } from "../../../backends/typescript/code.js";
import { range } from "../../../common/arrays.js";
import { routine, through } from "../../../ir/builder.js";
import { DOUBLES, incremented, sumOf, type Value, variable } from "../../../ir/nodes.js";
import { prune } from "../../../ir/passes/prune.js";
import { unroll } from "../../../ir/passes/unroll.js";
import { NamedConstants } from "../../../kernels/constants.js";
import { FROM, intervalOf, TO } from "../../../kernels/contract.js";
import type { KernelPlan, KernelRequest, MassSupport } from "../../../kernels/kernel-plan.js";
import { unrolledSize } from "../../../kernels/shapes.js";
import { deriveClassical } from "../classical.js";
import { isExplicit, mapWeights, type Multistep, type PredictorCorrector, stepsOf, type Weights } from "../method.js";
import { modeOf } from "../predictor-corrector.js";
import { exactNeighbour } from "../rounding.js";
import { suitsStiffness } from "../stability.js";

const [Y, F] = ["y", "f"].map((name) => variable(name, { element: DOUBLES }));
const TARGET = variable("target", DOUBLES);

/** Rounded weights would not quite sum to zero, and that error would grow with the number of steps. */
const weightsToRun = (method: Multistep): Weights<Coefficient> => mapWeights(exactNeighbour(method), exactCoefficient);

const usesNewton = (method: Multistep) => !isExplicit(method) && suitsStiffness(exactNeighbour(method));

/** Past slopes would have to be divided by the mass matrix, so only methods that need none take one. */
export function multistepMassSupport(method: Multistep): MassSupport | undefined {
  const needsNoSlopes = method.beta.slice(0, -1).every(({ value }) => surds.isZero(value));
  return needsNoSlopes && usesNewton(method) ? { soundIndex: 1, highestIndex: 2 } : undefined;
}

export function fixedStepKernel(
  method: Multistep | PredictorCorrector,
  { verdict, model, shape }: KernelRequest,
): KernelPlan {
  const pair = method.kind === "predictor-corrector" ? method : undefined;
  const main = method.kind === "predictor-corrector" ? method.corrector : method;
  const steps = stepsOf(main);
  const isStiff = !pair && usesNewton(main);
  const predictor =
    pair?.predictor ?? (isStiff || isExplicit(main) ? undefined : deriveClassical("adams-bashforth", steps));
  const constants = new NamedConstants();

  function pastSum(name: string, { alpha, beta }: Weights<Coefficient>) {
    const terms = (weights: readonly Coefficient[], letter: string, operand: (j: number) => Value) =>
      constants.products(weights.slice(0, steps), (j) => `${name}${letter}${j}`, operand);
    // As doubles, the α do not quite sum to zero. Weighting differences from the newest value keeps that from drifting.
    const isConsistent = surds.isZero(
      sumIn(
        surds,
        alpha.map((entry) => entry.value),
      ),
    );
    const moved = alpha
      .slice(0, isConsistent ? steps - 1 : steps)
      .map((entry) => exactCoefficient(surds.neg(entry.value)));
    const sum = routine(name, [Y, F, FROM, TO, TARGET], (b) => {
      const { h } = intervalOf(b);
      const [ys, fs] = [Y, F].map((list) => range(0, steps).map((j) => b.let(list.name + j, list.at(j))));
      b.fill(TARGET, unrolledSize(model, shape) ?? TARGET.length, (i) => {
        const newest = ys[steps - 1].at(i);
        const values = terms(moved, "Y", (j) => ys[j].at(i).minus(isConsistent ? newest : 0));
        const slopes = terms(beta, "F", (j) => fs[j].at(i));
        const change = [...values, ...(slopes.length > 0 ? [h.times(sumOf(slopes))] : [])];
        return isConsistent ? incremented(newest, change) : sumOf(change);
      });
    });
    return through(sum, unroll, prune);
  }

  const weights = weightsToRun(main);
  const sums = [pastSum("known", weights), ...(predictor ? [pastSum("predict", weightsToRun(predictor))] : [])];
  const leading = constants.add("leading", weights.beta[steps]) ? identifier("leading") : code`leading: 0`;
  const members = [
    code`steps: ${steps}`,
    code`order: ${verdict.order}`,
    leading,
    ...sums.map(({ name }) => identifier(name)),
    ...(pair ? [code`corrections: ${pair.corrections}`] : []),
    ...(pair?.evaluatesLast === false ? [code`keepsLastSlope: true`] : []),
  ];
  const base = isStiff ? "StiffMultistep" : "NonstiffMultistep";
  const how = pair
    ? ` in mode ${modeOf(pair)}`
    : isStiff
      ? ", solved by Newton's method"
      : predictor
        ? ", solved by fixed-point iteration"
        : "";
  return {
    template: "multistep",
    construction: "new MultistepKernel(context)",
    view: { functions: sums, table: "", base, isStiff, argument: `{ ${wrapped(members, code`,`).text} }` },
    constants: constants.readBy([sums, leading]),
    linearSystems: isStiff ? "real" : undefined,
    // Only adaptive runs read the value. That there is one says that the kernel takes no Jacobian.
    stabilityLimit: isStiff ? undefined : 0,
    remarks: [
      `It takes fixed steps${how}, and is started by extrapolation of the ${isStiff ? "implicit Euler method" : "midpoint rule"}.`,
    ],
  };
}
