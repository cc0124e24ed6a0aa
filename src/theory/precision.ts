// How far each coefficient of a method may be from the number that its author meant, judged by how it is written.
import type { Coefficient } from "../algebra/coefficient.js";
import { isRational, surds } from "../algebra/surd.js";
import { maximum } from "../common/arrays.js";

/** With fewer digits than this throughout, decimals such as 0.5 and 0.75 are taken at their word. */
const FEWEST_ROUNDED_DIGITS = 3;
const DOUBLE_DIGITS = 16;

export interface Precision {
  /** The significant digits of the typical decimal. Absent if nothing looks rounded. */
  readonly digits?: number;
  /** The places after the point of the typical decimal, or zero. */
  readonly places: number;
  /** What rounding to the printed digits explains, in units of 10^−places. */
  tight(coefficient: Coefficient): number;
  /** What a careless computation explains: half of the digits printed, or half of those of a double. */
  loose(coefficient: Coefficient): number;
}

/** As 0.875 is 7/8. A rounded decimal has so small a denominator once in 25 times. */
function isRound({ value, rounding, enclosed }: Coefficient): boolean {
  if (!rounding || enclosed || rounding.digits < FEWEST_ROUNDED_DIGITS) return true;
  return isRational(value) && Number(value.den) * 25 <= 10 ** rounding.places;
}

export function precisionOf(coefficients: readonly Coefficient[]): Precision {
  const written = coefficients.flatMap(({ rounding, enclosed }) => (rounding && !enclosed ? [rounding] : []));
  const longest = maximum(written.map(({ digits }) => digits));
  // A short decimal among long ones has lost only trailing zeros, so the long ones set the precision.
  const isPlain = longest < FEWEST_ROUNDED_DIGITS || (longest < 6 && coefficients.every(isRound));
  const long = isPlain ? [] : written.filter(({ digits }) => 2 * digits > longest);
  const closedForms = coefficients.flatMap(({ rounding, enclosed }) => (rounding && enclosed ? [rounding] : []));
  // Beside closed forms, a decimal that happens to be short, such as 0.125, is one too.
  const typical = closedForms.length > 0 && longest < 6 ? closedForms : long;
  const median = (values: number[]) => values.sort((a, b) => a - b)[values.length >> 1] as number | undefined;
  const digits = median(typical.map((rounding) => rounding.digits));
  const places = median(typical.map((rounding) => rounding.places)) ?? 0;
  const size = ({ value }: Coefficient) => Math.abs(surds.toNumber(value));

  return {
    digits,
    places,
    tight(coefficient) {
      const { rounding } = coefficient;
      if (!rounding || digits === undefined) return 0;
      const asTypical = Math.max(1, 10 ** (rounding.digits - rounding.places - digits + places));
      const unit = Math.min(10 ** (places - rounding.places), asTypical);
      // Up to 20 digits may well be the print of a double.
      return digits > 20 ? unit : Math.max(unit, Number.EPSILON * size(coefficient) * 10 ** places);
    },
    loose(coefficient) {
      const { rounding } = coefficient;
      const ownUnit = rounding && rounding.digits > FEWEST_ROUNDED_DIGITS ? 10 ** -rounding.places : 0;
      return Math.max(ownUnit, size(coefficient) * 10 ** (-Math.min(digits ?? Infinity, DOUBLE_DIGITS) / 2));
    },
  };
}
