import { complexDoubles } from "../algebra/complex.js";
import { commonDenominator, surds } from "../algebra/surd.js";
import { fixedStepKernel, multistepMassSupport } from "../codegen/multistep/fixed-step.js";
import { variableOrderKernel } from "../codegen/multistep/variable-order.js";
import { InputError, Refusal } from "../common/errors.js";
import { listed } from "../common/words.js";
import { formatCombination } from "../formats/combination.js";
import { writeHeader } from "../formats/method-json.js";
import { readMultistep, readPair, readVariableOrder, writeMultistep, writePair } from "../formats/multistep-json.js";
import { pairIn, recurrenceIn, recurrenceInDifferences } from "../formats/recurrence-writers.js";
import { note, withFindings } from "../methods/method.js";
import { analyzeMultistep, typeOfMultistep } from "../methods/multistep/analyze.js";
import { checkMultistep } from "../methods/multistep/check.js";
import { deriveClassical } from "../methods/multistep/classical.js";
import { withParameters } from "../methods/multistep/derive.js";
import { checkFamily, familyFailure, zeroStableRanges } from "../methods/multistep/family.js";
import {
  entriesOf,
  mapWeights,
  multistepOf,
  VARIABLE_ORDERS,
  type Multistep,
  type MultistepFamily,
  type PredictorCorrector,
  type VariableOrder,
} from "../methods/multistep/method.js";
import {
  analyzePair,
  checkPair,
  deriveAdamsPair,
  modeOf,
  pairCharacteristic,
} from "../methods/multistep/predictor-corrector.js";
import { exactNeighbour } from "../methods/multistep/rounding.js";
import { precisionOf } from "../methods/precision.js";
import type { Family } from "./families.js";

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
  read: readMultistep,
  write: writeMultistep,
  formats: { ...formats, differences: recurrenceInDifferences },
  summarize: (method) => ({ stages: 1, type: typeOfMultistep(method) }),
  check: checkMultistep,
  analyze: analyzeMultistep,
  recoverExact: recoverMultistep,
  characteristic(method) {
    const { alpha, beta } = mapWeights(method, ({ value }) => ({ re: surds.toNumber(value), im: 0 }));
    const [rho, sigma] = [method.alpha, method.beta].map((p) =>
      formatCombination(p.map(({ text }, j) => [text, ["", "G"][j] ?? `G^${j}`])),
    );
    return {
      formula: `${rho} = z (${sigma})`,
      at: (z) => alpha.map((x, j) => complexDoubles.sub(x, complexDoubles.mul(z, beta[j]))),
    };
  },
  kernel: fixedStepKernel,
  massSupport: multistepMassSupport,
};

export const multistepFamily: Family<MultistepFamily> = {
  read: readMultistep,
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
  kernel({ field, stepRatios }) {
    if (stepRatios.length > 0)
      throw new InputError("weights for unequal steps are not run; use adams or bdf, which vary their steps");
    throw new InputError(`it cannot be run until ${listed(field.names)} is given a value, with --set`);
  },
};

export const predictorCorrector: Family<PredictorCorrector> = {
  read: readPair,
  write: writePair,
  formats: { text: pairIn("text"), latex: pairIn("latex") },
  summarize: ({ corrections }) => ({ stages: corrections, type: "predictor-corrector pair" }),
  check: checkPair,
  analyze: (pair, verdict) => ({ type: "predictor-corrector pair", ...analyzePair(pair, verdict) }),
  characteristic: (pair) => ({
    formula: `G is a root of the pair's polynomial in mode ${modeOf(pair)}`,
    at: pairCharacteristic(pair, complexDoubles, (x) => ({ re: surds.toNumber(x), im: 0 })),
  }),
  kernel: fixedStepKernel,
};

const describeOrders = ({ name }: VariableOrder) =>
  `${name} varies its step, and its order from 1 to ${VARIABLE_ORDERS[name]}`;

/** It is checked and analysed by its highest order, on equal steps. */
export const variableOrder: Family<VariableOrder> = {
  read: readVariableOrder,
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
  kernel: variableOrderKernel,
  massSupport: ({ name }) => (name === "bdf" ? { soundIndex: 1, highestIndex: 1 } : undefined),
};
