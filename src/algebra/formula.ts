// The grammar of a coefficient, such as "(4 - sqrt(6))/10". It has its own parser so that checking a
// tableau never waits for mathjs to load.
import { InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { didYouMean, quoted } from "../common/words.js";
import { DECIMAL } from "./decimal.js";

export const FORMULA_FUNCTIONS = ["sqrt", "cbrt", "sin", "cos", "tan", "atan", "exp"] as const;
export type FormulaFunction = (typeof FORMULA_FUNCTIONS)[number];
export type FormulaOperator = "+" | "-" | "*" | "/" | "^";

export type Formula =
  | { readonly kind: "number"; readonly text: string }
  | { readonly kind: "pi" }
  | { readonly kind: "symbol"; readonly name: string }
  | { readonly kind: "negate"; readonly operand: Formula }
  | { readonly kind: "call"; readonly name: FormulaFunction; readonly operand: Formula }
  | { readonly kind: "binary"; readonly operator: FormulaOperator; readonly left: Formula; readonly right: Formula };

const TOKEN = new RegExp(`${DECIMAL.source}|[\\p{L}_][\\p{L}\\d_]*|\\S`, "gu");

/** Typographic signs, as copied from a page, in their plain form. */
export function plainSigns(text: string): string {
  return text
    .replace(/[−–‐‑‒﹣－]/g, "-")
    .replace(/[×·⋅∗]/g, "*")
    .replace(/[⁄∕÷]/g, "/")
    .replaceAll("**", "^");
}

/** The names in a formula that are neither functions nor π. */
export function symbolsOf(text: string): string[] {
  const known: readonly string[] = [...FORMULA_FUNCTIONS, "pi", "π"];
  return [...new Set(text.match(TOKEN))].filter((token) => /^\p{L}/u.test(token) && !known.includes(token));
}

/** Names other than `symbols` are refused. */
export function parseFormula(text: string, symbols: readonly string[] = []): Formula {
  const tokens = plainSigns(text).match(TOKEN) ?? [];
  const fail = (cause: string) => new InputError(`${quoted(text)} is not a number: ${cause}`);
  if (tokens.length > 10 * limits.nesting) throw fail(`it has more than ${10 * limits.nesting} parts`);
  let position = 0;
  let depth = 0;

  const accept = (token: string) => tokens[position] === token && ++position > 0;
  const binary = (operator: FormulaOperator, left: Formula, right: Formula): Formula => ({
    kind: "binary",
    operator,
    left,
    right,
  });

  function sum(): Formula {
    let left = product();
    for (;;) {
      if (accept("+")) left = binary("+", left, product());
      else if (accept("-")) left = binary("-", left, product());
      else return left;
    }
  }

  function product(): Formula {
    let left = signed();
    for (let divided = false; ;) {
      const juxtaposed = /^[(√\p{L}]/u.test(tokens[position] ?? "");
      if (juxtaposed && divided) throw fail("a/b c may mean (a/b)*c or a/(b*c); add brackets");
      divided = accept("/");
      if (divided) left = binary("/", left, signed());
      else if (juxtaposed || accept("*")) left = binary("*", left, signed());
      else return left;
    }
  }

  function signed(): Formula {
    if (++depth > limits.nesting) throw fail(`it is nested more than ${limits.nesting} deep`);
    let result: Formula;
    if (accept("-")) result = { kind: "negate", operand: signed() };
    else if (accept("+")) result = signed();
    else if (accept("√")) result = { kind: "call", name: "sqrt", operand: signed() };
    else {
      const base = atom();
      result = accept("^") ? binary("^", base, signed()) : base;
    }
    depth--;
    return result;
  }

  function bracketed(): Formula {
    const inside = sum();
    if (!accept(")")) throw fail("a bracket is not closed");
    return inside;
  }

  function atom(): Formula {
    const token = tokens.at(position++);
    if (token === undefined) throw fail(tokens.length === 0 ? "it is empty" : "it ends too early");
    if (token === "(") return bracketed();
    if (/^\.?\d/.test(token)) return { kind: "number", text: token };
    if (symbols.includes(token)) return { kind: "symbol", name: token };
    if (token === "pi" || token === "π") return { kind: "pi" };
    const name = FORMULA_FUNCTIONS.find((known) => known === token);
    if (name && accept("(")) return { kind: "call", name, operand: bracketed() };
    if (name) throw fail(`${name} needs brackets`);
    if (/^\p{L}/u.test(token)) throw fail(`${quoted(token)} has no value${didYouMean(token, FORMULA_FUNCTIONS)}`);
    throw fail(`${quoted(token)} is unexpected`);
  }

  const formula = sum();
  if (position < tokens.length) throw fail(`${quoted(tokens[position])} is unexpected`);
  return formula;
}

/** How a language or a notation spells formulas. Operands arrive bracketed where precedence needs it. */
export interface Notation {
  number(text: string): string;
  readonly pi: string;
  call(name: FormulaFunction, operand: string): string;
  bracket(text: string): string;
  /** Spellings that enclose their operands, such as `\frac{a}{b}` or `pow(a, b)`. */
  readonly enclosing?: Partial<Record<FormulaOperator, (left: string, right: string) => string>>;
  readonly infix?: Partial<Record<FormulaOperator, string>>;
}

export const plainNotation: Notation = {
  number: (text) => text,
  pi: "pi",
  call: (name, operand) => `${name}(${operand})`,
  bracket: (text) => `(${text})`,
};

const PRECEDENCE = { "+": 1, "-": 1, "*": 2, "/": 2, "^": 4 } as const;
const SIGN_PRECEDENCE = 3;

export function formatFormula(formula: Formula, notation: Notation = plainNotation): string {
  function print(node: Formula, context: number): string {
    const wrap = (text: string, precedence: number) => (precedence < context ? notation.bracket(text) : text);
    if (node.kind === "number") return notation.number(node.text);
    if (node.kind === "pi") return notation.pi;
    if (node.kind === "symbol") return node.name;
    if (node.kind === "call") return notation.call(node.name, print(node.operand, 0));
    if (node.kind === "negate") return wrap(`-${print(node.operand, SIGN_PRECEDENCE + 1)}`, SIGN_PRECEDENCE);

    const { operator, left, right } = node;
    const precedence = PRECEDENCE[operator];
    const enclose = notation.enclosing?.[operator];
    if (enclose) return wrap(enclose(print(left, operator === "^" ? 5 : 0), print(right, 0)), PRECEDENCE["^"]);
    const symbol = notation.infix?.[operator] ?? (precedence === 1 ? ` ${operator} ` : operator);
    // Fortran forbids a sign right after an operator, and people stumble over it.
    const rightContext = right.kind === "negate" ? 5 : precedence + 1;
    return wrap(print(left, operator === "^" ? 5 : precedence) + symbol + print(right, rightContext), precedence);
  }
  return print(formula, 0);
}
