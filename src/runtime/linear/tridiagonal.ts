/** A symmetric tridiagonal matrix. `beside[k]` joins rows k and k + 1. */
export interface Tridiagonal {
  readonly diagonal: ArrayLike<number>;
  readonly beside: ArrayLike<number>;
}

/** By Sturm's sequence, which is the pivots of the shifted matrix. */
export function eigenvaluesBelow({ diagonal, beside }: Tridiagonal, shift: number): number {
  let count = 0;
  for (let k = 0, pivot = 1; k < diagonal.length; k++) {
    pivot = diagonal[k] - shift - (k > 0 && beside[k - 1] !== 0 ? beside[k - 1] * (beside[k - 1] / pivot) : 0);
    if (pivot < 0) count++;
  }
  return count;
}

/** The eigenvalue with `rank` others below it, by bisection. */
export function tridiagonalEigenvalue(matrix: Tridiagonal, rank: number): number {
  const { diagonal, beside } = matrix;
  let bound = 0;
  for (let k = 0; k < diagonal.length; k++)
    bound = Math.max(bound, Math.abs(diagonal[k]) + Math.abs(beside[k - 1] ?? 0) + Math.abs(beside[k] ?? 0));
  let [low, high] = [-2 * bound, 2 * bound];
  for (let middle = 0; low < middle && middle < high && high - low > 1e-30 * bound; middle = (low + high) / 2) {
    if (eigenvaluesBelow(matrix, middle) > rank) high = middle;
    else low = middle;
  }
  return (low + high) / 2;
}
