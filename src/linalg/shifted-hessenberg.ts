import { complexDoubles, type Complex } from "../algebra/complex.js";
import { maximum } from "../common/arrays.js";
import { euclideanNorm, largestMagnitude, newVectors, scaleVector } from "../runtime/linear/vectors.js";
import type { Rows } from "./householder.js";

/** The real parts and the imaginary ones. */
export type ComplexVector = readonly [Float64Array, Float64Array];

const complexLength = ([re, im]: ComplexVector): number => Math.hypot(euclideanNorm(re), euclideanNorm(im));

/** H − zI for a Hessenberg H, made triangular in n² operations. That serves inverse iteration and pseudospectra. */
export class ShiftedHessenberg {
  private readonly h: Rows;
  private readonly least: number;
  private readonly re: Float64Array[];
  private readonly im: Float64Array[];
  /** For each column: whether two rows were exchanged, and the multiple of one that was taken from the other. */
  private readonly steps: { isExchanged: boolean; multiple: Complex<number> }[] = [];

  constructor(h: Rows) {
    this.h = h;
    this.least = 1e-3 * Number.EPSILON * (maximum(h.map(largestMagnitude), 0) || 1);
    [this.re, this.im] = [0, 1].map(() => newVectors(h.length, h.length));
  }

  /** A pivot of zero is nudged, so that a solution points along the eigenvector. */
  factor(z: Complex<number>): void {
    const { h, re, im, steps } = this;
    h.forEach((row, i) => {
      re[i].set(row);
      re[i][i] -= z.re;
      im[i].fill(0)[i] = -z.im;
    });
    for (let k = 0; k < h.length; k++) {
      const isExchanged = k + 1 < h.length && Math.abs(re[k + 1][k]) > Math.hypot(re[k][k], im[k][k]);
      if (isExchanged) for (const part of [re, im]) [part[k], part[k + 1]] = [part[k + 1], part[k]];
      if (Math.hypot(re[k][k], im[k][k]) < this.least) re[k][k] = this.least;
      if (k + 1 === h.length) break;
      const multiple = complexDoubles.div({ re: re[k + 1][k], im: im[k + 1][k] }, { re: re[k][k], im: im[k][k] });
      steps[k] = { isExchanged, multiple };
      subtractMultiple([re[k + 1], im[k + 1]], multiple, [re[k], im[k]], k + 1, 1);
    }
  }

  solve(x: ComplexVector): void {
    const { re, im, steps } = this;
    steps.forEach(({ isExchanged, multiple }, k) => {
      if (isExchanged) exchange(x, k);
      put(x, k + 1, complexDoubles.sub(entry(x, k + 1), complexDoubles.mul(multiple, entry(x, k))));
    });
    const [xRe, xIm] = x;
    for (let i = re.length - 1; i >= 0; i--) {
      const rest = { re: xRe[i], im: xIm[i] };
      for (let j = i + 1, a = re[i], b = im[i]; j < re.length; j++) {
        rest.re -= a[j] * xRe[j] - b[j] * xIm[j];
        rest.im -= a[j] * xIm[j] + b[j] * xRe[j];
      }
      put(x, i, complexDoubles.div(rest, { re: re[i][i], im: im[i][i] }));
    }
  }

  solveAdjoint(x: ComplexVector): void {
    const { re, im, steps } = this;
    for (let i = 0; i < re.length; i++) {
      put(x, i, complexDoubles.div(entry(x, i), { re: re[i][i], im: -im[i][i] }));
      subtractMultiple(x, entry(x, i), [re[i], im[i]], i + 1, -1);
    }
    for (let k = steps.length - 1; k >= 0; k--) {
      const { isExchanged, multiple } = steps[k];
      put(
        x,
        k,
        complexDoubles.sub(entry(x, k), complexDoubles.mul({ re: multiple.re, im: -multiple.im }, entry(x, k + 1))),
      );
      if (isExchanged) exchange(x, k);
    }
  }

  /** Of H − zI for the last z, by inverse iteration from `x`, which is left as the singular vector. */
  leastSingularValue(x: ComplexVector): number {
    let value = Infinity;
    for (let iteration = 0; iteration < 200; iteration++) {
      const previous = value;
      this.solveAdjoint(normalised(x));
      this.solve(normalised(x));
      value = 1 / complexLength(x);
      if (!(value > 0)) return 0;
      if (previous - value < 1e-5 * value) break;
    }
    return value;
  }
}

export function normalised(x: ComplexVector): ComplexVector {
  const length = complexLength(x);
  for (const part of x) scaleVector(part, 1 / length);
  return x;
}

const entry = ([re, im]: ComplexVector, k: number) => ({ re: re[k], im: im[k] });

function put([re, im]: ComplexVector, k: number, value: Complex<number>): void {
  [re[k], im[k]] = [value.re, value.im];
}

function exchange(x: ComplexVector, k: number): void {
  for (const part of x) [part[k], part[k + 1]] = [part[k + 1], part[k]];
}

/** target −= multiple·source from an index on. With a sign of −1, the source is conjugated. */
function subtractMultiple(
  [targetRe, targetIm]: ComplexVector,
  { re, im }: Complex<number>,
  [sourceRe, sourceIm]: ComplexVector,
  from: number,
  sign: number,
): void {
  for (let j = from; j < targetRe.length; j++) {
    targetRe[j] -= re * sourceRe[j] - im * sign * sourceIm[j];
    targetIm[j] -= re * sign * sourceIm[j] + im * sourceRe[j];
  }
}
