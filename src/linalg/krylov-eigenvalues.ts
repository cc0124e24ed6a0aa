// A few eigenvalues of a large matrix, those of the largest magnitude. Arnoldi's method is restarted from the space of
// its best Ritz vectors, as in Stewart's Krylov-Schur method. For a symmetric matrix that is thick-restart Lanczos.
import { type Complex, modulus } from "../algebra/complex.js";
import { sortedBy, tabulate, total } from "../common/arrays.js";
import { Refusal } from "../common/errors.js";
import type { Progress } from "../common/progress.js";
import {
  addMultiple,
  dotProduct,
  euclideanNorm,
  fillIrregular,
  newVectors,
  orthogonalised,
  scaleAndAdd,
  scaleVector,
} from "../runtime/linear/vectors.js";
import { hessenbergEigenvalues } from "./hessenberg-qr.js";
import { type Rows, toHessenberg } from "./householder.js";
import { type ComplexVector, normalised, ShiftedHessenberg } from "./shifted-hessenberg.js";

export interface LinearMap {
  readonly size: number;
  readonly isSymmetric: boolean;
  apply(x: Float64Array, y: Float64Array): void;
}

/** Twice, as once leaves a vector that has nearly vanished far from orthogonal. Returns the shares and the length. */
function reorthogonalised(vector: Float64Array, basis: readonly Float64Array[]): number[] {
  const [first, second] = [0, 1].map(() => orthogonalised(vector, basis));
  return second.map((share, k) => (k < basis.length ? share + first[k] : share));
}

interface RitzPair {
  readonly value: Complex<number>;
  readonly vector: ComplexVector;
}

/** The first `count` by magnitude, with any conjugate that belongs to them. */
function ritzPairs(projected: Rows, count: number, isSymmetric: boolean): RitzPair[] {
  const m = projected.length;
  const h = projected.map((row) => row.slice());
  const basis = tabulate(m, (i) => new Float64Array(m).fill(1, i, i + 1));
  toHessenberg(h, basis);
  const all = hessenbergEigenvalues(h.map((row) => row.slice())).map(({ re, im }) => ({
    re,
    im: isSymmetric ? 0 : im,
  }));
  const values = sortedBy(all, (value) => -modulus(value));
  const shifted = new ShiftedHessenberg(h);
  const earlier: Float64Array[] = [];
  const isPaired = values.slice(0, count).reduce((sum, { im }) => sum + Math.sign(im), 0) !== 0;
  return values.slice(0, count + Number(isPaired)).map((value, k) => {
    const x: ComplexVector = [fillIrregular(new Float64Array(m), k + 1), new Float64Array(m)];
    shifted.factor(value);
    for (let pass = 0; pass < 2; pass++) {
      shifted.solve(x);
      // Equal eigenvalues would otherwise get vectors that are nearly the same.
      if (isSymmetric) reorthogonalised(x[0], earlier);
      normalised(x);
    }
    earlier.push(x[0]);
    const [re, im] = x.map((part) => Float64Array.from(basis, (row) => dotProduct(row, part)));
    return { value, vector: [re, im] };
  });
}

/** Unknowns times the vectors that they are multiplied with. */
const MOST_WORK = 6e10;

export function krylovEigenvalues(
  map: LinearMap,
  count: number,
  onProgress?: Progress,
  mostWork = MOST_WORK,
): Complex<number>[] {
  const { size, isSymmetric } = map;
  const most = Math.min(size, Math.max(30, 3 * count + 12));
  const tolerance = isSymmetric ? 1e-9 : 1e-12;
  // A·basis = basis·projected, but for a last row that holds the residuals.
  let basis: Float64Array[] = [];
  let projected = newVectors(most + 1, most);
  let known: Complex<number>[] = [];
  const addFresh = (seed: number) => {
    const vector = fillIrregular(new Float64Array(size), seed);
    scaleVector(vector, 1 / reorthogonalised(vector, basis).at(-1)!);
    basis.push(vector);
  };
  addFresh(1);
  for (let restart = 1; (restart - 1) * most * (4 * most * size + 1e5) < mostWork; restart++) {
    for (let j = basis.length - 1; j < most; j++) {
      const next = new Float64Array(size);
      map.apply(basis[j], next);
      const column = reorthogonalised(next, basis);
      if (!column.every(Number.isFinite)) throw new Refusal("the products with the matrix are not finite");
      const isSpent = !(column[j + 1] > 1e-13 * Math.hypot(...column)) || j + 1 === size;
      column.forEach((share, i) => (projected[i][j] = isSpent && i > j ? 0 : share));
      scaleVector(next, 1 / column[j + 1]);
      if (!isSpent) basis.push(next);
      else if (j + 1 < size) addFresh(restart + j + 2);
    }
    const pairs = ritzPairs(
      projected.slice(0, most),
      most === size ? count : Math.floor((most + count) / 2),
      isSymmetric,
    );
    const values = pairs.map(({ value }) => value);
    if (most === size) return values;
    const floor = 1e-3 * modulus(values[0]);
    const settled = [...pairs, undefined].findIndex(
      (pair) =>
        !pair ||
        !(
          Math.hypot(...pair.vector.map((part) => dotProduct(projected[most], part))) <=
          tolerance * Math.max(modulus(pair.value), floor)
        ),
    );
    onProgress?.("eigenvalues", Math.min(settled, count), count);
    // One Krylov space holds one copy of an eigenvalue. So those found are locked, and a fresh one must find nothing larger.
    const wanted = count + Number(values.slice(0, count).reduce((sum, { im }) => sum + Math.sign(im), 0) !== 0);
    const isDone = settled >= wanted + Number(known.length > 0);
    if (
      isDone &&
      known.length > 0 &&
      modulus(values[count - 1]) <= modulus(known[count - 1]) + 100 * tolerance * floor &&
      total(values.slice(0, count).map(modulus)) <= (1 + 10 * tolerance) * total(known.slice(0, count).map(modulus))
    )
      return values.slice(0, wanted);
    if (isDone && count === 1) return values.slice(0, wanted);

    const kept: Float64Array[] = [];
    for (const { value, vector } of isDone ? pairs.slice(0, wanted) : pairs) {
      for (const part of value.im < 0 ? [] : value.im > 0 ? vector : [vector[0]]) {
        const length = reorthogonalised(part, kept).at(-1)!;
        if (length > 1e-12) kept.push(part.map((entry) => entry / length));
      }
    }
    const images = kept.map((y) => Float64Array.from(projected, (row) => dotProduct(row, y)));
    const last = basis[most];
    basis = kept.map((y) => {
      const combined = new Float64Array(size);
      y.forEach((weight, j) => addMultiple(combined, weight, basis[j]));
      return combined;
    });
    projected = newVectors(most + 1, most);
    images.forEach((image, j) => {
      kept.forEach((y, i) => (projected[i][j] = dotProduct(y, image)));
      projected[kept.length][j] = isDone ? 0 : image[most];
    });
    if (isDone) known = values;
    if (isDone) addFresh(1000 + restart);
    else basis.push(last);
  }
  throw new Refusal("the eigenvalues do not settle, as they lie too close together; ask for those --near a value");
}

const MOST_POWER_WORK = 2e8;
const FIRST_POWER_REVIEW = 2048;

/** The eigenvalue of the largest magnitude, by the power method. */
export function dominantEigenvalue(map: LinearMap): number {
  let [x, y] = newVectors(2, map.size);
  fillIrregular(x);
  let [least, leastBefore] = [Infinity, Infinity];
  for (let iteration = 1; iteration * (map.size + 1000) < MOST_POWER_WORK; iteration++) {
    scaleVector(x, 1 / euclideanNorm(x));
    map.apply(x, y);
    const value = dotProduct(x, y);
    scaleAndAdd(x, -value, y);
    const residual = euclideanNorm(x);
    if (residual <= (map.isSymmetric ? 1e-9 : 1e-12) * Math.abs(value)) return value;
    least = Math.min(least, residual / euclideanNorm(y));
    if ((iteration & (iteration - 1)) === 0) {
      if (iteration >= FIRST_POWER_REVIEW && !(least < 0.9 * leastBefore)) break;
      [least, leastBefore] = [Infinity, least];
    }
    [x, y] = [y, x];
  }
  throw new Refusal("the power method does not converge, as no one real eigenvalue stands out; use arnoldi");
}
