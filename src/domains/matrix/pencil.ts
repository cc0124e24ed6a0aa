// A matrix, perhaps behind a mass matrix, in the forms that the methods for eigenvalues take.
import { InputError, Refusal } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { Discretisation } from "../../problems/discretisation/discretisation.js";
import { rowsOf } from "../../linalg/householder.js";
import { type LinearMap } from "../../linalg/krylov-eigenvalues.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { denseEntries } from "../../problems/matrix.js";
import { Grid } from "../../runtime/grid/grid.js";
import { GridOperator } from "../../runtime/grid/operator.js";
import { rowWeights } from "../../runtime/grid/row-weights.js";
import { identityMatrix, matrixSum, SparseMatrix } from "../../runtime/linear/sparse.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { fillIrregular, largestMagnitude, newVectors, scaleVector } from "../../runtime/linear/vectors.js";
import { loadGrid } from "../../verify/grid-radius.js";
import { refuseIfTooLarge } from "../grid/options.js";
import { factorsBy } from "./direct.js";

/** The matrix M⁻¹·A. */
export interface Pencil {
  readonly system: MatrixSystem;
  readonly mass?: SparseMatrix;
}

/** ∂F/∂u of u_t = F. For a steady problem it has the sign that makes diffusion positive. */
export function gridPencil(problem: GridProblem, keepsEntries: boolean): Pencil {
  refuseIfTooLarge(problem, 80);
  const grid = new Grid(loadGrid(new Discretisation(problem)));
  const start = problem.span?.[0] ?? 0;
  const [matrix, mass] = [grid.emitted.formulas, grid.emitted.mass].map(
    (formulas) => formulas && new GridOperator(grid, formulas).jacobian(start, grid.firstState(start)),
  );
  if (!Number.isFinite(matrix!.norm()))
    throw new Refusal("the equation's coefficients are not finite everywhere on the grid");
  if (problem.isSteady) scaleVector(matrix!.values, -1);
  if (mass || keepsEntries) return { system: new MatrixSystem(matrix!), mass };
  // A similarity that makes the matrix symmetric, where the rows' weights can.
  const roots = rowWeights(grid, matrix!).map(Math.sqrt);
  matrix!.scaleRows(roots);
  matrix!.values.forEach((value, k, values) => (values[k] = value / roots[matrix!.columns[k]]));
  return { system: new MatrixSystem(matrix!) };
}

export function mapOf({ system, mass }: Pencil): LinearMap {
  const divide = mass && factorsBy("lu", new MatrixSystem(mass))!.inverse;
  return {
    size: system.size,
    isSymmetric: system.isSymmetric && !mass,
    apply: (x, y) => (system.matrix.multiply(x, y), divide?.(y)),
  };
}

/** (M⁻¹A − shift)⁻¹, with the shift moved a little if it is an eigenvalue, as `isHit` may say beforehand. */
export function invertedAt({ system, mass }: Pencil, wanted: number, isHit = false): { map: LinearMap; shift: number } {
  const weight = mass ?? identityMatrix(system.size);
  const unit = system.norm / weight.norm() || 1;
  for (const shift of [wanted, wanted - 1e-7 * unit, wanted + 3e-6 * unit].slice(Number(isHit))) {
    const shifted = new MatrixSystem(matrixSum(1, system.matrix, -shift, weight));
    const factored = factorsBy("lu", shifted);
    // Beside an eigenvalue that is hit to rounding, the others would lose all their digits.
    const probe = fillIrregular(new Float64Array(system.size));
    factored?.inverse(probe);
    if (!factored || (shift === wanted && system.isSymmetric && !(largestMagnitude(probe) * unit < 1e11))) continue;
    return {
      shift,
      map: {
        size: system.size,
        isSymmetric: system.isSymmetric && !mass,
        apply: (x, y) => (weight.multiply(x, y), factored.inverse(y)),
      },
    };
  }
  throw new Refusal("the shifted matrix is singular; ask for values --near another");
}

export function denseRows(pencil: Pencil): Float64Array[] {
  const { size } = pencil.system;
  if (size > limits.denseSize)
    throw new InputError(
      `all eigenvalues are found for at most ${limits.denseSize} rows, and there are ${size}: ask for the --largest or the --smallest few`,
    );
  if (!pencil.mass) return rowsOf(denseEntries(pencil.system.matrix), size);
  const map = mapOf(pencil);
  const columns = newVectors(size, size);
  columns.forEach((column, j) => map.apply(new Float64Array(size).fill(1, j, j + 1), column));
  return columns.map((_, i) => Float64Array.from(columns, (column) => column[i]));
}
