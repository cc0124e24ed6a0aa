import { complexDoubles } from "../../algebra/complex.js";
import { commonDenominator, surds } from "../../algebra/surd.js";
import { InputError, Refusal } from "../../common/errors.js";
import { listed } from "../../common/words.js";
import { formatCombination } from "../../formats/combination.js";
import { writeHeader } from "../../formats/method-json.js";
import { schema } from "../../formats/schema.js";
import { note, withFindings } from "../../theory/method.js";
import { precisionOf } from "../../theory/precision.js";
import type { Family } from "../family.js";
import { analyzeMultistep, typeOfMultistep } from "./analyze.js";
import { checkMultistep } from "./check.js";
import { deriveClassical } from "./classical.js";
import { withParameters } from "./derive.js";
import { readMultistep, readPair, readVariableOrder, writeMultistep, writePair } from "./files.js";
import { fixedStepKernel, multistepMassSupport } from "./kernel/fixed-step.js";
import { variableOrderKernel } from "./kernel/variable-order.js";
import {
  entriesOf,
  mapWeights,
  type Multistep,
  type MultistepFamily,
  multistepOf,
  type PredictorCorrector,
  VARIABLE_ORDERS,
  type VariableOrder,
} from "./method.js";
import { checkFamily, familyFailure, zeroStableRanges } from "./parametric.js";
import { analyzePair, checkPair, deriveAdamsPair, modeOf, pairCharacteristic } from "./predictor-corrector.js";
import { pairIn, recurrenceIn, recurrenceInDifferences } from "./recurrence-writers.js";
import { exactNeighbour } from "./rounding.js";

const formats = { text: recurrenceIn("text"), latex: recurrenceIn("latex") };

function recoverMultistep(method: Multistep): Multistep {
  const weights = exactNeighbour(method);
  // Fractions of that many digits fit any decimals.
  if (`${commonDenominator(entriesOf(weights))}`.length >= (precisionOf(entriesOf(method)).digits ?? Infinity)) {
    throw new Refusal("no fractions were found that the digits identify");
  }
  return multistepOf({ ...method, notes: [] }, weights);
}

export const multistep: Family<Multistep> = {
  kind: "multistep",
  file: {
    read: readMultistep,
    schema: () =>
      schema.method(["alpha", "beta"], {
        alpha: schema.described("The weights of y, oldest first", schema.vector),
        beta: schema.described("The weights of f, oldest first", schema.vector),
        parameters: schema.parameters,
        stepRatios: schema.vector,
      }),
    impliedBy: "alpha",
  },
  write: writeMultistep,
  formats: { ...formats, differences: recurrenceInDifferences },
  summarize: (method) => ({ stages: 1, type: typeOfMultistep(method) }),
  check: checkMultistep,
  analyze: analyzeMultistep,
  recoverExact: recoverMultistep,
  roles: {
    integrator: (method) => ({
      kernel: (request) => fixedStepKernel(method, request),
      massSupport: () => multistepMassSupport(method),
      characteristic() {
        const { alpha, beta } = mapWeights(method, ({ value }) => ({ re: surds.toNumber(value), im: 0 }));
        const [rho, sigma] = [method.alpha, method.beta].map((p) =>
          formatCombination(p.map(({ text }, j) => [text, ["", "G"][j] ?? `G^${j}`])),
        );
        return {
          formula: `${rho} = z (${sigma})`,
          at: (z) => alpha.map((x, j) => complexDoubles.sub(x, complexDoubles.mul(z, beta[j]))),
        };
      },
    }),
  },
};

export const multistepFamily: Family<MultistepFamily> = {
  kind: "multistep-family",
  write: writeMultistep,
  formats,
  summarize: () => ({ stages: 1, type: "multistep family" }),
  check: (family, options) => ({ result: checkFamily(family, options) }),
  analyze: (family) => ({
    type: "multistep family",
    errorConstant: familyFailure(family).residual,
    zeroStableRanges: zeroStableRanges(family),
  }),
  parameters: { namesOf: ({ field }) => field.names, set: withParameters },
  roles: {
    integrator: ({ field, stepRatios }) => ({
      kernel() {
        if (stepRatios.length > 0)
          throw new InputError("weights for unequal steps are not run; use adams or bdf, which vary their steps");
        throw new InputError(`it cannot be run until ${listed(field.names)} is given a value, with --set`);
      },
    }),
  },
};

export const predictorCorrector: Family<PredictorCorrector> = {
  kind: "predictor-corrector",
  file: {
    read: readPair,
    schema: () =>
      schema.method(["predictor", "corrector"], {
        predictor: schema.ref("multistep"),
        corrector: schema.ref("multistep"),
        mode: schema.described("Such as PECE", schema.text),
      }),
  },
  write: writePair,
  formats: { text: pairIn("text"), latex: pairIn("latex") },
  summarize: ({ corrections }) => ({ stages: corrections, type: "predictor-corrector pair" }),
  check: checkPair,
  analyze: (pair, verdict) => ({ type: "predictor-corrector pair", ...analyzePair(pair, verdict) }),
  roles: {
    integrator: (pair) => ({
      kernel: (request) => fixedStepKernel(pair, request),
      characteristic: () => ({
        formula: `G is a root of the pair's polynomial in mode ${modeOf(pair)}`,
        at: pairCharacteristic(pair, complexDoubles, (x) => ({ re: surds.toNumber(x), im: 0 })),
      }),
    }),
  },
};

const describeOrders = ({ name }: VariableOrder) =>
  `${name} varies its step, and its order from 1 to ${VARIABLE_ORDERS[name]}`;

/** It is checked and analysed by its highest order, on equal steps. */
export const variableOrder: Family<VariableOrder> = {
  kind: "variable-order",
  file: {
    read: readVariableOrder,
    schema: () => schema.method(["name"], { name: { enum: ["adams", "bdf"] } }),
  },
  write: writeHeader,
  formats: { text: describeOrders, latex: (method) => `% ${describeOrders(method)}` },
  summarize: () => ({ stages: 1, type: "method of variable order" }),
  check(method, options) {
    const order = VARIABLE_ORDERS[method.name];
    const result =
      method.name === "bdf"
        ? checkMultistep(deriveClassical("bdf", order), options).result
        : checkPair(deriveAdamsPair(order), options).result;
    return {
      result: withFindings(result, [
        note("variable-order", `${describeOrders(method)}; this is the highest, on equal steps`),
      ]),
    };
  },
  analyze: ({ name }, verdict) => ({
    ...(name === "bdf" && analyzeMultistep(deriveClassical("bdf", verdict.order), verdict)),
    type: "method of variable order",
  }),
  roles: {
    integrator: (method) => ({
      kernel: () => variableOrderKernel(method),
      massSupport: () => (method.name === "bdf" ? { soundIndex: 1, highestIndex: 1 } : undefined),
      highestMember: `${method.name === "bdf" ? "bdf" : "pece"}:${VARIABLE_ORDERS[method.name]}`,
    }),
  },
};
