// Text to a syntax tree. mathjs supplies the grammar and nothing else: it sees placeholders where the text has
// names and numbers, so none of its keywords, units or constants can capture a name, and no digit is lost.
import type { MathNode } from "mathjs";
import { DECIMAL } from "../algebra/decimal.js";
import { plainSigns } from "../algebra/formula.js";
import { InputError } from "../common/errors.js";
import { lazyPackage } from "../common/lazy.js";
import { limits } from "../common/limits.js";
import { quoted } from "../common/words.js";

// The one-file bundle loads in a fifth of the time of the package's main entry.
const mathjs = lazyPackage<{ parse(text: string): MathNode }>("mathjs/lib/browser/math.js");

/** A name, without the primes that mark derivatives. */
export const NAME = /[\p{L}_][\p{L}\p{Mn}\p{Nd}_]*/u;

const TOKEN = new RegExp(`${DECIMAL.source}|${NAME.source}'*|[<>=!]=|&&|\\|\\||\\S`, "gu");
const OPERATORS = new Set("+ - * / ^ ( ) , ? : < > <= >= == !=".split(" "));
const WORD_OPERATORS = new Map(
  Object.entries({ and: "and", or: "or", not: "not", "!": "not", "&&": "and", "||": "or" }),
);
const HINTS = new Map(
  Object.entries({
    "%": "write mod(a, b)",
    "=": "compare with ==",
    "|": "write abs(x)",
    "'": "a prime follows a name",
  }),
);

export interface Syntax {
  readonly tree: MathNode;
  /** The name or the digits that a placeholder stands for. */
  readonly original: (placeholder: string) => string;
}

export function plainNotation(text: string): string {
  return plainSigns(text)
    .replace(/[′’]/g, "'")
    .replaceAll("″", "''")
    .replaceAll("≤", "<=")
    .replaceAll("≥", ">=")
    .replaceAll("²", "^2")
    .replaceAll("³", "^3");
}

export function isNumberToken(token: string): boolean {
  return /^\.?\d/.test(token);
}

/** The names that the text mentions. */
export function namesIn(text: string): string[] {
  return (plainNotation(text).match(TOKEN) ?? []).filter((token) => /^[\p{L}_]/u.test(token));
}

/** `isValue` says which names stand for numbers, so that mu(1 - x) is a product and not a call. */
export function parseSyntax(text: string, isValue: (name: string) => boolean): Syntax {
  const tokens = plainNotation(text).match(TOKEN) ?? [];
  if (tokens.length === 0) throw new InputError("the expression is empty");
  const crowded = /\^\s*[-+]?[\d.]+(?![eE][-+]?\d)[\p{L}(]/u.exec(plainNotation(text));
  if (crowded)
    throw new InputError(`in ${quoted(crowded[0])} it is unclear where the exponent ends; write * or brackets`);
  const isOperand = (token = "") =>
    isNumberToken(token) || (/^[\p{L}_]/u.test(token) && (isValue(token) || !WORD_OPERATORS.has(token)));
  let depth = 0;
  const pieces = tokens.map((token, index) => {
    depth += token === "(" ? 1 : token === ")" ? -1 : 0;
    if (depth > limits.nesting) throw new InputError(`brackets are nested more than ${limits.nesting} deep`);
    if (depth < 0) throw new InputError("a closing bracket has no partner");
    const previous = tokens[index - 1] ?? "";
    if (isNumberToken(token) && isOperand(previous)) {
      throw new InputError(`an operator is missing between ${quoted(previous)} and ${quoted(token)}`);
    }
    if (isValue(token) && tokens.slice(index + 1, index + 4).join("") === "(t)") {
      throw new InputError(`${token} does not depend on t; write ${token} alone, or ${token}*t`);
    }
    // A bracketed placeholder is a factor: mathjs then reads what follows as an implied product.
    const isCall = !isNumberToken(token) && !isValue(token) && tokens[index + 1] === "(";
    if (isOperand(token)) return isCall ? `v${index}` : `(v${index})`;
    if (OPERATORS.has(token) || WORD_OPERATORS.has(token)) return WORD_OPERATORS.get(token) ?? token;
    throw new InputError(`${quoted(token)} has no meaning here${HINTS.has(token) ? `; ${HINTS.get(token)}` : ""}`);
  });
  if (depth > 0) throw new InputError("a bracket is not closed");

  try {
    return { tree: mathjs().parse(pieces.join(" ")), original: (name) => tokens[Number(name.slice(1))] };
  } catch (error) {
    if (error instanceof RangeError) throw new InputError(`operators are nested more than ${limits.nesting} deep`);
    const { char } = error as { char?: number };
    if (char === undefined) throw error;
    let end = 0;
    const index = pieces.findIndex((piece) => (end += piece.length + 1) > char);
    if (index < 0) throw new InputError(`the expression ends too early, after ${quoted(tokens.at(-1)!)}`);
    throw new InputError(
      `${quoted(tokens[index])} is unexpected in ${quoted(tokens.slice(Math.max(0, index - 4), index + 3).join(" "))}`,
    );
  }
}

/** The sign of an assignment or an equation, and not of a comparison. */
export const EQUALS = /(?<![<>=!]):?=(?!=)/;
