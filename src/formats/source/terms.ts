// A constant as the source computes it. It remembers the written numbers that it came from, so that a fault which shows
// in a computed coefficient can be traced to the place where it was typed.
import type { Ring } from "../../algebra/field.js";
import {
  formatFormula,
  type Formula,
  type FormulaFunction,
  type FormulaOperator,
  parseFormula,
} from "../../algebra/formula.js";
import type { Spot } from "./tokens.js";

type Operation = "number" | "pi" | "written" | "unknown" | "negate" | FormulaOperator | FormulaFunction;

/** A `written` term marks what stands in one place as one entry or one named constant. An `unknown` one is NaN. */
export class Term {
  readonly op: Operation;
  readonly args: readonly Term[];
  readonly value: number;
  readonly depth: number;
  readonly spot: Spot | undefined;
  /** A number's digits, the name of what is written, or the name that has no value. */
  text: string;
  /** Set for a number that the language takes as an integer, and for a quotient of two such that it cuts short. */
  isWhole = false;

  constructor(op: Operation, args: readonly Term[], text = "", spot?: Spot) {
    this.op = op;
    this.args = args;
    this.depth = 1 + Math.max(args[0]?.depth ?? 0, args[1]?.depth ?? 0);
    this.text = text;
    this.spot = spot && { line: spot.line, column: spot.column };
    this.value = op === "number" ? Number(text) : applied(op, args[0]?.value, args[1]?.value);
  }
}

function applied(op: Exclude<Operation, "number">, a: number, b: number): number {
  switch (op) {
    case "written":
      return a;
    case "negate":
      return -a;
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return a / b;
    case "^":
      return a ** b;
    case "pi":
      return Math.PI;
    case "unknown":
      return NaN;
    default:
      return Math[op](a);
  }
}

export const numberTerm = (value: number | string, spot?: Spot) => new Term("number", [], `${value}`, spot);
export const ZERO_TERM = numberTerm(0);
export const ONE_TERM = numberTerm(1);

/** Only the zeros and ones that nobody wrote fold away. */
export function combined(op: FormulaOperator, a: Term, b: Term): Term {
  if ((op === "+" || op === "-") && b === ZERO_TERM) return a;
  if ((op === "+" || op === "-") && a === ZERO_TERM) return op === "+" ? b : new Term("negate", [b]);
  if ((op === "*" || op === "/") && (b === ONE_TERM || a === ZERO_TERM)) return a;
  if (op === "*" && (a === ONE_TERM || b === ZERO_TERM)) return b;
  return Math.max(a.depth, b.depth) > DEEPEST ? new Term("unknown", []) : new Term(op, [a, b]);
}

/** No coefficient is computed in so many operations in turn, and the stack would not hold many more. */
const DEEPEST = 1000;

export const terms: Ring<Term> & { div(a: Term, b: Term): Term } = {
  zero: ZERO_TERM,
  one: ONE_TERM,
  add: (a, b) => combined("+", a, b),
  sub: (a, b) => combined("-", a, b),
  mul: (a, b) => combined("*", a, b),
  div: (a, b) => combined("/", a, b),
  neg: (a) => combined("-", ZERO_TERM, a),
  from: ({ num, den }) => combined("/", numberTerm(`${num}`), den === 1n ? ONE_TERM : numberTerm(`${den}`)),
  isZero: (a) => a === ZERO_TERM,
};

export type Valuation = ((term: Term) => number) & { readonly changes: ReadonlyMap<Term, number> };

/** The values of terms if some of them had been written otherwise. */
export function valuation(changes: ReadonlyMap<Term, number>): Valuation {
  if (changes.size === 0) return Object.assign(({ value }: Term) => value, { changes });
  const known = new Map(changes);
  function valueOf(term: Term): number {
    const { op, args } = term;
    let value = known.get(term);
    if (value !== undefined || op === "number" || args.length === 0) return value ?? term.value;
    known.set(term, (value = applied(op, valueOf(args[0]), args.length > 1 ? valueOf(args[1]) : NaN)));
    return value;
  }
  return Object.assign(valueOf, { changes });
}

/** Each term once. `enters` says whether to look inside one. */
export function termsIn(roots: Iterable<Term | undefined>, enters: (term: Term) => boolean = () => true): Term[] {
  const found = new Set<Term>();
  for (const root of roots) if (root) found.add(root);
  for (const term of found) if (enters(term)) for (const arg of term.args) found.add(arg);
  return [...found];
}

/** The numbers that stand in a written term itself, and not in those that it names. */
export const ownNumbers = (term: Term) =>
  termsIn([term], (inner) => inner === term || inner.op !== "written").filter(
    ({ op, spot }) => op === "number" && spot,
  );

/** The places at which a slip could have been made: written terms with numbers of their own, and numbers outside any. */
export function sourcesOf(roots: readonly (Term | undefined)[]): Term[] {
  const loose = termsIn(roots, ({ op }) => op !== "written").filter(({ op, spot }) => op === "number" && spot);
  return [...loose, ...termsIn(roots).filter((term) => term.op === "written" && ownNumbers(term).length > 0)];
}

export const unknownIn = (roots: readonly (Term | undefined)[]) => termsIn(roots).find(({ op }) => op === "unknown");

const MOST_FORMULA_PARTS = 60;

/** In the grammar of coefficients. Nothing, if that would be very long. `texts` stand in for some terms. */
export function textOf(root: Term, texts?: ReadonlyMap<Term, string>): string | undefined {
  let parts = 0;
  function formulaOf(term: Term): Formula {
    const { op, args, text } = term;
    if (texts?.has(term)) return parseFormula(texts.get(term)!);
    if (op === "written") return formulaOf(args[0]);
    if (op === "pi" || ++parts > MOST_FORMULA_PARTS) return { kind: "pi" };
    if (op === "number") return { kind: "number", text: text.replace(/^(\d+)\.0*(?:e[+-]?0+)?$/i, "$1") };
    if (op === "unknown") return { kind: "symbol", name: text };
    const [operand, right] = args.map(formulaOf);
    if (op === "negate") return { kind: op, operand };
    if (op === "^" && args[1].value === 0.5) return { kind: "call", name: "sqrt", operand };
    return right
      ? { kind: "binary", operator: op as FormulaOperator, left: operand, right }
      : { kind: "call", name: op as FormulaFunction, operand };
  }
  const formula = formulaOf(root);
  return parts > MOST_FORMULA_PARTS ? undefined : formatFormula(formula).replace(/^\((-[\d.e+-]+)\)\//i, "$1/");
}

/** `term` with a factor 1 that stands on a line, so that a factor or a sign which was left out there can be blamed. */
export function withUnwrittenFactor(term: Term, line: number): Term {
  const spot = { line, column: 1 };
  const [sign, rest] = term.op === "negate" ? ["-1", term.args[0]] : ["1", term];
  return combined("*", new Term("written", [numberTerm(sign, spot)], UNWRITTEN_FACTOR, spot), rest);
}

export const UNWRITTEN_FACTOR = "a factor that is not written";
