// Gaussian elimination with partial pivoting.
import { range } from "../../../common/arrays.js";
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { A, B, FALSE, kronecker, substituteBack, X, type KernelFunction, type MatrixKernelPlan } from "./kernel.js";
import { cellsOf, offset, Routine, type Cells, type Index } from "./routine.js";

const PIVOTS = identifier("pivots");

/** Returns the row, from `first` up to `end`, whose entry is the largest. It ends the function if that is zero or not finite. */
export function largestEntry(
  routine: Routine,
  first: Index,
  end: Index,
  entry: (row: Index) => Code,
  failure: Code,
): Code {
  const best = routine.variable("best", code`Math.abs(${entry(first)})`);
  const pivot = offset(first, 1) === end ? code`${first}` : routine.variable("pivot", code`${first}`);
  routine.each(offset(first, 1), end, (i) => {
    const size = routine.constant("size", code`Math.abs(${entry(i)})`);
    routine.when(code`${size} > ${best}`, () => {
      routine.set(best, size);
      routine.set(pivot, code`${i}`);
    });
  });
  routine.unless(code`${best} > 0 && ${best} < Infinity`, failure);
  return pivot;
}

interface Elimination {
  /** Of the matrix with what stands to its right. */
  readonly width: number;
  readonly failure: Code;
  /** If set, L is kept below the diagonal. Otherwise the diagonal ends up inverted. */
  readonly keepsFactors?: boolean;
  readonly onPivot?: (k: Index, pivot: Code) => void;
}

function eliminate(
  routine: Routine,
  w: Cells,
  n: number,
  { width, failure, keepsFactors, onPivot }: Elimination,
): void {
  routine.each(0, n, (k) => {
    const next = offset(k, 1);
    const pivot = largestEntry(routine, k, n, (i) => w(i, k), failure);
    routine.pick(pivot, next, n, (i) =>
      routine.each(keepsFactors ? 0 : k, width, (j) => routine.swap(w(k, j), w(i, j))),
    );
    onPivot?.(k, pivot);
    if (next === n && width === n) return;
    const inverse = routine.constant("inverse", code`1 / ${w(k, k)}`);
    // A store to an array could change the pivot's row, for all that V8 knows.
    const row =
      routine.form === "array" && next !== n
        ? range(0, width).map((j) => (j > (k as number) ? routine.constant("upper", w(k, j)) : code``))
        : undefined;
    routine.each(next, n, (i) => {
      const multiple = routine.constant("multiple", code`${w(i, k)} * ${inverse}`);
      if (keepsFactors) routine.set(w(i, k), multiple);
      routine.each(next, width, (j) => routine.subtract(w(i, j), code`${multiple} * ${row?.[j as number] ?? w(k, j)}`));
    });
    if (width > n) routine.set(w(k, k), inverse);
  });
}

export function luKernel(n: number): MatrixKernelPlan {
  const [a, b, x] = [cellsOf(A, n), cellsOf(B), cellsOf(X)];
  const pivots = cellsOf(PIVOTS);
  const ownPivots = "pivots: Int32Array = ownPivots";
  const loaded = (routine: Routine, width: number) => {
    const w = routine.matrix("w", n, width);
    routine.eachCell(n, n, (i, j) => routine.set(w(i, j), a(i, j)));
    return w;
  };
  const solveFor = (routine: Routine, w: Cells, column: Index) =>
    substituteBack(
      routine,
      n,
      w,
      (i) => w(i, column),
      (rest, i) => code`${rest} * ${w(i, i)}`,
    );
  const exchange = (routine: Routine, isUndone: boolean) =>
    routine.each(0, n - 1, (k) => routine.swap(x(k), x(pivots(k))), isUndone);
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
        parameters: ["a", "b", "x"],
        returns: "boolean",
        ...cubic,
        cells: n * (n + 1),
        write(routine) {
          const w = loaded(routine, n + 1);
          routine.each(0, n, (i) => routine.set(w(i, n), b(i)));
          eliminate(routine, w, n, { width: n + 1, failure: FALSE });
          solveFor(routine, w, n);
          routine.each(0, n, (i) => routine.set(x(i), w(i, n)));
          routine.line(code`return true;`);
        },
      },
      {
        name: "factor",
        comment:
          "Overwrites a with U, and below the diagonal with L. Row k was exchanged with row pivots[k]. On failure, a is left as it was.",
        parameters: ["a", ownPivots],
        returns: "boolean",
        ...cubic,
        write(routine) {
          const w = loaded(routine, n);
          eliminate(routine, w, n, {
            width: n,
            failure: FALSE,
            keepsFactors: true,
            onPivot: (k, pivot) => routine.set(pivots(k), pivot),
          });
          routine.eachCell(n, n, (i, j) => routine.set(a(i, j), w(i, j)));
          routine.line(code`return true;`);
        },
      },
      ...[false, true].map((isTransposed): KernelFunction => ({
        name: isTransposed ? "solveTransposed" : "solveFactored",
        comment: `Solves ${isTransposed ? "Aᵀ" : "A"}·x = b, given what \`factor\` left in a and in pivots.`,
        parameters: ["a", "b", "x", n > 1 ? ownPivots : `_${ownPivots}`],
        returns: "void",
        cells: n * n,
        work: n * n,
        write(routine) {
          const entry: Cells = (i, j) => (isTransposed ? a(j!, i) : a(i, j));
          const divided = (rest: Code, i: Index, isUpper: boolean) => (isUpper ? code`${rest} / ${a(i, i)}` : rest);
          routine.each(0, n, (i) => routine.set(x(i), b(i)));
          if (!isTransposed) exchange(routine, false);
          routine.each(0, n, (i) =>
            routine.set(
              x(i),
              divided(
                routine.sum("rest", x(i), 0, i, (j) => code`${entry(i, j)} * ${x(j)}`, -1),
                i,
                isTransposed,
              ),
            ),
          );
          substituteBack(routine, n, entry, x, (rest, i) => divided(rest, i, !isTransposed));
          if (isTransposed) exchange(routine, true);
        },
      })),
      {
        name: "determinant",
        comment: "It is NaN if the elimination meets an entry that is not finite.",
        parameters: ["a"],
        returns: "number",
        ...cubic,
        write(routine) {
          const w = loaded(routine, n);
          const product = routine.variable("product", 1);
          const failure = code`a.every(Number.isFinite) ? 0 : NaN`;
          eliminate(routine, w, n, {
            width: n,
            failure,
            onPivot: (k, pivot) =>
              routine.set(
                product,
                code`${product} * ${offset(k, 1) === n ? w(k, k) : code`(${pivot} === ${k} ? ${w(k, k)} : -${w(k, k)})`}`,
              ),
          });
          routine.line(code`return ${product};`);
        },
      },
      {
        name: "inverse",
        comment: "Fills out, which may be a, with A⁻¹. Returns false as `solve` does.",
        parameters: ["a", "out"],
        returns: "boolean",
        cells: 2 * n * n,
        work: (4 * n ** 3) / 3,
        write(routine) {
          const w = loaded(routine, 2 * n);
          routine.eachCell(n, n, (i, j) => routine.set(w(i, offset(j, n)), kronecker(i, j)));
          eliminate(routine, w, n, { width: 2 * n, failure: FALSE });
          routine.each(n, 2 * n, (column) => solveFor(routine, w, column));
          routine.eachCell(n, n, (i, j) => routine.set(cellsOf(identifier("out"), n)(i, j), w(i, offset(j, n))));
          routine.line(code`return true;`);
        },
      },
    ],
  };
}
