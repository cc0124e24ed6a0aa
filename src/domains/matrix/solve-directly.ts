// A·x = b by factors, with refinement.
import { maximum } from "../../common/arrays.js";
import { refined } from "../../linalg/accuracy.js";
import type { MatrixSystem } from "../../runtime/linear/system.js";
import { conditionedFactors, factorsBy, orthogonalFactors, SINGULAR_CONDITION, SINGULAR_MATRIX } from "./direct.js";
import type { SolveOutcome } from "./outcome.js";

/** Past this, more than half of the digits may be in doubt. */
const NOTABLE_CONDITION = 1e10;

const SINGULAR_ADVICE = "--method svd gives the solution of least norm, and --exact decides the rank";

const conditionWarnings = (condition: number) =>
  condition > NOTABLE_CONDITION
    ? [
        `the matrix is ill-conditioned: a relative error in the data may be ${condition.toExponential(0)} times as large in x`,
      ]
    : [];

export function byElimination(
  algorithm: Parameters<typeof factorsBy>[0] | undefined,
  system: MatrixSystem,
  sides: readonly Float64Array[],
): SolveOutcome {
  const isSymmetricOnly = algorithm === "cholesky" || algorithm === "ldl";
  if (isSymmetricOnly && !system.isSymmetric)
    return { method: algorithm, reason: `the matrix is not symmetric, which ${algorithm} needs; use lu` };
  const factored = conditionedFactors(system, (scaled) =>
    algorithm
      ? factorsBy(algorithm, scaled)
      : (scaled.isSymmetric && factorsBy("cholesky", scaled)) || factorsBy("lu", scaled),
  );
  if (!factored) {
    const faults = {
      cholesky: "the matrix is not positive definite, so it is indefinite, negative or singular; use lu",
      ldl: "the matrix is singular, or is indefinite and needs pivoting; use lu",
    };
    return {
      method: algorithm ?? "lu",
      reason: isSymmetricOnly ? faults[algorithm] : `${SINGULAR_MATRIX}; ${SINGULAR_ADVICE}`,
    };
  }
  const { method, condition, scaledCondition, inverse } = factored;
  const runs = sides.map((b) => refined(system.matrix, (r) => (inverse(r), r), b));
  if (!(scaledCondition < SINGULAR_CONDITION) || runs.some(({ change }) => !(change < 1e-3)))
    return { method, condition, reason: `${SINGULAR_MATRIX} to working precision; ${SINGULAR_ADVICE}` };
  return {
    method,
    condition,
    solutions: runs.map(({ x }) => x),
    refinements: maximum(runs.map((run) => run.refinements)),
    warnings: conditionWarnings(scaledCondition),
  };
}

export function byOrthogonalFactors(
  method: Parameters<typeof orthogonalFactors>[0],
  system: MatrixSystem,
  sides: readonly Float64Array[],
): SolveOutcome {
  const { matrix } = system;
  if (method === "eigen" && !system.isSymmetric)
    return { method, reason: "the matrix is not symmetric, which eigen needs; use svd" };
  const { rank, condition, solve } = orthogonalFactors(method, matrix);
  if (rank < matrix.width && (method === "qr" || method === "givens"))
    return {
      method,
      reason: `the matrix is ${matrix.height === matrix.width ? "singular" : "rank-deficient, or singular"} to working precision; ${SINGULAR_ADVICE}`,
    };
  const runs = sides.map((b) => refined(matrix, solve, b));
  const deficiency = rank < matrix.width ? [`the rank is ${rank}, and of all solutions this is the shortest`] : [];
  return {
    method,
    rank,
    condition,
    solutions: runs.map(({ x }) => x),
    refinements: maximum(runs.map((run) => run.refinements)),
    warnings: [...deficiency, ...conditionWarnings(condition)],
  };
}
