// Splits a polynomial in several variables by contents, repeated parts and simple linear factors. That is not always
// into irreducibles, but it is for any polynomial whose factors are each linear in some variable.
import { range, tabulate } from "../common/arrays.js";
import { integer } from "./field.js";
import { termOf, type Multivariate, type MultivariateRing, type Term } from "./multivariate.js";
import { rationalRoots } from "./real-roots.js";
import { isRational, surds, type Surd } from "./surd.js";

type Ring = MultivariateRing<Surd>;
type Polynomial = Multivariate<Surd>;

/** Past this, a gcd may cost more than the common factor would. */
const MOST_TERMS = 400;

/** Nothing, if there is a remainder. */
export function exactQuotient(ring: Ring, dividend: Polynomial, divisor: Polynomial): Polynomial | undefined {
  const terms: Term<Surd>[] = [];
  for (let rest = dividend; rest.length > 0; rest = ring.sub(rest, ring.timesTerm(divisor, terms.at(-1)!))) {
    const monomial = rest[0].monomial.map((times, i) => times - divisor[0].monomial[i]);
    if (monomial.some((times) => times < 0)) return undefined;
    terms.push(termOf(surds.div(rest[0].coefficient, divisor[0].coefficient), monomial));
  }
  return terms;
}

const degreeIn = (p: Polynomial, variable: number) => Math.max(0, ...p.map(({ monomial }) => monomial[variable]));
const variablesOf = (ring: Ring, p: Polynomial) =>
  range(0, ring.variables).filter((variable) => degreeIn(p, variable) > 0);
const monic = (ring: Ring, p: Polynomial) => ring.mul(p, ring.constant(surds.div(surds.one, p[0].coefficient)));

/** By the power of one variable. */
export function coefficientsIn(p: Polynomial, variable: number): Polynomial[] {
  return tabulate(degreeIn(p, variable) + 1, (times) =>
    p
      .filter(({ monomial }) => monomial[variable] === times)
      .map(({ coefficient, monomial }) => termOf(coefficient, monomial.with(variable, 0))),
  );
}

function content(ring: Ring, p: Polynomial, variable: number): Polynomial {
  const parts = coefficientsIn(p, variable)
    .filter(({ length }) => length > 0)
    .sort((a, b) => a.length - b.length);
  return monic(
    ring,
    parts.reduce((a, b) => commonFactor(ring, a, b)),
  );
}

/** Euclid's algorithm in one variable, on pseudo-remainders with their contents taken out. */
function commonFactor(ring: Ring, a: Polynomial, b: Polynomial): Polynomial {
  if (a[0].degree === 0 || b[0].degree === 0) return ring.one;
  if (exactQuotient(ring, b, a)) return monic(ring, a);
  const lone = variablesOf(ring, b).find((variable) => degreeIn(a, variable) === 0);
  if (lone !== undefined)
    return coefficientsIn(b, lone).reduce((rest, part) => (part.length > 0 ? commonFactor(ring, rest, part) : rest), a);
  const [variable] = variablesOf(ring, a);
  const primitive = (p: Polynomial) => monic(ring, exactQuotient(ring, p, content(ring, p, variable))!);
  let [p, q] = [primitive(a), primitive(b)];
  while (q.length > 0 && degreeIn(q, variable) > 0 && p.length < MOST_TERMS) {
    for (let excess; p.length > 0 && (excess = degreeIn(p, variable) - degreeIn(q, variable)) >= 0;) {
      const [top, bottom] = [p, q].map((one) => coefficientsIn(one, variable).at(-1)!);
      const shift = termOf(
        surds.one,
        tabulate(ring.variables, (i) => (i === variable ? excess : 0)),
      );
      p = ring.sub(ring.mul(p, bottom), ring.timesTerm(ring.mul(q, top), shift));
    }
    [p, q] = [q, p.length > 0 ? primitive(p) : p];
  }
  return ring.mul(
    q.length === 0 ? p : ring.one,
    commonFactor(ring, content(ring, a, variable), content(ring, b, variable)),
  );
}

function* divisorsToTry(ring: Ring, p: Polynomial): Generator<Polynomial> {
  const variables = variablesOf(ring, p);
  for (const variable of variables.length > 1 ? variables : []) yield content(ring, p, variable);
  if (variables.some((variable) => degreeIn(p, variable) === 1)) return;
  for (const i of variables)
    for (const j of variables.filter((other) => other < i)) yield ring.sub(ring.variable(i), ring.variable(j));
  const [first] = variables;
  if (variables.length === 1 && p.every(({ coefficient }) => isRational(coefficient))) {
    for (const root of rationalRoots(coefficientsIn(p, first).map(([term]) => term?.coefficient ?? surds.zero)))
      yield ring.sub(ring.variable(first), ring.constant(root));
  }
  const slope = p.flatMap(({ coefficient, monomial }) =>
    monomial[first] === 0
      ? []
      : termOf(surds.mul(coefficient, integer(surds, monomial[first])), monomial.with(first, monomial[first] - 1)),
  );
  yield commonFactor(ring, slope, p);
}

/** Monic factors of a monic polynomial, each as often as it divides. */
export function factorsOf(ring: Ring, p: Polynomial): Polynomial[] {
  if (p[0].degree === 0) return [];
  for (const divisor of p[0].degree > 1 && p.length <= MOST_TERMS ? divisorsToTry(ring, p) : []) {
    const rest = divisor[0].degree > 0 && divisor[0].degree < p[0].degree && exactQuotient(ring, p, divisor);
    if (rest) return [divisor, rest].flatMap((part) => factorsOf(ring, monic(ring, part)));
  }
  return [p];
}
