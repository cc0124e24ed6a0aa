// Jacobi's rotations: on both sides for a symmetric matrix's eigenvalues, and on one side for singular values.

import type { Builder } from "../../../ir/builder.js";
import { FALSE, literal, operation, TRUE, type Value, variable, whole } from "../../../ir/nodes.js";
import { A, B, type KernelFunction, kronecker, type MatrixKernelPlan, rotate, unitFactor, X } from "./kernel.js";
import { arrays, type Cells, cellsOf, KEPT, type MatrixBuilder } from "./matrix-builder.js";

const MOST_SWEEPS = 60;

/** Gives the cosine, the sine and the tangent that clear `coupling`. */
type Angle = (first: Value, second: Value, coupling: Value) => Value[];

/** Sweeps over all pairs until none is rotated. `rotateIf` asks for an angle only if it rotates. */
function sweeping(b: Builder, n: number, rotateIf: (p: Value, q: Value, angle: Angle) => void): void {
  if (n === 1) return;
  const [sweeps, isDone] = [b.let("sweeps", whole(0)), b.let("isDone", FALSE)];
  const angle: Angle = (first, second, coupling) => {
    b.set(isDone, FALSE);
    const ratio = b.let("ratio", second.minus(first).over(coupling.scaled(2)));
    const size = b.let("size", ratio.abs());
    const root = size.above(1e100).choose(size, literal(1).plus(ratio.squared()).sqrt());
    const tan = b.let("tan", ratio.below(0).choose(-1, 1).over(size.plus(root)));
    const cos = b.let("cosine", literal(1).plus(tan.squared()).sqrt().inverse());
    return [cos, b.let("sine", tan.times(cos)), tan];
  };
  b.while(isDone.not(), () => {
    b.require(sweeps.below(MOST_SWEEPS), FALSE);
    b.add(sweeps, 1);
    b.set(isDone, TRUE);
    b.each(0, n, (p) => b.each(p.plus(1), n, (q) => rotateIf(p, q, angle)));
  });
}

/** Sorts the values, and the columns of some matrices with them. */
function sortColumns(
  b: Builder,
  values: Cells,
  n: number,
  isAscending: boolean,
  matrices: readonly (readonly [Cells, number])[],
): void {
  b.each(
    0,
    n - 1,
    (i) => {
      const best = b.let("best", i);
      b.each(i.plus(1), n, (j) =>
        b.when(isAscending ? values(j).below(values(best)) : values(j).above(values(best)), () => b.set(best, j)),
      );
      b.swap(values(i), values(best));
      for (const [matrix, rows] of matrices) b.each(0, rows, (k) => b.swap(matrix(k, i), matrix(k, best)));
    },
    KEPT,
  );
}

/** x = Σ right·(leftᵀ·b)/value, over the values that are kept. */
function solveByFactors(
  b: MatrixBuilder,
  [m, n, rank]: readonly number[],
  [left, values, right]: readonly Value[],
  isKept: (value: Value) => Value,
): Value {
  const shares = b.array("share", rank);
  b.fill(shares, rank, (k) =>
    isKept(values.at(k)).choose(
      b.sum("product", 0, 0, m, (i) => cellsOf(left, rank)(i, k).times(B.at(i))).over(values.at(k)),
      0,
    ),
  );
  b.fill(X, n, (j) => b.sum("entry", 0, 0, rank, (k) => cellsOf(right, rank)(j, k).times(shares.at(k))));
  return TRUE;
}

const FACTOR = variable("factor", "bool");

export function eigenKernel(n: number): MatrixKernelPlan {
  const outputs = arrays("values", "vectors");
  const [values, vectors] = [cellsOf(outputs[0]), cellsOf(outputs[1], n)];
  const factor: KernelFunction = {
    name: "factor",
    comment:
      "Fills values with the eigenvalues, ascending, and the columns of vectors with their eigenvectors. Returns false if an entry is not finite.",
    parameters: [A, ...outputs],
    cells: 1.5 * n * n,
    work: 4 * n ** 3,
    unit: "with one sweep",
    write(b) {
      const scale = unitFactor(b, n * n);
      const [w, v] = [b.matrix("w", n, n), b.matrix("v", n, n)];
      b.each(0, n, (i) => b.each(i, n, (j) => b.set(w(i, j), scale.times(cellsOf(A, n)(j, i)))));
      b.eachCell(n, n, (i, j) => b.set(v(i, j), kronecker(i, j)));
      sweeping(b, n, (p, q, angle) =>
        b.when(
          w(p, q)
            .squared()
            .above(w(p, p).times(w(q, q)).abs().scaled(1e-33).plus(1e-300)),
          () => {
            const [cos, sin, tan] = angle(w(p, p), w(q, q), w(p, q));
            b.subtract(w(p, p), tan.times(w(p, q)));
            b.add(w(q, q), tan.times(w(p, q)));
            b.set(w(p, q), 0);
            b.each(0, p, (k) => rotate(b, cos, sin, w(k, p), w(k, q)));
            b.each(p.plus(1), q, (k) => rotate(b, cos, sin, w(p, k), w(k, q)));
            b.each(q.plus(1), n, (k) => rotate(b, cos, sin, w(p, k), w(q, k)));
            b.each(0, n, (k) => rotate(b, cos, sin, v(p, k), v(q, k)));
          },
        ),
      );
      b.each(0, n, (i) => b.set(values(i), w(i, i).over(scale)));
      b.eachCell(n, n, (i, j) => b.set(vectors(i, j), v(j, i)));
      sortColumns(b, values, n, true, [[vectors, n]]);
      return TRUE;
    },
  };
  const solve: KernelFunction = {
    name: "solve",
    comment: "Solves A·x = b by way of `factor`. Returns false if an eigenvalue is zero to within rounding.",
    parameters: [A, B, X],
    cells: 0,
    work: 2 * n * n,
    unit: "besides",
    write(b) {
      const [own, basis] = [b.array("value", n), b.array("vector", n * n)];
      b.require(FACTOR.call(A, own, basis), FALSE);
      const least = b.let("least", operation("max", own.at(0).negated(), own.at(n - 1)).scaled(n * Number.EPSILON));
      b.each(0, n, (k) => b.require(own.at(k).abs().above(least), FALSE));
      return solveByFactors(b, [n, n, n], [basis, own, basis], () => TRUE);
    },
  };
  return {
    description: "eigenvalues and eigenvectors by Jacobi's rotations, from the lower triangle of a symmetric matrix",
    constants: { size: n },
    functions: [factor, solve],
  };
}

/** Gives each zero column, which the sorting has put last, a direction that the others leave free. */
function completeColumns(b: Builder, matrix: Cells, values: Cells, rows: number, columns: number): void {
  const complete = (j: Value) => {
    const [least, best] = [b.let("least", 2), b.let("best", whole(0))];
    b.each(0, rows, (i) => {
      const taken = b.sum("taken", 0, 0, j, (k) => matrix(i, k).squared());
      b.when(taken.below(least), () => {
        b.set(least, taken);
        b.set(best, i);
      });
    });
    b.each(0, rows, (i) => {
      const rest = b.sum("rest", kronecker(i, best), 0, j, (k) => matrix(i, k).times(matrix(best, k)), -1);
      b.set(matrix(i, j), rest.over(literal(1).minus(least).sqrt()));
    });
  };
  b.each(0, columns, (j) => b.when(values(j).equals(0), () => complete(j)), KEPT);
}

export function svdKernel(m: number, n: number): MatrixKernelPlan {
  const [long, rank] = [Math.max(m, n), Math.min(m, n)];
  const outputs = arrays("u", "s", "v");
  const [u, s, v] = [cellsOf(outputs[0], rank), cellsOf(outputs[1]), cellsOf(outputs[2], rank)];
  // A wide matrix is worked on as its transpose.
  const [ofLong, ofShort] = m >= n ? [u, v] : [v, u];
  const factor: KernelFunction = {
    name: "factor",
    comment: `A = U·diag(s)·Vᵀ with s descending, where U is ${m} × ${rank} and V is ${n} × ${rank}. Returns false if an entry is not finite.`,
    parameters: [A, ...outputs],
    cells: (long + rank) * rank,
    work: 3.5 * long * rank * rank + 2 * rank ** 3,
    unit: "with one sweep",
    write(b) {
      const scale = unitFactor(b, m * n);
      const [w, turns] = [b.matrix("w", rank, long), b.matrix("turn", rank, rank)];
      b.eachCell(rank, long, (j, i) => b.set(w(j, i), scale.times(m >= n ? cellsOf(A, n)(i, j) : cellsOf(A, n)(j, i))));
      b.eachCell(rank, rank, (i, j) => b.set(turns(i, j), kronecker(i, j)));
      const product = (p: Value, q: Value) => b.sum("product", 0, 0, long, (k) => w(p, k).times(w(q, k)));
      sweeping(b, rank, (p, q, angle) => {
        const [first, second, coupling] = [product(p, p), product(q, q), product(p, q)];
        const isCoupled = coupling.abs().above(
          first
            .sqrt()
            .scaled(Math.sqrt(long) * Number.EPSILON)
            .times(second.sqrt()),
        );
        b.when(first.above(1e-290).and(second.above(1e-290)).and(isCoupled), () => {
          const [cos, sin] = angle(first, second, coupling);
          b.each(0, long, (k) => rotate(b, cos, sin, w(p, k), w(q, k)));
          b.each(0, rank, (k) => rotate(b, cos, sin, turns(p, k), turns(q, k)));
        });
      });
      b.each(0, rank, (j) => {
        const squares = product(j, j);
        const length = b.let("length", squares.above(1e-290).choose(squares.sqrt(), 0));
        b.set(s(j), length.over(scale));
        b.each(0, long, (i) => b.set(ofLong(i, j), w(j, i).over(length)));
        b.each(0, rank, (i) => b.set(ofShort(i, j), turns(j, i)));
      });
      sortColumns(b, s, rank, false, [
        [u, m],
        [v, n],
      ]);
      completeColumns(b, ofLong, s, long, rank);
      return TRUE;
    },
  };
  const solve: KernelFunction = {
    name: "solve",
    comment:
      "Fills x with the shortest solution of least squares. Singular values that are zero to within rounding are left out.",
    parameters: [A, B, X],
    cells: 0,
    work: (m + n) * rank,
    unit: "besides",
    write(b) {
      const factors = [b.array("left", m * rank), b.array("value", rank), b.array("right", n * rank)];
      b.require(FACTOR.call(A, ...factors), FALSE);
      const least = b.let("least", factors[1].at(0).scaled(long * Number.EPSILON));
      return solveByFactors(b, [m, n, rank], factors, (value) => value.above(least));
    },
  };
  return {
    description: "singular values and vectors by one-sided Jacobi rotations",
    constants: { rows: m, columns: n },
    functions: [factor, solve],
  };
}
