// Cholesky's factors and LDLᵀ. Both read only the lower triangle, and neither pivots.

import { FALSE, operation, TRUE, type Value } from "../../../ir/nodes.js";
import { A, B, type MatrixKernelPlan, substituteBack, X } from "./kernel.js";
import { type Cells, cellsOf, KEPT, type MatrixBuilder } from "./matrix-builder.js";

/** An indefinite matrix can make the terms of a pivot far larger than any entry, and the factors then lose that many digits. */
const MOST_GROWTH = 1e4;

/** Leaves L in w, with the diagonal that of L for Cholesky's and otherwise D, and the inverses of that diagonal. */
function factorInto(b: MatrixBuilder, n: number, isCholesky: boolean): { w: Cells; inverses: Cells } {
  const a = cellsOf(A, n);
  const [w, inverses] = [b.matrix("w", n, n), b.matrix("inverse", n)];
  const scaled = isCholesky ? undefined : b.matrix("scaled", n);
  const bound = scaled && b.let("largest", 0);
  if (bound)
    b.each(0, n, (i) => b.each(0, i.plus(1), (j) => b.set(bound, operation("max", bound, a(i, j).abs()))), KEPT);
  b.each(0, n, (i) => {
    const own = (k: Value) => scaled?.(k) ?? w(i, k);
    b.each(0, i, (j) => {
      const rest = b.sum("rest", a(i, j), 0, j, (k) => own(k).times(w(j, k)), -1);
      if (scaled) b.set(scaled(j), rest);
      b.set(w(i, j), rest.times(inverses(j)));
    });
    const pivot = b.sum("pivot", a(i, i), 0, i, (k) => own(k).times(w(i, k)), -1);
    const growth = bound && b.sum("growth", pivot.abs(), 0, i, (k) => own(k).times(w(i, k)).abs());
    b.require(
      growth
        ? pivot
            .equals(0)
            .not()
            .and(growth.below(bound.scaled(MOST_GROWTH)))
        : pivot.above(0).and(pivot.below(Infinity)),
      FALSE,
    );
    b.set(w(i, i), isCholesky ? pivot.sqrt() : pivot);
    b.set(inverses(i), w(i, i).inverse());
  });
  return { w, inverses };
}

function solveWith(
  b: MatrixBuilder,
  n: number,
  isCholesky: boolean,
  lower: Cells,
  divided: (rest: Value, row: Value) => Value,
): void {
  const y = b.matrix("y", n);
  const byL = isCholesky ? divided : (rest: Value) => rest;
  b.each(0, n, (i) =>
    b.set(
      y(i),
      byL(
        b.sum("rest", B.at(i), 0, i, (j) => lower(i, j).times(y(j)), -1),
        i,
      ),
    ),
  );
  if (!isCholesky) b.each(0, n, (i) => b.set(y(i), divided(y(i), i)));
  substituteBack(b, n, (i, j) => lower(j!, i), y, byL);
  b.fill(X, n, y);
}

export function symmetricKernel(n: number, isCholesky: boolean): MatrixKernelPlan {
  const a = cellsOf(A, n);
  // With no branches to merge, more locals than usual are no burden.
  const cubic = { cells: (n * n) / 5, work: n ** 3 / 6 + n * n };
  const failure = isCholesky
    ? "if it is not positive definite"
    : `at a zero pivot, or if the terms of one grow past ${MOST_GROWTH} times the largest entry`;
  return {
    description: `${isCholesky ? "Cholesky's factor" : "LDLᵀ without pivoting"}, from the lower triangle of a symmetric matrix`,
    constants: { size: n },
    functions: [
      {
        name: "solve",
        comment: `Fills x with the solution of A·x = b, and changes neither a nor b. Returns false ${failure}.`,
        parameters: [A, B, X],
        ...cubic,
        write(b) {
          const { w, inverses } = factorInto(b, n, isCholesky);
          solveWith(b, n, isCholesky, w, (rest, i) => rest.times(inverses(i)));
          return TRUE;
        },
      },
      {
        name: "factor",
        comment: `Overwrites a with L${isCholesky ? "" : ", with D in place of its diagonal of ones"}. On failure, a is left as it was.`,
        parameters: [A],
        ...cubic,
        write(b) {
          const { w, inverses } = factorInto(b, n, isCholesky);
          b.require(
            inverses(n - 1)
              .abs()
              .below(Infinity),
            FALSE,
          );
          b.each(0, n, (i) => {
            b.each(0, i.plus(1), (j) => b.set(a(i, j), w(i, j)));
            b.each(i.plus(1), n, (j) => b.set(a(i, j), 0));
          });
          return TRUE;
        },
      },
      {
        name: "solveFactored",
        comment: "Solves A·x = b, given what `factor` left in a.",
        parameters: [A, B, X],
        cells: n,
        work: n * n,
        write: (b) => solveWith(b, n, isCholesky, a, (rest, i) => rest.over(a(i, i))),
      },
    ],
  };
}
