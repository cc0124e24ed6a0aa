// Jacobi's rotations: on both sides for a symmetric matrix's eigenvalues, and on one side for singular values.
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { A, B, FALSE, kronecker, rotate, unitFactor, X, type KernelFunction, type MatrixKernelPlan } from "./kernel.js";
import { cellsOf, offset, Routine, type Cells, type Index } from "./routine.js";

const MOST_SWEEPS = 60;

/** Sweeps over all pairs until none is rotated. `rotateIf` is given what to do first if it rotates. */
function sweeping(
  routine: Routine,
  n: number,
  rotateIf: (p: Index, q: Index, begin: (first: Code, second: Code, coupling: Code) => Code[]) => void,
): void {
  if (n === 1) return;
  routine.block(code`for (let sweep = 0, isDone = false; !isDone; sweep++)`, () => {
    routine.unless(code`sweep < ${MOST_SWEEPS}`, FALSE);
    routine.line(code`isDone = true;`);
    routine.each(0, n, (p) =>
      routine.each(offset(p, 1), n, (q) =>
        rotateIf(p, q, (first, second, coupling) => {
          routine.line(code`isDone = false;`);
          const ratio = routine.constant("ratio", code`(${second} - ${first}) / (2 * ${coupling})`);
          const size = routine.constant("size", code`Math.abs(${ratio})`);
          const tan = routine.constant(
            "tan",
            code`(${ratio} < 0 ? -1 : 1) / (${size} + (${size} > 1e100 ? ${size} : Math.sqrt(1 + ${ratio} * ${ratio})))`,
          );
          const cos = routine.constant("cosine", code`1 / Math.sqrt(1 + ${tan} * ${tan})`);
          return [cos, routine.constant("sine", code`${tan} * ${cos}`), tan];
        }),
      ),
    );
  });
}

/** Sorts the values, and the columns of some matrices with them. */
function sortColumns(
  routine: Routine,
  values: Cells,
  n: number,
  isAscending: boolean,
  matrices: readonly (readonly [Cells, number])[],
): void {
  routine.looped(() =>
    routine.each(0, n - 1, (i) => {
      const best = routine.variable("best", code`${i}`);
      routine.each(offset(i, 1), n, (j) =>
        routine.line(code`if (${values(j)} ${isAscending ? code`<` : code`>`} ${values(best)}) ${best} = ${j};`),
      );
      routine.swap(values(i), values(best));
      for (const [matrix, rows] of matrices) routine.each(0, rows, (k) => routine.swap(matrix(k, i), matrix(k, best)));
    }),
  );
}

/** x = Σ right·(leftᵀ·b)/value, over the values for which `keep` gives a condition that holds. */
function solveByFactors(
  routine: Routine,
  [m, n, rank]: readonly number[],
  left: Cells,
  values: Cells,
  right: Cells,
  kept: (value: Code) => Code | undefined,
): void {
  const shares = routine.array("share", rank);
  routine.each(0, rank, (k) => {
    const share = code`${routine.sum("product", 0, 0, m, (i) => code`${left(i, k)} * ${cellsOf(B)(i)}`)} / ${values(k)}`;
    routine.set(shares(k), kept(values(k)) ? code`${kept(values(k))!} ? ${share} : 0` : share);
  });
  routine.each(0, n, (j) =>
    routine.set(
      cellsOf(X)(j),
      routine.sum("entry", 0, 0, rank, (k) => code`${right(j, k)} * ${shares(k)}`),
    ),
  );
  routine.line(code`return true;`);
}

export function eigenKernel(n: number): MatrixKernelPlan {
  const [values, vectors] = [cellsOf(identifier("values")), cellsOf(identifier("vectors"), n)];
  const factor: KernelFunction = {
    name: "factor",
    comment:
      "Fills values with the eigenvalues, ascending, and the columns of vectors with their eigenvectors. Returns false if an entry is not finite.",
    parameters: ["a", "values", "vectors"],
    returns: "boolean",
    cells: 1.5 * n * n,
    work: 4 * n ** 3,
    unit: "with one sweep",
    write(routine) {
      const scale = unitFactor(routine, n * n);
      const [w, v] = [routine.matrix("w", n, n), routine.matrix("v", n, n)];
      routine.each(0, n, (i) =>
        routine.each(i, n, (j) => routine.set(w(i, j), code`${scale} * ${cellsOf(A, n)(j, i)}`)),
      );
      routine.eachCell(n, n, (i, j) => routine.set(v(i, j), kronecker(i, j)));
      sweeping(routine, n, (p, q, begin) =>
        routine.when(code`${w(p, q)} * ${w(p, q)} > 1e-33 * Math.abs(${w(p, p)} * ${w(q, q)}) + 1e-300`, () => {
          const [cos, sin, tan] = begin(w(p, p), w(q, q), w(p, q));
          routine.subtract(w(p, p), code`${tan} * ${w(p, q)}`);
          routine.add(w(q, q), code`${tan} * ${w(p, q)}`);
          routine.set(w(p, q), 0);
          routine.each(0, p, (k) => rotate(routine, cos, sin, w(k, p), w(k, q)));
          routine.each(offset(p, 1), q, (k) => rotate(routine, cos, sin, w(p, k), w(k, q)));
          routine.each(offset(q, 1), n, (k) => rotate(routine, cos, sin, w(p, k), w(q, k)));
          routine.each(0, n, (k) => rotate(routine, cos, sin, v(p, k), v(q, k)));
        }),
      );
      routine.each(0, n, (i) => routine.set(values(i), code`${w(i, i)} / ${scale}`));
      routine.eachCell(n, n, (i, j) => routine.set(vectors(i, j), v(j, i)));
      sortColumns(routine, values, n, true, [[vectors, n]]);
      routine.line(code`return true;`);
    },
  };
  const solve: KernelFunction = {
    name: "solve",
    comment: "Solves A·x = b by way of `factor`. Returns false if an eigenvalue is zero to within rounding.",
    parameters: ["a", "b", "x"],
    returns: "boolean",
    cells: 0,
    work: 2 * n * n,
    unit: "besides",
    write(routine) {
      const [own, basis] = [routine.array("value", n), routine.array("vector", n, n)];
      routine.unless(code`factor(a, valueWork, vectorWork)`, FALSE);
      const least = routine.constant("least", code`${n * Number.EPSILON} * Math.max(-${own(0)}, ${own(n - 1)})`);
      routine.each(0, n, (k) => routine.unless(code`Math.abs(${own(k)}) > ${least}`, FALSE));
      solveByFactors(routine, [n, n, n], basis, own, basis, () => undefined);
    },
  };
  return {
    description: "eigenvalues and eigenvectors by Jacobi's rotations, from the lower triangle of a symmetric matrix",
    constants: { size: n },
    functions: [factor, solve],
  };
}

/** Gives each zero column, which the sorting has put last, a direction that the others leave free. */
function completeColumns(routine: Routine, matrix: Cells, values: Cells, rows: number, columns: number): void {
  routine.looped(() =>
    routine.each(0, columns, (j) =>
      routine.when(code`${values(j)} === 0`, () => {
        const [least, best] = [routine.variable("least", 2), routine.variable("best", 0)];
        routine.each(0, rows, (i) => {
          const taken = routine.sum("taken", 0, 0, j, (k) => code`${matrix(i, k)} * ${matrix(i, k)}`);
          routine.when(code`${taken} < ${least}`, () => {
            routine.set(least, taken);
            routine.set(best, code`${i}`);
          });
        });
        routine.each(0, rows, (i) => {
          const rest = routine.sum(
            "rest",
            code`${kronecker(i, best)}`,
            0,
            j,
            (k) => code`${matrix(i, k)} * ${matrix(best, k)}`,
            -1,
          );
          routine.set(matrix(i, j), code`${rest} / Math.sqrt(1 - ${least})`);
        });
      }),
    ),
  );
}

export function svdKernel(m: number, n: number): MatrixKernelPlan {
  const [long, rank] = [Math.max(m, n), Math.min(m, n)];
  const [u, s, v] = [cellsOf(identifier("u"), rank), cellsOf(identifier("s")), cellsOf(identifier("v"), rank)];
  // A wide matrix is worked on as its transpose.
  const [ofLong, ofShort] = m >= n ? [u, v] : [v, u];
  const factor: KernelFunction = {
    name: "factor",
    comment: `A = U·diag(s)·Vᵀ with s descending, where U is ${m} × ${rank} and V is ${n} × ${rank}. Returns false if an entry is not finite.`,
    parameters: ["a", "u", "s", "v"],
    returns: "boolean",
    cells: (long + rank) * rank,
    work: 3.5 * long * rank * rank + 2 * rank ** 3,
    unit: "with one sweep",
    write(routine) {
      const scale = unitFactor(routine, m * n);
      const [w, turns] = [routine.matrix("w", rank, long), routine.matrix("turn", rank, rank)];
      routine.eachCell(rank, long, (j, i) =>
        routine.set(w(j, i), code`${scale} * ${m >= n ? cellsOf(A, n)(i, j) : cellsOf(A, n)(j, i)}`),
      );
      routine.eachCell(rank, rank, (i, j) => routine.set(turns(i, j), kronecker(i, j)));
      const product = (p: Index, q: Index) => routine.sum("product", 0, 0, long, (k) => code`${w(p, k)} * ${w(q, k)}`);
      sweeping(routine, rank, (p, q, begin) => {
        const [first, second, coupling] = [product(p, p), product(q, q), product(p, q)];
        const isCoupled = code`Math.abs(${coupling}) > ${Math.sqrt(long) * Number.EPSILON} * Math.sqrt(${first}) * Math.sqrt(${second})`;
        routine.when(code`${first} > 1e-290 && ${second} > 1e-290 && ${isCoupled}`, () => {
          const [cos, sin] = begin(first, second, coupling);
          routine.each(0, long, (k) => rotate(routine, cos, sin, w(p, k), w(q, k)));
          routine.each(0, rank, (k) => rotate(routine, cos, sin, turns(p, k), turns(q, k)));
        });
      });
      routine.each(0, rank, (j) => {
        const squares = product(j, j);
        const length = routine.constant("length", code`${squares} > 1e-290 ? Math.sqrt(${squares}) : 0`);
        routine.set(s(j), code`${length} / ${scale}`);
        routine.each(0, long, (i) => routine.set(ofLong(i, j), code`${w(j, i)} / ${length}`));
        routine.each(0, rank, (i) => routine.set(ofShort(i, j), turns(j, i)));
      });
      sortColumns(routine, s, rank, false, [
        [u, m],
        [v, n],
      ]);
      completeColumns(routine, ofLong, s, long, rank);
      routine.line(code`return true;`);
    },
  };
  const solve: KernelFunction = {
    name: "solve",
    comment:
      "Fills x with the shortest solution of least squares. Singular values that are zero to within rounding are left out.",
    parameters: ["a", "b", "x"],
    returns: "boolean",
    cells: 0,
    work: (m + n) * rank,
    unit: "besides",
    write(routine) {
      const [left, values, right] = [
        routine.array("left", m, rank),
        routine.array("value", rank),
        routine.array("right", n, rank),
      ];
      routine.unless(code`factor(a, leftWork, valueWork, rightWork)`, FALSE);
      const least = routine.constant("least", code`${long * Number.EPSILON} * ${values(0)}`);
      solveByFactors(routine, [m, n, rank], left, values, right, (value) => code`${value} > ${least}`);
    },
  };
  return {
    description: "singular values and vectors by one-sided Jacobi rotations",
    constants: { rows: m, columns: n },
    functions: [factor, solve],
  };
}
