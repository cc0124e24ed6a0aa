import { tabulate } from "../common/arrays.js";
import { doubles, type Field } from "./field.js";
import { evaluate, type Polynomial } from "./polynomial.js";

export interface Complex<T> {
  readonly re: T;
  readonly im: T;
}

export function complexes<T>(field: Field<T>): Field<Complex<T>> {
  const real = (re: T) => ({ re, im: field.zero });
  const mul = (a: Complex<T>, b: Complex<T>) => ({
    re: field.sub(field.mul(a.re, b.re), field.mul(a.im, b.im)),
    im: field.add(field.mul(a.re, b.im), field.mul(a.im, b.re)),
  });
  const square = ({ re, im }: Complex<T>) => field.add(field.mul(re, re), field.mul(im, im));
  return {
    zero: real(field.zero),
    one: real(field.one),
    from: (value) => real(field.from(value)),
    add: (a, b) => ({ re: field.add(a.re, b.re), im: field.add(a.im, b.im) }),
    sub: (a, b) => ({ re: field.sub(a.re, b.re), im: field.sub(a.im, b.im) }),
    neg: (a) => ({ re: field.neg(a.re), im: field.neg(a.im) }),
    mul,
    div(a, b) {
      const { re, im } = mul(a, { re: b.re, im: field.neg(b.im) });
      return { re: field.div(re, square(b)), im: field.div(im, square(b)) };
    },
    isZero: (a) => field.isZero(a.re) && field.isZero(a.im),
    pivotQuality: field.pivotQuality && ((a) => Math.max(field.pivotQuality!(a.re), field.pivotQuality!(a.im))),
  };
}

export const complexDoubles = complexes(doubles);

export function modulus({ re, im }: Complex<number>): number {
  return Math.hypot(re, im);
}

/** One sweep of Weierstrass's iteration, which moves all the roots of `p` at once. */
export function improveRoots<T>(field: Field<Complex<T>>, p: Polynomial<Complex<T>>, roots: Complex<T>[]): void {
  roots.forEach((root, k) => {
    const others = roots.reduce(
      (product, other, j) => (j === k ? product : field.mul(product, field.sub(root, other))),
      p.at(-1)!,
    );
    if (!field.isZero(others)) roots[k] = field.sub(root, field.div(evaluate(field, p, root), others));
  });
}

/** All roots, as well as doubles give them. */
export function complexRoots(p: Polynomial<number>): Complex<number>[] {
  const degree = p.length - 1;
  const radius = Math.abs(p[0] / p[degree]) ** (1 / degree) || 1;
  const angle = (k: number) => (2 * Math.PI * k) / degree + 0.4;
  const roots = tabulate(degree, (k) => ({ re: radius * Math.cos(angle(k)), im: radius * Math.sin(angle(k)) }));
  const coefficients = p.map((re) => ({ re, im: 0 }));
  for (let sweep = 0; sweep < 100 + 10 * degree; sweep++) improveRoots(complexDoubles, coefficients, roots);
  return roots;
}
