// A matrix as an iteration is planned for it.

import { modulus } from "../../algebra/complex.js";
import { maximum, tabulate } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import type { Operator } from "../../families/iteration/operator.js";
import { matrixFacts } from "../../families/iteration/matrix-facts.js";
import type { Step } from "../../families/iteration/step.js";
import { equilibration } from "../../linalg/accuracy.js";
import { denseEigenvalues } from "../../linalg/hessenberg-qr.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import { identityMatrix, matrixSum } from "../../runtime/linear/sparse.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { allFinite } from "../../runtime/ode/kernel.js";
import { loadedIteration } from "../../verify/iteration-estimates.js";
import { estimatesFor } from "../iteration/operator.js";
import { canFactor, factorsBy } from "./direct.js";

export type Definiteness =
  "positive definite" | "negative definite" | "positive semidefinite" | "negative semidefinite" | "indefinite";

/** Up to here, an iteration's matrix is formed and all its eigenvalues are found. */
export const MOST_FORMED = 300;

export function definitenessOf(system: MatrixSystem): Definiteness | null {
  const { matrix, size } = system;
  if (!canFactor(system)) return null;
  const { scaled } = equilibration(matrix, true);
  const slack = 8 * Math.sqrt(size) * Number.EPSILON * (scaled.norm() || 1);
  const exceeds = (sign: number, shift: number) =>
    factorsBy(
      "cholesky",
      new MatrixSystem(matrixSum(sign, scaled, -shift, identityMatrix(size)), false, undefined, true),
    ) !== undefined;
  for (const [sign, name] of [
    [1, "positive"],
    [-1, "negative"],
  ] as const) {
    if (exceeds(sign, slack)) return `${name} definite`;
    if (exceeds(sign, -slack)) return `${name} semidefinite`;
  }
  return "indefinite";
}

function formedRadius(system: MatrixSystem, step: Step): number {
  const { apply, zero } = loadedIteration(system, step);
  const columns = tabulate(system.size, (j) => zero.slice().fill(1, j, j + 1));
  for (const column of columns) apply(column, zero);
  return columns.every(allFinite) ? maximum(denseEigenvalues(columns).map(modulus)) : Infinity;
}

export function matrixOperator(system: MatrixSystem): Operator {
  const estimates = estimatesFor(() => system);
  const needsGrid = () => {
    throw new InputError("adi needs a grid problem");
  };
  return {
    ...estimates,
    ...(system.size <= MOST_FORMED && { power: (step: Step) => formedRadius(system, step) }),
    axes: [],
    box: undefined,
    stencils: () => [],
    facts: lazy(() =>
      matrixFacts(system, () => (canFactor(system) ? definitenessOf(system) === "positive definite" : null)),
    ),
    partExtremes: needsGrid,
  };
}

export function squareSystem({ matrix, place }: MatrixProblem): MatrixSystem {
  if (matrix.height !== matrix.width)
    throw new InputError(`this needs a square matrix, and it is ${matrix.height} × ${matrix.width}`, place);
  return new MatrixSystem(matrix);
}
