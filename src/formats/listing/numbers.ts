import { parseCoefficient } from "../../algebra/coefficient.js";
import { DECIMAL } from "../../algebra/decimal.js";
import { FORMULA_FUNCTIONS } from "../../algebra/formula.js";
import { surds } from "../../algebra/surd.js";
import { InputError } from "../../common/errors.js";
import { cached } from "../../common/lazy.js";
import { plainCell } from "./dialects.js";
import type { Cell } from "./types.js";

/** A number, or a name with its indices. */
const TOKEN = new RegExp(`${DECIMAL.source}|([\\p{L}_][\\p{L}\\d_]*)((?:\\[[\\d, ]+\\])+|\\([\\d, ]+\\))?`, "gu");
const PLAIN_DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?$/;
const LONGEST_EXPANSION = 20_000;
const DEEPEST_EXPANSION = 20;

const GREEK = new Map(
  Object.entries({
    α: "alpha",
    β: "beta",
    γ: "gamma",
    δ: "delta",
    θ: "theta",
    λ: "lambda",
    μ: "mu",
    ω: "omega",
    σ: "sigma",
  }),
);

const isFunction = (name: string) => (FORMULA_FUNCTIONS as readonly string[]).includes(name);

/** One key for b1, B1, b_1, b(1) and b[1], and for γ and gamma. */
export function symbolKey(name: string, indices = ""): string {
  return (
    [...name.toLowerCase()]
      .map((letter) => GREEK.get(letter) ?? letter)
      .join("")
      .replaceAll("_", "") + indices.replace(/\D/g, "")
  );
}

/** The cells of one listing, with the symbols that are defined beside them. */
export class Numbers {
  private readonly symbols: ReadonlyMap<string, string>;
  private readonly values = new Map<string, number>();

  constructor(symbols: ReadonlyMap<string, string>) {
    this.symbols = symbols;
  }

  /** With each symbol replaced by its definition. One that has none stays, for the parser to name. */
  expand(text: string, depth = 0): string {
    const plain = plainCell(text);
    if (depth > DEEPEST_EXPANSION) throw new InputError("its symbols are defined in terms of themselves");
    let length = plain.length;
    return plain.replace(TOKEN, (token, name?: string, indices: string = "") => {
      if (name === undefined || isFunction(name)) return token;
      const [definition, rest] = this.symbols.has(symbolKey(name, indices))
        ? [this.symbols.get(symbolKey(name, indices)), ""]
        : [this.symbols.get(symbolKey(name)), indices];
      if (definition === undefined) return token;
      const expanded = this.expand(definition, depth + 1);
      if ((length += expanded.length) > LONGEST_EXPANSION)
        throw new InputError("its symbols expand to too long a formula");
      return `(${expanded})${rest}`;
    });
  }

  /** NaN if the text is no number. */
  valueOfText(text: string): number {
    if (PLAIN_DECIMAL.test(text)) return Number(text);
    return cached(this.values, text, () => {
      try {
        return surds.toNumber(parseCoefficient(this.expand(text), undefined, 20).value);
      } catch (error) {
        if (error instanceof InputError) return NaN;
        throw error;
      }
    });
  }

  isNumber(text: string): boolean {
    return !Number.isNaN(this.valueOfText(text));
  }

  /** The first formula that was tried, and would be a number if one symbol had a value. */
  firstUndefined(): { symbol: string; formula: string } | undefined {
    for (const [formula, value] of this.values) {
      if (!Number.isNaN(value) || formula.length > 80 || !/\d/.test(formula) || !/[-+*/]/.test(formula)) continue;
      const symbol = [...formula.matchAll(TOKEN)]
        .map((match) => match.at(-2))
        .find((name) => name && !isFunction(name) && !this.symbols.has(symbolKey(name)));
      const isMathematical = symbol && (/^.\d*$|^[A-Z_]+$/u.test(symbol) || [...GREEK.values()].includes(symbol));
      if (isMathematical && new Numbers(new Map([...this.symbols, [symbolKey(symbol), "0.3"]])).isNumber(formula))
        return { symbol, formula };
    }
    return undefined;
  }

  /** An unreadable cell counts as zero here. It is reported if the reading that holds it is chosen. */
  value(cell: Cell): number {
    return (cell && this.valueOfText(cell.text)) || 0;
  }
}
