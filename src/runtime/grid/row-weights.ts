import type { SparseMatrix } from "../linear/sparse.js";
import type { Grid } from "./grid.js";

/** Convection can be scaled away too, but only by factors that would make the residual meaningless. */
const WIDEST_SCALING = 1e3;

/** The share of a cell that belongs to each unknown, as in the trapezoidal rule. */
export function cellShares(grid: Grid): Float64Array {
  const { axes, dimension } = grid.layout;
  return grid.map((_, __, node) => {
    let share = 1;
    for (let axis = 0; axis < dimension; axis++)
      if (!axes[axis].isPeriodic && node[axis] % axes[axis].intervals === 0) share /= 2;
    return share;
  });
}

/**
 * Factors for the equations that make their matrix symmetric, if there are any. Otherwise, those that bring the
 * equations at the boundary to the size of the rest.
 */
export function rowWeights(grid: Grid, matrix: SparseMatrix): Float64Array {
  const weights = cellShares(grid);
  for (const { q, i, j, k, count, isCut } of grid.stretches)
    for (let n = 0; isCut && n < count; n++) weights[q + n] *= grid.region!.shortestArm([i + n, j, k]);
  return symmetrisingWeights(matrix, weights) ?? weights;
}

function symmetrisingWeights(matrix: SparseMatrix, usual: Float64Array): Float64Array | undefined {
  const { starts, columns, values, height } = matrix;
  const weights = new Float64Array(height);
  let [least, greatest] = [1, 1];
  for (let i = 0, k = 0; i < height; i++) {
    weights[i] ||= usual[i];
    for (; k < starts[i + 1]; k++) {
      const j = columns[k];
      const mirrored = matrix.entry(j, i);
      if (values[k] === 0 && mirrored === 0) continue;
      const wanted = (weights[i] * values[k]) / mirrored;
      // The usual weight is kept where it serves, as the products of many ratios would gather rounding errors.
      weights[j] ||= Math.abs(wanted - usual[j]) <= 1e-13 * wanted ? usual[j] : wanted;
      if (!(wanted > 0 && Math.abs(weights[j] - wanted) <= 1e-12 * weights[j])) return undefined;
      least = Math.min(least, wanted);
      greatest = Math.max(greatest, wanted);
    }
  }
  return greatest <= WIDEST_SCALING * least ? weights : undefined;
}
