// The coefficients of Adams and BDF methods on unequal steps, in Krogh's modified divided differences (Hairer, Nørsett
// and Wanner, Solving ODEs I, III.5). They are written over any field: on fractions they are tested against the
// interpolation formulas, and on expressions they become the emitted code.
//
// With ψⱼ = t[n+1] − t[n+1−j], the differences obey Φⱼ₊₁(n+1) = Φⱼ(n+1) − βⱼ·Φⱼ(n). Adams methods keep those of f, and
// BDF those of y. A predictor of `terms` terms misses by the difference Φ_terms(n+1).
import { integer, rationals, type Field } from "../../algebra/field.js";
import { Rational } from "../../algebra/rational.js";
import { range, tabulate } from "../../common/arrays.js";
import type { VariableOrder } from "./method.js";

export interface StepCoefficients<T> {
  /** β₀ to β_terms. */
  readonly scales: readonly T[];
  /**
   * For Adams, y[n+1] = y[n] + Σ wⱼβⱼΦⱼ(n) + w_terms·Φ_terms(n+1). For BDF, the same sum is y′[n+1].
   */
  readonly weights: readonly T[];
  /** The local error, as a multiple of Φ_terms(n+1). */
  readonly error: T;
  /** The errors that equal steps would have with one term fewer, as many, and one more, as multiples of their Φ(n+1). */
  readonly forecasts: readonly T[];
}

export const termsFor = (name: VariableOrder["name"], order: number): number => (name === "bdf" ? order + 1 : order);

/** gⱼ, the integral over the step of the j-th Newton polynomial, from the shares h/ψⱼ. */
function integrals<T>(field: Field<T>, shares: readonly T[]): T[] {
  let moments = tabulate(shares.length + 1, (q) => field.from(Rational.of(1, q + 1)));
  return [
    field.one,
    ...shares.map(
      (share) => (moments = moments.slice(1).map((next, q) => field.sub(moments[q], field.mul(next, share))))[0],
    ),
  ];
}

/** `steps` holds the new step, and then `terms` earlier ones. */
export function stepCoefficients<T>(
  field: Field<T>,
  name: VariableOrder["name"],
  steps: readonly T[],
): StepCoefficients<T> {
  const terms = steps.length - 1;
  const h = steps[0];
  const running = (values: readonly T[], first: T, combine: (soFar: T, value: T, j: number) => T) =>
    values.reduce((all, value, j) => [...all, combine(all[j], value, j)], [first]);
  const before = running(steps.slice(1), field.zero, (a, b) => field.add(a, b));
  const psi = before.map((span) => field.add(h, span));
  const inverses = psi.map((span) => field.div(field.one, span));
  const shares = inverses.map((inverse, j) => (j === 0 ? field.one : field.mul(h, inverse)));
  const scales = running(psi.slice(0, terms), field.one, (scale, span, j) =>
    field.mul(scale, field.div(span, before[j + 1])),
  );
  const toEqualSteps = running(shares, field.one, (factor, share, j) =>
    field.mul(factor, field.mul(integer(field, j + 1), share)),
  );
  const forecasts = (constant: (count: number) => T) =>
    range(terms - 1, terms + 2).map((count) =>
      count > 0 ? field.mul(constant(count), toEqualSteps[count]) : field.zero,
    );

  if (name === "bdf") {
    const slopes = running(inverses.slice(0, terms - 1), field.zero, (a, b) => field.add(a, b));
    return {
      scales,
      weights: [...slopes, slopes.at(-1)!],
      error: shares[terms - 1],
      forecasts: forecasts((count) => field.from(Rational.of(1, count))),
    };
  }
  const weights = integrals(field, shares.slice(0, terms)).map((g) => field.mul(h, g));
  const equal = integrals(
    rationals,
    tabulate(terms + 1, (j) => Rational.of(1, j + 1)),
  );
  return {
    scales,
    weights,
    error: field.sub(weights[terms], weights[terms - 1]),
    forecasts: forecasts((count) => field.mul(h, field.from(equal[count].sub(equal[count - 1])))),
  };
}
