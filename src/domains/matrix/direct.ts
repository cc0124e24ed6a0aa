// A square matrix's factors, from the emitted kernels or, for a large sparse one, from the runtime.
import { total } from "../../common/arrays.js";
import { checkWhole, Refusal } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import { factorisation } from "../../families/factorisation/method.js";
import { equilibration, type Inverse, inverseNorm } from "../../linalg/accuracy.js";
import { definiteFactors } from "../../linalg/fill.js";
import { rowsOf } from "../../linalg/householder.js";
import { bandwidthOf, denseEntries } from "../../problems/matrix.js";
import { factorSparse } from "../../runtime/linear/direct.js";
import type { SparseMatrix } from "../../runtime/linear/sparse.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { addMultiple, dotProduct, largestMagnitude } from "../../runtime/linear/vectors.js";
import { loadKernel } from "./load-kernel.js";

export interface Factored {
  readonly method: string;
  readonly inverse: Inverse;
  readonly transposed: Inverse;
}

export const SINGULAR_MATRIX = "the matrix is singular";

/** Past this a matrix is singular as far as doubles can tell. */
export const SINGULAR_CONDITION = 4 / Number.EPSILON;

/** Dense factors serve up to here, and beyond if the matrix is well filled. */
const MOST_ALWAYS_DENSE = 150;
const DENSE_SHARE = 0.1;

const suitsDense = ({ height, width, values }: SparseMatrix): boolean =>
  height * width <= MOST_ALWAYS_DENSE ** 2 ||
  (values.length > DENSE_SHARE * height * width && height * width <= limits.denseSize ** 2);

/** Multiplications past which sparse factors take minutes. */
const MOST_SPARSE_WORK = 3e10;

export const canFactor = (system: MatrixSystem): boolean =>
  suitsDense(system.matrix) || system.dissection.work <= MOST_SPARSE_WORK;

/** The transposed factors are formed only if they are asked for. */
function withTransposed(
  method: string,
  system: MatrixSystem,
  factorsOf: (matrix: SparseMatrix) => Inverse | undefined,
): Factored | undefined {
  const inverse = factorsOf(system.matrix);
  const other = lazy(() => (system.isSymmetric ? inverse : factorsOf(system.matrix.transposed())));
  return inverse && { method, inverse, transposed: (x) => (other() ?? ((own) => own.fill(NaN)))(x) };
}

function bandFactors(matrix: SparseMatrix): Inverse | undefined {
  const [below, above] = bandwidthOf(matrix);
  const width = below + above + 1;
  checkWhole("the number of entries in the band", matrix.height * width, 10 * limits.denseSize ** 2);
  const kernel = loadKernel(factorisation("band", [below, above]));
  const [band, factors] = [matrix.height * width, kernel.factorsLength(matrix.height)].map(
    (length) => new Float64Array(length),
  );
  for (let i = 0, k = 0; i < matrix.height; i++)
    for (; k < matrix.starts[i + 1]; k++)
      if (matrix.values[k] !== 0) band[i * width + below + matrix.columns[k] - i] = matrix.values[k];
  return kernel.factor(band, factors) ? (x) => kernel.solveFactored(factors, x, x) : undefined;
}

/** Nothing, if the factorisation fails. */
export function factorsBy(algorithm: "lu" | "cholesky" | "ldl" | "band", system: MatrixSystem): Factored | undefined {
  const { matrix, size } = system;
  if (algorithm === "band") return withTransposed(algorithm, system, bandFactors);
  if (algorithm !== "ldl" && !suitsDense(matrix)) {
    if (!canFactor(system))
      throw new Refusal(
        `the factors would take about ${system.dissection.work.toExponential(0)} multiplications; use an iteration, such as cg or gmres`,
      );
    return withTransposed(`sparse ${algorithm}`, system, (own) => {
      const lu = algorithm === "lu" ? factorSparse(own, system.dissection.order) : undefined;
      return algorithm === "lu" ? lu && ((x) => lu.solve(x)) : definiteFactors(system);
    });
  }
  const entries = denseEntries(matrix);
  const kernel = loadKernel(factorisation(algorithm, [size]));
  const inverse: Inverse = (x) => kernel.solveFactored(entries, x, x);
  return kernel.factor(entries)
    ? {
        method: algorithm,
        inverse,
        transposed: algorithm === "lu" ? (x) => kernel.solveTransposed(entries, x, x) : inverse,
      }
    : undefined;
}

export interface Conditioned extends Factored {
  /** In the 1-norm: of the matrix as it is, and once its rows and columns are scaled. */
  readonly condition: number;
  readonly scaledCondition: number;
}

/** Factors the matrix with its rows and columns scaled, so that their units decide neither the pivots nor the verdict. */
export function conditionedFactors(
  system: MatrixSystem,
  factorsOf: (scaled: MatrixSystem) => Factored | undefined,
): Conditioned | undefined {
  const { rows, columns, scaled } = equilibration(system.matrix, system.isSymmetric);
  const factored = factorsOf(new MatrixSystem(scaled, false, undefined, system.isSymmetric));
  if (!factored) return undefined;
  const between =
    (before: Float64Array, solve: Inverse, after: Float64Array): Inverse =>
    (x) => {
      for (let i = 0; i < x.length; i++) x[i] *= before[i];
      solve(x);
      for (let i = 0; i < x.length; i++) x[i] *= after[i];
    };
  const whole = {
    method: factored.method,
    inverse: between(rows, factored.inverse, columns),
    transposed: between(columns, factored.transposed, rows),
  };
  const conditionOf = (matrix: SparseMatrix, { inverse, transposed }: Factored) =>
    matrix.transposed().norm() * inverseNorm(system.size, inverse, transposed);
  return { ...whole, condition: conditionOf(system.matrix, whole), scaledCondition: conditionOf(scaled, factored) };
}

export interface Orthogonal {
  readonly rank: number;
  readonly condition: number;
  /** The solution of least squares, and of least norm. */
  solve(b: Float64Array): Float64Array;
}

/** A QR factorisation gives a rank below the width without saying how far below. */
export function orthogonalFactors(algorithm: "qr" | "givens" | "svd" | "eigen", matrix: SparseMatrix): Orthogonal {
  const { height: m, width: n } = matrix;
  const count = Math.min(m, n);
  const entries = denseEntries(matrix);
  const kernel = loadKernel(factorisation(algorithm, [m, n]));
  const [left, values, right] = [m * count, count, n * count].map((length) => new Float64Array(length));
  const projected = (b: Float64Array) =>
    rowsOf(left, count).reduce((sum, row, i) => (addMultiple(sum, b[i], row), sum), new Float64Array(count));
  const least = Math.max(m, n) * Number.EPSILON;
  if (algorithm === "svd" || algorithm === "eigen") {
    if (!(algorithm === "svd" ? kernel.factor(entries, left, values, right) : kernel.factor(entries, values, left)))
      throw new Refusal("Jacobi's rotations do not converge on this matrix");
    const largest = largestMagnitude(values);
    const inverses = values.map((value) => (Math.abs(value) > least * largest ? 1 / value : 0));
    const solve = (b: Float64Array) => {
      const shares = projected(b).map((share, k) => share * inverses[k]);
      return Float64Array.from(rowsOf(algorithm === "svd" ? right : left, count), (row) => dotProduct(row, shares));
    };
    return {
      rank: inverses.filter((inverse) => inverse !== 0).length,
      condition: largest * largestMagnitude(inverses),
      solve,
    };
  }
  kernel.factor(entries, left);
  const upper = rowsOf(entries, n).slice(0, n);
  const back: Inverse = (x) => {
    for (let i = n - 1; i >= 0; i--)
      x[i] = (x[i] - dotProduct(upper[i].subarray(i + 1), x.subarray(i + 1))) / upper[i][i];
  };
  const forward: Inverse = (x) =>
    upper.forEach((row, i) => addMultiple(x.subarray(i + 1), -(x[i] /= row[i]), row.subarray(i + 1)));
  // The rank must not depend on the units of the columns.
  const lengths = new Float64Array(n).map((_, j) => total(upper.map((row) => Math.abs(row[j]))));
  const scale: Inverse = (x) => x.forEach((entry, j) => (x[j] = entry * lengths[j]));
  const isRegular =
    inverseNorm(
      n,
      (x) => (back(x), scale(x)),
      (x) => (scale(x), forward(x)),
    ) *
      Math.sqrt(m) *
      Number.EPSILON <
    1;
  const solve = (b: Float64Array) => {
    const x = projected(b);
    back(x);
    return x;
  };
  return { rank: isRegular ? n : n - 1, condition: largestMagnitude(lengths) * inverseNorm(n, back, forward), solve };
}
