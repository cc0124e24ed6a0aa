// Polynomials in one variable over any ring: coefficients by ascending power, with no zero at the end.
import { tabulate } from "../common/arrays.js";
import { dot, integer, type Field, type Ring } from "./field.js";

export type Polynomial<T> = readonly T[];

export function trim<T>(ring: Ring<T>, coefficients: readonly T[]): Polynomial<T> {
  return coefficients.slice(0, coefficients.findLastIndex((entry) => !ring.isZero(entry)) + 1);
}

export function polynomials<T>(ring: Ring<T>): Ring<Polynomial<T>> {
  // A ball that merely contains zero still carries its error, so it stays.
  const cancel = (p: T[]) => (ring.enclosing ? p : trim(ring, p));
  const termwise = (combine: (a: T, b: T) => T) => (p: Polynomial<T>, q: Polynomial<T>) =>
    cancel(tabulate(Math.max(p.length, q.length), (k) => combine(p[k] ?? ring.zero, q[k] ?? ring.zero)));
  return {
    zero: [],
    one: [ring.one],
    from: (value) => (value.isZero ? [] : [ring.from(value)]),
    add: termwise((a, b) => ring.add(a, b)),
    sub: termwise((a, b) => ring.sub(a, b)),
    neg: (p) => p.map((entry) => ring.neg(entry)),
    isZero: (p) => p.length === 0,
    mul(p, q) {
      if (p.length === 0 || q.length === 0) return [];
      return tabulate(p.length + q.length - 1, (k) => {
        const low = Math.max(0, k - q.length + 1);
        const high = Math.min(k, p.length - 1);
        return dot(ring, p.slice(low, high + 1), q.slice(k - high, k - low + 1).reverse());
      });
    },
  };
}

export function evaluate<T>(ring: Ring<T>, p: Polynomial<T>, x: T): T {
  return p.reduceRight((value, coefficient) => ring.add(ring.mul(value, x), coefficient), ring.zero);
}

export function derivative<T>(ring: Ring<T>, p: Polynomial<T>): Polynomial<T> {
  return p.slice(1).map((coefficient, k) => ring.mul(coefficient, integer(ring, k + 1)));
}

/** p(−x). */
export function reflect<T>(ring: Ring<T>, p: Polynomial<T>): Polynomial<T> {
  return p.map((coefficient, k) => (k % 2 === 0 ? coefficient : ring.neg(coefficient)));
}

export function divide<T>(
  field: Field<T>,
  dividend: Polynomial<T>,
  divisor: Polynomial<T>,
): { quotient: Polynomial<T>; remainder: Polynomial<T> } {
  if (divisor.length === 0) throw new RangeError("division by the zero polynomial");
  const rest = [...dividend];
  const quotient: T[] = [];
  for (let k = dividend.length - divisor.length; k >= 0; k--) {
    const factor = field.div(rest.pop()!, divisor.at(-1)!);
    for (let j = 0; j < divisor.length - 1; j++) rest[k + j] = field.sub(rest[k + j], field.mul(factor, divisor[j]));
    quotient.unshift(factor);
  }
  return { quotient, remainder: trim(field, rest) };
}

export function monic<T>(field: Field<T>, p: Polynomial<T>): Polynomial<T> {
  return p.map((coefficient) => field.div(coefficient, p.at(-1)!));
}

/** The monic greatest common divisor. */
export function polynomialGcd<T>(field: Field<T>, first: Polynomial<T>, second: Polynomial<T>): Polynomial<T> {
  let [p, q] = [first, second];
  while (q.length > 0) [p, q] = [q, monic(field, divide(field, p, q).remainder)];
  return monic(field, p);
}

/** p with each root kept once. */
export function squareFree<T>(field: Field<T>, p: Polynomial<T>): Polynomial<T> {
  return divide(field, p, polynomialGcd(field, p, derivative(field, p))).quotient;
}
