// The first stage in reading source code: every constant scalar, list and matrix, with its place. Nothing is run.
import { sortedBy } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import { formulaPieces } from "./formulas.js";
import type { Language } from "./languages.js";
import { numberedPieces } from "./numbered.js";
import { type Piece, type Slot, byPowers, pieceOf, reachOf, slotsFor, slotsOf } from "./piece.js";
import { type Binding, Scope } from "./scope.js";
import { definitionsIn } from "./statements.js";
import { stepPieces } from "./steps.js";
import { Term, ZERO_TERM, sourcesOf } from "./terms.js";
import { type Comment, isSign, type Token, tokenTree } from "./tokens.js";
import { List, type Value, flattened, isMatrix, mapList } from "./values.js";

export interface Constants {
  readonly pieces: readonly Piece[];
  readonly scalars: readonly (Binding & { readonly value: Term })[];
  readonly comments: readonly Comment[];
  /** The names that follow a minus sign somewhere. Such a constant may be defined without its sign. */
  readonly subtracted: ReadonlySet<string>;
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

function subtractedIn(tokens: readonly Token[], found = new Set<string>()): Set<string> {
  tokens.forEach((token, k) => {
    // It may be one of the first factors of the term.
    for (let j = k + 1; isSign(token, "-", "-=") && j < k + 6 && tokens[j]?.kind === "name"; j += 2) {
      found.add(tokens[j].text);
      if (!isSign(tokens[j + 1], "*", ".*", ".")) break;
    }
    subtractedIn(token.items, found);
  });
  return found;
}

/** Of pieces with the very same entries, the one that stands where those are written counts. Others near it go. */
function withAliasesMarked(pieces: readonly Piece[]): Piece[] {
  const ids = new Map<Slot, number>();
  const alike = new Map<string, Piece[]>();
  for (const piece of pieces) {
    const slots = slotsOf(piece).filter((slot) => slot && slot !== ZERO_TERM);
    const isOwn = piece.origin !== "data" || slots.length < 2;
    const key = isOwn
      ? `${alike.size}`
      : `${piece.isTable} ${piece.rows.map(reachOf).join()} ${slots.map((slot) => cached(ids, slot, () => ids.size)).join()}`;
    cached(alike, key, () => []).push(piece);
  }
  return [...alike.values()].flatMap((same) => {
    const [first, ...others] = sortedBy(same, ({ line, name }) => line + Number(name === ""));
    const again = others.filter(
      ({ scope, name, line }) =>
        scope === first.scope &&
        name === first.name &&
        sourcesOf(slotsOf(first)).every(({ spot }) => spot!.line < first.line) &&
        line > first.line,
    );
    const far = others.filter(
      ({ scope }) => scope !== first.scope && !(first.scope.parent && scope.chain.includes(first.scope)),
    );
    // A list of named constants may be all that puts them in a group.
    const near = others.filter(
      (other) =>
        !far.includes(other) && first.isSparse && !other.isSparse && other.name !== "" && other.name !== first.name,
    );
    return [first, ...again, ...[...far, ...near].map((other) => ({ ...other, isAlias: true }))];
  });
}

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
  return {
    pieces: sortedBy(withAliasesMarked(pieces), ({ line }) => line),
    scalars,
    comments,
    subtracted: subtractedIn(tokens),
    language,
  };
}
