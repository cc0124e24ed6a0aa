// The numerical range, the set of all x*Ax with ‖x‖ = 1. It is convex and holds the eigenvalues, and its reach in any
// direction is the greatest eigenvalue of a Hermitian matrix (Johnson, 1978).
import { type Complex } from "../algebra/complex.js";
import { tabulate } from "../common/arrays.js";
import { matrixSum, SparseMatrix } from "../runtime/linear/sparse.js";
import { tridiagonalEigenvalue } from "../runtime/linear/tridiagonal.js";
import {
  addMultiple,
  dotProduct,
  euclideanNorm,
  fillIrregular,
  newVectors,
  scaleVector,
} from "../runtime/linear/vectors.js";

/** Enough for about four digits of the width of a spectrum. */
const LANCZOS_STEPS = 150;

const DIRECTIONS = 32;

/** From below, by Lanczos's plain recurrence, whose ends do not suffer from the loss of orthogonality. */
function greatestEigenvalue(size: number, apply: (x: Float64Array, y: Float64Array) => void): number {
  const [diagonal, beside]: number[][] = [[], []];
  let [older, v, next] = newVectors(3, size);
  let length = euclideanNorm(fillIrregular(v));
  while (diagonal.length < LANCZOS_STEPS && length > 1e-13 * Math.abs(diagonal.at(-1) ?? 0)) {
    if (diagonal.length > 0) beside.push(length);
    scaleVector(v, 1 / length);
    apply(v, next);
    diagonal.push(dotProduct(v, next));
    addMultiple(next, -diagonal.at(-1)!, v);
    addMultiple(next, -length, older);
    [older, v, next] = [v, next, older];
    length = euclideanNorm(v);
  }
  return tridiagonalEigenvalue({ diagonal, beside }, diagonal.length - 1);
}

/** The ends of a symmetric matrix's spectrum, the right one first. */
export const realRange = (matrix: SparseMatrix): number[] =>
  [1, -1].map(
    (sign) => sign * greatestEigenvalue(matrix.height, (x, y) => (matrix.multiply(x, y), scaleVector(y, sign))),
  );

/** The corners of a polygon around the upper half of the range, from the right to the left. */
export function rangeCorners(matrix: SparseMatrix): Complex<number>[] {
  const { height } = matrix;
  const transposed = matrix.transposed();
  const [even, odd] = [0.5, -0.5].map((factor) => matrixSum(0.5, matrix, factor, transposed));
  const turned = new Float64Array(height);
  const step = Math.PI / DIRECTIONS;
  const reaches = tabulate(DIRECTIONS + 1, (k) =>
    greatestEigenvalue(2 * height, (x, y) => {
      const [from, to] = [x, y].map((both) => [both.subarray(0, height), both.subarray(height)]);
      [1, -1].forEach((sign, part) => {
        even.multiply(from[part], to[part]);
        scaleVector(to[part], Math.cos(k * step));
        odd.multiply(from[1 - part], turned);
        addMultiple(to[part], sign * Math.sin(k * step), turned);
      });
    }),
  );
  const corners = tabulate(DIRECTIONS, (k) => ({
    re: (reaches[k] * Math.sin((k + 1) * step) - reaches[k + 1] * Math.sin(k * step)) / Math.sin(step),
    im: (reaches[k + 1] * Math.cos(k * step) - reaches[k] * Math.cos((k + 1) * step)) / Math.sin(step),
  }));
  return [{ re: reaches[0], im: 0 }, ...corners, { re: -reaches[DIRECTIONS], im: 0 }];
}
