// The properties of a matrix from which the classical theorems decide convergence. Sums are compared up to rounding.
import type { SparseMatrix } from "../../runtime/linear/sparse.js";
import type { MatrixSystem } from "../../runtime/linear/system.js";

export interface MatrixFacts {
  readonly symmetric: boolean;
  /** By rows. "chained": no row is short of dominant, and each leads through its entries to a strict one. */
  readonly dominance: "strict" | "chained" | "weak" | "none";
  /** These two are null where they were not decided. Only a symmetric matrix is called definite. */
  readonly positiveDefinite: boolean | null;
  readonly mMatrix: boolean | null;
  /** In Young's sense, so that his theory of SOR holds. */
  readonly consistentlyOrdered: boolean;
  /** Whether constants are in its null space. */
  readonly singular: boolean;
}

const SUM_SLACK = 1e-13;

/** Calls `visit` for each entry that is off the diagonal and not zero. */
function forEachNeighbour(
  { starts, columns, values }: SparseMatrix,
  row: number,
  visit: (column: number, value: number) => void,
): void {
  for (let k = starts[row]; k < starts[row + 1]; k++)
    if (columns[k] !== row && values[k] !== 0) visit(columns[k], values[k]);
}

/** Gershgorin's: for each row, the sum of the magnitudes off the diagonal. */
export function discRadii(matrix: SparseMatrix): Float64Array {
  const radii = new Float64Array(matrix.height);
  for (let i = 0; i < matrix.height; i++) forEachNeighbour(matrix, i, (_, value) => (radii[i] += Math.abs(value)));
  return radii;
}

function dominanceOf(matrix: SparseMatrix, transposed: SparseMatrix): MatrixFacts["dominance"] {
  const margins = discRadii(matrix).map((radius, i) => (Math.abs(matrix.entry(i, i)) - radius) / (radius || 1));
  if (margins.some((margin) => margin < -SUM_SLACK)) return "none";
  const isReached = Uint8Array.from(margins, (margin) => Number(margin > SUM_SLACK));
  const queue = [...margins.keys()].filter((i) => isReached[i]);
  if (queue.length === matrix.height) return "strict";
  for (const row of queue)
    forEachNeighbour(transposed, row, (i) => isReached[i] || ((isReached[i] = 1), queue.push(i)));
  return queue.length === matrix.height ? "chained" : "weak";
}

/** Whether the unknowns have levels such that each neighbour is one level up if it comes later, and otherwise one down. */
function isConsistentlyOrdered(matrix: SparseMatrix, transposed: SparseMatrix): boolean {
  const levels = new Float64Array(matrix.height).fill(NaN);
  let holds = true;
  for (let seed = 0; seed < matrix.height && holds; seed++) {
    if (!Number.isNaN(levels[seed])) continue;
    levels[seed] = 0;
    const queue = [seed];
    for (const row of queue) {
      const visit = (column: number) => {
        const level = levels[row] + Math.sign(column - row);
        if (Number.isNaN(levels[column])) [levels[column], queue[queue.length]] = [level, column];
        holds &&= levels[column] === level;
      };
      for (const own of [matrix, transposed]) forEachNeighbour(own, row, visit);
    }
  }
  return holds;
}

/** `isDefinite` is asked only of a symmetric matrix whose dominance does not decide it. */
export function matrixFacts(system: MatrixSystem, isDefinite: () => boolean | null): MatrixFacts {
  const { matrix, isSymmetric: symmetric, isSingular: singular } = system;
  const transposed = symmetric ? matrix : matrix.transposed();
  const dominance = dominanceOf(matrix, transposed);
  let [isPositive, hasSigns] = [true, true];
  for (let i = 0; i < matrix.height; i++) {
    isPositive &&= matrix.entry(i, i) > 0;
    forEachNeighbour(matrix, i, (_, value) => (hasSigns &&= value < 0));
  }
  const isRegular = dominance === "strict" || dominance === "chained";
  const positiveDefinite = symmetric && isPositive && !singular && (isRegular || isDefinite());
  const mMatrix = isPositive && hasSigns && !singular && (isRegular || (symmetric ? positiveDefinite : null));
  return {
    symmetric,
    dominance,
    positiveDefinite,
    mMatrix,
    consistentlyOrdered: isConsistentlyOrdered(matrix, transposed),
    singular,
  };
}
