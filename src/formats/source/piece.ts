// A list or a matrix of constants, whose role is not yet known.
import { maximum, tabulate } from "../../common/arrays.js";
import { Scope } from "./scope.js";
import { Term, sourcesOf } from "./terms.js";
import { type Monomial, Sum, type Value } from "./values.js";

/** An entry that is absent is zero. */
export type Slot = Term | undefined;

export interface Piece {
  readonly name: string;
  readonly scope: Scope;
  /** A list has one row. */
  readonly rows: readonly (readonly Slot[])[];
  readonly isTable: boolean;
  /** Whether its entries came with their indices, so that zeros may be left out. */
  readonly isSparse: boolean;
  readonly line: number;
  readonly lastLine: number;
  /** Whether it was written as data, or gathered from the code of a step or from one formula. */
  readonly origin: "data" | "step" | "formula";
  /** For a formula in shifted values: the shift of the first. */
  readonly firstOffset?: number;
  /** Whether those values come from calls of a function. */
  readonly isOfCalls?: boolean;
  /** What its form says of it, as a comment might. */
  readonly words?: string;
  /** Set if it only repeats a piece that stands elsewhere, as an argument does. */
  readonly isAlias?: boolean;
  /** The line of a statement that changes it in a way that could not be followed. */
  readonly changedOn?: number;
  /** For the matrix of a step: its nodes and the rows that combine its stages, and the weight of the state in each stage. */
  readonly step?: {
    readonly lists: readonly Piece[];
    readonly shares: readonly Term[];
    readonly doubts: readonly string[];
  };
}

export const slotsOf = ({ rows }: Pick<Piece, "rows">): Slot[] => rows.flat();
export const valueIn = (slot: Slot) => slot?.value ?? 0;
/** The length without the zeros at the end. */
export const reachOf = (slots: readonly Slot[]) => slots.findLastIndex((slot) => valueIn(slot) !== 0) + 1;

export function pieceOf(given: Omit<Piece, "line" | "lastLine" | "origin"> & Partial<Piece>, line: number): Piece {
  const lines = given.rows.flatMap((row) =>
    row.flatMap((slot) => (slot?.op === "written" && given.origin !== "step" ? slot.spot!.line : [])),
  );
  // Entries that are only copied from far above do not say where it stands.
  const own = given.isSparse ? lines : lines.filter((other) => other >= line);
  return {
    origin: "data",
    line: -maximum(
      own.map((other) => -other),
      -line,
    ),
    lastLine: maximum(own, line),
    ...given,
  };
}

/** Nothing, unless at least half of the entries are constants. The others become terms that have no value. */
export function slotsFor(rows: readonly (readonly Value[])[], line: number): Slot[][] | undefined {
  const given = rows.flat().filter((value) => value !== "");
  if (given.length === 0 || 2 * given.filter((value) => value instanceof Term).length < given.length) return undefined;
  const slotFor = (value: Value): Slot => {
    if (value instanceof Term || value === "") return value || undefined;
    const [name = ""] = value instanceof Sum ? value.monomials.flatMap(({ powers }) => [...powers.keys()]) : [];
    const [{ spot } = { spot: undefined }] =
      value instanceof Sum ? sourcesOf(value.monomials.map(({ factor }) => factor)) : [];
    return new Term("unknown", [], name.replace(/^#\d+:/, ""), spot ?? { line, column: 1 });
  };
  return rows.map((row) => Array.from(row, (value, j) => (j in row ? slotFor(value) : undefined)));
}

/** Polynomials in one symbol, as an interpolant's weights are, with a row of coefficients for each power. */
export function byPowers(values: readonly Value[]): Slot[][] | undefined {
  const sums = values.filter((value) => value instanceof Sum);
  const monomials = sums.flatMap((sum) => sum.monomials);
  const symbols = new Set(monomials.flatMap(({ powers }) => [...powers.keys()]));
  const powerOf = ({ powers }: Monomial) => [...powers.values()][0] ?? 0;
  if (
    symbols.size !== 1 ||
    sums.length < 3 ||
    monomials.length < 2 * sums.length ||
    monomials.some((own) => powerOf(own) < 0)
  )
    return undefined;
  const rows = tabulate(maximum(monomials.map(powerOf)) + 1, (power) =>
    Array.from(values, (value) =>
      value instanceof Sum
        ? value.monomials.find((own) => powerOf(own) === power)?.factor
        : power === 0 && value instanceof Term
          ? value
          : undefined,
    ),
  );
  return rows.filter((row) => reachOf(row) > 0);
}
