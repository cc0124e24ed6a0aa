// The searches spend their time here, so it works on flat arrays that they reuse.

/** Of the lower triangle of `matrix`, with `shift` added to its diagonal. Returns false if that is not positive definite. */
export function choleskyFactor(matrix: Float64Array, shift: number, factor: Float64Array): boolean {
  const n = Math.sqrt(matrix.length) | 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * n + j] + (i === j ? shift : 0);
      for (let k = 0, row = i * n, other = j * n; k < j; k++) rest -= factor[row + k] * factor[other + k];
      if (i === j && !(rest > 0)) return false;
      factor[i * n + j] = i === j ? Math.sqrt(rest) : rest / factor[j * n + j];
    }
  }
  return true;
}

export function choleskySolve(factor: Float64Array, x: Float64Array): void {
  const n = x.length;
  for (let i = 0; i < n; i++) {
    let rest = x[i];
    for (let k = 0; k < i; k++) rest -= factor[i * n + k] * x[k];
    x[i] = rest / factor[i * n + i];
  }
  for (let i = n - 1; i >= 0; i--) {
    const value = (x[i] /= factor[i * n + i]);
    for (let k = 0; k < i; k++) x[k] -= factor[i * n + k] * value;
  }
}
