import { type Coefficient, exactCoefficient } from "../../../algebra/coefficient.js";
import { sum as sumOf } from "../../../algebra/field.js";
import { surds } from "../../../algebra/surd.js";
import { code, type Code, identifier, wrapped } from "../../../backends/typescript/code.js";
import { parameterList } from "../../../backends/typescript/function-view.js";
import { FROM, H, TO } from "../../../backends/typescript/names.js";
import { assign, declare, prune } from "../../../backends/typescript/statements.js";
import { range } from "../../../common/arrays.js";
import { arraySum, readsOfAll, unrolls } from "../../../kernels/array-sum.js";
import {
  incrementCode,
  type KernelPlan,
  type KernelRequest,
  type MassSupport,
  NamedConstants,
  sumCode,
} from "../../../kernels/kernel-plan.js";
import { productsOf } from "../../../kernels/one-step.js";
import { deriveClassical } from "../classical.js";
import { isExplicit, mapWeights, type Multistep, type PredictorCorrector, stepsOf, type Weights } from "../method.js";
import { modeOf } from "../predictor-corrector.js";
import { exactNeighbour } from "../rounding.js";
import { suitsStiffness } from "../stability.js";

const [Y, F, TARGET] = ["y", "f", "target"].map(identifier);
const PARAMETERS = {
  y: "readonly Float64Array[]",
  f: "readonly Float64Array[]",
  from: "Point",
  to: "Point",
  target: "Float64Array",
};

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
    const past = range(0, steps);
    const value = (letter: string, j: number, i: Code | number) => code`${identifier(letter + j)}[${i}]`;
    const terms = (weights: readonly Coefficient[], letter: string, operand: (j: number) => Code) =>
      productsOf(constants, weights.slice(0, steps), (j) => `${name}${letter.toUpperCase()}${j}`, operand);
    // As doubles, the α do not quite sum to zero. Weighting differences from the newest value keeps that from drifting.
    const isConsistent = surds.isZero(
      sumOf(
        surds,
        alpha.map((entry) => entry.value),
      ),
    );
    const moved = alpha
      .slice(0, isConsistent ? steps - 1 : steps)
      .map((entry) => exactCoefficient(surds.neg(entry.value)));
    const sum = arraySum({
      declarations: [
        declare(H, code`${TO}.t - ${FROM}.t`),
        ...[Y, F].flatMap((list) => past.map((j) => declare(identifier(list.text + j), code`${list}[${j}]`))),
      ],
      body(i) {
        const newest = value("y", steps - 1, i);
        const values = terms(moved, "y", (j) =>
          isConsistent ? code`(${value("y", j, i)} - ${newest})` : value("y", j, i),
        );
        const slopes = terms(beta, "f", (j) => value("f", j, i));
        const change = [...values, ...(slopes.length > 0 ? [code`${H} * (${sumCode(slopes)})`] : [])];
        return [assign(code`${TARGET}[${i}]`, isConsistent ? incrementCode(newest, change) : sumCode(change))];
      },
      length: model && unrolls(model, shape) ? model.size : code`${TARGET}.length`,
    });
    return { name, sum, parameters: parameterList(PARAMETERS, sum.reads) };
  }

  const weights = weightsToRun(main);
  const sums = [pastSum("known", weights), ...(predictor ? [pastSum("predict", weightsToRun(predictor))] : [])];
  const leading = constants.add("leading", weights.beta[steps]) ?? code`leading: 0`;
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
    view: { sums, formulas: [], base, isStiff, argument: `{ ${wrapped(members, code`,`).text} }` },
    constants: prune(constants.declarations, [...readsOfAll(sums.map(({ sum }) => sum)), ...leading.reads]),
    linearSystems: isStiff ? "real" : undefined,
    // Only adaptive runs read the value. That there is one says that the kernel takes no Jacobian.
    stabilityLimit: isStiff ? undefined : 0,
    remarks: [
      `It takes fixed steps${how}, and is started by extrapolation of the ${isStiff ? "implicit Euler method" : "midpoint rule"}.`,
    ],
  };
}
