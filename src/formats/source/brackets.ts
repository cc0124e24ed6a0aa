// What stands between brackets: a list, a matrix, a record, or the arguments of a call.
import { tabulate } from "../../common/arrays.js";
import type { Language } from "./languages.js";
import type { Arguments } from "./library.js";
import { Scope } from "./scope.js";
import { copyOf } from "./subscripts.js";
import { Term, ZERO_TERM } from "./terms.js";
import {
  endsValue,
  isGroup,
  isSign,
  isWord,
  splitAt,
  splitAtCommas,
  type Spot,
  type Token,
  withoutBreaks,
} from "./tokens.js";
import { flattened, isMatrix, List, LONGEST_LIST, mapList, Sum, type Value, wholeOf } from "./values.js";

/** The part of an expression's reader that is needed here. */
interface Reader {
  whole(tokens: readonly Token[], scope: Scope, name?: string): Value;
}

interface Blocks {
  readonly language: Language;
  block(group: Token, scope: Scope): void;
}

/** A file is walked twice, and what stands in one place must be one term. */
const writtenAt = new WeakMap<Spot, Term>();

export function written(value: Value, spot: Spot, name = ""): Value {
  if (!(value instanceof Term) || value.op === "written" || value === ZERO_TERM) return value;
  if (writtenAt.get(spot)?.value !== value.value) writtenAt.set(spot, new Term("written", [value], name, spot));
  return writtenAt.get(spot);
}

/** The key and the tokens of its value, in `key = value`, `key: value`, `"key" => value` or `.key = value`. */
function keyed(tokens: readonly Token[]): { key: Token; rest: readonly Token[] } | undefined {
  const [key, sign] = tokens.slice(Number(isSign(tokens[0], ".", ":")));
  const isKey = key && key.kind !== "sign" && key.kind !== "group" && isSign(sign, "=", ":", "=>", "->", ":=");
  return isKey ? { key, rest: tokens.slice(tokens.indexOf(sign) + 1) } : undefined;
}

/** Whether braces hold values, and not statements. */
export function isData({ items }: Token): boolean {
  if (items.some((token) => isSign(token, ";", "<-") || isWord(token, /^(?:return|if|for|while|let|case|fn)$/)))
    return false;
  const parts = splitAtCommas(items);
  const holdsFunction =
    parts.length === 1 &&
    isGroup(parts[0].at(-1), "{") &&
    !parts[0].some((token) => isSign(token, "=>")) &&
    !isSign(parts[0][1], ":") &&
    !isData(parts[0].at(-1)!);
  return !holdsFunction && parts.every((part) => isSign(part[0], ".") || !part.some((token) => isSign(token, "=")));
}

export interface CallArguments extends Arguments {
  /** Records the lists among them, for a call that is not folded. */
  keep(): void;
  /** A list that was made of them, with each at the place where it is written. */
  placed(list: List): List;
}

export function argumentsIn(group: Token, reader: Reader, scope: Scope): CallArguments {
  const spots = new Map<Value, Token>();
  const [positional, named, found] = [[] as Value[], new Map<string, Value>(), [] as [string, Value, number][]];
  const isBlock = group.items.some((token) => isSign(token, "=>") && token !== group.items[1]);
  for (const tokens of splitAt(withoutBreaks(group.items), (token) => isSign(token, ",", ";")).filter(
    ({ length }) => length > 0,
  )) {
    const { key, rest = tokens } = (!isBlock && keyed(tokens)) || {};
    const value = reader.whole(rest, scope, key?.text);
    spots.set(value, rest[0]);
    if (key) named.set(key.text, value);
    else positional.push(value);
    // An argument that is a plain name says what the value is for.
    const name =
      key?.text ?? (value instanceof List && rest.every(({ kind }) => kind !== "group") ? rest.at(-1)!.text : "");
    if (rest.length > 0 && (key || !(value instanceof Sum)))
      found.push([name, key ? written(value, rest[0], name) : value, rest[0].line]);
  }
  scope.lastLine = group.lastLine;
  return {
    positional,
    named,
    keep: () => found.forEach(([name, value, line]) => scope.bind(name, value, line)),
    placed: (list) =>
      list.items.some((item) => item instanceof Term && spots.has(item))
        ? mapList(list, (item) => (spots.get(item) ? written(item, spots.get(item)!) : item))
        : list,
  };
}

/** As in MATLAB: `1 -2` is two entries, and `1 - 2` is one. */
function splitAtSpaces(tokens: readonly Token[]): Token[][] {
  const parts: Token[][] = [];
  tokens.forEach((token, k) => {
    const startsValue =
      token.kind !== "sign" || isSign(token, "√") || (isSign(token, "+", "-") && tokens[k + 1]?.isSpaced === false);
    if (k === 0 || (token.isSpaced && startsValue && endsValue(tokens[k - 1]))) parts.push([]);
    parts.at(-1)!.push(token);
  });
  return parts;
}

function rowsIn({ items, text }: Token, language: Language): Token[][][] {
  const hasCommas =
    items.some((token) => isSign(token, ",")) || (text === "{" && !items.some((token) => token.kind === "break"));
  if (!language.hasMatrices || text === "(" || items.some((token) => isWord(token, /^for$/)))
    return splitAt(items, (token) => isSign(token, ";"))
      .map(splitAtCommas)
      .filter((row) => row.length > 0);
  const goesOn = (k: number) =>
    language.name !== "MATLAB" &&
    (items[k - 1]?.kind === "sign" || isSign(items[k + 1], ",") || items[k - 1]?.kind === "break");
  return splitAt(items, (token, k) => isSign(token, ";") || (token.kind === "break" && !goesOn(k)))
    .map((row) =>
      splitAtCommas(row).flatMap((cell) =>
        hasCommas && (language.name === "Julia" || text === "{") && language.name !== "MATLAB"
          ? [cell]
          : splitAtSpaces(cell),
      ),
    )
    .filter((row) => row.length > 0);
}

const isJuliaRow = (token: Token) =>
  isSign(token, ";") || (isGroup(token, "[") && !token.items.some((own) => isSign(own, ",", ";")));

export function listIn(given: Token, reader: Reader, scope: Scope, blocks: Blocks, name: string): Value {
  const { language } = blocks;
  const inside = withoutBreaks(given.items);
  const isFortranList = isSign(inside[0], "/") && isSign(inside.at(-1), "/");
  const items = isFortranList ? inside.slice(1, -1) : given.items;
  const typed = language.name === "Fortran" ? items.findIndex((token) => isSign(token, "::")) : -1;
  const group = { ...given, items: items.slice(typed + 1) };
  if (
    group.text === "{" &&
    !isData(group) &&
    language.blocks === "braces" &&
    !inside.some((token) => isSign(token, ":"))
  ) {
    blocks.block(group, new Scope(scope, "unit", name, group.line));
    return undefined;
  }
  const parts = splitAtCommas(group.items);
  const keys = parts.map(keyed);
  if (keys.length > 0 && keys.every((own) => own?.key.kind === "number") && group.text === "{") {
    const list = new List([], true);
    for (const { key, rest } of keys.map((own) => own!))
      if (key.isWhole && Number(key.text) <= LONGEST_LIST)
        list.items[Number(key.text)] = written(reader.whole(rest, scope), rest[0] ?? key);
    return list;
  }
  if (keys.some((own, k) => own && own.key.kind !== "number" && (group.text === "{" || !isSign(parts[k][1], ":")))) {
    argumentsIn(group, reader, new Scope(scope, "group", name, group.line)).keep();
    return undefined;
  }
  if (group.text === "(" && !isFortranList && !group.items.some((token) => isSign(token, ",")))
    return inside.length === 0 ? new List([]) : reader.whole(inside, scope, name);

  const rows = rowsIn(group, language).map((row) =>
    row.map((cell) => written(reader.whole(cell, scope, name), cell[0])),
  );
  if (language.name === "Rust" && rows.length === 2 && rows.every(({ length }) => length === 1)) {
    const times = wholeOf(rows[1][0]);
    return times === undefined || times > LONGEST_LIST
      ? new List([], true)
      : copyOf(new List(tabulate(times, () => rows[0][0])));
  }
  if (inside.some((token) => isWord(token, /^for$/)))
    return rows.length === 1 && rows[0].length === 1 ? rows[0][0] : undefined;
  const joins =
    language.name === "Fortran" ||
    (language.name === "MATLAB" && group.text === "[") ||
    (language.name === "Julia" && parts.length < 2 && inside.length > 1 && rows.flat().length > 1);
  if (rows.length < 2 && !joins) return new List(rows[0] ?? []);
  const joined = rows.flatMap((row) =>
    row.length === 1 && isMatrix(row[0])
      ? row[0].items
      : row.some(isMatrix)
        ? [undefined]
        : [new List(row.flatMap(flattened))],
  );
  const isColumn =
    joined.length === 1 ||
    (language.name === "Julia" && !inside.every(isJuliaRow) ? rows : joined.map(flattened)).every(
      ({ length }) => length === 1,
    );
  return isColumn && !rows.flat().some(isMatrix) ? new List(joined.flatMap(flattened)) : new List(joined);
}
