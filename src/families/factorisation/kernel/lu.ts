// Gaussian elimination with partial pivoting.

import type { Builder } from "../../../ir/builder.js";
import { FALSE, INTEGERS, type Operand, TRUE, type Value, variable } from "../../../ir/nodes.js";
import { A, B, type KernelFunction, kronecker, type MatrixKernelPlan, substituteBack, X } from "./kernel.js";
import { arrays, type Cells, cellsOf, type MatrixBuilder } from "./matrix-builder.js";

const [PIVOTS, OWN_PIVOTS] = ["pivots", "ownPivots"].map((name) => variable(name, INTEGERS));
const [OUT] = arrays("out");

/** Returns the row, from `first` up to `end`, whose entry is the largest. It ends the function if that is zero or not finite. */
export function largestEntry(
  b: Builder,
  first: Value,
  end: number,
  entry: (row: Value) => Value,
  failure: Value,
): Value {
  const [best, pivot] = [b.let("best", entry(first).abs()), b.let("pivot", first)];
  b.each(first.plus(1), end, (i) => {
    const size = b.let("size", entry(i).abs());
    b.when(size.above(best), () => {
      b.set(best, size);
      b.set(pivot, i);
    });
  });
  b.require(best.above(0).and(best.below(Infinity)), failure);
  return pivot;
}

interface Elimination {
  /** Of the matrix with what stands to its right. */
  readonly width: number;
  readonly failure?: Value;
  /** If set, L is kept below the diagonal. Otherwise the diagonal ends up inverted. */
  readonly keepsFactors?: boolean;
  readonly onPivot?: (k: Value, pivot: Value) => void;
}

function eliminate(
  b: MatrixBuilder,
  w: Cells,
  n: number,
  { width, failure = FALSE, keepsFactors, onPivot }: Elimination,
): void {
  // A store to an array could change the pivot's row, for all that V8 knows.
  const row = b.form === "array" ? b.matrix("upper", width, 1, true) : undefined;
  b.each(0, n, (k) => {
    const next = k.plus(1);
    const pivot = largestEntry(b, k, n, (i) => w(i, k), failure);
    b.pick(pivot, next, n, (i) => b.each(keepsFactors ? 0 : k, width, (j) => b.swap(w(k, j), w(i, j))));
    onPivot?.(k, pivot);
    const inverse = b.let("inverse", w(k, k).inverse());
    if (row) b.when(next.below(n), () => b.each(next, width, (j) => b.set(row(j), w(k, j))));
    b.each(next, n, (i) => {
      const multiple = b.let("multiple", w(i, k).times(inverse));
      if (keepsFactors) b.set(w(i, k), multiple);
      b.each(next, width, (j) => b.subtract(w(i, j), multiple.times(row?.(j) ?? w(k, j))));
    });
    if (width > n) b.set(w(k, k), inverse);
  });
}

export function luKernel(n: number): MatrixKernelPlan {
  const [a, x] = [cellsOf(A, n), cellsOf(X)];
  const loaded = (b: MatrixBuilder, width: number) => {
    const w = b.matrix("w", n, width);
    b.eachCell(n, n, (i, j) => b.set(w(i, j), a(i, j)));
    return w;
  };
  const solveFor = (b: Builder, w: Cells, column: Operand) =>
    substituteBack(
      b,
      n,
      w,
      (i) => w(i, column),
      (rest, i) => rest.times(w(i, i)),
    );
  const exchange = (b: Builder, isDownward: boolean) =>
    b.each(0, n - 1, (k) => b.swap(x(k), x(PIVOTS.at(k))), { isDownward });
  const cubic = { cells: n * n, work: n ** 3 / 3 + n * n };
  return {
    description: "LU factors with partial pivoting",
    prelude: `const ownPivots = new Int32Array(${n});`,
    constants: { size: n },
    functions: [
      {
        name: "solve",
        comment:
          "Fills x with the solution of A·x = b, and changes neither a nor b. Returns false at a pivot that is zero or not finite.",
        parameters: [A, B, X],
        ...cubic,
        cells: n * (n + 1),
        write(b) {
          const w = loaded(b, n + 1);
          b.each(0, n, (i) => b.set(w(i, n), B.at(i)));
          eliminate(b, w, n, { width: n + 1 });
          solveFor(b, w, n);
          b.fill(X, n, (i) => w(i, n));
          return TRUE;
        },
      },
      {
        name: "factor",
        comment:
          "Overwrites a with U, and below the diagonal with L. Row k was exchanged with row pivots[k]. On failure, a is left as it was.",
        parameters: [A, PIVOTS],
        last: OWN_PIVOTS,
        ...cubic,
        write(b) {
          const w = loaded(b, n);
          eliminate(b, w, n, { width: n, keepsFactors: true, onPivot: (k, pivot) => b.set(PIVOTS.at(k), pivot) });
          b.eachCell(n, n, (i, j) => b.set(a(i, j), w(i, j)));
          return TRUE;
        },
      },
      ...[false, true].map((isTransposed): KernelFunction => ({
        name: isTransposed ? "solveTransposed" : "solveFactored",
        comment: `Solves ${isTransposed ? "Aᵀ" : "A"}·x = b, given what \`factor\` left in a and in pivots.`,
        parameters: [A, B, X, PIVOTS],
        last: OWN_PIVOTS,
        cells: n * n,
        work: n * n,
        write(b) {
          const entry: Cells = (i, j) => (isTransposed ? a(j!, i) : a(i, j));
          const divided = (rest: Value, i: Value, isUpper: boolean) => (isUpper ? rest.over(a(i, i)) : rest);
          b.fill(X, n, (i) => B.at(i));
          if (!isTransposed) exchange(b, false);
          b.fill(X, n, (i) =>
            divided(
              b.sum("rest", x(i), 0, i, (j) => entry(i, j).times(x(j)), -1),
              i,
              isTransposed,
            ),
          );
          substituteBack(b, n, entry, x, (rest, i) => divided(rest, i, !isTransposed));
          if (isTransposed) exchange(b, true);
        },
      })),
      {
        name: "zeroIfFinite",
        parameters: [A],
        cells: 0,
        work: 0,
        write: (b) => b.sum("probe", 0, 0, A.length, (k) => A.at(k).abs().scaled(0)),
      },
      {
        name: "determinant",
        comment: "It is NaN if the elimination meets an entry that is not finite.",
        parameters: [A],
        ...cubic,
        write(b) {
          const [w, product] = [loaded(b, n), b.let("product", 1)];
          eliminate(b, w, n, {
            width: n,
            failure: variable("zeroIfFinite").call(A),
            onPivot: (k, pivot) => b.set(product, product.times(pivot.equals(k).choose(w(k, k), w(k, k).negated()))),
          });
          return product;
        },
      },
      {
        name: "inverse",
        comment: "Fills out, which may be a, with A⁻¹. Returns false as `solve` does.",
        parameters: [A, OUT],
        cells: 2 * n * n,
        work: (4 * n ** 3) / 3,
        write(b) {
          const w = loaded(b, 2 * n);
          b.eachCell(n, n, (i, j) => b.set(w(i, j.plus(n)), kronecker(i, j)));
          eliminate(b, w, n, { width: 2 * n });
          b.each(n, 2 * n, (column) => solveFor(b, w, column));
          b.eachCell(n, n, (i, j) => b.set(cellsOf(OUT, n)(i, j), w(i, j.plus(n))));
          return TRUE;
        },
      },
    ],
  };
}
