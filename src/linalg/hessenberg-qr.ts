// All eigenvalues of a real matrix, by Francis's iteration with two shifts at a time.
import type { Complex } from "../algebra/complex.js";
import { maximum } from "../common/arrays.js";
import { Refusal } from "../common/errors.js";
import { largestMagnitude, scaleVector } from "../runtime/linear/vectors.js";
import { balanceRows } from "./balance.js";
import { reflectColumns, reflector, reflectRows, toHessenberg, type Rows } from "./householder.js";

function pairOf(a: number, b: number, c: number, d: number): Complex<number>[] {
  const half = (a - d) / 2;
  const square = half * half + b * c;
  const root = Math.sqrt(Math.abs(square));
  if (square < 0) return [-root, root].map((im) => ({ re: d + half, im }));
  const far = half + (half < 0 ? -root : root);
  return [d + far, far === 0 ? d : d - (b * c) / far].map((re) => ({ re, im: 0 }));
}

const MOST_SWEEPS = 300;

/** It destroys the matrix. */
export function hessenbergEigenvalues(h: Rows): Complex<number>[] {
  const norm = maximum(h.map(largestMagnitude), 0);
  const found: Complex<number>[] = [];
  const isNegligible = (k: number, sweeps: number) => {
    const neighbours = Math.abs(h[k - 1][k - 1]) + Math.abs(h[k][k]);
    return Math.abs(h[k][k - 1]) <= Number.EPSILON * (sweeps > 30 || neighbours === 0 ? norm : neighbours);
  };
  for (let last = h.length - 1, sweeps = 0; last >= 0;) {
    let first = last;
    while (first > 0 && !isNegligible(first, sweeps)) first--;
    if (first > 0) h[first][first - 1] = 0;
    if (first >= last - 1) {
      found.push(
        ...(first === last
          ? [{ re: h[last][last], im: 0 }]
          : pairOf(h[first][first], h[first][last], h[last][first], h[last][last])),
      );
      [last, sweeps] = [first - 1, 0];
      continue;
    }
    if (++sweeps > MOST_SWEEPS) throw new Refusal("the QR iteration does not converge on this matrix");
    // A matrix such as a cyclic permutation is left as it is by its own shifts.
    const stir = Math.abs(h[last][last - 1]) + Math.abs(h[last - 1][last - 2]);
    const [one, other] =
      sweeps % 10 === 0
        ? [-1, 1].map((sign) => ({ re: h[last][last] + 0.75 * stir, im: 0.66 * sign * stir }))
        : pairOf(h[last - 1][last - 1], h[last - 1][last], h[last][last - 1], h[last][last]);
    const [top, below] = [h[first][first], h[first + 1][first]];
    const bulge = Float64Array.of(
      (top - one.re) * (top - other.re) - one.im * other.im + h[first][first + 1] * below,
      below * (top - one.re + h[first + 1][first + 1] - other.re),
      below * h[first + 2][first + 1],
    );
    for (let k = first; k < last; k++) {
      const v = reflector(
        k === first ? bulge : Float64Array.from(h.slice(k, Math.min(k + 3, last + 1)), (row) => row[k - 1]),
      );
      if (!v) continue;
      reflectRows(h, v, k, Math.max(first, k - 1), last + 1);
      reflectColumns(h, v, k, first, Math.min(k + 4, last + 1));
      for (let i = 1; k > first && i < v.length; i++) h[k + i][k - 1] = 0;
    }
  }
  return found;
}

/** It destroys the matrix. */
export function denseEigenvalues(rows: Rows): Complex<number>[] {
  balanceRows(rows);
  const unit = 2 ** Math.round(Math.log2(maximum(rows.map(largestMagnitude), 0) || 1));
  for (const row of rows) scaleVector(row, 1 / unit);
  toHessenberg(rows);
  return hessenbergEigenvalues(rows).map(({ re, im }) => ({ re: unit * re, im: unit * im }));
}
