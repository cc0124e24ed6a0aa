import { formatCoefficient } from "../../algebra/coefficient.js";
import { equal } from "../../algebra/field.js";
import { symbolsOf } from "../../algebra/formula.js";
import { Fractions } from "../../algebra/fractions.js";
import { surds } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { at } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { withParameters } from "./derive.js";
import {
  entriesOf,
  mapWeights,
  normalised,
  valuesOf,
  VARIABLE_ORDERS,
  type Multistep,
  type MultistepFamily,
  type PredictorCorrector,
  type VariableOrder,
  type Weights,
} from "./method.js";
import { modeOf, pairOf } from "./predictor-corrector.js";
import type { JsonValue } from "../../formats/json.js";
import { HEADER_KEYS, readHeader, readScalar, writeHeader } from "../../formats/method-json.js";
import { asRounded } from "./recurrence.js";

export function readMultistep(json: JsonValue): Multistep | MultistepFamily {
  const notes: string[] = [];
  const fields = json.fields(["alpha", "beta"], [...HEADER_KEYS, "parameters", "stepRatios"], notes);
  const items = { alpha: fields.alpha.items(), beta: fields.beta.items() };
  const steps = items.alpha.length - 1;
  if (steps < 1 || steps > limits.steps) throw fields.alpha.fail(`must have from 2 to ${limits.steps + 1} entries`);
  if (items.beta.length !== steps + 1)
    throw fields.beta.fail(
      `has ${items.beta.length} entries, but alpha has ${steps + 1}; both run oldest first, with their zeros`,
    );
  const header = readHeader(fields, notes);
  const lastIsZero = () => items.alpha[steps].fail("cannot be 0: it belongs to the newest value");

  const stepRatios = fields.stepRatios?.items().map((item) => item.formula()) ?? [];
  if (fields.stepRatios && stepRatios.length !== steps - 1)
    throw fields.stepRatios.fail(`must have ${steps - 1} entries`);
  const formulas = [...entriesOf(items).map((item) => item.formula()), ...stepRatios];
  const names = fields.parameters?.items().map((item) => item.string()) ?? [...new Set(formulas.flatMap(symbolsOf))];
  if (names.length > 0 || stepRatios.length > 0) {
    const field = new Fractions(names);
    const weights = mapWeights(items, (item) => at(item.place, item.path, () => field.parse(item.formula())));
    if (field.isZero(weights.alpha[steps])) throw lastIsZero();
    return withParameters(
      { ...header, kind: "multistep-family", field, stepRatios, ...normalised(field, weights) },
      {},
    );
  }

  const tower = new Tower();
  const weights = mapWeights(items, (item) => readScalar(item, tower));
  const last = weights.alpha[steps].value;
  if (surds.isZero(last)) throw lastIsZero();
  if (equal(surds, last, surds.one)) return { ...header, kind: "multistep", ...weights };
  notes.push("all coefficients are divided by the last alpha");
  return { ...header, kind: "multistep", ...asRounded(normalised(surds, valuesOf(weights)), entriesOf(weights)) };
}

export function multistepTexts(method: Multistep | MultistepFamily, digits?: number): Weights<string> {
  return method.kind === "multistep"
    ? mapWeights(method, (entry) => formatCoefficient(entry, digits))
    : mapWeights(method, (entry) => method.field.format(entry));
}

export function writeMultistep(method: Multistep | MultistepFamily, digits?: number): object {
  const symbolic = method.kind === "multistep-family" && {
    parameters: method.field.names,
    stepRatios: method.stepRatios.length > 0 ? method.stepRatios : undefined,
  };
  return { ...writeHeader({ ...method, kind: "multistep" }), ...symbolic, ...multistepTexts(method, digits) };
}

export function readPair(json: JsonValue): PredictorCorrector {
  const notes: string[] = [];
  const fields = json.fields(["predictor", "corrector"], [...HEADER_KEYS, "mode"], notes);
  const [predictor, corrector] = [fields.predictor, fields.corrector].map((part) => {
    const method = readMultistep(part);
    if (method.kind !== "multistep") throw part.fail("cannot have parameters");
    return method;
  });
  return at(json.place, "", () =>
    pairOf(readHeader(fields, notes), predictor, corrector, fields.mode?.string() ?? "PECE"),
  );
}

export function writePair(pair: PredictorCorrector, digits?: number): object {
  return {
    ...writeHeader(pair),
    mode: modeOf(pair),
    predictor: multistepTexts(pair.predictor, digits),
    corrector: multistepTexts(pair.corrector, digits),
  };
}

export function readVariableOrder(json: JsonValue): VariableOrder {
  const notes: string[] = [];
  const fields = json.fields(["name"], ["kind", "source"], notes);
  return {
    ...readHeader(fields, notes),
    kind: "variable-order",
    name: fields.name.oneOf(Object.keys(VARIABLE_ORDERS) as VariableOrder["name"][]),
  };
}
