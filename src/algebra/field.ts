// The interfaces through which one algorithm serves fractions, surds, high-precision balls, doubles and polynomials.
import { Rational, type Sign } from "./rational.js";

export interface Ring<T> {
  readonly zero: T;
  readonly one: T;
  from(value: Rational): T;
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  mul(a: T, b: T): T;
  neg(a: T): T;
  /** For numbers with error bounds: whether zero cannot be ruled out. */
  isZero(a: T): boolean;
  /** Set if elements are sets of numbers, so that `isZero` says only that one may be zero. */
  readonly enclosing?: true;
  /** Σ aᵢ·bᵢ, where the ring can do better than term by term. */
  dot?(a: readonly T[], b: readonly T[]): T;
}

export interface Field<T> extends Ring<T> {
  div(a: T, b: T): T;
  /** How good a pivot `a` is, larger being better. Fields that round need this. */
  pivotQuality?(a: T): number;
  /** How much work an operation on `a` is, where that varies: 1 for a small element. */
  cost?(a: T): number;
}

export interface OrderedField<T> extends Field<T> {
  sign(a: T): Sign;
  /** A fraction that agrees with `a` to `bits` significant bits, or as well as `a` is known. */
  approximate(a: T, bits: number): Rational;
  toNumber(a: T): number;
}

export const rationals: OrderedField<Rational> = {
  zero: Rational.ZERO,
  one: Rational.ONE,
  from: (value) => value,
  add: (a, b) => a.add(b),
  sub: (a, b) => a.sub(b),
  mul: (a, b) => a.mul(b),
  div: (a, b) => a.div(b),
  neg: (a) => a.neg(),
  isZero: (a) => a.isZero,
  sign: (a) => a.sign,
  approximate: (a) => a,
  toNumber: (a) => a.toNumber(),
};

export const doubles: OrderedField<number> = {
  zero: 0,
  one: 1,
  from: (value) => value.toNumber(),
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  isZero: (a) => a === 0,
  sign: (a) => (a < 0 ? -1 : a > 0 ? 1 : 0),
  approximate: (a) => Rational.fromNumber(a),
  toNumber: (a) => a,
  pivotQuality: Math.abs,
  dot(a, b) {
    let result = 0;
    for (let i = 0; i < a.length; i++) result += a[i] * b[i];
    return result;
  },
};

/** Integers that stand for multiples of 2^−bits: the fastest high precision, without error bounds. */
export function fixedPoint(bits: number): OrderedField<bigint> {
  const shift = BigInt(bits);
  const approximate = (a: bigint) => Rational.dyadic(a, -bits);
  return {
    zero: 0n,
    one: 1n << shift,
    from: (value) => value.toFixedPoint(bits),
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => (a * b) >> shift,
    div: (a, b) => (a << shift) / b,
    neg: (a) => -a,
    isZero: (a) => a === 0n,
    sign: (a) => (a < 0n ? -1 : a > 0n ? 1 : 0),
    approximate,
    toNumber: (a) => approximate(a).toNumber(),
    pivotQuality: (a) => Math.abs(Number(a >> (shift - 64n))),
    dot(a, b) {
      let result = 0n;
      for (let i = 0; i < a.length; i++) if (a[i] !== 0n) result += a[i] * b[i];
      return result >> shift;
    },
  };
}

export function bitsForDigits(digits: number): number {
  return Math.ceil(digits * Math.log2(10));
}

export function integer<T>(ring: Ring<T>, n: number | bigint): T {
  return ring.from(Rational.of(n));
}

export function sum<T>(ring: Ring<T>, terms: readonly T[]): T {
  return terms.reduce((a, b) => ring.add(a, b), ring.zero);
}

export function dot<T>(ring: Ring<T>, a: readonly T[], b: readonly T[]): T {
  if (ring.dot) return ring.dot(a, b);
  let result = ring.zero;
  for (let i = 0; i < a.length; i++) {
    if (!ring.isZero(a[i]) && !ring.isZero(b[i])) result = ring.add(result, ring.mul(a[i], b[i]));
  }
  return result;
}

export function power<T>(ring: Ring<T>, base: T, exponent: number): T {
  if (exponent < 2) return exponent === 0 ? ring.one : base;
  const half = power(ring, base, exponent >> 1);
  const square = ring.mul(half, half);
  return exponent % 2 === 0 ? square : ring.mul(square, base);
}

export function equal<T>(ring: Ring<T>, a: T, b: T): boolean {
  return ring.isZero(ring.sub(a, b));
}

/** Whether a term can be left out. A ball that merely contains zero cannot, as it carries an error. */
export function isAbsent<T>(ring: Ring<T>, a: T): boolean {
  return ring.enclosing ? a === ring.zero : ring.isZero(a);
}
