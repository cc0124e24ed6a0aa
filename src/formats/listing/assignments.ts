// Assignments as pieces: lists, matrices, single entries with indices in brackets or in their names, and symbols.
import { cached } from "../../common/lazy.js";
import { gatherIndexed, type IndexedEntry } from "./indexed.js";
import { symbolKey, type Numbers } from "./numbers.js";
import type { Assignment, Nested } from "./statements.js";
import type { Cell, Line, Pieces, Table, Vector } from "./types.js";

interface Target {
  readonly name: string;
  /** The text in the brackets after the name, split at the commas. */
  readonly subscripts: readonly string[];
  /** Whether a type or a keyword comes first, so that the brackets hold sizes. */
  readonly isDeclared: boolean;
}

const isCell = (value: Nested): value is Line => !Array.isArray(value);

function targetOf(text: string): Target | undefined {
  // A type after a colon, as in TypeScript and Rust, hides the name.
  const bare = text
    .replace(/(?<=(?<![\d.])[\p{L}_][\p{L}\d_]*)\s*:(?!:)\s*(?:readonly )?[&[\p{L}][^=:]*$/u, (type) =>
      /^[^[(]*[\])]/.test(type) ? type : "",
    )
    .replace(/["']/g, "");
  const match = /([\p{L}_][\p{L}\p{M}\d_]*(?:[*^]_?\d*)?)\s*((?:\[\[?[^[\]]*\]\]?|\([^()]*\))*)\s*$/u.exec(bare);
  if (!match) return undefined;
  return {
    name: match[1],
    subscripts: match[2]
      .split(/[[\](),]+/)
      .map((part) => part.trim())
      .filter(Boolean),
    isDeclared: /(?:::|\b(?:double|float|const|real\w*|static|auto|\w+_t))[\s\w]*$/.test(bare.slice(0, match.index)),
  };
}

/** The scalars that other formulas may name. A later definition does not replace an earlier one. */
export function symbolsIn(assignments: readonly Assignment[]): Map<string, string> {
  const symbols = new Map<string, string>();
  for (const { target: text, value } of assignments) {
    const target = targetOf(text);
    if (!target || !isCell(value)) continue;
    // In prose, words follow the formula.
    const formula = value.text.replace(/\s+(?:and|is|for|where|with|the|so|in|as)\b[^]*/, "");
    cached(symbols, symbolKey(target.name, target.subscripts.join()), () => formula);
  }
  return symbols;
}

export function piecesIn(assignments: readonly Assignment[], numbers: Numbers): Pieces {
  const vectors: Vector[] = [];
  const tables: Table[] = [];
  const entries: IndexedEntry[] = [];
  const named = new Map<string, { digits: string; cell: Line }[]>();
  const rowLists = new Map<string, Line[][]>();
  const isNumeric = (cells: readonly Line[]) =>
    cells.length > 0 && 2 * cells.filter(({ text }) => numbers.isNumber(text)).length >= cells.length;

  for (const { target: text, value } of assignments) {
    const target = targetOf(text);
    if (!target) continue;
    const { name, subscripts, isDeclared } = target;
    const indices = subscripts.map(Number);
    const [, stem, digits] = /^(.*?\D)_?(\d+(?:_\d+)?)$/u.exec(name) ?? [];
    if (isCell(value)) {
      if (subscripts.length > 0 && indices.every(Number.isInteger)) entries.push({ name, indices, cell: value });
      else if (stem && subscripts.length === 0)
        cached(named, stem.replace(/_$/, "").toLowerCase(), () => []).push({ digits, cell: value });
    } else if (value.every(isCell)) {
      if (!isNumeric(value)) continue;
      if (
        !isDeclared &&
        Number.isInteger(indices[0]) &&
        (subscripts.length === 2 || assignments.filter((other) => targetOf(other.target)?.name === name).length > 1)
      ) {
        entries.push(
          ...value.map((cell, j) => ({
            name: `${name}:`,
            indices: [indices[0], j + firstColumn(subscripts[1])],
            cell,
          })),
        );
        continue;
      }
      vectors.push({ name, cells: value });
      if (stem) cached(rowLists, stem, () => []).push([...value]);
    } else {
      const rows = unwrapped(value).map((row) => (isCell(row) ? [row] : row.filter(isCell)));
      if (!isNumeric(rows.flat())) continue;
      const isList = rows.length === 1 || rows.every(({ length }) => length === 1);
      if (isList && rows.flat().length > 1) vectors.push({ name, cells: rows.flat() });
      if (rows.length > 1 || rows[0].length === 1) tables.push({ name, rows });
    }
  }

  // Rows that have a name each, such as a2, a3 and a4. GSL gives the first as a scalar, a21.
  const fromRows = [...rowLists].flatMap(([name, rows]) => {
    const [first, ...others] = named.get(name.toLowerCase()) ?? [];
    const startsWithScalar = first?.digits === "21" && others.length === 0 && rows[0].length === 2;
    if (startsWithScalar) named.delete(name.toLowerCase());
    return startsWithScalar ? [{ name, rows: [[first.cell], ...rows] }] : rows.length > 2 ? [{ name, rows }] : [];
  });
  const changes = entries.filter(({ cell }) => numbers.isNumber(cell.text));
  const marked = (name: string, depth: number, cells: readonly Cell[]) => {
    const change = changes.find(
      (entry) => entry.name === name && entry.indices.length === depth && entry.cell.line >= cells[0]!.line,
    );
    return change ? cells.map((cell) => ({ ...cell!, changedOn: change.cell.line })) : cells;
  };
  /** A list of zeros whose entries follow only makes room for them. */
  const isRoom = (name: string, cells: readonly Cell[]) =>
    changes.some((entry) => entry.name === name) && cells.every((cell) => numbers.value(cell) === 0);

  for (const [name, members] of named) {
    // A helper such as s3 = sqrt(3) is no entry.
    if (
      !/^[a-e]$/.test(name) &&
      members.every(
        ({ digits, cell }) => Math.abs(numbers.value(cell) ** 2 - Number(digits)) < 1e-9 && Number(digits) > 1,
      )
    )
      continue;
    const isList =
      members.some(({ digits }) => digits.length === 1) ||
      members.every(({ digits }) => /^0\d$/.test(digits) || /^1\d$/.test(digits));
    entries.push(
      ...members.map(({ digits, cell }) => ({ name, indices: indicesIn(digits, isList && members.length > 1), cell })),
    );
  }
  const isRow = ({ cells }: Vector) => fromRows.some(({ rows }) => rows.some((row) => row[0] === cells[0]));
  const indexed = gatherIndexed(withRowsPlaced(entries), numbers);
  return {
    vectors: [
      ...vectors
        .filter((vector) => !isRow(vector) && !isRoom(vector.name, vector.cells))
        .map(({ name, cells }) => ({ name, cells: marked(name, 1, cells) })),
      ...indexed.vectors,
    ],
    tables: [
      ...tables
        .filter(({ name, rows }) => !isRoom(name, rows.flat()))
        .map(({ name, rows }) => ({ name, rows: rows.map((row) => (row.length > 0 ? marked(name, 2, row) : row)) })),
      ...fromRows,
      ...indexed.tables,
    ],
  };
}

/** C++ arrays take double braces. */
function unwrapped(list: readonly Nested[]): readonly Nested[] {
  const isWrapper = (items: Nested) => !isCell(items) && items.length === 1 && !isCell(items[0]);
  return isWrapper(list) && !(list[0] as Nested[]).every(isCell)
    ? unwrapped(list[0] as Nested[])
    : list.map((row) => (isWrapper(row) ? (row as Nested[])[0] : row));
}

/** Of a slice such as 1:3. NaN for a bare colon, which starts wherever the language does. */
function firstColumn(slice = ""): number {
  return parseInt(slice);
}

/** Rows assigned through a bare colon start at column 0 in Python, and at 1 in MATLAB and Julia. */
function withRowsPlaced(entries: readonly IndexedEntry[]): IndexedEntry[] {
  const rows = new Map<string, IndexedEntry[]>();
  for (const entry of entries)
    if (Number.isNaN(entry.indices[1])) cached(rows, `${entry.name}${entry.indices[0]}`, () => []).push(entry);
  const countsFromZero =
    entries.some(({ indices }) => indices.includes(0)) ||
    [...rows.values()].some(
      (row) => row[0].indices[0] === 1 && row.some(({ cell }) => Number(cell.text) !== 0) && row.length === 1,
    );
  return entries.map((entry) => {
    const { name, indices } = entry;
    const column = Number.isNaN(indices[1])
      ? rows.get(`${name}${indices[0]}`)!.indexOf(entry) + (countsFromZero ? 0 : 1)
      : undefined;
    return { ...entry, name: name.replace(/:$/, ""), indices: column === undefined ? indices : [indices[0], column] };
  });
}

/** a21 is row 2, column 1; a109 is row 10, column 9; a1110 is row 11, column 10. */
function indicesIn(digits: string, isList: boolean): number[] {
  if (digits.includes("_")) return digits.split("_").map(Number);
  if (isList || digits.length === 1) return [Number(digits)];
  const cut = Math.ceil(digits.length / 2);
  return [Number(digits.slice(0, cut)), Number(digits.slice(cut))];
}
