// What an expression in a source file folds to: a constant, a list, or a sum over names that have no value.
import type { FormulaOperator } from "../../algebra/formula.js";
import { maximum, range, tabulate } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { combined, ONE_TERM, Term, terms, ZERO_TERM } from "./terms.js";

export interface Monomial {
  /** The power of each symbol, by name. */
  readonly powers: ReadonlyMap<string, number>;
  readonly factor: Term;
}

/** Such as y + h·k1/2. The code of a step is read from these. */
export class Sum {
  readonly monomials: readonly Monomial[];
  constructor(monomials: readonly Monomial[]) {
    this.monomials = monomials;
  }
}

export class List {
  readonly items: Value[];
  /** When it was made, with the entries of the lists inside it. */
  readonly size: number;
  /** Whether entries came with their indices, which are then kept as they were written. */
  readonly isSparse: boolean;
  /** The line of a statement that changes it in a way that could not be followed. */
  changedOn?: number;
  /** The list of the same name whose entries were set before these. */
  replaces?: List;
  constructor(items: Value[], isSparse = false) {
    this.size = items.reduce((size: number, item) => size + (item instanceof List ? item.size : 1), 0);
    // A few statements can double a list again and again.
    if (this.size > limits.listEntries) throw new InputError(`a list may have at most ${limits.listEntries} entries`);
    this.items = items;
    this.isSparse = isSparse;
  }
}

/** A string is text. Nothing stands for what could not be folded. */
export type Value = Term | Sum | List | string | undefined;

export const symbolSum = (name: string) => new Sum([{ powers: new Map([[name, 1]]), factor: ONE_TERM }]);

export const keyOf = (powers: Monomial["powers"]) =>
  [...powers]
    .map(([name, power]) => (power === 1 ? name : `${name}^${power}`))
    .sort()
    .join(" ");

export function withPower(powers: Monomial["powers"], name: string, added: number): Map<string, number> {
  const changed = new Map(powers).set(name, (powers.get(name) ?? 0) + added);
  if (changed.get(name) === 0) changed.delete(name);
  return changed;
}

/** The name, if the value is one symbol and no more. */
export function symbolOf(value: Value): string | undefined {
  const [only, other] = value instanceof Sum ? value.monomials : [];
  return only && !other && only.factor === ONE_TERM && only.powers.size === 1 && [...only.powers.values()][0] === 1
    ? keyOf(only.powers)
    : undefined;
}

export const wholeOf = (value: Value) =>
  value instanceof Term && Number.isInteger(value.value) ? value.value : undefined;

/** No step, stencil or interpolant comes near these. */
const MOST_MONOMIALS = 120;
const HIGHEST_POWER = 12;
export const LONGEST_LIST = 2000;

function gathered(monomials: readonly Monomial[]): Value {
  const byKey = new Map<string, Monomial>();
  for (const { powers, factor } of monomials) {
    const key = keyOf(powers);
    byKey.set(key, { powers, factor: terms.add(byKey.get(key)?.factor ?? ZERO_TERM, factor) });
  }
  return byKey.size === 1 && byKey.has("") ? byKey.get("")!.factor : new Sum([...byKey.values()]);
}

function arithmeticOnSums(op: FormulaOperator, a: Term | Sum, b: Term | Sum): Value {
  const [left, right] = [a, b].map((own) =>
    own instanceof Sum ? own.monomials : own === ZERO_TERM ? [] : [{ powers: new Map<string, number>(), factor: own }],
  );
  if (op === "+" || op === "-")
    return left.length + right.length > 2 * MOST_MONOMIALS
      ? undefined
      : gathered([...left, ...right.map((own) => (op === "+" ? own : { ...own, factor: terms.neg(own.factor) }))]);
  if (op === "^") {
    const power = wholeOf(b) ?? 0;
    return power < 1 || power > HIGHEST_POWER
      ? undefined
      : range(1, power).reduce((product: Value) => arithmetic("*", product, a), a);
  }
  if ((op === "/" && right.length !== 1) || left.length * right.length > MOST_MONOMIALS) return undefined;
  return gathered(
    left.flatMap((x) =>
      right.map((y) => ({
        powers: [...y.powers].reduce(
          (powers: Monomial["powers"], [name, power]) => withPower(powers, name, op === "*" ? power : -power),
          x.powers,
        ),
        factor: combined(op, x.factor, y.factor),
      })),
    ),
  );
}

export function mapList(list: List, change: (item: Value, k: number) => Value): List {
  return Object.assign(new List(list.items.map(change), list.isSparse), { changedOn: list.changedOn });
}

/** Lists are taken entry by entry. */
export function arithmetic(op: FormulaOperator, a: Value, b: Value): Value {
  if (a === undefined || b === undefined || typeof a === "string" || typeof b === "string") return undefined;
  if (a instanceof Term && b instanceof Term) return combined(op, a, b);
  if (a instanceof List && b instanceof List) {
    if (a.isSparse !== b.isSparse || (!a.isSparse && a.items.length !== b.items.length)) return undefined;
    const length = Math.max(a.items.length, b.items.length);
    const at = ({ items }: List, k: number) => (k in items ? items[k] : ZERO_TERM);
    return new List(
      tabulate(length, (k) => arithmetic(op, at(a, k), at(b, k))),
      a.isSparse,
    );
  }
  if (a instanceof List) return mapList(a, (item) => arithmetic(op, item, b));
  return b instanceof List ? mapList(b, (item) => arithmetic(op, a, item)) : arithmeticOnSums(op, a, b);
}

export const flattened = (value: Value): Value[] =>
  value instanceof List ? Array.from(value.items).flatMap(flattened) : [value];

export const isMatrix = (value: Value): value is List & { readonly items: List[] } =>
  value instanceof List && value.items.some((item) => item instanceof List);

export function transposed(value: Value): Value {
  if (!isMatrix(value)) return value;
  const rows = Array.from(value.items, (row) => (row instanceof List ? row.items : []));
  const columns = tabulate(
    maximum(rows.map(({ length }) => length)),
    (j) =>
      new List(
        rows.map((row) => (j in row ? row[j] : ZERO_TERM)),
        value.isSparse,
      ),
  );
  return new List(columns, value.isSparse);
}

export function shaped(items: readonly Value[], width: number): List | undefined {
  if (!(width > 0) || items.length % width !== 0) return undefined;
  return new List(tabulate(items.length / width, (i) => new List(items.slice(i * width, (i + 1) * width))));
}

export const isSeveral = (value: Value): value is Sum => value instanceof Sum && value.monomials.length > 1;
