// Reads an explicit Runge-Kutta method from the formulas of its step, as k2 = h f(t + h/2, y + k1/2) or in Shu and
// Osher's manner. Each call of f becomes a symbol, and every formula is then linear in those and in the state.
import { computedCoefficient, parseCoefficient } from "../../algebra/coefficient.js";
import { doubles, equal, sum } from "../../algebra/field.js";
import { plainSigns, symbolsOf } from "../../algebra/formula.js";
import { Fractions, type Fraction } from "../../algebra/fractions.js";
import { mapMatrix, type Matrix } from "../../algebra/linear.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { InputError, unlessUnusable } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { mapTableau } from "../../theory/one-step/tableau.js";
import { precisionOf } from "../../theory/precision.js";
import { ElementaryWeights } from "../../theory/trees/elementary-weights.js";
import { type RungeKutta } from "./method.js";
import { forest } from "../../theory/trees/forest.js";
import { splitOutside } from "../../formats/listing/dialects.js";
import { type SourceText } from "../../formats/text-file.js";
import { asFormula, statementsOf } from "../../formats/written-equations.js";

const CALL = /(?<![\p{L}\d_])[fFL] ?\(/u;
const LONGEST_TEXT = 100_000;

/** Each indexed name as one word: k_{1} becomes k1, u^{(2)} becomes u2, and y_{n+1} becomes yNew. */
function plainNames(text: string): string {
  return plainSigns(text.replace(/[₀-₉ₙ₊]+/g, (index) => `_{${index.normalize("NFKC")}}`))
    .replace(/(?:#|%|\/\/).*/g, "")
    .replace(/\\[\\[\]]|\$\$/g, ";")
    .replace(
      /\\(?:begin|end|label|tag)\{[^}]*\}|\\[[\],;! ]|\\(?:left|right|[bB]igg?[lr]?|q?quad|nonumber)\b|[&$]/g,
      " ",
    )
    .replace(/\bhf(?= ?\()/g, "h f")
    .replace(/\\(?:hat|tilde|bar)\s*\{?(\w)\}?/g, "$1Hat")
    .replace(/(?:\\Delta|Δ) ?[tx]|\bdt\b|\\tau\b|τ/g, " h ")
    .replace(
      /(?<=\p{L})(?:[_^]\{\(? ?[nijkm] ?\+ ?1 ?\)?\}|_?\[ ?[nijkm] ?\+ ?1 ?\]|_[nijkm]\+1(?=\s*=)|_(?:new|next))/gu,
      "New",
    )
    .replace(/(?<=\p{L})(?:[_^]\{\(?[nijkm]\)?\}|\[[nijkm]\]|[_^][nijkm]\b)/gu, " ")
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

interface Call {
  readonly args: readonly Fraction[];
  readonly line: number;
  /** Whether its formula holds nothing else, as that of a k does. */
  readonly hasOwnName: boolean;
}

/** The formulas, evaluated in turn. Nothing, if they do not call f at least twice. */
function evaluated(text: string) {
  const written: string[][] = [];
  const given = statementsOf(plainNames(text)).flatMap(({ text: whole, line }) =>
    whole.split(";").flatMap((statement) => {
      const [, name, value] = /^\s*(\p{L}[\p{L}\d_]*)\s*:?=([^=]*?)[,.\s]*$/u.exec(statement) ?? [];
      return name ? { name, formula: asProduct(withCallsNamed(value, written)), known: written.length, line } : [];
    }),
  );
  // Books often give the result first, and then say what its slopes are.
  const isEarly = ({ formula }: (typeof given)[number], k: number) =>
    !formula.includes("slope") &&
    symbolsOf(formula).some(
      (symbol) => given.findIndex((own) => own.name === symbol && own.formula.includes("slope")) > k,
    );
  const steps = [...given.filter((own, k) => !isEarly(own, k)), ...given.filter(isEarly)];
  if (written.length < 2 || written.length > limits.stages) return undefined;
  const args = written.map((call) => call.map(asProduct));
  const slopes = written.map((_, j) => `slope${j}`);
  const formulas = [...steps.map(({ formula }) => formula), ...args.flat()];
  const field = new Fractions([...new Set(["h", ...slopes, ...formulas.flatMap(symbolsOf)])]);
  const defined = new Map<string, { value: Fraction; line: number }>();
  const used = new Set<string>();
  const valueOf = (formula: string) =>
    field.evaluate(
      field.parse(formula),
      field,
      (name) => (used.add(name), defined.get(name)?.value ?? field.variable(name)),
    );
  const calls: Call[] = [];
  for (const { name, formula, known, line } of steps) {
    const hasOwnName = symbolsOf(formula).filter((symbol) => symbol !== "h").length === 1;
    while (calls.length < known) calls.push({ args: args[calls.length].map(valueOf), line, hasOwnName });
    defined.set(name, { value: valueOf(formula), line });
    used.delete(name);
  }
  const results = [...defined].flatMap(([name, own]) => (!used.has(name) || name.endsWith("New") ? own : []));
  const precision = precisionOf(
    formulas.flatMap((formula) => formula.match(/\d*\.\d+/g) ?? []).map((decimal) => parseCoefficient(decimal)),
  );
  return { field, slopes, calls, results, precision };
}

function roughOrder(A: Matrix<Surd>, b: readonly Surd[]): number {
  const weightOf = new ElementaryWeights(doubles, mapMatrix(A, surds.toNumber)).weightedBy(b.map(surds.toNumber));
  return (forest.upTo(6).find((tree) => Math.abs(weightOf(tree) * Number(tree.density) - 1) > 1e-5)?.order ?? 7) - 1;
}

/** Nothing, if the text is no such step. */
export function readStageFormulas({ text, file }: SourceText): RungeKutta | undefined {
  const step = text.length <= LONGEST_TEXT && CALL.test(plainNames(text)) && unlessUnusable(() => evaluated(text));
  if (!step) return undefined;
  const { field, slopes, calls, results, precision } = step;
  const h = field.variable("h");
  const withSlope = (value: Fraction, chosen?: string) =>
    field.evaluate(value, field, (name) =>
      name === chosen ? field.one : slopes.includes(name) ? field.zero : field.variable(name),
    );
  const hasSlopes = (value: Fraction | undefined) => value !== undefined && !equal(field, value, withSlope(value));
  const place = calls[0].args.findIndex((_, k) => calls.some(({ args }) => hasSlopes(args[k])));
  const state = calls[0].args[place] as Fraction | undefined;
  if (!state || field.isZero(state) || calls.some(({ args }) => args.length !== calls[0].args.length)) return undefined;
  // A call that is written twice in the manner of Shu and Osher is one stage.
  const firsts = calls.map((call, j) =>
    call.hasOwnName ? j : calls.findIndex(({ args }) => equal(field, args[place], call.args[place])),
  );
  const stages = [...new Set(firsts)];

  /** The weights w of value = state + h·Σ w·slope. */
  function weightsOf(value: Fraction, line: number): Surd[] {
    const share = field.constantOf(field.div(withSlope(value), state!));
    const rate = field.div(field.sub(value, withSlope(value)), h);
    const shares = slopes.map((slope) => withSlope(rate, slope));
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
        shares.map((own, j) => field.mul(own, field.variable(slopes[j]))),
      ),
    );
    if (!share || !isLinear || !weights.every((weight) => !!weight))
      throw new InputError("this is not the state plus multiples of h·f, with h once in each", { file, line });
    const miss = Math.abs(surds.toNumber(surds.sub(share, surds.one)));
    if (miss > (precision.digits ? 10 ** (1 - precision.places) : 0))
      throw new InputError(`the weights of the states sum to ${Number(surds.toNumber(share).toPrecision(12))}, not 1`, {
        file,
        line,
      });
    return weights;
  }

  function nodeOf({ args, line }: Call): Surd {
    const [time, start] = [args[1 - place], calls[0].args[1 - place]];
    const node = /^\p{L}+New$/u.test(field.format(time))
      ? surds.one
      : field.constantOf(field.div(field.sub(time, start), h));
    if (!node) throw new InputError("the time is not the step's start plus a multiple of h", { file, line });
    return node;
  }

  const A = stages.map((stage) => weightsOf(calls[stage].args[place], calls[stage].line));
  const ends = results
    .filter(({ value }) => hasSlopes(value) && !field.isZero(withSlope(value)))
    .map(({ value, line }) => weightsOf(value, line));
  if (ends.length === 0) return undefined;
  // In a pair whose last stage is the first of the next step, the main result is used by that stage.
  const [b, bHat] =
    ends.length === 1 && roughOrder(A, A.at(-1)!) > Math.max(2, roughOrder(A, ends[0])) ? [A.at(-1)!, ends[0]] : ends;
  const c = calls[0].args.length === 2 ? stages.map((stage) => nodeOf(calls[stage])) : undefined;
  const { digits } = precision;
  const tableau = mapTableau({ A, b, bHat, c }, (value) => computedCoefficient(value, digits));
  const note = `taken as read: the formulas from line ${calls[0].line} are those of ${stages.length} stages${bHat ? ", and the first of two results is the main one" : ""}`;
  return { kind: "runge-kutta", ...tableau, notes: [note] };
}
