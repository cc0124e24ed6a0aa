// The conditions on the shares of a splitting: each Lyndon word has the coefficient in the product of the flows that it
// has in the true flow. Unlike those of trees, these conditions are independent, so their count is evidence.
import { factorial } from "../algebra/integers.js";
import { range, tabulate, total } from "../common/arrays.js";
import type { Term } from "../formats/source/terms.js";
import type { Conditions } from "./conditions.js";

const HIGHEST_ORDER = 7;

const LYNDON_WORDS = range(1, HIGHEST_ORDER + 1).map((length) =>
  tabulate(2 ** length, (bits) => bits.toString(2).padStart(length, "0"))
    .filter((word) => range(1, length).every((k) => word < word.slice(k) + word.slice(0, k)))
    .map((word) => [...word].map(Number)),
);

/** The independent conditions of each order on a symmetric composition of steps of order 2. */
const COMPOSITION_WORTH = [1, 0, 1, 0, 2, 0, 4];

/** The shares belong to the two letters in turn. */
function coefficientOf(word: readonly number[], shares: readonly number[]): number {
  const prefixes = [1, ...word.map(() => 0)];
  shares.forEach((share, k) => {
    for (let end = word.length; end > 0; end--)
      for (let start = end - 1, power = 1; start >= 0 && word[start] === k % 2; start--)
        prefixes[end] += prefixes[start] * (power *= share / (end - start));
  });
  return prefixes.at(-1)!;
}

export function shareConditions(first: readonly Term[], second: readonly Term[], isComposition: boolean): Conditions {
  const slots = first.flatMap((share, k) => (k < second.length ? [share, second[k]] : share));
  const moves = slots.filter(({ value }) => value !== 0);
  const isSymmetric = moves.every(({ value }, k) => value === moves.at(-1 - k)!.value);
  const size = total(slots.map(({ value }) => 1 + Math.abs(value)));
  return {
    slots,
    level(valueOf, k) {
      const [words, shares] = [LYNDON_WORDS.at(k), slots.map(valueOf)];
      const density = Number(factorial(k + 1));
      return (
        words && {
          residuals: words.map((word) => coefficientOf(word, shares) * density - 1),
          scales: words.map(() => size * density),
          worth: isComposition ? COMPOSITION_WORTH[k] : isSymmetric && k % 2 === 1 ? 0.5 : undefined,
        }
      );
    },
  };
}
