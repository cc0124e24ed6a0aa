// QR factors by Householder's reflections or by Givens's rotations. The work is stored by columns, along which both move.

import { FALSE, operation, TRUE, type Value } from "../../../ir/nodes.js";
import { A, B, kronecker, type MatrixKernelPlan, rotate, substituteBack, unitFactor, X } from "./kernel.js";
import { arrays, type Cells, cellsOf, DOWNWARD, KEPT, type MatrixBuilder } from "./matrix-builder.js";

const [Q] = arrays("q");

/** Clears a column below the diagonal, and then does the same to another vector, or undoes it. */
interface Clearing {
  clear(k: Value): void;
  apply(k: Value, vector: (row: Value) => Value, isUndone: boolean): void;
}

function reflections(b: MatrixBuilder, w: Cells, m: number, n: number): Clearing {
  const [heads, weights] = ["head", "weight"].map((name) => b.matrix(name, n));
  return {
    clear(k) {
      const length = b.let("length", b.sum("squares", 0, k, m, (i) => w(i, k).squared()).sqrt());
      const signed = b.let("signed", w(k, k).below(0).choose(length.negated(), length));
      b.set(heads(k), w(k, k).plus(signed));
      b.set(weights(k), length.above(1e-150).choose(signed.times(heads(k)).inverse(), 0));
      b.set(w(k, k), signed.negated());
    },
    apply(k, vector) {
      const product = b.sum("product", heads(k).times(vector(k)), k.plus(1), m, (i) => w(i, k).times(vector(i)));
      const share = b.let("share", weights(k).times(product));
      b.subtract(vector(k), share.times(heads(k)));
      b.each(k.plus(1), m, (i) => b.subtract(vector(i), share.times(w(i, k))));
    },
  };
}

/** Each sine takes the place of the entry that it clears. */
function rotations(b: MatrixBuilder, w: Cells, m: number, n: number): Clearing {
  const cosines = b.matrix("cos", n, m);
  return {
    clear: (k) =>
      b.each(k.plus(1), m, (i) => {
        const length = b.let("length", w(k, k).squared().plus(w(i, k).squared()).sqrt());
        b.set(cosines(k, i), length.above(1e-150).choose(w(k, k).over(length), 1));
        b.set(w(i, k), length.above(1e-150).choose(w(i, k).over(length), 0));
        b.set(w(k, k), length);
      }),
    apply: (k, vector, isUndone) =>
      b.each(
        k.plus(1),
        m,
        (i) => rotate(b, cosines(k, i), w(i, k), vector(isUndone ? k : i), vector(isUndone ? i : k)),
        { isDownward: isUndone },
      ),
  };
}

export function qrKernel(m: number, n: number, isGivens: boolean): MatrixKernelPlan {
  const a = cellsOf(A, n);
  const work = (isGivens ? 2 : 1) * (m * n * n - n ** 3 / 3 + 3 * m * n);

  function triangulated(b: MatrixBuilder, width: number) {
    const factor = unitFactor(b, m * n);
    const stored = b.matrix("w", width, m);
    const w: Cells = (i, j) => stored(j!, i);
    b.eachCell(m, n, (i, j) => b.set(w(i, j), factor.times(a(i, j))));
    if (width > n) b.each(0, m, (i) => b.set(w(i, n), factor.times(B.at(i))));
    const clearing = (isGivens ? rotations : reflections)(b, w, m, n);
    b.each(0, n, (k) => {
      clearing.clear(k);
      b.each(k.plus(1), width, (j) => clearing.apply(k, (i) => w(i, j), false));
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
        parameters: [A, B, X],
        cells: (m * (n + 1)) / 2,
        work,
        write(b) {
          const { w } = triangulated(b, n + 1);
          b.each(0, n, (k) => {
            const above = b.sum("above", 0, 0, k, (i) => w(i, k).abs());
            b.require(
              w(k, k)
                .abs()
                .above(above.scaled(2 * Math.sqrt(m) * Number.EPSILON)),
              FALSE,
            );
          });
          substituteBack(
            b,
            n,
            w,
            (i) => w(i, n),
            (rest, i) => rest.over(w(i, i)),
          );
          b.fill(X, n, (i) => w(i, n));
          return TRUE;
        },
      },
      {
        name: "factor",
        comment:
          "Overwrites a with R, whose diagonal is not negative, and with zeros below. If q is given, it is filled with as many orthonormal columns.",
        parameters: [A, Q],
        last: "optional",
        cells: m * n,
        work: 2 * work,
        write(b) {
          const { w, clearing, factor } = triangulated(b, n);
          const signed = (k: Value, value: Value) => w(k, k).below(0).choose(value.negated(), value);
          const column = b.matrix("column", m);
          b.when(operation("isGiven", Q), () =>
            b.each(0, n, (j) => {
              b.each(0, m, (i) => b.set(column(i), kronecker(i, j)));
              b.each(0, j.plus(1), (k) => clearing.apply(k, column, true), DOWNWARD);
              b.each(0, m, (i) => b.set(cellsOf(Q, n)(i, j), signed(j, column(i))));
            }),
          );
          b.each(0, m * n, (k) => b.set(A.at(k), 0), KEPT);
          b.each(0, n, (i) => b.each(i, n, (j) => b.set(a(i, j), signed(i, w(i, j)).over(factor))));
          return TRUE;
        },
      },
    ],
  };
}
