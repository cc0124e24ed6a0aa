// Reading and writing the entries of lists.
import { range } from "../../common/arrays.js";
import { ZERO_TERM } from "./terms.js";
import { flattened, isMatrix, List, LONGEST_LIST, mapList, type Value } from "./values.js";

/** One index, or a run of them with its end left out. A negative one counts from the end. */
export type Subscript =
  | { readonly kind: "index"; readonly index: number; readonly fromEnd?: boolean }
  | { readonly kind: "run"; readonly from?: Subscript; readonly to?: Subscript }
  /** The variable of a loop, plus an offset. With none it stands for every entry. */
  | { readonly kind: "moving"; readonly offset: number; readonly text?: string; readonly first?: number }
  | { readonly kind: "unknown"; readonly text: string };

/** The places in `items` that a subscript picks. `length` is that of a run with no end, where the list does not say. */
function placesOf(list: List, subscript: Subscript, base: number, length?: number): number | number[] | undefined {
  const placeOf = (own: Subscript | undefined, otherwise: number) =>
    own === undefined
      ? otherwise
      : own.kind !== "index"
        ? NaN
        : own.index + (own.fromEnd ? list.items.length : list.isSparse ? 0 : -base);
  const isFit = (place: number) => place >= 0 && place <= LONGEST_LIST;
  if (subscript.kind === "index") return [placeOf(subscript, 0)].find(isFit);
  if (subscript.kind === "unknown" || (subscript.kind === "moving" && subscript.offset !== 0)) return undefined;
  const run = subscript.kind === "run" ? subscript : undefined;
  const first =
    subscript.kind === "moving" && subscript.first !== undefined
      ? ({ kind: "index", index: subscript.first } as const)
      : run?.from;
  const from = placeOf(first, list.isSparse && !(0 in list.items) ? base : 0);
  const to = placeOf(run?.to, length === undefined ? list.items.length : from + length);
  return isFit(from) && isFit(to) ? range(from, to) : undefined;
}

/** A row or a column is held as a plain list, so of its two subscripts one says nothing. */
function fitted(list: List, subscripts: readonly Subscript[], base: number): readonly Subscript[] {
  if (subscripts.length !== 2 || list.items.length === 0 || isMatrix(list)) return subscripts;
  const isFirst = (own: Subscript) => own.kind === "index" && own.index === base;
  return [subscripts[isFirst(subscripts[0]) || (subscripts[0].kind === "run" && !isFirst(subscripts[1])) ? 1 : 0]];
}

export function entryAt(value: Value, subscripts: readonly Subscript[], base: number): Value {
  if (subscripts.length === 0) return value;
  if (!(value instanceof List)) return undefined;
  const [first, ...rest] = fitted(value, subscripts, base);
  const places = placesOf(value, first, base);
  if (!Array.isArray(places)) return places === undefined ? undefined : entryAt(value.items[places], rest, base);
  const within = places.filter((k) => value.isSparse || k < value.items.length);
  return new List(within.map((k) => (k in value.items ? entryAt(value.items[k], rest, base) : ZERO_TERM)));
}

export const copyOf = (list: List): List => mapList(list, (item) => (item instanceof List ? copyOf(item) : item));

/** Returns whether the store could be followed. */
export function store(list: List, subscripts: readonly Subscript[], value: Value, base: number): boolean {
  const [first, ...rest] = fitted(list, subscripts, base);
  const isDiagonal = first.kind === "moving" && rest[0]?.kind === "moving" && first.text === rest[0].text;
  const runs = subscripts.filter(({ kind }) => kind !== "index").length;
  const spread = value instanceof List && (runs === 1 || isMatrix(value));
  const given = spread
    ? runs === 1 && rest.length > 0
      ? flattened(value)
      : value.items.slice(value.isSparse && !(0 in value.items) ? base : 0)
    : undefined;
  const places = placesOf(list, first, base, given?.length);
  if (places === undefined) return false;
  return [places].flat().every((place, k) => {
    const own = given && Array.isArray(places) ? given[k] : value;
    if (!list.isSparse)
      for (let gap = list.items.length; gap < place; gap++)
        list.items[gap] = rest.length > 0 ? new List([]) : ZERO_TERM;
    if (rest.length === 0) list.items[place] = own instanceof List ? copyOf(own) : own;
    else if (!(list.items[place] instanceof List)) list.items[place] = new List([], list.isSparse);
    const inner = isDiagonal ? [{ kind: "index", index: place + (list.isSparse ? 0 : base) } as const] : rest;
    return rest.length === 0 || store(list.items[place] as List, inner, own, base);
  });
}
