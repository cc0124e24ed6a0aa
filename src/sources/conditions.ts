// Order conditions in doubles, on terms. They only choose among readings and trace slips. The verdict is the exact checker's.
import { maximum, range, sortedBy, total } from "../common/arrays.js";
import type { Slot } from "../formats/source/piece.js";
import { termsIn, valuation, type Valuation } from "../formats/source/terms.js";

/** Conditions that stand or fall together, such as those of one order. */
export interface Level {
  readonly residuals: readonly number[];
  /** How much each magnifies the rounding of the entries. */
  readonly scales: readonly number[];
  /** How many of them are independent, if not all. */
  readonly worth?: number;
}

export interface Conditions {
  /** All that they depend on. */
  readonly slots: readonly Slot[];
  /** Counted from 0. Nothing, past the last. */
  level(valueOf: Valuation, k: number): Level | undefined;
  /** Set if there is one level, whose conditions each count by themselves. */
  readonly areSeparate?: boolean;
}

export interface Outcome {
  /** The levels that hold, and the conditions in them. */
  readonly order: number;
  readonly met: number;
  /** Of separate conditions. */
  readonly missed: number;
  /** The condition that fails worst in the first level that does not hold. */
  readonly worst?: number;
  /** The largest relative residual among those that hold. */
  readonly noise: number;
}

/** Past this, rounding could explain any residual. */
const WIDEST_TOLERANCE = 0.05;

export function outcomeOf(conditions: Conditions, valueOf: Valuation, tolerance: number): Outcome {
  let [met, noise] = [0, 0];
  for (let order = 0; ; order++) {
    const level = conditions.level(valueOf, order);
    if (!level || tolerance * maximum(level.scales) > WIDEST_TOLERANCE * (order + 1))
      return { order, met, missed: 0, noise };
    const misses = level.residuals.map((residual, k) =>
      Number.isNaN(residual) ? Infinity : Math.abs(residual) / level.scales[k],
    );
    const held = misses.filter((miss) => miss <= tolerance);
    const missed = misses.length - held.length;
    if (missed === 0 || conditions.areSeparate)
      [met, noise] = [met + (level.worth ?? held.length), maximum(held, noise)];
    if (missed > 0)
      return { order, met, missed: conditions.areSeparate ? missed : 0, worst: misses.indexOf(maximum(misses)), noise };
  }
}

/** Partial credit for the first levels, so that a method with a wrong entry is still known by its looks. */
export function closenessOf(conditions: Conditions, valueOf: Valuation): number {
  const levels = range(0, 4).flatMap((k) => conditions.level(valueOf, k) ?? []);
  return total(
    levels.map(
      ({ residuals }) =>
        total(residuals.map((residual) => 1 / (1 + 20 * Math.abs(residual)) || 0)) /
        (conditions.areSeparate ? 1 : residuals.length),
    ),
  );
}

/** Each pair must be equal. */
export function equalities(
  slots: readonly Slot[],
  pairsAt: (valueOf: Valuation) => readonly (readonly [number, number])[],
): Conditions {
  return {
    slots,
    areSeparate: true,
    level(valueOf, k) {
      const pairs = k === 0 ? pairsAt(valueOf) : [];
      return pairs.length === 0
        ? undefined
        : { residuals: pairs.map(([a, b]) => a - b), scales: pairs.map(([, b]) => 4 + Math.abs(b)) };
    },
  };
}

export const AS_WRITTEN = valuation(new Map());
export const numbersOf = (slots: readonly Slot[], valueOf = AS_WRITTEN) =>
  Array.from(slots, (slot) => (slot ? valueOf(slot) : 0));

/** What doubles can resolve, and what tables with more digits printed than are right still reach. */
export const [FINEST_TOLERANCE, USUAL_TOLERANCE] = [2e-14, 2e-9];

/** The unit in the last place of the typical decimal, or zero if none looks rounded. */
export function roundingIn(slots: readonly Slot[]): number {
  const decimals = termsIn(slots).flatMap(({ op, text, value }) =>
    op === "number" && !Number.isInteger(value) ? { value, ...digitsIn(text) } : [],
  );
  const longest = maximum(decimals.map(({ digits }) => digits));
  // As 0.875 is 7/8.
  const isRound = ({ value, digits }: (typeof decimals)[number]) =>
    digits < 3 || Number.isInteger(Number((value * 3200).toFixed(6)));
  const long = decimals.filter(({ digits }) => 2 * digits > longest);
  // One odd decimal among fractions is more likely a slip than a sign that all is rounded.
  const mayBeOdd = Number(termsIn(slots).filter(({ op }) => op === "/").length > 5);
  if (longest < 3 || (longest < 6 && decimals.filter((own) => !isRound(own)).length <= mayBeOdd)) return 0;
  return 10 ** -sortedBy(long, ({ places }) => places)[long.length >> 1].places;
}

export function digitsIn(text: string): { digits: number; places: number } {
  const [mantissa, exponent = "0"] = text.toLowerCase().split("e");
  return {
    digits: mantissa.replace(/\D/g, "").replace(/^0+/, "").length,
    places: (mantissa.split(".")[1]?.length ?? 0) - Number(exponent),
  };
}

export const toleranceFor = (slots: readonly Slot[]) => Math.max(USUAL_TOLERANCE, roundingIn(slots));
