import type { Complex } from "../algebra/complex.js";
import { maximum, tabulate } from "../common/arrays.js";
import { checkWhole, InputError } from "../common/errors.js";
import { lazy } from "../common/lazy.js";
import { limits } from "../common/limits.js";
import type { Progress } from "../common/progress.js";
import { fillIrregular, largestMagnitude } from "../runtime/linear/vectors.js";
import { hessenbergEigenvalues } from "./hessenberg-qr.js";
import { type Rows, toHessenberg } from "./householder.js";
import { ShiftedHessenberg } from "./shifted-hessenberg.js";

/** The iteration for a singular value stops at about so many. */
const SETTLED_DIGITS = 5;

export interface Pseudospectrum {
  readonly re: readonly number[];
  readonly im: readonly number[];
  /** The least singular value of A − z, by rows of equal `im`. Where it is below ε, z is an eigenvalue of a matrix within ε of A. */
  readonly leastSingularValues: readonly (readonly number[])[];
}

export function checkBox(box: readonly number[] | undefined): void {
  if (box && !(box.length === 4 && box[0] < box[1] && box[2] < box[3]))
    throw new InputError("the box must be left,right,bottom,top");
}

/** `box` is [left, right, bottom, top], and by default lies around the eigenvalues. It destroys the matrix. */
export function pseudospectrumOf(
  rows: Rows,
  points: number,
  box: readonly number[] | undefined,
  onProgress?: Progress,
): Pseudospectrum {
  checkWhole("the number of points along a side", points, limits.pseudospectrumPoints, 2);
  checkBox(box);
  const isSymmetric = rows.every((row, i) => row.every((entry, j) => entry === rows[j][i]));
  onProgress?.("points of the pseudospectrum", 0, points ** 2);
  toHessenberg(rows);
  const eigenvalues = lazy(() => hessenbergEigenvalues(rows.map((row) => row.slice())));
  const [left, right, bottom, top] = box ?? boxAround(eigenvalues(), maximum(rows.map(largestMagnitude)));
  const [re, im] = [
    [left, right],
    [bottom, top],
  ].map(([low, high]) => tabulate(points, (k) => low + ((high - low) * k) / (points - 1)));
  const shifted = new ShiftedHessenberg(rows);
  const leastSingularValues = im.map((y, done) => {
    return re.map((x, k) => {
      onProgress?.("points of the pseudospectrum", done * points + k, points ** 2);
      if (isSymmetric) return -maximum(eigenvalues().map((value) => -Math.hypot(x - value.re, y)));
      shifted.factor({ re: x, im: y });
      const least = shifted.leastSingularValue([
        fillIrregular(new Float64Array(rows.length), 3),
        new Float64Array(rows.length),
      ]);
      return Number(least.toPrecision(SETTLED_DIGITS));
    });
  });
  return { re, im, leastSingularValues };
}

function boxAround(values: readonly Complex<number>[], norm: number): number[] {
  const [left, right, top] = [
    -maximum(values.map(({ re }) => -re)),
    maximum(values.map(({ re }) => re)),
    maximum(values.map(({ im }) => im)),
  ];
  const margin = Math.max(0.3 * Math.max(right - left, 2 * top), norm / 2) || 1;
  return [left - margin, right + margin, -top - margin, top + margin];
}
