import { modulus } from "../../algebra/complex.js";
import { sortedBy, tabulate } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import type { Progress } from "../../common/progress.js";
import { factorisation } from "../../families/factorisation/method.js";
import { rowsOf, singularTridiagonal } from "../../linalg/householder.js";
import { dominantEigenvalue, krylovEigenvalues } from "../../linalg/krylov-eigenvalues.js";
import { denseEntries, Triplets } from "../../problems/matrix.js";
import type { SparseMatrix } from "../../runtime/linear/sparse.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { real } from "../../theory/stability/response.js";
import { factorsBy } from "./direct.js";
import {
  bySturm,
  DEFAULT_COUNT,
  eigenvaluesBy,
  type FoundValues,
  isTooSpread,
  MOST_FOUND_WHOLE,
  type WantedValues,
} from "./eigenvalues.js";
import { loadKernel } from "./load-kernel.js";

/** From [[0, A], [Aᵀ, 0]], whose eigenvalues are ±σ. It costs more than AᵀA, but squares nothing. */
function fromBordered(matrix: SparseMatrix, count: number, isSmallest: boolean, onProgress?: Progress): FoundValues {
  const { height, width, starts, columns, values } = matrix;
  const entries = new Triplets(2 * values.length);
  for (let i = 0, k = 0; i < height; i++) {
    for (; k < starts[i + 1]; k++) {
      entries.add(i, height + columns[k], values[k]);
      entries.add(height + columns[k], i, values[k]);
    }
  }
  const system = new MatrixSystem(entries.matrix(height + width, height + width));
  const found = eigenvaluesBy({ system }, { [isSmallest ? "smallest" : "largest"]: 2 * count, onProgress });
  const sorted = sortedBy(found.values.map(modulus), (value) => (isSmallest ? value : -value));
  return { ...found, values: tabulate(count, (k) => real(sorted[2 * k])) };
}

export function singularValuesBy(given: SparseMatrix, wanted: WantedValues): FoundValues {
  const matrix = given.height >= given.width ? given : given.transposed();
  const { height, width } = matrix;
  const { largest, smallest, near } = wanted;
  const isFew =
    (largest ?? smallest ?? Infinity) < width / 10 &&
    width > MOST_FOUND_WHOLE.symmetric &&
    near === undefined &&
    (largest || height === width);
  const { method = isFew ? "lanczos" : "sturm" } = wanted;
  const system = lazy(() => new MatrixSystem(matrix));
  if (isFew && !wanted.method && height === width && system().isSymmetric) {
    const found = eigenvaluesBy({ system: system() }, wanted);
    return { ...found, values: found.values.map((value) => real(modulus(value))) };
  }
  if (method === "sturm" || method === "qr")
    return {
      method: "sturm",
      values: bySturm(singularTridiagonal(rowsOf(denseEntries(matrix), width)), wanted, width).map(({ re }) =>
        real(Math.abs(re)),
      ),
    };
  if (method === "jacobi") {
    const values = new Float64Array(width);
    loadKernel(factorisation("svd", [height, width])).factor(
      denseEntries(matrix),
      new Float64Array(height * width),
      values,
      new Float64Array(width * width),
    );
    return { method, values: Array.from(values, real) };
  }
  const isInverse = smallest !== undefined || method === "inverse";
  if (near !== undefined || (isInverse && height !== width))
    throw new InputError("these singular values are found only by a dense method: sturm or jacobi");
  const factored = isInverse ? factorsBy("lu", system()) : undefined;
  const isSingle = method === "power" || method === "inverse";
  const count = isSingle ? 1 : (largest ?? smallest ?? Math.min(width, DEFAULT_COUNT));
  if (isInverse && !factored) return fromBordered(matrix, count, true, wanted.onProgress);
  const image = new Float64Array(height);
  const apply = (x: Float64Array, y: Float64Array) =>
    factored
      ? (y.set(x), factored.transposed(y), factored.inverse(y))
      : (matrix.multiply(x, image), matrix.multiplyTransposed(image, y));
  const map = { size: width, isSymmetric: true, apply };
  const squares = isSingle ? [real(dominantEigenvalue(map))] : krylovEigenvalues(map, count, wanted.onProgress);
  return isTooSpread(squares, 1e6)
    ? fromBordered(matrix, count, isInverse, wanted.onProgress)
    : { method, values: squares.map(({ re }) => real(Math.abs(re) ** (isInverse ? -0.5 : 0.5))) };
}
