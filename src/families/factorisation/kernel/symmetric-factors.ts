// Cholesky's factors and LDLᵀ. Both read only the lower triangle, and neither pivots.
import { code, type Code } from "../../../backends/typescript/code.js";
import { A, B, FALSE, substituteBack, X, type MatrixKernelPlan } from "./kernel.js";
import { cellsOf, offset, Routine, type Cells, type Index } from "./routine.js";

/** An indefinite matrix can make the terms of a pivot far larger than any entry, and the factors then lose that many digits. */
const MOST_GROWTH = 1e4;

/** Leaves L in w, with the diagonal that of L for Cholesky's and otherwise D, and the inverses of that diagonal. */
function factorInto(routine: Routine, n: number, isCholesky: boolean): { w: Cells; inverses: Cells } {
  const a = cellsOf(A, n);
  const [w, inverses] = [routine.matrix("w", n, n), routine.matrix("inverse", n)];
  const scaled = isCholesky ? undefined : routine.matrix("scaled", n);
  const bound = scaled && routine.variable("largest", 0);
  if (bound)
    routine.looped(() =>
      routine.each(0, n, (i) =>
        routine.each(0, offset(i, 1), (j) => routine.set(bound, code`Math.max(${bound}, Math.abs(${a(i, j)}))`)),
      ),
    );
  routine.each(0, n, (i) => {
    const own = (k: Index) => scaled?.(k) ?? w(i, k);
    routine.each(0, i, (j) => {
      const rest = routine.sum("rest", a(i, j), 0, j, (k) => code`${own(k)} * ${w(j, k)}`, -1);
      if (scaled) routine.set(scaled(j), rest);
      routine.set(w(i, j), code`${rest} * ${inverses(j)}`);
    });
    const pivot = routine.sum("pivot", a(i, i), 0, i, (k) => code`${own(k)} * ${w(i, k)}`, -1);
    const growth =
      bound && routine.sum("growth", code`Math.abs(${pivot})`, 0, i, (k) => code`Math.abs(${own(k)} * ${w(i, k)})`);
    routine.unless(
      growth
        ? code`${pivot} !== 0 && ${growth} < ${MOST_GROWTH} * ${bound}`
        : code`${pivot} > 0 && ${pivot} < Infinity`,
      FALSE,
    );
    routine.set(w(i, i), isCholesky ? code`Math.sqrt(${pivot})` : pivot);
    routine.set(inverses(i), code`1 / ${w(i, i)}`);
  });
  return { w, inverses };
}

function solveWith(
  routine: Routine,
  n: number,
  isCholesky: boolean,
  lower: Cells,
  divided: (rest: Code, row: Index) => Code,
): void {
  const y = routine.matrix("y", n);
  const byL = isCholesky ? divided : (rest: Code) => rest;
  routine.each(0, n, (i) =>
    routine.set(
      y(i),
      byL(
        routine.sum("rest", cellsOf(B)(i), 0, i, (j) => code`${lower(i, j)} * ${y(j)}`, -1),
        i,
      ),
    ),
  );
  if (!isCholesky) routine.each(0, n, (i) => routine.set(y(i), divided(y(i), i)));
  substituteBack(routine, n, (i, j) => lower(j!, i), y, byL);
  routine.each(0, n, (i) => routine.set(cellsOf(X)(i), y(i)));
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
        parameters: ["a", "b", "x"],
        returns: "boolean",
        ...cubic,
        write(routine) {
          const { w, inverses } = factorInto(routine, n, isCholesky);
          solveWith(routine, n, isCholesky, w, (rest, i) => code`${rest} * ${inverses(i)}`);
          routine.line(code`return true;`);
        },
      },
      {
        name: "factor",
        comment: `Overwrites a with L${isCholesky ? "" : ", with D in place of its diagonal of ones"}. On failure, a is left as it was.`,
        parameters: ["a"],
        returns: "boolean",
        ...cubic,
        write(routine) {
          const { w, inverses } = factorInto(routine, n, isCholesky);
          routine.unless(code`Math.abs(${inverses(n - 1)}) < Infinity`, FALSE);
          routine.each(0, n, (i) => {
            routine.each(0, offset(i, 1), (j) => routine.set(a(i, j), w(i, j)));
            routine.each(offset(i, 1), n, (j) => routine.set(a(i, j), 0));
          });
          routine.line(code`return true;`);
        },
      },
      {
        name: "solveFactored",
        comment: "Solves A·x = b, given what `factor` left in a.",
        parameters: ["a", "b", "x"],
        returns: "void",
        cells: n,
        work: n * n,
        write: (routine) => solveWith(routine, n, isCholesky, a, (rest, i) => code`${rest} / ${a(i, i)}`),
      },
    ],
  };
}
