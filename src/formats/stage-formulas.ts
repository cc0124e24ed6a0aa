// Reads an explicit Runge-Kutta method from the formulas of its step, as k2 = h f(t + h/2, y + k1/2) or in Shu and
// Osher's manner. Each call of f becomes a symbol, and every formula is then linear in those and in the state.
import { exactCoefficient, parseCoefficient, roundedCoefficient } from "../algebra/coefficient.js";
import { equal, sum } from "../algebra/field.js";
import { plainSigns, symbolsOf } from "../algebra/formula.js";
import { Fractions, type Fraction } from "../algebra/fractions.js";
import { surds, type Surd } from "../algebra/surd.js";
import { limits } from "../common/limits.js";
import { mapTableau } from "../methods/one-step/tableau.js";
import { precisionOf } from "../methods/precision.js";
import { type RungeKutta } from "../methods/runge-kutta/method.js";
import { splitOutside } from "./listing/dialects.js";
import { type SourceText } from "./text-file.js";
import { asFormula, statementsOf } from "./written-equations.js";

const CALL = /(?<![\p{L}\d_])[fFL] ?\(/u;
const LONGEST_TEXT = 100_000;

/** Each indexed name as one word: k_{1} becomes k1, u^{(2)} becomes u2, and y_{n+1} becomes yNew. */
function plainNames(text: string): string {
  return plainSigns(text.replace(/[₀-₉ₙ₊]+/g, (index) => `_{${index.normalize("NFKC")}}`))
    .replace(/(?:#|%|\/\/).*/g, "")
    .replaceAll("\\\\", ";")
    .replace(
      /\\(?:begin|end|label|tag)\{[^}]*\}|\\[[\],;! ]|\\(?:left|right|[bB]igg?[lr]?|q?quad|nonumber)\b|[&$]/g,
      " ",
    )
    .replace(/\\(?:hat|tilde|bar)\s*\{?(\w)\}?/g, "$1Hat")
    .replace(/(?:\\Delta|Δ) ?[tx]|\bdt\b|\\tau\b|τ/g, " h ")
    .replace(
      /(?<=\p{L})(?:[_^]\{\(? ?[nij] ?\+ ?1 ?\)?\}|_?\[ ?[nij] ?\+ ?1 ?\]|_[nij]\+1(?=\s*=)|_(?:new|next))/gu,
      "New",
    )
    .replace(/(?<=\p{L})(?:[_^]\{\(?[nij]\)?\}|\[[nij]\]|[_^][nij]\b)/gu, " ")
    .replace(/(?<=\p{L})(?:_\{(\d+)\}|\^\{?\((\d+)\)\}?|_(\d+))/gu, "$1$2$3")
    .replace(/^\s*(?:const|let|var|double|float)\s+/gm, "")
    .replace(/^\s*return\b/gm, "result =")
    .replace(/(\w+)\s*\+=(.*)/g, "result = $1 + $2");
}

/** The formula with a symbol for each call, whose arguments are added to `calls`. */
function withCallsNamed(text: string, calls: string[][]): string {
  const start = CALL.exec(text);
  if (!start || calls.length > limits.stages) return text;
  const open = start.index + start[0].length;
  let close = open;
  for (let depth = 1; close < text.length && (depth += { "(": 1, ")": -1 }[text[close]] ?? 0) > 0;) close++;
  calls.push(splitOutside(text.slice(open, close), ","));
  return withCallsNamed(`${text.slice(0, start.index)} (slope${calls.length - 1}) ${text.slice(close + 1)}`, calls);
}

const asProduct = (side: string) => asFormula(side).replace(/(?<=[\p{L}\d)])\s+(?=[\p{L}(])/gu, "*");

/** Nothing, if the text is no such step. */
export function readStageFormulas({ text }: SourceText): RungeKutta | undefined {
  if (text.length > LONGEST_TEXT || !CALL.test(text)) return undefined;
  const calls: string[][] = [];
  const steps = statementsOf(plainNames(text)).flatMap(({ text: whole, line }) =>
    whole.split(";").flatMap((statement) => {
      const [, name, value] = /^\s*(\p{L}[\p{L}\d_]*)\s*:?=([^=]*?)[,.\s]*$/u.exec(statement) ?? [];
      return name ? { name, formula: asProduct(withCallsNamed(value, calls)), known: calls.length, line } : [];
    }),
  );
  if (calls.length < 2 || calls.length > limits.stages) return undefined;
  const args = calls.map((call) => call.map(asProduct));
  const slopes = calls.map((_, j) => `slope${j}`);
  const formulas = [...steps.map(({ formula }) => formula), ...args.flat()];
  const field = new Fractions([...new Set(["h", ...slopes, ...formulas.flatMap(symbolsOf)])]);
  const defined = new Map<string, Fraction>();
  const used = new Set<string>();
  const valueOf = (formula: string) =>
    field.evaluate(field.parse(formula), field, (name) => (used.add(name), defined.get(name) ?? field.variable(name)));

  const points: Fraction[][] = [];
  for (const { name, formula, known } of steps) {
    while (points.length < known) points.push(args[points.length].map(valueOf));
    defined.set(name, valueOf(formula));
    used.delete(name);
  }
  const [state, h] = [points[0].at(-1)!, field.variable("h")];
  // A call that is written twice is one stage.
  const firsts = points.map((point) => points.findIndex((other) => equal(field, other.at(-1)!, point.at(-1)!)));
  const stages = [...new Set(firsts)];
  /** The weights w of value = state + h·Σ w·slope, if it is of that form. */
  function weightsOf(value: Fraction): Surd[] | undefined {
    const rate = field.div(field.sub(value, state), h);
    const shares = slopes.map((chosen) =>
      field.evaluate(rate, field, (name) =>
        slopes.includes(name) ? (name === chosen ? field.one : field.zero) : field.variable(name),
      ),
    );
    const weights = stages.map((stage) =>
      field.constantOf(
        sum(
          field,
          shares.filter((_, j) => firsts[j] === stage),
        ),
      ),
    );
    const isLinear = equal(
      field,
      rate,
      sum(
        field,
        shares.map((share, j) => field.mul(share, field.variable(slopes[j]))),
      ),
    );
    return isLinear && weights.every((weight) => !!weight) ? weights : undefined;
  }

  const A = stages.map((stage) => weightsOf(points[stage].at(-1)!));
  const results = [...defined].filter(([name]) => !used.has(name) || name.endsWith("New"));
  const [b, bHat] = results.map(([, value]) => weightsOf(value)).filter((row) => !!row);
  if (!b || !A.every((row) => !!row)) return undefined;
  const nodes = stages.map((stage) =>
    points[stage].length === 2 ? field.constantOf(field.div(field.sub(points[stage][0], points[0][0]), h)) : undefined,
  );
  const { digits } = precisionOf(
    formulas.flatMap((formula) => formula.match(/\d*\.\d+/g) ?? []).map((decimal) => parseCoefficient(decimal)),
  );
  const tableau = mapTableau({ A, b, bHat, c: nodes.every((node) => !!node) ? nodes : undefined }, (value) =>
    digits === undefined || surds.isZero(value) ? exactCoefficient(value) : roundedCoefficient(value, digits),
  );
  const note = `taken as read: lines ${steps[0].line} to ${steps.at(-1)!.line} are the formulas of ${stages.length} stages${bHat ? ", and the first of two results is the main one" : ""}`;
  return { kind: "runge-kutta", ...tableau, notes: [note] };
}
