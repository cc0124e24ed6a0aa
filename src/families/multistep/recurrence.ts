// Reads a multistep method from its recurrence, such as y[n+1] = y[n] + h/2 (3 f[n] - f[n-1]), as text or LaTeX.
// Each indexed value becomes a symbol, and the equation is expanded as a polynomial, so any arrangement of it will do.
import { computedCoefficient, parseCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { DECIMAL } from "../../algebra/decimal.js";
import { plainSigns, symbolsOf } from "../../algebra/formula.js";
import { Fractions, type Fraction } from "../../algebra/fractions.js";
import { type Surd } from "../../algebra/surd.js";
import { range } from "../../common/arrays.js";
import { at, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { withParameters } from "./derive.js";
import {
  fromEntries,
  isExplicit,
  mapWeights,
  normalised,
  valuesOf,
  type Multistep,
  type MultistepFamily,
  type PredictorCorrector,
  type Weights,
} from "./method.js";
import { pairOf } from "./predictor-corrector.js";
import { precisionOf } from "../../theory/precision.js";
import type { Line } from "../../formats/listing/types.js";
import type { SourceText } from "../../formats/text-file.js";
import { asFormula, statementsOf } from "../../formats/written-equations.js";

const INDEX = String.raw`[nkijm](?: ?([-+]) ?(\d{1,2}))?`;
const INDEXED = new RegExp(
  String.raw`(?<!\\[A-Za-z]{0,12})([A-Za-z])('?)(?:[_^]?(?:\{\(|[[({]) ?${INDEX} ?(?:(?<=\{\([^(){}]*)\)\}|[\])}])|[_^][nkijm](?:([-+])(\d{1,2})(?![\d./]| ?[*A-Za-z(]))?)('?)`,
  "g",
);
/** Offsets are made positive, so that they can end a name. */
const BIAS = 200;
/** Marks a slope whose time and state have different indices. */
const MISMATCH = "\0";
/** The comment by which the weights for unequal steps are written, and known again. */
export const RATIOS_REMARK = "h is the last step. Each step over the one before it, newest first:";

/** Values that were computed from `sources`, and are no more exact than those. */
export function asRounded(weights: Weights<Surd>, sources: readonly Coefficient[]): Weights<Coefficient> {
  const { digits } = precisionOf(sources);
  return mapWeights(weights, (value) => computedCoefficient(value, digits));
}

function withoutDecoration(text: string): string {
  return (
    plainSigns(text.replace(/[₀-₉ₙₖ₊₋]+/g, (index) => `[${index.normalize("NFKC")}]`))
      .replace(/(?:#|%|\/\/).*/g, "")
      // Text from a PDF has its indices on the line.
      .replace(/(?<![A-Za-z\\])([yfux])(n(?:[-+]\d(?![\d./A-Za-z(]))?)(?![A-Za-z_\d])/g, "$1[$2]")
      .replace(/\\(?:left|right)\.|\+\s*(?:\\mathcal\{O\}|O)\s*\([^()]*\)/g, " ")
      .replace(/\^(?:[*pc]|\{(?:[*pc]|\\ast|\(\w\)|\[\w\])\})(?<=[A-Za-z}]\^.{1,6})|(?<=[A-Za-z])\*(?=[_[])/g, "")
      .replace(/\\(?:tilde|hat|bar)\s*\{?(\w)\}?/g, "$1")
      .replace(
        /\\(?:begin|end|label|tag)\{[^}]*\}|\\\\|\\[[\],;! ]|\\(?:left|right|[bB]igg?[lr]?|q?quad|nonumber)\b|[&$]/g,
        " ",
      )
      .replace(/\\(?:mathbf|bm|boldsymbol|vec|mathrm)\{(\w)\}/g, "$1")
      .replace(/\\dot\{?(\w)\}?|(\w)(?:′|\^\{?\\prime\}?)/g, "$1$2'")
      .replace(/(?:\\Delta|Δ) ?[tx]|\bdt\b|\\tau\b|τ/g, " h ")
      .replaceAll("\\nabla", "∇")
  );
}

/** y[n+1] becomes Y201, and f[n+1], y′[n+1] and f(t[n+1], y[n+1]) become F201. */
function withSymbols(statement: string): string {
  const named = statement.replace(INDEXED, (_, letter: string, prime: string, ...rest: (string | undefined)[]) => {
    const offset = Number(`${rest[0] ?? rest[2] ?? "+"}${rest[1] ?? rest[3] ?? 0}`);
    return ` ${prime || rest[4] || /[fFg]/.test(letter) ? "F" : "Y"}${BIAS + offset} `;
  });
  return named
    .replace(/[fFg] ?\((?:([^(),]*),)?\s*Y(\d+)\s*\)/g, (_, time: string | undefined, position: string) => {
      const isOtherTime = /^\s*Y\d+\s*$/.test(time ?? "") && time!.trim() !== `Y${position}`;
      return ` F${position} ${isOtherTime ? MISMATCH : ""}`;
    })
    .replace(/∇(?:\^\{?(\d{1,2})\}?)?\s*([YF])(\d+)/g, (_, times = "1", letter: string, position: string) => {
      let binomial = 1n;
      const terms = range(0, Number(times) + 1).map((j) => {
        if (j > 0) binomial = (-binomial * BigInt(Number(times) - j + 1)) / BigInt(j);
        return `(${binomial})*${letter}${Number(position) - j}`;
      });
      return `(${terms.join(" + ")})`;
    });
}

/** Nothing, if the text holds no recurrence. */
export function readRecurrence({
  text,
  file,
}: SourceText): Multistep | MultistepFamily | PredictorCorrector | undefined {
  const statements = statementsOf(withoutDecoration(text)).map(({ text: statement, line }) => ({
    line,
    text: withSymbols(statement.replace(/\s+/g, " ").replace(/^[^=]*:(?!=)/, "")),
  }));
  const [first, second, third] = statements.filter(
    (statement) => /F\d{3}/.test(statement.text) && new Set(statement.text.match(/Y\d{3}/g)).size > 1,
  );
  if (!first) return undefined;
  const stepRatios = new RegExp(`${RATIOS_REMARK} (.*)`).exec(text)?.[1].split(", ") ?? [];
  const read = (statement: Line) =>
    at({ file, line: statement.line }, "in the recurrence", () => methodOf(statement, stepRatios));
  if (!second) return read(first);
  const [predictor, corrector] = [read(first), read(second)];
  if (
    third ||
    predictor.kind !== "multistep" ||
    corrector.kind !== "multistep" ||
    !isExplicit(predictor) ||
    isExplicit(corrector)
  ) {
    throw new InputError("this is a second recurrence; give one, or an explicit predictor and then its corrector", {
      file,
      line: second.line,
    });
  }
  const mode = /\bP(?:(?:EC)+|\(EC\)\^?\d)E?\b/.exec(text)?.[0] ?? "PECE";
  const notes = [`taken as read: line ${first.line} predicts and line ${second.line} corrects, in mode ${mode}`];
  return pairOf({ notes }, predictor, corrector, mode);
}

/** The parser would quote the formula with our symbols in it, so only its cause is passed on. */
function parsed(field: Fractions, formula: string): Fraction {
  try {
    return field.parse(formula);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason.replace(/^".*" is not a number: /, "")) : error;
  }
}

function methodOf({ text, line }: Line, stepRatios: readonly string[]): Multistep | MultistepFamily {
  if (text.includes(MISMATCH)) throw new InputError("an f has one index for its time and another for its state");
  const sides = text.replace(/[,;].*|\.\s*$|\sfor\s.*|(?<![-+*/^=\s])\s+\(\d+(?:\.\d+)*[a-z]?\)\s*$/g, "").split(/:?=/);
  if (sides.length !== 2) throw new InputError("it must have one sign of equality");
  const formula = `(${asFormula(sides[0])}) - (${asFormula(sides[1])})`;
  const symbols = symbolsOf([formula, ...stepRatios].join());
  const step = ["h", "k"].find((name) => symbols.includes(name));
  if (!step) throw new InputError("the step h is missing");
  const values = symbols.filter((name) => /^[YF]\d{3}$/.test(name));
  const parameters = symbols.filter((name) => name !== step && !values.includes(name));
  const field = new Fractions([...parameters, step, ...values]);

  const positions = values.map((name) => Number(name.slice(1)));
  const window = range(Math.min(...positions), Math.max(...positions) + 1);
  if (window.length > limits.steps + 1)
    throw new InputError(`it has more than ${limits.steps} steps, which is the limit`);
  const equation = parsed(field, formula);
  const weightOf = (chosen: string, h: Fraction) =>
    field.evaluate(equation, field, (name) =>
      name === step ? h : name === chosen ? field.one : values.includes(name) ? field.zero : field.variable(name),
    );
  const h = field.variable(step);
  const found = new Map(
    values.map((name) => [name, name.startsWith("Y") ? weightOf(name, h) : field.div(weightOf(name, h), h)]),
  );
  const rest = [...found].reduce(
    (left, [name, weight]) =>
      field.sub(left, field.mul(field.mul(weight, field.variable(name)), name.startsWith("Y") ? field.one : h)),
    equation,
  );
  if (stepRatios.length > 0 && stepRatios.length !== window.length - 2)
    throw new InputError(`it needs ${window.length - 2} step ratios`);
  const last = found.get(`Y${window.at(-1)}`);
  if (!field.isZero(rest)) throw new InputError("it is not linear in the values of y and f");
  if (!last || field.isZero(last)) throw new InputError("the newest f has no y of the same index");

  const entries = ["Y", "F"].flatMap((letter) =>
    window
      .map((position) => found.get(`${letter}${position}`) ?? field.zero)
      .map((x) => (letter === "Y" ? x : field.neg(x))),
  );
  const notes = [`taken as read: line ${line} holds a ${window.length - 1}-step recurrence`];
  const method = withParameters(
    { kind: "multistep-family", notes, field, stepRatios, ...normalised(field, fromEntries(entries)) },
    {},
  );
  if (method.kind !== "multistep") {
    if (method.field.names.includes(step))
      throw new InputError(
        `each f must be multiplied by ${step} once, and no y; to divide by 2${step}, write /(2${step})`,
      );
    return method;
  }
  const decimals = (formula.replace(/[YF]\d{3}/g, "").match(new RegExp(DECIMAL.source, "g")) ?? []).map((number) =>
    parseCoefficient(number),
  );
  return { ...method, ...asRounded(valuesOf(method), decimals) };
}
