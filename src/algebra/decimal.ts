// Decimal text to and from fractions, with no double in between.
import { InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { quoted } from "../common/words.js";
import { abs } from "./integers.js";
import { Rational } from "./rational.js";

/** How finely a decimal was written: 0.0250 has 3 significant digits and 4 places. */
export interface Rounding {
  readonly digits: number;
  readonly places: number;
}

export interface Decimal extends Rounding {
  readonly value: Rational;
}

/** An unsigned decimal. Fortran's D marks an exponent too. */
export const DECIMAL = /(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?/;

export function parseDecimal(text: string): Decimal {
  const match = /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eEdD]([+-]?\d+))?$/.exec(text);
  if (!match) throw new InputError(`${quoted(text)} is not a number`);
  const [, sign, whole, fraction, exponent = "0"] = match;
  const significant = (whole + fraction).replace(/^0+/, "");
  const places = fraction.length - Number(exponent);
  // Twice the limit, so that a result printed at the limit reads back whatever its exponent.
  if (significant.length > 2 * limits.digits || Math.abs(places) > 2 * limits.digits) {
    throw new InputError(`${quoted(text)} goes past the limit of ${limits.digits} digits`);
  }
  const value = Rational.of(BigInt(sign + (significant || "0"))).mul(Rational.powerOfTen(-places));
  return { value, digits: significant.length, places };
}

/** ⌊log₁₀|value|⌋, for a value that is not zero. */
export function decimalExponent(value: Rational): number {
  const estimate = Math.round(value.log10());
  return value.abs().compare(Rational.powerOfTen(estimate)) < 0 ? estimate - 1 : estimate;
}

/** `value` rounded to `places` after the point. Trailing zeros stay, as they say how much is known. */
export function formatPlaces(value: Rational, places: number): string {
  const scaled = value.mul(Rational.powerOfTen(places)).round();
  if (scaled === 0n) return "0";
  const sign = scaled < 0n ? "-" : "";
  const digits = abs(scaled).toString();
  const exponent = digits.length - 1 - places;
  if (places < 0 || exponent < -6) return `${sign}${digits[0]}${digits[1] ? "." : ""}${digits.slice(1)}e${exponent}`;
  const padded = digits.padStart(places + 1, "0");
  return places === 0 ? sign + padded : `${sign}${padded.slice(0, -places)}.${padded.slice(-places)}`;
}

/** `value` rounded to `digits` significant digits. One that needs fewer, such as 0.25, is written short. */
export function formatDecimal(value: Rational, digits: number): string {
  if (value.isZero) return "0";
  let places = digits - 1 - decimalExponent(value);
  while (places > 0 && value.mul(Rational.powerOfTen(places - 1)).isInteger) places--;
  return formatPlaces(value, places);
}

/** A magnitude given by its logarithm, to two digits, such as "3.2e-410". */
export function formatMagnitude(log10: number): string {
  if (log10 === -Infinity) return "0";
  const exponent = Math.floor(log10 + 0.002);
  return `${(10 ** (log10 - exponent)).toFixed(1)}e${exponent}`;
}
