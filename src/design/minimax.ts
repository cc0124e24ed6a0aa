// The least t with |Rₖ(x)|² − 1 ≤ t·wₖ at every point k, for Rₖ affine in x. It is convex, and is solved by Newton's
// method on a logarithmic barrier.
import { addMultiple, dotProduct, newVectors } from "../runtime/linear/vectors.js";
import { choleskyFactor, choleskySolve } from "../linalg/cholesky.js";

/** Rₖ = (re·x, im·x), where the last entry of x stays 1. */
export interface Sample {
  readonly re: Float64Array;
  readonly im: Float64Array;
  readonly weight: number;
}

function excessOf({ re, im, weight }: Sample, x: Float64Array): number {
  return (dotProduct(re, x) ** 2 + dotProduct(im, x) ** 2 - 1) / weight;
}

/** With `untilNegative`, it stops as soon as the sign of t is known. */
export function minimax(samples: readonly Sample[], x: Float64Array, untilNegative: boolean): number {
  const n = x.length;
  const worst = () => samples.reduce((most, sample) => Math.max(most, excessOf(sample, x)), -Infinity);
  const [hessian, factor] = newVectors(2, n * n);
  const [gradient, slope, step, trial] = newVectors(4, n);
  const barrier = (at: Float64Array, level: number, mu: number) =>
    samples.reduce((sum, sample) => sum - Math.log(level - excessOf(sample, at)), level / mu);
  let t = worst() + Math.abs(worst()) + 1e-3;
  for (let mu = (Math.abs(t) + 1e-3) / samples.length; n > 1 && mu * samples.length > 1e-11; mu /= 8) {
    for (let iteration = 0; iteration < 40; iteration++) {
      // The last unknown of Newton's system is t.
      hessian.fill(0);
      gradient.fill(0)[n - 1] = 1 / mu;
      for (const { re, im, weight } of samples) {
        const [a, b] = [dotProduct(re, x), dotProduct(im, x)];
        const room = weight * t + 1 - a * a - b * b;
        for (let i = 0; i < n - 1; i++) slope[i] = (2 * (a * re[i] + b * im[i])) / room;
        slope[n - 1] = -weight / room;
        addMultiple(gradient, 1, slope);
        for (let i = 0; i < n; i++) {
          const [own, p, q] = [slope[i], i < n - 1 ? (2 * re[i]) / room : 0, i < n - 1 ? (2 * im[i]) / room : 0];
          for (let j = 0, row = i * n; j <= i; j++) hessian[row + j] += own * slope[j] + p * re[j] + q * im[j];
        }
      }
      for (let shift = 0; !choleskyFactor(hessian, shift, factor); shift = 100 * shift + 1e-16 * hessian[0])
        if (!(shift < Infinity)) return worst();
      step.set(gradient);
      choleskySolve(factor, step);
      const [decrement, before] = [dotProduct(gradient, step), barrier(x, t, mu)];
      let length = 1;
      for (; length > 1e-9; length /= 2) {
        trial.set(x);
        addMultiple(trial, -length, step);
        trial[n - 1] = 1;
        if (barrier(trial, t - length * step[n - 1], mu) <= before - 0.1 * length * decrement) break;
      }
      if (length <= 1e-9) break;
      x.set(trial);
      t -= length * step[n - 1];
      if (decrement < 0.05) break;
    }
    const gap = 1.5 * mu * samples.length;
    if (t - gap > 0 || (worst() < 0 && (untilNegative || gap < -0.2 * t))) break;
  }
  return worst();
}
