// With few digits, each condition of the next order may pass on its own tolerance, though no one rounding of the
// entries explains them all. This asks whether one does.
import { doubles } from "../../algebra/field.js";
import { solveLinear } from "../../algebra/linear.js";
import type { ConditionsJudge } from "./conditions-judge.js";
import type { Weights } from "./tableau.js";

/** With more digits, or at higher orders, the conditions one by one are clear enough. */
const MOST_DIGITS = 13;
const HIGHEST_ORDER = 8;

export function holdJointly(judge: ConditionsJudge, row: Weights, order: number): boolean {
  const { digits, places } = judge.precision;
  if (digits === undefined || digits > MOST_DIGITS || order > HIGHEST_ORDER) return true;
  // Each condition is measured in its own tolerance, and each entry in its own uncertainty.
  const conditions = judge.theory.forest.upTo(order).flatMap((tree) => {
    const gradient = judge.sensitivity.gradient(row, tree);
    const { tight } = judge.tolerances(row, tree, gradient);
    const { sign, log } = judge.residual(row, tree);
    const slopes = Array.from(gradient, (slope, k) => slope * judge.tight[k] * 10 ** (-places - tight));
    return Number.isFinite(tight) ? [{ slopes, residual: sign * 10 ** (log - tight) }] : [];
  });
  // The least squared size of a rounding that gives these residuals, up to terms of second order.
  const secondOrder = Math.max(1e-5, order * 10 ** (1.2 - digits));
  const gram = conditions.map((u) =>
    conditions.map((v) => doubles.dot!(u.slopes, v.slopes) + (u === v ? secondOrder ** 2 : 0)),
  );
  const residuals = conditions.map(({ residual }) => residual);
  const size = doubles.dot!(residuals, solveLinear(doubles, gram, residuals)?.solution ?? []);
  // Short tables are rounded from longer ones. In long ones, the last digit is often off by a few units.
  const slack = digits <= 6 ? 1 : 20;
  return !(size > slack * (Math.min(judge.tight.filter(Boolean).length, conditions.length) + 4));
}
