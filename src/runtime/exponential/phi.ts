// The functions φₖ(z) = Σ zᵐ/(m + k)! of a small matrix. Only the highest is approximated, and the others follow from
// φₖ = 1/k! + z·φₖ₊₁, which cancels nothing near zero. Larger arguments are halved, and doubled back (Skaflestad and Wright).
import { addMultiple, newVectors, scaleVector } from "../linear/vectors.js";

/** A Padé approximant of φ_index that is good to rounding for ‖z‖ ≤ 1, by ascending powers. */
export interface PhiApproximant {
  readonly index: number;
  readonly numerator: readonly number[];
  readonly denominator: readonly number[];
}

/** product = left·right + shift·I. */
function squareProduct(n: number, left: Float64Array, right: Float64Array, shift: number, product: Float64Array): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) product[i * n + j] = i === j ? shift : 0;
    for (let k = 0; k < n; k++) {
      const factor = left[i * n + k];
      for (let j = 0; factor !== 0 && j < n; j++) product[i * n + j] += factor * right[k * n + j];
    }
  }
}

/** Overwrites `right` with left⁻¹·right. A Padé denominator is dominant, and needs no pivoting. */
function divideFromLeft(n: number, left: Float64Array, right: Float64Array): void {
  for (let k = 0; k < n; k++) {
    for (let i = 0; i < n; i++) {
      const factor = i === k ? 0 : left[i * n + k] / left[k * n + k];
      for (let j = 0; factor !== 0 && j < n; j++) {
        left[i * n + j] -= factor * left[k * n + j];
        right[i * n + j] -= factor * right[k * n + j];
      }
    }
  }
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) right[i * n + j] /= left[i * n + i];
}

const inverseFactorial = (k: number): number => (k < 2 ? 1 : inverseFactorial(k - 1) / k);

export class PhiMatrices {
  /** The factor for which they hold. */
  factor = NaN;
  /** φ₀ up to φ_index, each by rows. */
  readonly phis: readonly Float64Array[];
  private readonly size: number;
  private readonly approximant: PhiApproximant;
  private readonly work: readonly Float64Array[];

  constructor(size: number, approximant: PhiApproximant) {
    this.size = size;
    this.approximant = approximant;
    this.phis = newVectors(approximant.index + 1, size * size);
    this.work = newVectors(4, size * size);
  }

  /** Those of factor·matrix. */
  compute(matrix: Float64Array, factor: number): void {
    const {
      size: n,
      phis,
      work,
      approximant: { index, numerator, denominator },
    } = this;
    const [z, bottom, power, next] = work;
    let norm = 0;
    for (let i = 0; i < n; i++) {
      let sum = 0;
      for (let j = 0; j < n; j++) sum += Math.abs(factor * matrix[i * n + j]);
      norm = Math.max(norm, sum);
    }
    const halvings = norm > 1 && norm < Infinity ? Math.ceil(Math.log2(norm)) : 0;
    for (let i = 0, scale = factor / 2 ** halvings; i < z.length; i++) {
      power[i] = z[i] = scale * matrix[i];
      bottom[i] = i % (n + 1) === 0 ? 1 : 0;
      phis[index][i] = numerator[0] * bottom[i];
    }
    for (let k = 1; k < numerator.length; k++) {
      if (k > 1) squareProduct(n, z, work[2 + (k % 2)], 0, work[3 - (k % 2)]);
      addMultiple(phis[index], numerator[k], work[3 - (k % 2)]);
      addMultiple(bottom, denominator[k], work[3 - (k % 2)]);
    }
    divideFromLeft(n, bottom, phis[index]);
    // e^z − 1 is doubled in place of e^z, or the slow modes of a stiff matrix would lose a bit at each doubling.
    for (let k = index - 1; k >= 0; k--) squareProduct(n, z, phis[k + 1], k > 0 ? inverseFactorial(k) : 0, phis[k]);
    for (let doubling = 0; doubling < halvings; doubling++) {
      for (let k = index; k >= 0; k--) {
        squareProduct(n, phis[0], phis[k], 0, next);
        addMultiple(next, 2, phis[k]);
        for (let j = 1; j < k; j++) addMultiple(next, inverseFactorial(k - j), phis[j]);
        scaleVector(next, 1 / (1 << k));
        phis[k].set(next);
      }
    }
    for (let i = 0; i < n; i++) phis[0][i * (n + 1)] += 1;
    this.factor = factor;
  }
}
