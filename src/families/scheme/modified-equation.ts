// The equation that a scheme solves without error, after Warming and Hyett. With τ = k·∂t and ξ = h·∂x, the scheme is
// Σ w·exp(level·τ + offset·ξ) = 0, and its root that passes through 0 is a power series in ξ.
import { power, sum } from "../../algebra/field.js";
import { Fractions, type Fraction } from "../../algebra/fractions.js";
import { factorial } from "../../algebra/integers.js";
import { termOf } from "../../algebra/multivariate.js";
import { polynomials } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import type { Surd } from "../../algebra/surd.js";
import { range, total } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import type { SchemeTerm, TypedScheme } from "./method.js";

const LEAST_HIGHEST_DERIVATIVE = 7;

/** In Strikwerda's book these stand for k/h and k/h², beside the equation's own coefficient. */
const BARE_RATIOS = ["lambda", "λ", "mu", "μ"];

/** value = (a formula in the parameters)·k^step·h^spacing. */
export interface ScaledTerm {
  /** Which derivative in x it multiplies. */
  readonly derivative: number;
  readonly step: number;
  readonly spacing: number;
  readonly value: Fraction;
}

export interface ModifiedEquation {
  readonly field: Fractions;
  /** The scheme, with any mesh ratio written out in k and h, and scaled so that its difference in time has weight 1. */
  readonly terms: readonly SchemeTerm[];
  /** 1 for u_t = ..., and 2 for u_tt = .... */
  readonly timeOrder: number;
  /** What is left as k and h vanish, and the rest. */
  readonly limit: readonly ScaledTerm[];
  readonly errors: readonly ScaledTerm[];
  readonly notes: readonly string[];
}

function seriesOf(field: Fractions, terms: readonly SchemeTerm[]) {
  const levels = terms.map(({ level }) => level);
  const middle = (Math.min(...levels) + Math.max(...levels)) / 2;
  const moment = (a: number, b: number) =>
    sum(
      field,
      terms.map(({ level, offset, weight }) =>
        field.mul(
          weight,
          field.from(
            Rational.fromNumber((level - middle) ** a * offset ** b).div(Rational.of(factorial(a) * factorial(b))),
          ),
        ),
      ),
    );
  if (!field.isZero(moment(0, 0)))
    throw new Refusal(
      "the scheme does not keep a constant: it has a wrong weight, or a term without a derivative, which is not analysed",
    );
  const timeOrder = field.isZero(moment(1, 0)) ? 2 : 1;
  const lead = moment(timeOrder, 0);
  // An error of second order in time multiplies the cube of the equation's operator.
  const operatorOrder = range(1, 5).find((b) => !field.isZero(moment(0, b))) ?? 0;
  const degrees = range(0, Math.max(LEAST_HIGHEST_DERIVATIVE, (4 - timeOrder) * operatorOrder) + 1);
  if (field.isZero(lead) || (timeOrder === 2 && degrees.some((b) => !field.isZero(moment(1, b)))))
    throw new Refusal("the scheme is neither of first order in time, nor of second order and symmetric in time");
  const ring = polynomials(field);
  const rows = degrees.map((a) => degrees.map((b) => field.div(moment(timeOrder * a, b), lead)));
  let series = ring.zero;
  for (const degree of degrees.slice(1)) {
    const value = rows
      .slice(0, degree + 1)
      .reduceRight((rest, row) => ring.add(ring.mul(rest, series), row).slice(0, degree + 1), ring.zero);
    series = ring.sub(series, value);
  }
  const scaled = terms.map((term) => ({ ...term, weight: field.div(term.weight, lead) }));
  return { timeOrder, series: degrees.map((m) => series[m] ?? field.zero), scaled };
}

/** Nothing, unless it is a number times a power of one parameter. */
export function asPower(
  field: Fractions,
  { numerator, factors }: Fraction,
): { name?: string; exponent: number; factor: Surd } | undefined {
  const { monomial = [], degree = 0, coefficient } = numerator[0] ?? {};
  if (numerator.length !== 1 || factors.length > 0 || (degree > 0 && !monomial.includes(degree))) return undefined;
  return {
    name: degree > 0 ? field.names[monomial.indexOf(degree)] : undefined,
    exponent: degree,
    factor: coefficient,
  };
}

function byScale(field: Fractions, value: Fraction, derivative: number): ScaledTerm[] {
  const below = [0, 1].map((index) => total(value.factors.map(([{ monomial }]) => monomial[index])));
  if (value.factors.some((factor) => factor.length > 1 && factor.some(({ monomial }) => monomial[0] + monomial[1] > 0)))
    throw new Refusal("the modified equation is no sum of powers of k and h, so the scheme has no order");
  const groups = new Map<string, ScaledTerm>();
  for (const term of value.numerator) {
    const [step, spacing] = below.map((times, index) => term.monomial[index] - times);
    const own = field.div(
      { numerator: [term], factors: [] },
      value.factors.reduce((p, numerator) => field.mul(p, { numerator, factors: [] }), field.one),
    );
    const key = `${step},${spacing}`;
    groups.set(key, { derivative, step, spacing, value: field.add(own, groups.get(key)?.value ?? field.zero) });
  }
  return [...groups.values()];
}

const withRatio = (terms: readonly SchemeTerm[], old: Fractions, next: Fractions, name: string, ratio: Fraction) =>
  terms.map((term) => ({
    ...term,
    weight: old.evaluate(term.weight, next, (other) => (other === name ? ratio : next.variable(other))),
  }));

export function modifiedEquationOf(scheme: TypedScheme): ModifiedEquation {
  let { field, terms } = scheme;
  const notes: string[] = [];
  const replaced: string[] = [];
  const mentionsSteps = terms.some(({ weight }) =>
    [weight.numerator, ...weight.factors].flat().some(({ monomial }) => monomial[0] + monomial[1] > 0),
  );
  for (let derivative = 1; ; derivative++) {
    const { timeOrder, series, scaled } = seriesOf(field, terms);
    const [k, h] = ["k", "h"].map((name) => field.variable(name));
    const all = series.flatMap((value, m) =>
      byScale(field, field.div(field.mul(value, power(field, h, m)), power(field, k, timeOrder)), m),
    );
    if (mentionsSteps || derivative > 4) {
      const limit = all.filter(({ step, spacing }) => step === 0 && spacing === 0);
      if (limit.some((term) => term.derivative > 5))
        throw new Refusal("the scheme mixes first and second derivatives in time, which is not analysed");
      return { field, terms: scaled, timeOrder, limit, errors: all.filter((term) => !limit.includes(term)), notes };
    }
    // A scheme that is written in a mesh ratio alone: the ratio must be what makes this term free of k and h.
    const own = all.find(
      (term) => term.derivative === derivative && term.step === -timeOrder && term.spacing === derivative,
    );
    const found = own?.value.numerator
      .map(({ coefficient, monomial }) =>
        asPower(field, { numerator: [termOf(coefficient, monomial.with(0, 0).with(1, 0))], factors: [] }),
      )
      .find((term) => term?.name && !replaced.includes(term.name));
    const bare =
      !found &&
      own &&
      field.names.find(
        (name, index) => BARE_RATIOS.includes(name) && own.value.numerator.some(({ monomial }) => monomial[index] > 0),
      );
    if (bare && derivative % timeOrder === 0) {
      const [old, next] = [field, new Fractions(field.names.filter((name) => name !== bare))];
      const ratio = next.parse(`k/h^${derivative / timeOrder}`);
      notes.push(`${bare} is taken for ${next.format(ratio)}`);
      [terms, field] = [withRatio(terms, old, next, bare, ratio), next];
    }
    if (!found || timeOrder % found.exponent !== 0 || derivative % found.exponent !== 0) continue;
    const name = ["a", "D", "b", "a0", "a1", "a2"]
      .slice(derivative > found.exponent ? 1 : 0)
      .find((free) => !field.names.includes(free))!;
    const [old, next] = [field, new Fractions(field.names.map((other) => (other === found.name ? name : other)))];
    const ratio = next.parse(`${name}*k^${timeOrder / found.exponent}/h^${derivative / found.exponent}`);
    replaced.push(name);
    notes.push(`${found.name} is taken for the mesh ratio ${next.format(ratio)}`);
    [terms, field] = [withRatio(terms, old, next, found.name!, ratio), next];
  }
}
