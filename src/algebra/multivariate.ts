// Polynomials in several variables over any field.
import { tabulate, total } from "../common/arrays.js";
import { power, sum, type Field, type Ring } from "./field.js";

/** The power of each variable. */
export type Monomial = readonly number[];

export interface Term<T> {
  readonly coefficient: T;
  readonly monomial: Monomial;
  readonly degree: number;
}

/** Nonzero terms, largest first in graded reverse lexicographic order. The first variable is the least. */
export type Multivariate<T> = readonly Term<T>[];

export interface MultivariateRing<T> extends Ring<Multivariate<T>> {
  readonly field: Field<T>;
  readonly variables: number;
  constant(value: T): Multivariate<T>;
  variable(index: number): Multivariate<T>;
  timesTerm(p: Multivariate<T>, term: Term<T>): Multivariate<T>;
  substitute(p: Multivariate<T>, variable: number, value: Multivariate<T>): Multivariate<T>;
}

export function termOf<T>(coefficient: T, monomial: Monomial): Term<T> {
  return { coefficient, monomial, degree: total(monomial) };
}

export function compareTerms<T>(a: Term<T>, b: Term<T>): number {
  if (a.degree !== b.degree) return a.degree - b.degree;
  for (let i = 0; i < a.monomial.length; i++) {
    if (a.monomial[i] !== b.monomial[i]) return b.monomial[i] - a.monomial[i];
  }
  return 0;
}

export function multivariates<T>(field: Field<T>, variables: number): MultivariateRing<T> {
  const unit = (index: number) => tabulate(variables, (i) => (i === index ? 1 : 0));
  const constant = (value: T) => (field.isZero(value) ? [] : [termOf(value, unit(-1))]);
  const neg = (p: Multivariate<T>) => p.map((term) => ({ ...term, coefficient: field.neg(term.coefficient) }));

  function add(p: Multivariate<T>, q: Multivariate<T>): Multivariate<T> {
    const result: Term<T>[] = [];
    let [i, j] = [0, 0];
    while (i < p.length && j < q.length) {
      const order = compareTerms(p[i], q[j]);
      if (order !== 0) {
        result.push(order > 0 ? p[i++] : q[j++]);
        continue;
      }
      const { monomial, degree } = p[i];
      const coefficient = field.add(p[i++].coefficient, q[j++].coefficient);
      if (!field.isZero(coefficient)) result.push({ coefficient, monomial, degree });
    }
    return result.concat(p.slice(i), q.slice(j));
  }

  const ring: MultivariateRing<T> = {
    field,
    variables,
    zero: [],
    one: constant(field.one),
    constant,
    variable: (index) => [termOf(field.one, unit(index))],
    from: (value) => constant(field.from(value)),
    add,
    neg,
    sub: (p, q) => add(p, neg(q)),
    isZero: (p) => p.length === 0,
    timesTerm: (p, factor) =>
      p.map((term) => ({
        coefficient: field.mul(term.coefficient, factor.coefficient),
        monomial: term.monomial.map((exponent, i) => exponent + factor.monomial[i]),
        degree: term.degree + factor.degree,
      })),
    mul(p, q) {
      const [short, long] = p.length < q.length ? [p, q] : [q, p];
      return short.reduce((product, term) => add(product, ring.timesTerm(long, term)), ring.zero);
    },
    substitute(p, variable, value) {
      const replaced = p
        .filter(({ monomial }) => monomial[variable] > 0)
        .map(({ coefficient, monomial }) =>
          ring.timesTerm(power(ring, value, monomial[variable]), termOf(coefficient, monomial.with(variable, 0))),
        );
      return sum(ring, [p.filter(({ monomial }) => monomial[variable] === 0), ...replaced]);
    },
  };
  return ring;
}
