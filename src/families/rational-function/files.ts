import { formatCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { equal } from "../../algebra/field.js";
import { surds } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import type { RationalFunction } from "../../theory/one-step/stability-function.js";
import type { ExponentialApproximant } from "./method.js";
import { formatCombination, formatRationalFunction } from "../../formats/combination.js";
import { JsonValue } from "../../formats/json.js";
import { latexNumber } from "../../formats/latex.js";
import { HEADER_KEYS, readHeader, readStageCount, readVector, writeHeader } from "../../formats/method-json.js";
import { headerComment } from "../runge-kutta/tableau-writers.js";

export function readApproximant(json: JsonValue): ExponentialApproximant {
  const notes: string[] = [];
  const fields = json.fields(["numerator", "denominator"], [...HEADER_KEYS, "coefficients", "extent"], notes);
  const tower = new Tower();
  const polynomial = (list: JsonValue) => {
    const coefficients = readVector(list, readStageCount(list), tower);
    if (!equal(surds, coefficients[0].value, surds.one)) throw list.fail("must start with its constant term, 1");
    return coefficients;
  };
  return {
    kind: "rational-function",
    ...readHeader(fields, notes),
    numerator: polynomial(fields.numerator),
    denominator: polynomial(fields.denominator),
  };
}

function textsOf(
  { numerator, denominator }: ExponentialApproximant,
  digits: number | undefined,
): RationalFunction<string> {
  const texts = (p: readonly Coefficient[]) => p.map((coefficient) => formatCoefficient(coefficient, digits));
  return { numerator: texts(numerator), denominator: texts(denominator) };
}

export function writeApproximant(method: ExponentialApproximant, digits?: number): object {
  return { ...writeHeader(method), ...textsOf(method, digits) };
}

export function approximantAsText(method: ExponentialApproximant, digits?: number): string {
  return [...headerComment(method, "#"), `R(z) = ${formatRationalFunction(textsOf(method, digits))}`].join("\n");
}

export function approximantAsLatex(method: ExponentialApproximant, digits?: number): string {
  const { numerator, denominator } = textsOf(method, digits);
  const polynomial = (p: readonly string[]) =>
    formatCombination(
      p.map((x, k) => [x, ["", "z"][k] ?? `z^{${k}}`]),
      latexNumber,
    );
  return [...headerComment(method, "%"), `R(z) = \\frac{${polynomial(numerator)}}{${polynomial(denominator)}}`].join(
    "\n",
  );
}
