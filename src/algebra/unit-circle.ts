// Where a polynomial's roots lie against the unit circle, by the recursion of Schur and Cohn as Miller (1971) extends it.
import { complexes, type Complex } from "./complex.js";
import type { Ring } from "./field.js";
import { derivative, monic, trim, type Polynomial } from "./polynomial.js";
import { surds, type Surd } from "./surd.js";

type ComplexPolynomial = Polynomial<Complex<Surd>>;

export const complexSurds = complexes(surds);

export const conjugate = ({ re, im }: Complex<Surd>): Complex<Surd> => ({ re, im: surds.neg(im) });
export const asComplex = (re: Surd): Complex<Surd> => ({ re, im: surds.zero });

/** Of one degree less. If its leading coefficient is positive, it has the same roots on the circle, and as many outside. */
export function schurTransform<T>(ring: Ring<T>, p: Polynomial<T>, conjugateOf: (x: T) => T): T[] {
  const lead = conjugateOf(p.at(-1)!);
  return p.slice(1).map((x, j) => ring.sub(ring.mul(lead, x), ring.mul(p[0], conjugateOf(p[p.length - 2 - j]))));
}

function test(given: ComplexPolynomial, allowsCircle: boolean): boolean {
  for (let p = given; p.length > 1;) {
    const next = schurTransform(complexSurds, p, conjugate);
    if (next.every((x) => complexSurds.isZero(x))) return allowsCircle && test(derivative(complexSurds, p), false);
    if (surds.sign(next.at(-1)!.re) <= 0) return false;
    p = monic(complexSurds, next);
  }
  return true;
}

/** All roots lie in the closed disc, and those on the circle are simple. A leading zero counts as a root at infinity. */
export function meetsRootCondition(p: ComplexPolynomial): boolean {
  return trim(complexSurds, p).length === p.length && test(p, true);
}

export function hasRootsInside(p: ComplexPolynomial): boolean {
  return test(p, false);
}
