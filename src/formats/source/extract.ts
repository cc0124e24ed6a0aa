// The first stage in reading source code: every constant scalar, list and matrix, with its place. Nothing is run.
import { sortedBy } from "../../common/arrays.js";
import { limits } from "../../common/limits.js";
import { formulaPieces } from "./formulas.js";
import type { Language } from "./languages.js";
import { numberedPieces } from "./numbered.js";
import { type Piece, byPowers, pieceOf, slotsFor } from "./piece.js";
import { type Binding, Scope } from "./scope.js";
import { definitionsIn } from "./statements.js";
import { stepPieces } from "./steps.js";
import { Term, sourcesOf } from "./terms.js";
import { type Comment, tokenTree } from "./tokens.js";
import { List, type Value, flattened, isMatrix, mapList } from "./values.js";

export interface Constants {
  readonly pieces: readonly Piece[];
  readonly scalars: readonly (Binding & { readonly value: Term })[];
  readonly comments: readonly Comment[];
  readonly language: Language;
}

/** Indices that were written count from the language's first, unless there is a zero among them. */
function rowsOf(list: List, base: number): Value[][] {
  const rows = isMatrix(list)
    ? Array.from(list.items, (row, i) =>
        row instanceof List ? row : new List(i in list.items && row !== "" ? [row] : []),
      )
    : [list];
  const shift = 0 in list.items || rows.some(({ items, isSparse }) => isSparse && 0 in items) ? 0 : base;
  return rows
    .slice(list.isSparse && isMatrix(list) ? shift : 0)
    .map(({ items, isSparse }) => items.slice(isSparse ? shift : 0));
}

/** Entries that were set again are a correction if they are few, and otherwise another method. */
function withCorrections(bindings: readonly Binding[], base: number): Binding[] {
  const size = (list: List) => flattened(list).filter((item) => item instanceof Term && item.op === "written").length;
  function merge(old: List, later: List): void {
    later.items.forEach((item, k) => {
      const place = old.isSparse ? k : k - base;
      if (item instanceof List && old.items[place] instanceof List) merge(old.items[place], item);
      else old.items[place] = item;
    });
  }
  return bindings.filter(({ value }) => {
    if (!(value instanceof List && value.replaces && 2 * size(value) <= size(value.replaces))) return true;
    merge(value.replaces, value);
    return false;
  });
}

function listPieces({ name, value, scope, line }: Binding, base: number): Piece[] {
  if (!(value instanceof List) || value.items.length === 0) return [];
  const { items, isSparse, changedOn } = value;
  const inner = items.filter((item) => item instanceof List);
  // C++ doubles its braces.
  if (items.length === 1 && inner.length === 1 && (isMatrix(inner[0]) || inner[0].items.length > 1))
    return listPieces({ name, value: inner[0], scope, line }, base);
  const isWrapped =
    inner.length > 0 &&
    inner.every((row) => row.items.length === 1 && row.items[0] instanceof List && !isMatrix(row.items[0]));
  if (isWrapped)
    return listPieces(
      { name, value: mapList(value, (row) => (row instanceof List ? row.items[0] : row)), scope, line },
      base,
    );
  const others = items.filter((item) => !(item instanceof List) && item !== "");
  if (
    inner.some(isMatrix) ||
    (inner.length > 0 && others.length > 0 && !(items[0] instanceof Term && others.length === 1))
  ) {
    const label = items.find((item) => typeof item === "string");
    const record = Object.assign(new Scope(scope, "group", label ?? name, line), { lastLine: line });
    return Array.from(items).flatMap((item) => {
      if (item instanceof Term) record.bind("", item, line);
      return listPieces(
        {
          name: "",
          value: item,
          scope: record,
          line: sourcesOf(flattened(item).filter((own) => own instanceof Term))[0]?.spot?.line ?? line,
        },
        base,
      );
    });
  }
  const given = rowsOf(value, base);
  const powers = inner.length === 0 ? byPowers(given[0]) : undefined;
  const rows = powers ?? (given.length <= limits.stages + 5 ? slotsFor(given, line) : undefined);
  rows?.forEach((row, i) =>
    row.forEach((slot, j) => {
      if (slot?.op === "written" && name)
        slot.text ||= `${name}${subscriptText(inner.length > 0 ? [i, j] : [j], base)}`;
    }),
  );
  return rows
    ? [pieceOf({ name, scope, rows, isTable: inner.length > 0 || powers !== undefined, isSparse, changedOn }, line)]
    : [];
}

const subscriptText = (indices: readonly number[], base: number) =>
  base === 0 ? indices.map((k) => `[${k}]`).join("") : `[${indices.map((k) => k + 1).join()}]`;

export function constantsIn(text: string, language: Language): Constants {
  const { tokens, comments } = tokenTree(text, language);
  const definitions = definitionsIn(tokens, language);
  const bindings = withCorrections(definitions.bindings, language.base);
  const pieces = [
    ...bindings.flatMap((binding) => listPieces(binding, language.base)),
    ...numberedPieces(bindings),
    ...stepPieces(definitions),
    ...formulaPieces(definitions),
  ];
  const scalars = definitions.bindings.filter(
    (binding): binding is Constants["scalars"][number] => binding.value instanceof Term,
  );
  return { pieces: sortedBy(pieces, ({ line }) => line), scalars, comments, language };
}
