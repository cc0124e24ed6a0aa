// Corrections for Newton's method on systems that are both redundant and underdetermined, as order conditions are.
import { addMultiple, dotProduct, euclideanNorm, scaleVector } from "../runtime/linear/vectors.js";

export interface LeastNormSolver {
  /** The rows that were found independent. */
  readonly rows: readonly number[];
  /** Orthonormal, and spanning those rows. */
  readonly basis: readonly Float64Array[];
  /** The shortest x with row·x = rhs for those rows, `rhs` being in their order. */
  solve(rhs: readonly number[]): Float64Array;
}

/** Gram-Schmidt on the rows, longest remainder first, until the remainders fall below `threshold`. */
export function leastNormSolver(matrix: readonly Float64Array[], threshold: number): LeastNormSolver {
  const width = matrix[0]?.length ?? 0;
  let open = matrix.map((row, index) => ({ index, rest: row.slice(), square: dotProduct(row, row) }));
  const rows: number[] = [];
  const basis: Float64Array[] = [];
  while (basis.length < width && (open = open.filter(({ square }) => square > threshold ** 2)).length > 0) {
    const pivot = open.reduce((best, row) => (row.square > best.square ? row : best));
    // A second pass restores the orthogonality that cancellation costs.
    for (const earlier of basis) addMultiple(pivot.rest, -dotProduct(pivot.rest, earlier), earlier);
    const length = Math.sqrt(dotProduct(pivot.rest, pivot.rest));
    const direction = pivot.rest.map((entry) => entry / length);
    rows.push(pivot.index);
    basis.push(direction);
    for (const row of open) {
      addMultiple(row.rest, -dotProduct(row.rest, direction), direction);
      row.square = row === pivot ? 0 : dotProduct(row.rest, row.rest);
    }
  }
  return {
    rows,
    basis,
    solve(rhs) {
      const x = new Float64Array(width);
      rows.forEach((index, k) =>
        addMultiple(x, -(dotProduct(matrix[index], x) - rhs[k]) / dotProduct(matrix[index], basis[k]), basis[k]),
      );
      return x;
    },
  };
}

/** An orthonormal basis of what an orthonormal basis leaves out. */
export function orthogonalComplement(basis: readonly Float64Array[], size: number): Float64Array[] {
  const all = [...basis];
  const covered = new Float64Array(size);
  const cover = (vector: Float64Array) => vector.forEach((entry, j) => (covered[j] += entry * entry));
  basis.forEach(cover);
  while (all.length < size) {
    const next = new Float64Array(size);
    next[covered.indexOf(Math.min(...covered))] = 1;
    for (const earlier of all) addMultiple(next, -dotProduct(next, earlier), earlier);
    scaleVector(next, 1 / euclideanNorm(next));
    all.push(next);
    cover(next);
  }
  return all.slice(basis.length);
}
