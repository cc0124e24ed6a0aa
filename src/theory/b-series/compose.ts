// The group of B-series, on the tableaux that stand for them: the adjoint, and one step after another.
import { exactCoefficient, parseCoefficient, roundedCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { bitsForDigits, type Ring } from "../../algebra/field.js";
import { mapMatrix } from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import { guessFraction } from "../../algebra/recognize.js";
import { isRational, surds, type Surd } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { total } from "../../common/arrays.js";
import { checkWhole } from "../../common/errors.js";
import { cached } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import { allValues, mapTableau, sumOfCoefficients, type Tableau } from "../one-step/tableau.js";
import { precisionOf } from "../precision.js";
import { looksRounded } from "../working-field.js";

/** Runs arithmetic on the entries of several tableaux in one tower. Results are rounded to the digits that went in. */
export function arithmeticOn(given: readonly (readonly Coefficient[])[]): {
  valueOf: (entry: Coefficient) => Surd;
  write: (value: Surd) => Coefficient;
} {
  const all = given.flat();
  const digits = looksRounded(all) ? Math.min(MOST_DIGITS, precisionOf(all).digits!) : undefined;
  const tower = new Tower();
  const known = new Map<string, Coefficient>();
  return {
    valueOf({ value, text }) {
      if (digits !== undefined) return surds.approximate(value, bitsForDigits(digits) + 64);
      return isRational(value) ? value : cached(known, text, () => parseCoefficient(text, tower)).value;
    },
    write(value) {
      if (digits === undefined) return exactCoefficient(value);
      const guess = guessFraction(value as Rational, Rational.powerOfTen(-digits - 8));
      return guess.confidence > digits - 4 ? exactCoefficient(guess.value) : roundedCoefficient(value, digits);
    },
  };
}

const MOST_DIGITS = 70;

/** The method whose step back undoes a step of this one: a*ᵢⱼ = b(s+1−j) − a(s+1−i, s+1−j). */
export function adjointTableau(tableau: Tableau<Coefficient>): Tableau<Coefficient> {
  const { A, b, c } = tableau;
  const last = b.length - 1;
  const difference = (x: Coefficient, y: Coefficient) => sumOfCoefficients([x, y], [1, -1]);
  return {
    A: mapMatrix(A, (_, i, j) => difference(b[last - j], A[last - i][last - j])),
    b: b.toReversed(),
    c: c?.toReversed().map((node) => difference(exactCoefficient(surds.one), node)),
  };
}

/** Steps in turn, each over its share of h. */
export function composedIn<T>(ring: Ring<T>, steps: readonly Tableau<T>[], shares: readonly T[]): Tableau<T> {
  const scaled = (row: readonly T[], k: number) => row.map((entry) => ring.mul(shares[k], entry));
  const weights = steps.map(({ b }, k) => scaled(b, k));
  const A = steps.flatMap((step, k) =>
    step.A.map((row) =>
      weights.flatMap((b, other) => (other < k ? b : other === k ? scaled(row, k) : b.map(() => ring.zero))),
    ),
  );
  return { A, b: weights.flat() };
}

export function composedTableau(
  steps: readonly Tableau<Coefficient>[],
  shares: readonly Coefficient[],
): Tableau<Coefficient> {
  checkWhole("the number of stages", total(steps.map(({ b }) => b.length)), limits.stages);
  const { valueOf, write } = arithmeticOn([shares, ...steps.map(allValues)]);
  const written = new Map<Surd, Coefficient>();
  const values = composedIn(
    surds,
    steps.map((step) => mapTableau(step, valueOf)),
    shares.map(valueOf),
  );
  return mapTableau(values, (value) => cached(written, value, () => write(value)));
}
