// A rational approximation to the exponential: the stability function of a method, without the method.
import { exactCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { rationals } from "../../algebra/field.js";
import { factorial } from "../../algebra/integers.js";
import { solveLinear } from "../../algebra/linear.js";
import { polynomials } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { range, tabulate } from "../../common/arrays.js";
import { checkWhole } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { verdictFor, type CheckOptions, type CheckResult, type MethodHeader } from "../../theory/method.js";
import {
  linearStability,
  type LinearStability,
  type RationalFunction,
} from "../../theory/one-step/stability-function.js";
import { precisionOf } from "../../theory/precision.js";
import { ballField, exactField, looksRounded, type WorkingField } from "../../theory/working-field.js";

export interface ExponentialApproximant extends MethodHeader, RationalFunction<Coefficient> {
  readonly kind: "rational-function";
}

const exponential = (k: number) => (k < 0 ? Rational.ZERO : Rational.of(1, factorial(k)));

/** The Q with Q(0) = 1 for which Q·eᶻ has no terms of degree k + 1 to k + j, and the P that is left below them. */
export function derivePade(k: number, j: number): ExponentialApproximant {
  checkWhole("the numerator's degree", k, limits.constructedStages, 0);
  checkWhole("the denominator's degree", j, limits.constructedStages, k === 0 ? 1 : 0);
  const degrees = range(k + 1, k + j + 1);
  const matrix = degrees.map((n) => tabulate(j, (i) => exponential(n - i - 1)));
  const denominator = [
    Rational.ONE,
    ...solveLinear(
      rationals,
      matrix,
      degrees.map((n) => exponential(n).neg()),
    )!.solution,
  ];
  const numerator = polynomials(rationals)
    .mul(denominator, tabulate(k + 1, exponential))
    .slice(0, k + 1);
  const exact = (p: readonly Rational[]) => p.map((value) => exactCoefficient(value));
  const header = { name: `pade:${k},${j}`, source: "Padé, 1892", claims: { order: k + j } };
  return { kind: "rational-function", ...header, numerator: exact(numerator), denominator: exact(denominator) };
}

function inField<R>(
  { numerator, denominator }: ExponentialApproximant,
  action: <T>(working: WorkingField<T>, R: RationalFunction<T>) => R,
): R {
  const coefficients = [...numerator, ...denominator];
  const run = <T>(working: WorkingField<T>) =>
    action(working, { numerator: numerator.map(working.lift), denominator: denominator.map(working.lift) });
  return looksRounded(coefficients)
    ? run(ballField(coefficients, undefined, 256 + 24 * coefficients.length))
    : run(exactField);
}

export function checkApproximant(method: ExponentialApproximant, options: CheckOptions): CheckResult {
  return inField(method, ({ field, exact, format }, { numerator, denominator }) => {
    const ring = polynomials(field);
    const length = numerator.length + denominator.length;
    const defect = ring
      .sub(
        numerator,
        ring.mul(
          denominator,
          tabulate(length, (k) => field.from(exponential(k))),
        ),
      )
      .slice(0, length);
    const first = Math.max(
      1,
      defect.findIndex((coefficient, k) => !field.isZero(coefficient) || k === length - 1),
    );
    return verdictFor(method, options, {
      stages: Math.max(numerator.length, denominator.length) - 1,
      order: first - 1,
      exact,
      digits: exact ? null : precisionOf([...method.numerator, ...method.denominator]).digits!,
      failedConditions: [
        {
          weights: "R",
          order: first,
          tree: "",
          condition: `P − Q·exp has no term in z^${first}`,
          residual: format(defect[first]),
        },
      ],
    });
  });
}

export function analyzeApproximant(method: ExponentialApproximant, { order }: CheckResult): LinearStability {
  return inField(method, (working, R) => linearStability(working, R, order));
}
