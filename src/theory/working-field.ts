// The arithmetic in which a method's properties are decided: surds if its coefficients are exact, and otherwise
// balls as wide as its digits leave open. In balls, an equation holds if the digits do not contradict it.
import { balls } from "../algebra/ball.js";
import type { Coefficient } from "../algebra/coefficient.js";
import { formatPlaces } from "../algebra/decimal.js";
import { bitsForDigits } from "../algebra/field.js";
import type { RealField } from "../algebra/positivity.js";
import { Rational } from "../algebra/rational.js";
import { formatSurd, surds, type Surd } from "../algebra/surd.js";
import type { CheckResult } from "./method.js";
import { precisionOf } from "./precision.js";

export interface WorkingField<T> extends RealField<T> {
  readonly exact: boolean;
  readonly lift: (coefficient: Coefficient) => T;
  /** An exact value, or the digits that are certain. */
  readonly format: (x: T) => string;
}

export const exactField: WorkingField<Surd> = {
  field: surds,
  exact: true,
  centre: (x) => x,
  lift: ({ value }) => value,
  format: formatSurd,
};

const MOST_PLACES_SHOWN = 40;

/** `looseDigits` is given if the method holds to fewer digits than its coefficients show. */
export function ballField(coefficients: readonly Coefficient[], looseDigits: number | undefined, extraBits: number) {
  const precision = precisionOf(coefficients);
  const field = balls(bitsForDigits(precision.places) + extraBits);
  const working: WorkingField<typeof field.zero> = {
    field,
    exact: false,
    centre: (x) => field.approximate(x, field.bits),
    lift(coefficient) {
      if (surds.isZero(coefficient.value)) return field.zero;
      const tight = Rational.fromNumber(precision.tight(coefficient)).mul(Rational.powerOfTen(-precision.places));
      const loose = looseDigits === undefined ? Rational.ZERO : Rational.powerOfTen(1 - looseDigits);
      return field.around(coefficient.value, tight.add(loose));
    },
    format(x) {
      if (field.isZero(x)) return "0";
      const centre = field.approximate(x, field.bits);
      const shown = MOST_PLACES_SHOWN - Math.floor(centre.log10());
      const text = formatPlaces(centre, Math.min(shown, Math.floor(-field.radius(x).log10())));
      return x.radius === 0n ? centre.toString() : text;
    },
  };
  return working;
}

/** Whether decimals in the method are long enough to have been rounded. */
export function looksRounded(coefficients: readonly Coefficient[]): boolean {
  return (precisionOf(coefficients).digits ?? 0) >= 6;
}

/** The exact field if the method allows it, and balls in any case. */
export function fieldsFor(coefficients: readonly Coefficient[], verdict: CheckResult, stages: number) {
  const isLoose = verdict.findings.some(({ code }) => code === "wrong-digits" || code === "approximate-fractions");
  const { places } = precisionOf(coefficients);
  // The last digit or two may be poor without a finding. The balls must still hold a method of the order found.
  const isPoor = verdict.digits !== null && verdict.digits < places && places >= 8;
  const heldDigits = isLoose ? verdict.digits! : isPoor ? verdict.digits + 1 : undefined;
  return {
    exact: verdict.exact && !looksRounded(coefficients) ? exactField : undefined,
    balls: ballField(coefficients, heldDigits, 256 + 24 * stages),
  };
}
