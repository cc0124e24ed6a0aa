// Real roots of polynomials, isolated by Descartes' rule of signs in integer arithmetic.
import { maximum } from "../common/arrays.js";
import { fixedPoint, rationals, type Field } from "./field.js";
import { bitLength, gcd } from "./integers.js";
import {
  derivative,
  evaluate,
  polynomialGcd,
  polynomials,
  reflect,
  squareFree,
  trim,
  type Polynomial,
} from "./polynomial.js";
import { Rational, simplestBetween, type Sign } from "./rational.js";
import { commonDenominator, compose, coordinates, highestRoot, split, surds, type Surd } from "./surd.js";

/** The only root of a square-free polynomial strictly between `low` and `high`, or exactly `low` if they are equal. */
export interface RealRoot {
  readonly low: Rational;
  readonly high: Rational;
  readonly polynomial: Polynomial<bigint>;
}

function signAt(p: Polynomial<bigint>, { num, den }: Rational): Sign {
  let value = 0n;
  let scale = 1n;
  for (let k = p.length - 1; k >= 0; k--, scale *= den) value = value * num + p[k] * scale;
  return value < 0n ? -1 : value > 0n ? 1 : 0;
}

export function midpoint({ low, high }: Pick<RealRoot, "low" | "high">): Rational {
  return low.add(high).mul(Rational.HALF);
}

/** Narrows the interval until its ends agree to `bits` bits. Neither end is then a different root. */
export function narrow(root: RealRoot, bits: number): RealRoot {
  const { polynomial } = root;
  let { low, high } = root;
  const slope = polynomial.slice(1).map((coefficient, k) => coefficient * BigInt(k + 1));
  const signAboveLow = signAt(polynomial, low) || signAt(slope, low);
  const width = Rational.dyadic(1n, -bits);
  const leap = bits > BISECTED_BITS && narrowByNewton(narrow(root, BISECTED_BITS), slope, bits);
  if (leap) return leap;
  const wide = () => high.sub(low).compare(width.mul(low.abs())) > 0;
  while (!low.equals(high) && (low === root.low || high === root.high || wide())) {
    const middle = midpoint({ low, high });
    const sign = signAt(polynomial, middle);
    if (sign === 0 || sign === signAboveLow) low = middle;
    if (sign !== signAboveLow) high = middle;
  }
  return { low, high, polynomial };
}

/** Past this, each bisection gains one bit where Newton's method doubles them. */
const BISECTED_BITS = 100;

/** Nothing, unless a change of sign confirms the result. */
function narrowByNewton(root: RealRoot, slope: Polynomial<bigint>, bits: number): RealRoot | undefined {
  const { low, high, polynomial } = root;
  if (low.equals(high)) return root;
  const scale = bits + bitLength(low.inverse().floor()) + 2;
  const guard = 64 + maximum(polynomial.map(bitLength));
  const field = fixedPoint(scale + guard);
  const valueOf = (p: Polynomial<bigint>, x: bigint) =>
    p.reduceRight((value, coefficient) => field.mul(value, x) + coefficient * field.one, 0n);
  let x = field.from(low);
  for (let known = BISECTED_BITS / 2; known < 2 * scale; known *= 2)
    x -= field.div(valueOf(polynomial, x), valueOf(slope, x));
  const [below, above] = [-1n, 2n].map((offset) => Rational.dyadic((x >> BigInt(guard)) + offset, -scale));
  const isInside = below.compare(low) >= 0 && above.compare(high) <= 0;
  return isInside && signAt(polynomial, below) * signAt(polynomial, above) < 0
    ? { low: below, high: above, polynomial }
    : undefined;
}

/** p(x + 1). */
function shifted(p: Polynomial<bigint>): bigint[] {
  const q = [...p];
  for (let i = 0; i < q.length - 1; i++) for (let k = q.length - 2; k >= i; k--) q[k] += q[k + 1];
  return q;
}

/** A bound on the number of roots in (0, 1) that is right when it is 0 or 1. */
function descartesBound(p: Polynomial<bigint>): number {
  const signs = shifted(p.toReversed()).flatMap((coefficient) => (coefficient === 0n ? [] : [coefficient < 0n]));
  return signs.filter((sign, k) => k > 0 && sign !== signs[k - 1]).length;
}

/**
 * The positive roots in ascending order, found only as far as they are asked for. If `p` holds square roots,
 * the roots of its conjugates come too: test the sign of `p` around each to tell them apart.
 */
export function* positiveRoots(p: Polynomial<Surd>): Generator<RealRoot> {
  const polynomial = squareFreeIntegers(p.slice(p.findIndex((coefficient) => !surds.isZero(coefficient))));
  const degree = polynomial.length - 1;
  if (degree < 1) return;
  // Fujiwara's bound on the roots, as a power of two.
  const leading = bitLength(polynomial[degree]);
  const growth = polynomial.slice(0, -1).map((entry, k) => (bitLength(entry) - leading + 1) / (degree - k));
  const bound = Math.ceil(maximum(growth, 0)) + 1;

  /** `q` on (0, 1) is the polynomial on (index, index + 1)·2^exponent. */
  function* isolate(q: Polynomial<bigint>, index: bigint, exponent: number): Generator<RealRoot> {
    const count = descartesBound(q);
    if (count === 1) {
      yield { low: Rational.dyadic(index, exponent), high: Rational.dyadic(index + 1n, exponent), polynomial };
    }
    if (count < 2) return;
    const left = q.map((coefficient, k) => coefficient << BigInt(degree - k));
    yield* isolate(left, 2n * index, exponent - 1);
    const right = shifted(left);
    const middle = Rational.dyadic(2n * index + 1n, exponent - 1);
    if (right[0] === 0n) yield { low: middle, high: middle, polynomial };
    yield* isolate(right, 2n * index + 1n, exponent - 1);
  }
  const scaled = polynomial.map((coefficient, k) => coefficient << BigInt(bound * k));
  yield* isolate(scaled, 0n, bound);
}

/** All real roots in ascending order, with those of the conjugates as in `positiveRoots`. */
export function realRoots(p: Polynomial<Surd>): RealRoot[] {
  const negative = [...positiveRoots(reflect(surds, p))].reverse().map(({ low, high, polynomial }) => ({
    low: high.neg(),
    high: low.neg(),
    polynomial: polynomial.map((coefficient, k) => (k % 2 === 0 ? coefficient : -coefficient)),
  }));
  const zero = surds.isZero(p[0]) ? [{ low: Rational.ZERO, high: Rational.ZERO, polynomial: [0n, 1n] }] : [];
  return [...negative, ...zero, ...positiveRoots(p)];
}

/** An integer polynomial that has each root of `p` and of its conjugates once. */
function squareFreeIntegers(p: Polynomial<Surd>): Polynomial<bigint> {
  const root = highestRoot(p);
  if (root) {
    const denominator = Rational.of(commonDenominator(p));
    const integral = p.map((entry) => surds.mul(entry, denominator));
    const conjugate = integral.map((entry) => split(entry, root)).map(([a, b]) => compose(a, surds.neg(b), root));
    return squareFreeIntegers(polynomials(surds).mul(integral, conjugate));
  }
  const integers = primitive(p as Polynomial<Rational>);
  if (isSurelySquareFree(integers)) return integers;
  const fractions = integers.map((entry) => Rational.of(entry));
  return primitive(squareFree(rationals, fractions));
}

function primitive(p: Polynomial<Rational>): Polynomial<bigint> {
  const denominator = commonDenominator(p);
  const integers = p.map(({ num, den }) => num * (denominator / den));
  const content = integers.reduce(gcd, 0n);
  return integers.map((entry) => entry / content);
}

const PRIME = 2n ** 61n - 1n;
const reduce = (n: bigint) => ((n % PRIME) + PRIME) % PRIME;
const modularInverse = (n: bigint): bigint => (n === 1n ? 1n : reduce(-(PRIME / n) * modularInverse(PRIME % n)));

const residues: Field<bigint> = {
  zero: 0n,
  one: 1n,
  from: ({ num, den }) => reduce(num * modularInverse(reduce(den))),
  add: (a, b) => reduce(a + b),
  sub: (a, b) => reduce(a - b),
  mul: (a, b) => reduce(a * b),
  div: (a, b) => reduce(a * modularInverse(b)),
  neg: (a) => reduce(-a),
  isZero: (a) => a === 0n,
};

/** A repeated factor survives reduction modulo a prime, and that test is far cheaper than a gcd of fractions. */
function isSurelySquareFree(p: Polynomial<bigint>): boolean {
  const image = trim(residues, p.map(reduce));
  return image.length === p.length && polynomialGcd(residues, image, derivative(residues, image)).length === 1;
}

export function rationalRoots(p: Polynomial<Surd>): Rational[] {
  const bits = 2 * p.flatMap(coordinates).reduce((size, entry) => size + entry.size, 8);
  return realRoots(p)
    .map((root) => narrow(root, bits))
    .map(({ low, high }) => simplestBetween(low, high))
    .filter((candidate) => surds.isZero(evaluate(surds, p, candidate)));
}
