// How an integrator treats u′ = λu, in doubles, for z = k·λ anywhere in the plane.
import { complexDoubles, modulus, type Complex } from "../../algebra/complex.js";
import { doubles } from "../../algebra/field.js";
import { evaluate, type Polynomial } from "../../algebra/polynomial.js";
import { preciseRoots } from "../../algebra/precise-roots.js";
import { Rational } from "../../algebra/rational.js";
import { schurTransform } from "../../algebra/unit-circle.js";
import { tabulate } from "../../common/arrays.js";
import { lazy } from "../../common/lazy.js";

export type ComplexNumber = Complex<number>;

export interface Response {
  /** In z. */
  readonly formula: string;
  /** What exact analysis found for the two axes, and the angle of the stable sector in degrees. */
  readonly realStabilityInterval: number;
  readonly imaginaryStabilityInterval: number;
  readonly alphaAngle: number;
  isStable(z: ComplexNumber): boolean;
  /** The largest modulus of an amplification factor. */
  growth(z: ComplexNumber): number;
}

type Tests = Pick<Response, "isStable" | "growth">;

export const real = (re: number): ComplexNumber => ({ re, im: 0 });
export const scaledBy = ({ re, im }: ComplexNumber, factor: number): ComplexNumber => ({
  re: factor * re,
  im: factor * im,
});

/** Past this ratio of a polynomial's terms to its value, doubles keep too few of its digits. */
const MOST_CANCELLATION = 1e6;

/** P/Q as a product over its roots, which nothing cancels in. Both have the constant term 1. */
function factoredGrowth(numerator: Polynomial<Rational>, denominator: Polynomial<Rational>): Tests["growth"] {
  const [zeros, poles] = [numerator, denominator].map((p) =>
    preciseRoots(p, 17).map(({ re, im }) => ({ re: re.toNumber(), im: im.toNumber() })),
  );
  const sizeAt = (z: ComplexNumber, roots: readonly ComplexNumber[]) =>
    roots.reduce(
      (product, { re, im }) => product * Math.sqrt(((z.re - re) ** 2 + (z.im - im) ** 2) / (re * re + im * im)),
      1,
    );
  return (z) => sizeAt(z, zeros) / sizeAt(z, poles);
}

/** |P|² − |Q|² is formed from P − Q, so that it keeps its digits near z = 0. */
export function rationalResponse(numerator: Polynomial<Rational>, denominator: Polynomial<Rational>): Tests {
  const excess = tabulate(Math.max(numerator.length, denominator.length), (k) =>
    real((numerator[k] ?? Rational.ZERO).sub(denominator[k] ?? Rational.ZERO).toNumber()),
  );
  const below = denominator.map((coefficient) => real(coefficient.toNumber()));
  const sizes = excess.map(({ re }, k) => Math.abs(re) + Math.abs(below[k]?.re ?? 0));
  const factored = lazy(() => factoredGrowth(numerator, denominator));
  /** Nothing, where they cannot be trusted. */
  function parts(z: ComplexNumber): ComplexNumber[] | undefined {
    const [d, q] = [evaluate(complexDoubles, excess, z), evaluate(complexDoubles, below, z)];
    return evaluate(doubles, sizes, modulus(z)) > MOST_CANCELLATION * (modulus(d) + modulus(q)) ? undefined : [d, q];
  }
  return {
    isStable(z) {
      const [d, q] = parts(z) ?? [];
      return d
        ? (1 - 1e-13) * (d.re ** 2 + d.im ** 2) + 2 * (d.re * q.re + d.im * q.im) <= 0
        : factored()(z) <= 1 + 1e-12;
    },
    growth(z) {
      const [d, q] = parts(z) ?? [];
      return d ? modulus(complexDoubles.add(d, q)) / modulus(q) : factored()(z);
    },
  };
}

function hasRootsWithin(given: Polynomial<ComplexNumber>, radius: number): boolean {
  for (let p = given.map((x, k) => scaledBy(x, radius ** k)); p.length > 1;) {
    const next = schurTransform(complexDoubles, p, ({ re, im }) => ({ re, im: -im }));
    if (!(next.at(-1)!.re > 0)) return false;
    p = next.map((x) => scaledBy(x, 1 / next.at(-1)!.re));
  }
  return true;
}

/** The least x in (low, high) from which `holds` is true. */
export function bisected(low: number, high: number, holds: (x: number) => boolean): number {
  for (let halving = 0; halving < 60 && high - low > 1e-14 * high; halving++) {
    const middle = (low + high) / 2;
    if (holds(middle)) high = middle;
    else low = middle;
  }
  return high;
}

export function largestRoot(p: Polynomial<ComplexNumber>): number {
  const bound = 1 + Math.max(...p.map((x) => modulus(x) / modulus(p.at(-1)!)));
  return bisected(0, bound, (radius) => hasRootsWithin(p, radius));
}

export function recurrenceResponse(characteristic: (z: ComplexNumber) => Polynomial<ComplexNumber>): Tests {
  return {
    isStable: (z) => hasRootsWithin(characteristic(z), 1 + 1e-11),
    growth: (z) => largestRoot(characteristic(z)),
  };
}
