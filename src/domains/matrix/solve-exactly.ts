import { rationals } from "../../algebra/field.js";
import { solveFractionFree } from "../../algebra/fraction-free.js";
import { apply, type Matrix, multiply, transpose } from "../../algebra/linear.js";
import type { Rational } from "../../algebra/rational.js";
import { lazy } from "../../common/lazy.js";
import { SINGULAR_MATRIX } from "./direct.js";
import type { MatrixResult } from "./outcome.js";

/** With more rows than columns it solves the normal equations, and for the shortest solution it seeks x = AᵀA·z. */
export function solveExactly(a: Matrix<Rational>, sides: Matrix<Rational>, isShortest: boolean): MatrixResult {
  const [height, width] = [a.length, a[0].length];
  const normal = lazy(() => multiply(rationals, transpose(a), a));
  const projected = lazy(() => sides.map((b) => apply(rationals, transpose(a), b)));
  const first = height > width ? solveFractionFree(normal(), projected()) : solveFractionFree(a, sides);
  const { rank } = first;
  const common = { method: "exact elimination", rank, warnings: [] };
  if (rank < width && !isShortest) {
    const solutions = first.solutions.includes(undefined)
      ? "there is no solution"
      : "there are infinitely many solutions";
    return {
      ...common,
      status: "failed",
      reason: `${SINGULAR_MATRIX}, with rank ${rank}, and ${solutions}; --method svd gives the shortest of least squares`,
    };
  }
  const solutions =
    rank === width
      ? first.solutions
      : solveFractionFree(multiply(rationals, normal(), normal()), projected()).solutions.map((z) =>
          apply(rationals, normal(), z!),
        );
  const texts = solutions.map((x) => x!.map(String));
  return { ...common, status: "ok", x: texts.length === 1 ? texts[0] : texts };
}
