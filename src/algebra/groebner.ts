// Buchberger's algorithm, for the small systems that are left once everything linear has been solved.
import { compareTerms, termOf, type Multivariate, type MultivariateRing, type Term } from "./multivariate.js";

/** Thrown when a computation has used up its `Budget`. */
export class OverBudget extends Error {}

/** Counts work, not seconds, so that a request gets the same answer on every machine. */
export interface Budget {
  remaining: number;
}

export function spend(budget: Budget, amount: number): void {
  if ((budget.remaining -= amount) < 0) throw new OverBudget();
}

function divides<T>(a: Term<T>, b: Term<T>): boolean {
  return a.degree <= b.degree && a.monomial.every((exponent, i) => exponent <= b.monomial[i]);
}

function quotient<T>(a: Term<T>, b: Term<T>): Term<T> {
  const monomial = a.monomial.map((exponent, i) => exponent - b.monomial[i]);
  return termOf(a.coefficient, monomial);
}

/** The remainder of `p` by monic polynomials. It is zero for every consequence of a Gröbner basis. */
export function normalForm<T>(
  ring: MultivariateRing<T>,
  p: Multivariate<T>,
  basis: readonly Multivariate<T>[],
  budget: Budget,
): Multivariate<T> {
  let rest = p;
  for (let position = 0; position < rest.length;) {
    const term = rest[position];
    const divisor = basis.find(([leading]) => divides(leading, term));
    if (divisor) {
      spend(budget, divisor.length * (ring.field.cost?.(term.coefficient) ?? 1) + rest.length / 8);
      rest = ring.sub(rest, ring.timesTerm(divisor, quotient(term, divisor[0])));
    } else position++;
  }
  return rest;
}

/**
 * The reduced basis, least first. It is [1] exactly when the equations have no solution, even a complex one.
 * If a linear consequence turns up, the result is only that and the equations: substitute it, and ask again.
 */
export function groebnerBasis<T>(
  ring: MultivariateRing<T>,
  equations: readonly Multivariate<T>[],
  budget: Budget,
  onContradiction?: (constant: T) => void,
): Multivariate<T>[] {
  const { field } = ring;
  let basis: Multivariate<T>[] = [];
  let pairs: { first: Multivariate<T>; second: Multivariate<T>; lcm: Term<T> }[] = [];
  const lcmOf = ([a]: Multivariate<T>, [b]: Multivariate<T>) =>
    termOf(
      field.one,
      a.monomial.map((exponent, i) => Math.max(exponent, b.monomial[i])),
    );

  function insert(p: Multivariate<T>): void {
    const reduced = normalForm(ring, p, basis, budget);
    if (reduced.length === 0) return;
    if (reduced[0].degree === 0) onContradiction?.(reduced[0].coefficient);
    const added = ring.mul(reduced, ring.constant(field.div(field.one, reduced[0].coefficient)));
    // Gebauer and Möller's criteria drop the pairs that would reduce to zero.
    const redundant = ({ first, second, lcm }: (typeof pairs)[number]) =>
      divides(added[0], lcm) && lcmOf(first, added).degree < lcm.degree && lcmOf(second, added).degree < lcm.degree;
    const fresh = basis.map((first) => ({ first, second: added, lcm: lcmOf(first, added) }));
    const minimal = fresh.filter(
      ({ lcm }, i) => !fresh.some((other, j) => divides(other.lcm, lcm) && (other.lcm.degree < lcm.degree || j < i)),
    );
    spend(budget, pairs.length + fresh.length ** 2 / 16);
    pairs = pairs
      .filter((pair) => !redundant(pair))
      .concat(minimal.filter(({ first, lcm }) => lcm.degree < first[0].degree + added[0].degree))
      .sort((a, b) => compareTerms(b.lcm, a.lcm));
    basis = [...basis.filter(([leading]) => !divides(added[0], leading)), added];
  }

  const byLeadingTerm = (p: Multivariate<T>, q: Multivariate<T>) => compareTerms(p[0], q[0]);
  equations
    .filter(({ length }) => length > 0)
    .sort(byLeadingTerm)
    .forEach(insert);
  for (let pair = pairs.pop(); pair; pair = pairs.pop()) {
    const linear = basis.find(([leading]) => leading.degree <= 1);
    if (linear) return [linear, ...equations];
    const multiple = (p: Multivariate<T>) => ring.timesTerm(p, quotient(pair.lcm, p[0]));
    insert(ring.sub(multiple(pair.first), multiple(pair.second)));
  }
  const others = (p: Multivariate<T>) => basis.filter((other) => other !== p);
  return basis.map((p) => normalForm(ring, p, others(p), budget)).sort(byLeadingTerm);
}
