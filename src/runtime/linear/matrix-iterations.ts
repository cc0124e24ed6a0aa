// The iterations that need a matrix's entries.
import { factorSparse } from "./direct.js";
import { groupedBy, stepBetween, type Geometry } from "./geometry.js";
import type { Iteration, Preconditioner } from "./iterations.js";
import { identityMatrix, matrixSum, RowBuilder, type SparseMatrix } from "./sparse.js";
import { Breakdown, type MatrixSystem, type Sweep } from "./system.js";
import { dotProduct } from "./vectors.js";

export function geometryOf({ geometry }: MatrixSystem): Geometry {
  if (!geometry) throw new Breakdown("this method needs a grid");
  return geometry;
}

/** Projects x onto one equation after another. It converges for every regular matrix, and slowly. */
export function kaczmarz({ matrix }: MatrixSystem, { omega, isBackward }: Omit<Sweep, "isColoured">): Iteration {
  const { starts, columns, values, height } = matrix;
  const squares = new Float64Array(height).map((_, i) =>
    dotProduct(values.subarray(starts[i], starts[i + 1]), values.subarray(starts[i], starts[i + 1])),
  );
  return (x, b) => {
    for (let n = 0; n < height; n++) {
      const i = isBackward ? height - 1 - n : n;
      let rest = b[i];
      for (let k = starts[i]; k < starts[i + 1]; k++) rest -= values[k] * x[columns[k]];
      for (let k = starts[i]; k < starts[i + 1] && squares[i] > 0; k++)
        x[columns[k]] += (omega * rest * values[k]) / squares[i];
    }
  };
}

/** L and U on the matrix's own pattern. `moved` is the share of each dropped entry that goes to the diagonal. */
function incompleteFactors(matrix: SparseMatrix, moved: number): { factors: Float64Array; diagonals: Int32Array } {
  const { starts, columns, height } = matrix;
  const factors = matrix.values.slice();
  const diagonals = new Int32Array(height).map((_, i) => matrix.find(i, i));
  const places = new Int32Array(height).fill(-1);
  for (let i = 0; i < height; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) places[columns[k]] = k;
    for (let k = starts[i]; k < diagonals[i]; k++) {
      const j = columns[k];
      const multiple = (factors[k] /= factors[diagonals[j]]);
      for (let m = diagonals[j] + 1; m < starts[j + 1]; m++) {
        const isKept = places[columns[m]] >= starts[i];
        factors[isKept ? places[columns[m]] : diagonals[i]] -= (isKept ? 1 : moved) * multiple * factors[m];
      }
    }
    if (!(Math.abs(factors[diagonals[i]]) > 1e-14 * Math.abs(matrix.entry(i, i))))
      throw new Breakdown(`the incomplete factorisation breaks down with a zero pivot in row ${i + 1}`);
  }
  return { factors, diagonals };
}

/** ILU(0), which for a symmetric matrix is IC(0). With `moved` at 1 it keeps the row sums, and is MIC(0). */
export function incompleteLu(system: MatrixSystem, moved: number): Preconditioner {
  const { starts, columns, height } = system.matrix;
  const { factors, diagonals } = incompleteFactors(system.regularised(), moved);
  const inverses = new Float64Array(height).map((_, i) => 1 / factors[diagonals[i]]);
  return (r, z) => {
    for (let i = 0; i < height; i++) {
      let rest = r[i];
      for (let k = starts[i], end = diagonals[i]; k < end; k++) rest -= factors[k] * z[columns[k]];
      z[i] = rest;
    }
    for (let i = height - 1; i >= 0; i--) {
      let rest = z[i];
      for (let k = diagonals[i] + 1, end = starts[i + 1]; k < end; k++) rest -= factors[k] * z[columns[k]];
      z[i] = rest * inverses[i];
    }
  };
}

/** Solves for a whole line or plane at a time. It spans `axes`. Coloured, that is zebra relaxation. */
export function blockGaussSeidel(
  system: MatrixSystem,
  axes: readonly number[],
  { omega, isColoured, isBackward }: Sweep,
): Iteration {
  const { indices } = geometryOf(system);
  const { starts, columns, values } = system.matrix;
  const across = [0, 1, 2].filter((axis) => !axes.includes(axis)).map((axis) => indices[axis]);
  const [inner, outer = new Int32Array(system.size)] = across;
  const [width, height] = [inner, outer].map((own) => own.reduce((most, index) => Math.max(most, index), 0) + 1);
  const keys = inner.map(
    (index, n) => index + width * (outer[n] + (isColoured && (index + outer[n]) & 1 ? height : 0)),
  );
  const { order, starts: groups } = groupedBy(keys);
  const places = new Int32Array(system.size);
  const blocks = groups.slice(1).map((end, group) => {
    const members = order.subarray(groups[group], end);
    members.forEach((i, place) => (places[i] = place));
    const rows = new RowBuilder(members.length, members.length, 3 * members.length);
    for (const i of members) {
      for (let k = starts[i]; k < starts[i + 1]; k++)
        if (keys[columns[k]] === keys[i]) rows.add(places[columns[k]], values[k]);
      rows.endRow();
    }
    const block = rows.matrix();
    const isWhole = members.length === system.size;
    const lu = factorSparse(
      isWhole ? system.regularised() : block,
      axes.length === 1 && !isWhole ? members.map((_, place) => place) : undefined,
    );
    if (!lu) throw new Breakdown("the equations of one line or plane are singular");
    return { members, lu };
  });
  if (isBackward) blocks.reverse();
  const r = new Float64Array(Math.max(...blocks.map(({ members }) => members.length)));
  return (x, b) => {
    for (const { members, lu } of blocks) {
      for (let n = 0; n < members.length; n++) {
        const i = members[n];
        let rest = b[i];
        for (let k = starts[i], end = starts[i + 1]; k < end; k++) rest -= values[k] * x[columns[k]];
        r[n] = rest;
      }
      lu.solve(r);
      for (let n = 0; n < members.length; n++) x[members[n]] += omega * r[n];
    }
  };
}

/** The part of a matrix along each axis. Each takes from the diagonal what balances it, and an equal share of the rest. */
function partsByAxis(system: MatrixSystem): SparseMatrix[] {
  const geometry = geometryOf(system);
  const { starts, columns, values, height } = system.matrix;
  const parts = Array.from({ length: geometry.dimension }, () => new RowBuilder(height, height, 3 * height));
  for (let i = 0; i < height; i++) {
    // For each axis: the weights of the neighbours on each side, and what those neighbours give back.
    const sums = parts.map(() => [0, 0, 0]);
    let rest = 0;
    const entries = Array.from(columns.subarray(starts[i], starts[i + 1]), (column, k) => ({
      column,
      value: values[starts[i] + k],
      steps: parts.map((_, axis) => stepBetween(geometry, axis, i, column)),
    }));
    for (const { column, value, steps } of entries) {
      rest += value;
      if (column !== i && steps.every((step) => step === 0)) throw new Breakdown("ADI needs a single field");
      // A point off the axes acts along each of them as the point on that axis does.
      steps.forEach((step, axis) => {
        const onAxis =
          step === 0
            ? undefined
            : entries.find((other) => other.steps.every((own, k) => own === (k === axis ? step : 0)));
        if (!onAxis) return;
        parts[axis].add(onAxis.column, value);
        sums[axis][step > 0 ? 1 : 0] -= value;
        sums[axis][2] -= system.matrix.entry(column, i);
      });
    }
    // What the row sum holds belongs first to a neighbour on a Dirichlet side.
    const own = sums.map(([low, high, returned]) => {
      const missing = low === 0 || high === 0 ? Math.max(0, Math.min(rest, returned)) : 0;
      rest -= missing;
      return low + high + missing;
    });
    parts.forEach((part, axis) => {
      part.add(i, own[axis] + rest / parts.length);
      part.endRow();
    });
  }
  return parts.map((part) => part.matrix());
}

/** Douglas's step, which in two dimensions is Peaceman and Rachford's double step. */
export function alternatingDirections(system: MatrixSystem, shift: number): Preconditioner {
  const identity = identityMatrix(system.size);
  // The unknowns of a line come in order, so its factors have no fill.
  const factors = partsByAxis(system).map((part) =>
    factorSparse(matrixSum(1 / shift, part, 1, identity), identity.columns),
  );
  if (factors.includes(undefined)) throw new Breakdown("the equations along one axis are singular");
  return (r, z) => {
    for (let i = 0; i < z.length; i++) z[i] = (2 / shift) * r[i];
    for (const lu of factors) lu!.solve(z);
  };
}
