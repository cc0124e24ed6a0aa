// The fill of a sparse elimination, from the pattern alone.
import { filledLu, type FilledPattern } from "../runtime/linear/filled-lu.js";
import { matrixSum, RowBuilder, SparseMatrix } from "../runtime/linear/sparse.js";
import { MatrixSystem } from "../runtime/linear/system.js";

/**
 * For the pattern together with its mirror image. A row of L is then what its entries reach in the elimination tree,
 * and U is the mirror image of L. `places` follows the matrix's own order of entries.
 */
export function filledPattern(
  matrix: SparseMatrix,
  equations: ArrayLike<number>,
  unknowns: ArrayLike<number>,
): FilledPattern & { readonly work: number } {
  const size = matrix.height;
  const [rowOf, columnOf] = [equations, unknowns].map((order) => {
    const positions = new Int32Array(size);
    for (let k = 0; k < size; k++) positions[order[k]] = k;
    return positions;
  });
  const rows = new RowBuilder(size, size, matrix.values.length);
  for (let i = 0; i < size; i++) {
    for (let k = matrix.starts[equations[i]]; k < matrix.starts[equations[i] + 1]; k++)
      rows.add(columnOf[matrix.columns[k]], 1);
    rows.endRow();
  }
  const both = matrixSum(1, rows.matrix(), 1, rows.matrix().transposed());
  const [parents, seenIn] = [0, 1].map(() => new Int32Array(size).fill(-1));
  const reached = new RowBuilder(size, size, both.values.length);
  for (let i = 0; i < size; i++) {
    reached.add((seenIn[i] = i), 1);
    for (let k = both.starts[i]; k < both.starts[i + 1] && both.columns[k] < i; k++) {
      for (let j = both.columns[k]; seenIn[j] !== i; j = parents[j]) {
        if (parents[j] < 0) parents[j] = i;
        seenIn[j] = i;
        reached.add(j, 1);
      }
    }
    reached.endRow();
  }
  const filled = matrixSum(1, reached.matrix(), 1, reached.matrix().transposed());
  const diagonals = rowOf.map((_, i) => filled.find(i, i));
  const places = new Int32Array(matrix.values.length);
  for (let i = 0, k = 0; i < size; i++)
    for (; k < matrix.starts[i + 1]; k++) places[k] = filled.find(rowOf[i], columnOf[matrix.columns[k]]);
  const work = diagonals.reduce((sum, place, i) => sum + (filled.starts[i + 1] - place) ** 2, 0);
  return { equations, unknowns, starts: filled.starts, columns: filled.columns, diagonals, places, work };
}

/** The factors of a symmetric matrix without pivoting, if all their pivots are positive. */
export function definiteFactors(system: MatrixSystem): ((x: Float64Array) => void) | undefined {
  const {
    matrix,
    dissection: { order },
  } = system;
  const pattern = filledPattern(matrix, order, order);
  const { slots, factor, solve } = filledLu(pattern);
  const lu = new Float64Array(slots);
  const matrices = { starts: matrix.starts, rows: matrix.columns, mass: matrix.values, jacobian: matrix.values };
  const isDefinite =
    factor(matrices, { re: 1, im: 0 }, lu) && Array.from(pattern.diagonals).every((place) => lu[place] > 0);
  return isDefinite ? (x) => solve(lu, x) : undefined;
}
