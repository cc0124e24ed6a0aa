// How derivatives are written in a grid problem: u_xy, u'', (k*u_x)_x, d/dx(...), diff(..., x), div(k*grad(u)) and Δu.
import { range } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { BUILTIN_CONSTANTS, BUILTIN_FUNCTIONS } from "../../expression/builtins.js";
import { constantOf, type Expression, type Graph } from "../../expression/graph.js";
import type { Scope } from "../../expression/parse.js";
import { NAME, namesIn, plainNotation } from "../../expression/syntax.js";
import { dependsOn, isAffineIn, substituted } from "../../expression/traverse.js";
import type { Calculus } from "./calculus.js";

const OPERATOR_PREFIX = "_d_";
const OPERATORS = ["diff", "grad", "div", "laplacian", "lap"];
const LEIBNIZ = /(?<![\p{L}\d_])[d∂](?:\^?(\d))?\s*(\p{L})\s*\/\s*[d∂](\p{L})(?:\^?\1)(?![\p{L}\d_])/gu;
const DELTA = new RegExp(String.raw`(?:(?<![\p{L}\d_])Δ|∇\^2)\s*(?:(${NAME.source})|(?=\())`, "gu");

/** With each operator as a call. `letters` are those of the axes, and t. */
export function withOperatorCalls(given: string, letters: string, defined: ReadonlySet<string>): string {
  const isAxes = (suffix: string) => [...suffix].every((letter) => letters.includes(letter));
  let text = plainNotation(given)
    .replace(/_\{(\p{L}+)\}/gu, "_$1")
    .replace(/(?<![\p{L}\d_])[d∂]\s*\/\s*[d∂](\p{L})\s*\(/gu, (all, axis: string) =>
      isAxes(axis) ? `${OPERATOR_PREFIX}${axis}(` : all,
    )
    .replace(LEIBNIZ, (all, times: string | undefined, name: string, axis: string) =>
      (isAxes(axis) || axis === "n") && !isAxes(name) ? `${name}_${axis.repeat(Number(times ?? 1))}` : all,
    )
    .replace(new RegExp(NAME, "gu"), (name) => {
      const [base, suffix] = splitName(name, letters.replace("t", ""));
      return suffix && defined.has(base) && !defined.has(name) ? `(${base})_${suffix}` : name;
    })
    .replace(DELTA, (all, name?: string) => (name && isAxes(name) ? all : `laplacian${name ? `(${name})` : ""}`));
  for (let match, count = 0; (match = /\)(?:_(\p{L}+)|('+))/u.exec(text)) && count < 10 * limits.nesting; count++) {
    let open = match.index;
    for (let depth = 1; depth > 0 && open > 0;) depth += { ")": 1, "(": -1 }[text[--open]] ?? 0;
    const callee = /[\p{L}_][\p{L}\d_]*$/u.exec(text.slice(Math.max(0, open - 40), open))?.[0] ?? "";
    const start = open - (BUILTIN_FUNCTIONS.includes(callee) || callee.startsWith(OPERATOR_PREFIX) ? callee.length : 0);
    const call = `${OPERATOR_PREFIX}${match[1] ?? letters[0].repeat(match[2].length)}(${text.slice(start, match.index + 1)})`;
    text = `${text.slice(0, start)} ${call}${text.slice(match.index + match[0].length)}`;
  }
  return text;
}

/** u_xt as ["u", "xt"]. Primes are derivatives along the first axis. */
function splitName(name: string, letters: string): [base: string, suffix: string] {
  const [, base, suffix, primes] = /^(.+?)(?:_(\p{L}+)|('+))$/u.exec(name) ?? [];
  if (primes && letters.length <= 3) return [base, letters[0].repeat(primes.length)];
  return suffix && [...suffix].every((letter) => letters.includes(letter)) ? [base, suffix] : [name, ""];
}

export interface FieldName {
  readonly name: string;
  /** Its highest derivative in time. */
  readonly timeOrder: number;
}

/** The names that nothing defines, those that are differentiated first. `hints` come next. */
export function undefinedNames(
  texts: readonly string[],
  defined: ReadonlySet<string>,
  letters: string,
  hints: readonly string[],
): FieldName[] {
  const isKnown = (name: string) =>
    defined.has(name) ||
    (name.length === 1 && letters.includes(name)) ||
    [...BUILTIN_FUNCTIONS, ...OPERATORS, "and", "or", "not"].includes(name) ||
    name.startsWith(OPERATOR_PREFIX);
  const parts = texts
    .flatMap(namesIn)
    .filter((name) => !isKnown(name))
    .map((name) => splitName(name, letters))
    .filter(([base, suffix]) => !isKnown(base) && (suffix || !BUILTIN_CONSTANTS.has(base)));
  const ranked = [
    ...parts.filter(([, suffix]) => suffix.includes("t")),
    ...parts.filter(([, suffix]) => suffix),
    ...parts.filter(([base]) => hints.includes(base)),
    ...parts,
  ];
  return [...new Set(ranked.map(([base]) => base))].map((name) => ({
    name,
    timeOrder: Math.max(...parts.map(([base, suffix]) => (base === name ? suffix.split("t").length - 1 : 0))),
  }));
}

/** u, u_t, u_tt and so on. */
export const rateName = (name: string, times: number): string => (times > 0 ? `${name}_${"t".repeat(times)}` : name);

/** `fields` lists every unknown, rates included. The next higher rate, and the outward derivative u_n, are plain symbols. */
export function gridScope(graph: Graph, calculus: Calculus, axes: readonly string[], fields: readonly string[]): Scope {
  const letters = `${axes.join("")}tn`;
  const gradientsOf = new Map<Expression, Expression>();
  const axisOf = (node: Expression) => {
    const axis = axes.findIndex((name) => graph.symbol(name) === node);
    if (axis < 0) throw new InputError(`this derivative must be by ${axes.join(" or ")}; for one in time, write u_t`);
    return axis;
  };
  const repeated = (inner: Expression, along: readonly number[]) => {
    if (along.length > limits.gridAccuracy)
      throw new InputError(`a derivative of order ${along.length} is past the limit of ${limits.gridAccuracy}`);
    return along.reduce((result, axis) => calculus.along(axis, result), inner);
  };
  const everyAxis = (term: (axis: number) => Expression) => graph.sum(range(0, axes.length).map(term));

  function value(name: string): Expression | undefined {
    if (axes.includes(name)) return graph.symbol(name);
    const [base, suffix] = splitName(name, letters);
    if (!fields.includes(base)) return undefined;
    const field = fields.indexOf(rateName(base, suffix.split("t").length - 1));
    if (suffix === "n" || (field < 0 && /^t+$/.test(suffix))) return graph.symbol(`${base}_${suffix}`);
    if (field < 0 || suffix.includes("n")) throw new InputError(`${name} is not supported`);
    const along = [...suffix.replaceAll("t", "")].map((letter) => axes.indexOf(letter));
    return repeated(calculus.derivative(field), along);
  }

  const laplacian = ([inner]: Expression[]) => everyAxis((axis) => repeated(inner, [axis, axis]));
  const operators: Record<string, (args: Expression[]) => Expression> = {
    laplacian,
    lap: laplacian,
    diff([inner, ...by]) {
      if (by.length === 0) throw new InputError("diff takes an expression and an axis");
      const times = by.length === 2 ? constantOf(by[1]) : undefined;
      const list = times?.isInteger && times.sign > 0 ? range(0, Math.min(times.toNumber(), 99)).map(() => by[0]) : by;
      return repeated(inner, list.map(axisOf));
    },
    grad([inner]) {
      const symbol = graph.symbol(`grad:${inner.id}`);
      gradientsOf.set(symbol, inner);
      return symbol;
    },
    div([vector]) {
      const isGradient = (node: Expression) => gradientsOf.has(node);
      const component = (of: (inner: Expression) => Expression) =>
        substituted(graph, vector, (symbol) => (isGradient(symbol) ? of(gradientsOf.get(symbol)!) : undefined));
      if (
        !dependsOn(vector, isGradient) ||
        !isAffineIn(vector, isGradient) ||
        component(() => graph.zero) !== graph.zero
      )
        throw new InputError("div takes multiples of gradients, as in div(k*grad(u)); otherwise write (f)_x + (g)_y");
      return everyAxis((axis) =>
        calculus.along(
          axis,
          component((inner) => calculus.along(axis, inner)),
        ),
      );
    },
  };

  function callable(name: string): ((args: Expression[]) => Expression) | undefined {
    if (name.startsWith(OPERATOR_PREFIX))
      return ([inner]) =>
        repeated(
          inner,
          [...name.slice(OPERATOR_PREFIX.length)].map((letter) => axisOf(graph.symbol(letter))),
        );
    if (Object.hasOwn(operators, name)) {
      return (args) => {
        if (name !== "diff" && args.length !== 1) throw new InputError(`${name} takes one argument`);
        return operators[name](args);
      };
    }
    // u(x, t) is u. Anything else could mean a value elsewhere as well as a product.
    const own = axes.includes(name) ? undefined : value(name);
    return (
      own &&
      ((args) => {
        if (args.every((arg) => calculus.isCoordinate(arg) || arg === graph.symbol("t"))) return own;
        throw new InputError(`${name}(...) takes only the coordinates; for a product write ${name}*(...)`);
      })
    );
  }
  return { value, callable, names: () => [...axes, ...fields] };
}
