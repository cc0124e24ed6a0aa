// Exponential Runge-Kutta and Rosenbrock methods. With z = hL and Gⱼ = f(Uⱼ) − L·(Uⱼ − y), the stages are
// Uᵢ = y + h·Σ aᵢⱼ(z)·Gⱼ and the result is y + h·Σ bⱼ(z)·Gⱼ. Here φₖ(z) = Σ zᵐ/(m + k)!.
import { rationals, sum } from "../../algebra/field.js";
import { factorial } from "../../algebra/integers.js";
import { solveLinear, type Matrix } from "../../algebra/linear.js";
import { polynomials } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { range, tabulate } from "../../common/arrays.js";
import type { MethodHeader } from "../../theory/method.js";

/** coefficient·φ_index(scale·z). A plain number has index 1 and scale 0. */
export interface PhiTerm {
  readonly coefficient: Rational;
  readonly index: number;
  readonly scale: Rational;
}

/** The φ functions are linearly independent, so a sum of them is zero only if it has no terms. */
export type PhiSum = readonly PhiTerm[];

export interface Exponential extends MethodHeader {
  readonly kind: "exponential";
  /** Whether L must be the Jacobian of the whole equation. Otherwise it may be any matrix. */
  readonly isRosenbrock: boolean;
  /** Row i has i entries. */
  readonly A: Matrix<PhiSum>;
  readonly b: readonly PhiSum[];
  readonly bHat?: readonly PhiSum[];
}

export function phi(index: number, scale = Rational.ONE, coefficient = Rational.ONE): PhiSum {
  return scale.isZero
    ? [{ coefficient: coefficient.div(Rational.of(factorial(index))), index: 1, scale }]
    : [{ coefficient, index, scale }];
}

export const phiKey = ({ index, scale }: PhiTerm): string => `${index}@${scale.toString()}`;

/** Σ factor·sum, with equal functions collected. */
export function phiCombination(sums: readonly PhiSum[], factors: readonly Rational[] = []): PhiSum {
  const terms = new Map<string, PhiTerm>();
  sums.forEach((own, k) => {
    for (const term of own) {
      const coefficient = term.coefficient
        .mul(factors[k] ?? Rational.ONE)
        .add(terms.get(phiKey(term))?.coefficient ?? Rational.ZERO);
      terms.set(phiKey(term), { ...term, coefficient });
    }
  });
  return [...terms.values()].filter(({ coefficient }) => !coefficient.isZero);
}

/** The coefficient of zᵐ. */
export function taylorCoefficient(terms: PhiSum, m = 0): Rational {
  return sum(
    rationals,
    terms.map(({ coefficient, index, scale }) =>
      coefficient.mul(m === 0 ? Rational.ONE : scale.pow(m)).div(Rational.of(factorial(m + index))),
    ),
  );
}

export const exponentialNodes = ({ A }: Exponential): Rational[] => A.map((row) => taylorCoefficient(row.flat()));

/** The [degree/degree] Padé approximant of φ_index, by ascending powers. */
export function phiPade(index: number, degree: number): { numerator: Rational[]; denominator: Rational[] } {
  const series = tabulate(2 * degree + 1, (m) => taylorCoefficient(phi(index), m));
  const higher = range(degree + 1, 2 * degree + 1);
  const { solution } = solveLinear(
    rationals,
    higher.map((m) => range(1, degree + 1).map((j) => series[m - j])),
    higher.map((m) => series[m].neg()),
  )!;
  const denominator = [Rational.ONE, ...solution];
  return {
    numerator: polynomials(rationals)
      .mul(series, denominator)
      .slice(0, degree + 1),
    denominator,
  };
}
