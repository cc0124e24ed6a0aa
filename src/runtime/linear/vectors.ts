// Two sums at a time, as one would wait for each addition before the next.
export function dotProduct(a: Float64Array, b: Float64Array): number {
  let [even, odd] = [0, 0];
  let i = 0;
  for (; i + 1 < a.length; i += 2) {
    even += a[i] * b[i];
    odd += a[i + 1] * b[i + 1];
  }
  return even + odd + (i < a.length ? a[i] * b[i] : 0);
}

export function euclideanNorm(a: Float64Array): number {
  return Math.sqrt(dotProduct(a, a));
}

/** y += factor·x. */
export function addMultiple(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

/** y = x + factor·y. */
export function scaleAndAdd(y: Float64Array, factor: number, x: Float64Array): void {
  for (let i = 0; i < y.length; i++) y[i] = x[i] + factor * y[i];
}

export function scaleVector(y: Float64Array, factor: number): void {
  for (let i = 0; i < y.length; i++) y[i] *= factor;
}

export function newVectors(count: number, size: number): Float64Array[] {
  return Array.from({ length: count }, () => new Float64Array(size));
}

/** Numbers between −1 and 1 with no pattern, and the same each time. */
export function fillIrregular(vector: Float64Array, seed = 1): Float64Array {
  for (let i = 0, state = Math.imul(seed, 0x9e3779b9) | 1; i < vector.length; i++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    vector[i] = state / 2 ** 31;
  }
  return vector;
}

/** Takes from a vector its parts along an orthonormal basis. Returns those, and then the length of what is left. */
export function orthogonalised(vector: Float64Array, basis: readonly Float64Array[]): number[] {
  const shares = basis.map((earlier) => {
    const share = dotProduct(vector, earlier);
    addMultiple(vector, -share, earlier);
    return share;
  });
  return [...shares, euclideanNorm(vector)];
}

/** NaN is passed over. */
export function largestMagnitude(vector: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < vector.length; i++) if (Math.abs(vector[i]) > largest) largest = Math.abs(vector[i]);
  return largest;
}
