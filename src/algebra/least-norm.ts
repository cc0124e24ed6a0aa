// Corrections for Newton's method on systems that are both redundant and underdetermined, as order conditions are.

export interface LeastNormSolver {
  /** The rows that were found independent. */
  readonly rows: readonly number[];
  /** The shortest x with row·x = rhs for those rows, `rhs` being in their order. */
  solve(rhs: readonly number[]): Float64Array;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function subtractMultiple(target: Float64Array, factor: number, source: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] -= factor * source[i];
}

/** Gram-Schmidt on the rows, longest remainder first, until the remainders fall below `threshold`. */
export function leastNormSolver(matrix: readonly Float64Array[], threshold: number): LeastNormSolver {
  const width = matrix[0]?.length ?? 0;
  let open = matrix.map((row, index) => ({ index, rest: row.slice(), square: dot(row, row) }));
  const rows: number[] = [];
  const basis: Float64Array[] = [];
  while (basis.length < width && (open = open.filter(({ square }) => square > threshold ** 2)).length > 0) {
    const pivot = open.reduce((best, row) => (row.square > best.square ? row : best));
    // A second pass restores the orthogonality that cancellation costs.
    for (const earlier of basis) subtractMultiple(pivot.rest, dot(pivot.rest, earlier), earlier);
    const length = Math.sqrt(dot(pivot.rest, pivot.rest));
    const direction = pivot.rest.map((entry) => entry / length);
    rows.push(pivot.index);
    basis.push(direction);
    for (const row of open) {
      subtractMultiple(row.rest, dot(row.rest, direction), direction);
      row.square = row === pivot ? 0 : dot(row.rest, row.rest);
    }
  }
  return {
    rows,
    solve(rhs) {
      const x = new Float64Array(width);
      rows.forEach((index, k) =>
        subtractMultiple(x, (dot(matrix[index], x) - rhs[k]) / dot(matrix[index], basis[k]), basis[k]),
      );
      return x;
    },
  };
}
