// The weights in one formula, such as a difference quotient or the sum in an Adams method.
import { maximum } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { lastPart } from "./expression.js";
import { type Piece, pieceOf, type Slot } from "./piece.js";
import { type Call, type Definitions, STEP_NAME } from "./scope.js";
import { Term, terms, ZERO_TERM } from "./terms.js";
import { keyOf, Sum, withPower } from "./values.js";

/** What a symbol is one of, and how far along. */
function placeOf(symbol: string, calls: readonly Call[]): { of: string; offset: number | undefined } {
  const call = symbol.startsWith("#") ? calls[Number(symbol.slice(1))] : undefined;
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

const MOST_POINTS = 25;

/** Weights of shifted values, by their offsets with zeros in the gaps. Nothing, unless they lie evenly along one axis. */
function byOffsets(found: readonly { offset: number | undefined; factor: Term }[]): Slot[] | undefined {
  const offsets = found.map(({ offset }) => offset ?? NaN);
  const axes = new Set(offsets.flatMap((offset) => (offset === 0 ? [] : Math.round(offset / 1000))));
  const along = offsets.map((offset) => offset - 1000 * Math.round(offset / 1000));
  const first = Math.min(...along);
  if (axes.size !== 1 || !along.every((offset) => Number.isInteger(offset - first) && offset - first < MOST_POINTS))
    return undefined;
  const row: Slot[] = [];
  along.forEach((offset, k) => (row[offset - first] = terms.add(row[offset - first] ?? ZERO_TERM, found[k].factor)));
  return Array.from(row);
}

export function formulaPieces({ bindings, calls }: Definitions): Piece[] {
  return bindings.flatMap(({ name, value, scope, line }) => {
    if (!(value instanceof Sum) || value.monomials.length < 2) return [];
    const shifted = new Map<string, { offset: number | undefined; factor: Term }[]>();
    const stepped = new Map<string, Term[]>();
    for (const { powers, factor } of value.monomials) {
      for (const [symbol, power] of powers) {
        const [{ of, offset }, rest] = [placeOf(symbol, calls), keyOf(withPower(powers, symbol, -1))];
        if (power === 1) cached(shifted, `${of} ${rest}`, () => []).push({ offset, factor });
        // Slopes with names of their own, such as f0, f1 and f2, stand in their order.
        if (power === 1 && powers.size === 2 && STEP_NAME.test(lastPart(rest)))
          cached(stepped, rest, () => []).push(factor);
      }
    }
    const rows = [...shifted.values()].flatMap((found) =>
      [found.length > 1 ? byOffsets(found) : undefined].filter((row) => row !== undefined),
    );
    const longer = [...stepped.values()].filter(
      ({ length }) =>
        length >
        maximum(
          rows.map((row) => row.length),
          1,
        ),
    );
    return (longer.length > 0 ? longer : rows).map((row) =>
      pieceOf({ name, scope, rows: [row], isTable: false, isSparse: false, origin: "formula" }, line),
    );
  });
}
