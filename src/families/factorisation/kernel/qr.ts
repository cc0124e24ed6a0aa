// QR factors by Householder's reflections or by Givens's rotations. The work is stored by columns, along which both move.
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { A, B, FALSE, kronecker, rotate, substituteBack, unitFactor, X, type MatrixKernelPlan } from "./kernel.js";
import { cellsOf, offset, Routine, type Cells, type Index } from "./routine.js";

/** Clears a column below the diagonal, and then does the same to another vector, or undoes it. */
interface Clearing {
  clear(k: Index): void;
  apply(k: Index, vector: (row: Index) => Code, isUndone: boolean): void;
}

function reflections(routine: Routine, w: Cells, m: number, n: number): Clearing {
  const [heads, weights] = ["head", "weight"].map((name) => routine.matrix(name, n));
  return {
    clear(k) {
      const length = routine.constant(
        "length",
        code`Math.sqrt(${routine.sum("squares", 0, k, m, (i) => code`${w(i, k)} * ${w(i, k)}`)})`,
      );
      const signed = routine.constant("signed", code`${w(k, k)} < 0 ? -${length} : ${length}`);
      routine.set(heads(k), code`${w(k, k)} + ${signed}`);
      routine.set(weights(k), code`${length} > 1e-150 ? 1 / (${signed} * ${heads(k)}) : 0`);
      routine.set(w(k, k), code`-${signed}`);
    },
    apply(k, vector) {
      const product = routine.sum(
        "product",
        code`${heads(k)} * ${vector(k)}`,
        offset(k, 1),
        m,
        (i) => code`${w(i, k)} * ${vector(i)}`,
      );
      const share = routine.constant("share", code`${weights(k)} * ${product}`);
      routine.subtract(vector(k), code`${share} * ${heads(k)}`);
      routine.each(offset(k, 1), m, (i) => routine.subtract(vector(i), code`${share} * ${w(i, k)}`));
    },
  };
}

/** Each sine takes the place of the entry that it clears. */
function rotations(routine: Routine, w: Cells, m: number, n: number): Clearing {
  const cosines = routine.matrix("cos", n, m);
  return {
    clear: (k) =>
      routine.each(offset(k, 1), m, (i) => {
        const length = routine.constant("length", code`Math.sqrt(${w(k, k)} * ${w(k, k)} + ${w(i, k)} * ${w(i, k)})`);
        routine.set(cosines(k, i), code`${length} > 1e-150 ? ${w(k, k)} / ${length} : 1`);
        routine.set(w(i, k), code`${length} > 1e-150 ? ${w(i, k)} / ${length} : 0`);
        routine.set(w(k, k), length);
      }),
    apply: (k, vector, isUndone) =>
      routine.each(
        offset(k, 1),
        m,
        (i) =>
          isUndone
            ? rotate(routine, cosines(k, i), w(i, k), vector(k), vector(i))
            : rotate(routine, cosines(k, i), w(i, k), vector(i), vector(k)),
        isUndone,
      ),
  };
}

export function qrKernel(m: number, n: number, isGivens: boolean): MatrixKernelPlan {
  const a = cellsOf(A, n);
  const work = (isGivens ? 2 : 1) * (m * n * n - n ** 3 / 3 + 3 * m * n);
  function triangulated(routine: Routine, width: number) {
    const factor = unitFactor(routine, m * n);
    const stored = routine.matrix("w", width, m);
    const w: Cells = (i, j) => stored(j!, i);
    routine.eachCell(m, n, (i, j) => routine.set(w(i, j), code`${factor} * ${a(i, j)}`));
    if (width > n) routine.each(0, m, (i) => routine.set(w(i, n), code`${factor} * ${cellsOf(B)(i)}`));
    const clearing = (isGivens ? rotations : reflections)(routine, w, m, n);
    routine.each(0, n, (k) => {
      clearing.clear(k);
      routine.each(offset(k, 1), width, (j) => clearing.apply(k, (i) => w(i, j), false));
    });
    return { w, clearing, factor };
  }
  return {
    description: `QR factors by ${isGivens ? "Givens's rotations" : "Householder's reflections"}`,
    constants: { rows: m, columns: n },
    functions: [
      {
        name: "solve",
        comment:
          "Fills x with the solution of least squares, and changes neither a nor b. Returns false if a column depends on the others to within rounding.",
        parameters: ["a", "b", "x"],
        returns: "boolean",
        cells: (m * (n + 1)) / 2,
        work,
        write(routine) {
          const { w } = triangulated(routine, n + 1);
          routine.each(0, n, (k) => {
            const above = routine.sum("above", 0, 0, k, (i) => code`Math.abs(${w(i, k)})`);
            routine.unless(code`Math.abs(${w(k, k)}) > ${2 * Math.sqrt(m) * Number.EPSILON} * ${above}`, FALSE);
          });
          substituteBack(
            routine,
            n,
            w,
            (i) => w(i, n),
            (rest, i) => code`${rest} / ${w(i, i)}`,
          );
          routine.each(0, n, (i) => routine.set(cellsOf(X)(i), w(i, n)));
          routine.line(code`return true;`);
        },
      },
      {
        name: "factor",
        comment:
          "Overwrites a with R, whose diagonal is not negative, and with zeros below. If q is given, it is filled with as many orthonormal columns.",
        parameters: ["a", "q?"],
        returns: "boolean",
        cells: m * n,
        work: 2 * work,
        write(routine) {
          const { w, clearing, factor } = triangulated(routine, n);
          const signed = (k: Index, value: Code) => code`${w(k, k)} < 0 ? -${value} : ${value}`;
          routine.when(code`q`, () =>
            routine.each(0, n, (j) => {
              const column = routine.matrix("column", m);
              routine.each(0, m, (i) => routine.set(column(i), kronecker(i, j)));
              routine.each(0, offset(j, 1), (k) => clearing.apply(k, column, true), true);
              routine.each(0, m, (i) => routine.set(cellsOf(identifier("q"), n)(i, j), signed(j, column(i))));
            }),
          );
          routine.line(code`a.fill(0, 0, ${m * n});`);
          routine.each(0, n, (i) =>
            routine.each(i, n, (j) => routine.set(a(i, j), code`(${signed(i, w(i, j))}) / ${factor}`)),
          );
          routine.line(code`return true;`);
        },
      },
    ],
  };
}
