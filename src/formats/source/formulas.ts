// The weights in one formula, such as a difference quotient or the sum in an Adams method.
import { maximum } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { lastPart } from "./references.js";
import { type Piece, pieceOf, type Slot } from "./piece.js";
import { type Call, type Definitions, STEP_NAME } from "./scope.js";
import { sourcesOf, Term, terms, withUnwrittenFactor, ZERO_TERM } from "./terms.js";
import { keyOf, Sum, withPower } from "./values.js";

/** What a symbol is one of, and how far along. */
function placeOf(symbol: string, calls: readonly Call[]): { of: string; offset: number | undefined } {
  const call = symbol.startsWith("#") ? calls[parseInt(symbol.slice(1))] : undefined;
  if (call) {
    const shifts = call.args.flatMap((arg) => (arg instanceof Sum ? arg.monomials.slice(1) : []));
    const isShift = shifts.length === 1 && shifts[0].powers.size === 1;
    return { of: call.callee, offset: shifts.length === 0 ? 0 : isShift ? shifts[0].factor.value : undefined };
  }
  const [name, moves = "0"] = symbol.split("@");
  const offsets = moves.split(",").map(Number);
  const axis = Math.max(0, offsets.findIndex(Boolean));
  return {
    of: name,
    offset: offsets.filter(Boolean).length > 1 ? undefined : offsets[axis] + (offsets[axis] && axis * 1000),
  };
}

/** What is said of a formula whose terms are multiplied by the step size. */
export const STEPPED = "times the step";
export const QUOTIENT = "finite difference";
const MOST_POINTS = 25;

/** Weights of shifted values, by their offsets with zeros in the gaps. Nothing, unless they lie evenly along one axis. */
export function byOffsets(
  found: readonly { offset: number | undefined; factor: Term }[],
): { row: Slot[]; first: number } | undefined {
  const offsets = found.map(({ offset }) => offset ?? NaN);
  const axes = new Set(offsets.flatMap((offset) => (offset === 0 ? [] : Math.round(offset / 1000))));
  const along = offsets.map((offset) => offset - 1000 * Math.round(offset / 1000));
  const first = Math.min(...along);
  if (axes.size !== 1 || !along.every((offset) => Number.isInteger(offset - first) && offset - first < MOST_POINTS))
    return undefined;
  const row: Slot[] = [];
  along.forEach((offset, k) => (row[offset - first] = terms.add(row[offset - first] ?? ZERO_TERM, found[k].factor)));
  return { row: Array.from(row), first };
}

/** A centred first difference has no middle term. */
export function withMiddle(row: readonly Term[]): Slot[] {
  const half = row.length / 2;
  const opposite = row.filter(({ value }, k) => value === -row.at(-1 - k)!.value).length;
  return Number.isInteger(half) && opposite >= Math.max(2, row.length - 2)
    ? row.toSpliced(half, 0, ZERO_TERM)
    : [...row];
}

export function formulaPieces({ bindings, calls }: Definitions): Piece[] {
  return bindings.flatMap(({ name, value, scope, line }) => {
    if (!(value instanceof Sum) || value.monomials.length < 2) return [];
    const shifted = new Map<string, { offset: number | undefined; factor: Term }[]>();
    // Values with names of their own, such as f0, f1 and f2, stand in their order. They are kept by what multiplies them.
    const [slopes, values] = [new Map<string, Term[]>(), new Map<string, Term[]>()];
    let isQuotient = false;
    const sources = value.monomials.map(({ factor }) => sourcesOf([factor]));
    for (const [k, { powers, factor: given }] of value.monomials.entries()) {
      const hasOwn = sources[k].some((source) => !sources.every((own) => own.includes(source)));
      const factor = hasOwn ? given : withUnwrittenFactor(given, line);
      for (const [symbol, power] of powers) {
        const isStep = STEP_NAME.test(lastPart(symbol));
        isQuotient ||= isStep && power < 0;
        if (power !== 1 || isStep) continue;
        const [{ of, offset }, rest] = [placeOf(symbol, calls), keyOf(withPower(powers, symbol, -1))];
        cached(shifted, `${of} ${rest}`, () => []).push({ offset, factor });
        cached(STEP_NAME.test(lastPart(rest)) ? slopes : values, rest, () => []).push(factor);
      }
    }
    const rows = [...shifted.values()].flatMap((found) =>
      [found.length > 1 ? byOffsets(found) : undefined].filter((row) => row !== undefined),
    );
    const longest = maximum(
      rows.map(({ row }) => row.length),
      1,
    );
    const inOrder = [
      ...[...slopes.values()].filter(({ length }) => length > longest),
      ...[...values.values()]
        .filter(({ length }) => rows.length === 0 && length > 3 && length === value.monomials.length)
        .map(withMiddle),
    ];
    const words = slopes.size > 0 ? STEPPED : isQuotient && rows.length > 0 ? QUOTIENT : undefined;
    return (inOrder.length > 0 ? inOrder.map((row) => ({ row, first: undefined })) : rows).map(({ row, first }) =>
      pieceOf(
        {
          name,
          scope,
          rows: [row],
          isTable: false,
          isSparse: false,
          origin: "formula",
          words,
          firstOffset: first,
          isOfCalls: value.monomials.every(({ powers }) => keyOf(powers).includes("#")),
        },
        line,
      ),
    );
  });
}
