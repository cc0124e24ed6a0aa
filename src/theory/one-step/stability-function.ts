// What a rational stability function R = P/Q says of a one-step method, whichever family it comes from.
import { complexRoots } from "../../algebra/complex.js";
import { dot, type Ring } from "../../algebra/field.js";
import { factorial } from "../../algebra/integers.js";
import { divide, polynomialGcd, polynomials, reflect, trim, type Polynomial } from "../../algebra/polynomial.js";
import { isHurwitz, nonNegativeExtent } from "../../algebra/positivity.js";
import { Rational } from "../../algebra/rational.js";
import { range, tabulate } from "../../common/arrays.js";
import type { WorkingField } from "../working-field.js";

export interface RationalFunction<T> {
  readonly numerator: Polynomial<T>;
  readonly denominator: Polynomial<T>;
}

export interface LinearStability {
  /** By ascending powers, with constant terms of 1. */
  readonly stabilityFunction: RationalFunction<string>;
  /** The lengths of the stable pieces of the axes that start at 0. */
  readonly realStabilityInterval: number;
  readonly imaginaryStabilityInterval: number;
  readonly aStable: boolean;
  readonly lStable: boolean;
  /** The α of A(α)-stability, in degrees: 0 if there is none. */
  readonly alphaAngle: number;
  /** R(−∞). */
  readonly valueAtInfinity: number;
  /** q and r, where phase and amplitude err by O(y^(q+1)) and O(y^(r+1)) in a step on u′ = iyu. */
  readonly dispersionOrder: number;
  readonly dissipationOrder: number;
}

/** Drops leading coefficients that may be zero, and common factors where those can be decided. */
function lowestTerms<T>({ field, exact }: WorkingField<T>, given: RationalFunction<T>): RationalFunction<T> {
  const denominator = trim(field, given.denominator);
  // The last coefficient of an explicit method's polynomial is a plain product: tiny, perhaps, but not zero.
  const numerator =
    denominator.length > 1 || exact
      ? trim(field, given.numerator)
      : given.numerator.slice(0, given.numerator.findLastIndex((x) => field.toNumber(x) !== 0) + 1);
  if (!exact || denominator.length === 1) return { numerator, denominator };
  const common = polynomialGcd(field, numerator, denominator);
  const reduce = (p: Polynomial<T>) => divide(field, p, common).quotient.map((x) => field.mul(x, common[0]));
  return { numerator: reduce(numerator), denominator: reduce(denominator) };
}

/** |Q|² − |P|² along the ray −r·e^(iθ), as a polynomial in r. It is not negative exactly where |R| ≤ 1. */
export function marginOnRay<T>(ring: Ring<T>, { numerator, denominator }: RationalFunction<T>, cosine: Rational): T[] {
  const size = Math.max(numerator.length, denominator.length);
  const cosines = [Rational.ONE, cosine];
  while (cosines.length < size) cosines.push(cosine.mul(Rational.of(2)).mul(cosines.at(-1)!).sub(cosines.at(-2)!));
  const squared = (p: Polynomial<T>, degree: number) => {
    const indices = range(Math.max(0, degree - p.length + 1), Math.min(degree, p.length - 1) + 1);
    const weighted = indices.map((j) => ring.mul(p[j], ring.from(cosines[Math.abs(degree - 2 * j)])));
    return dot(
      ring,
      weighted,
      indices.map((j) => p[degree - j]),
    );
  };
  return [
    ...reflect(
      ring,
      tabulate(2 * size - 1, (degree) => ring.sub(squared(denominator, degree), squared(numerator, degree))),
    ),
  ];
}

/** R matches eᶻ to the method's order. Rounded entries leave those coefficients far less certain than that. */
function withOrder<T>(
  ring: Ring<T>,
  { numerator, denominator }: RationalFunction<T>,
  order: number,
): RationalFunction<T> {
  if (denominator.length > 1) return { numerator, denominator };
  return {
    numerator: numerator.map((x, k) => (k <= order ? ring.from(Rational.of(1, factorial(k))) : x)),
    denominator,
  };
}

/** `order` is the method's, which says that the first coefficients of the errors vanish. */
export function linearStability<T>(
  working: WorkingField<T>,
  given: RationalFunction<T>,
  order: number,
): LinearStability {
  const { field } = working;
  const shown = lowestTerms(working, given);
  const R = working.exact ? shown : withOrder(field, shown, order);
  const { numerator, denominator } = R;
  const isPolynomial = denominator.length === 1;
  const extent = (margin: T[]) => nonNegativeExtent(working, isPolynomial ? margin : trim(field, margin));

  const onImaginary = marginOnRay(field, R, Rational.ZERO).map((x, k) => (k <= order ? field.zero : x));
  const imaginaryStabilityInterval = Math.sqrt(extent(onImaginary.filter((_, k) => k % 2 === 0)));
  const realStabilityInterval = extent(marginOnRay(field, R, Rational.ONE));
  const aStable = imaginaryStabilityInterval === Infinity && isHurwitz(field, reflect(field, denominator));
  const excess = numerator.length - denominator.length;
  const leading = field.toNumber(numerator.at(-1)!) / field.toNumber(denominator.at(-1)!);

  /** By the maximum principle, a sector without poles is stable if its edges are. */
  function alphaAngle(): number {
    const poles = complexRoots(denominator.map((x) => field.toNumber(x)));
    let [stable, unstable] = [0, Math.min(Math.PI / 2, ...poles.map(({ re, im }) => Math.atan2(Math.abs(im), -re)))];
    while (unstable - stable > 1e-10) {
      const middle = (stable + unstable) / 2;
      if (extent(marginOnRay(field, R, Rational.fromNumber(Math.cos(middle)))) === Infinity) stable = middle;
      else unstable = middle;
    }
    return (stable * 180) / Math.PI;
  }

  const firstPower = (series: readonly T[], parity: number) =>
    series.findIndex((x, k) => k > order && k % 2 === parity && !field.isZero(x));
  const orderOf = (power: number) => (power < 0 ? Infinity : power - 1);
  return {
    stabilityFunction: { numerator: shown.numerator.map(working.format), denominator: denominator.map(working.format) },
    realStabilityInterval,
    imaginaryStabilityInterval,
    aStable,
    lStable: aStable && excess < 0,
    alphaAngle: aStable ? 90 : realStabilityInterval === Infinity ? alphaAngle() : 0,
    valueAtInfinity: excess < 0 ? 0 : excess === 0 ? leading : (-1) ** excess * Math.sign(leading) * Infinity,
    dispersionOrder: orderOf(firstPower(phaseSeries(field, R), 1)),
    dissipationOrder: orderOf(firstPower(onImaginary, 0)),
  };
}

/** P(z)·Q(−z)·e^(−z), whose odd part on the imaginary axis is the phase error times a positive factor. */
function phaseSeries<T>(ring: Ring<T>, { numerator, denominator }: RationalFunction<T>): Polynomial<T> {
  const product = polynomials(ring).mul(numerator, reflect(ring, denominator));
  // A polynomial of degree n matches the phase to order 2n at best.
  const exponential = tabulate(2 * product.length + 1, (k) => ring.from(Rational.of((-1) ** k, factorial(k))));
  return polynomials(ring).mul(product, exponential).slice(0, exponential.length);
}
