// Elimination with partial pivoting in a band of any length. The work across the band is unrolled.
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import { A, B, FALSE, X, type MatrixKernelPlan } from "./kernel.js";
import { largestEntry } from "./lu.js";
import { cellsOf, offset, type Index } from "./routine.js";

/** So many cells that no locals are tried, as the rows are known only as it runs. */
const ON_ARRAYS = 100;

export function bandKernel(below: number, above: number): MatrixKernelPlan {
  const given = below + above + 1;
  // A row of the factors also has room for the fill that exchanges make, and for the pivot's row.
  const [reach, width] = [below + above, given + below + 1];
  const [factors, x] = [cellsOf(identifier("factors"), width), cellsOf(X)];
  const SIZE = identifier("size");
  /** The entry in row k + i and column k + j. */
  const near = (k: Index, i: Index, j: Index) =>
    cellsOf(identifier("factors"))(
      offset(offset(k, typeof i === "number" ? i * (width - 1) : code`${width - 1} * ${i}`), offset(j, below)),
    );
  const pivotOf = (k: Index) => factors(k, width - 1);
  const unit = "for each row";
  const misfit = (array: Code, length: Code) =>
    code`if (${array}.length !== ${length}) throw new RangeError(\`${array} must have \${${length}} entries\`);`;
  return {
    description: `LU factors of a band with ${below} diagonals below the main one and ${above} above, with partial pivoting`,
    prelude: "let ownFactors = new Float64Array(0);",
    constants: { below, above },
    functions: [
      {
        name: "factorsLength",
        comment: "The length of the array that holds the factors for this many rows.",
        parameters: ["size: number"],
        returns: "number",
        cells: 0,
        work: 0,
        write: (routine) => routine.line(code`return ${width} * (size + ${below});`),
      },
      {
        name: "factor",
        comment: `Row i of a holds the ${given} entries from column i − ${below} on; those outside the matrix are ignored. Returns false at a pivot that is zero or not finite.`,
        parameters: ["a", "factors"],
        returns: "boolean",
        cells: ON_ARRAYS,
        work: below * reach + given,
        unit,
        write(routine) {
          routine.line(code`const size = Math.floor(a.length / ${given});`);
          routine.line(misfit(A, code`${given} * size`));
          routine.line(
            code`if (factors.length < factorsLength(size)) throw new RangeError("factors must have factorsLength(size) entries");`,
          );
          routine.line(code`factors.fill(0, 0, factorsLength(size));`);
          routine.each(0, SIZE, (i) =>
            routine.each(0, given, (d) => {
              const column = offset(offset(i, -below), d);
              routine.line(
                code`${d === below ? code`` : code`if (${column} >= 0 && ${column} < size) `}${factors(i, d)} = ${cellsOf(A, given)(i, d)};`,
              );
            }),
          );
          routine.each(0, SIZE, (row) => {
            const k = identifier("first");
            routine.line(code`const first = ${width} * ${row};`);
            const pivot = largestEntry(routine, 0, below + 1, (i) => near(k, i, 0), FALSE);
            routine.pick(pivot, 1, below + 1, (i) =>
              routine.each(0, reach + 1, (j) => routine.swap(near(k, 0, j), near(k, i, j))),
            );
            routine.set(pivotOf(row), pivot);
            const inverse = routine.constant("inverse", code`1 / ${near(k, 0, 0)}`);
            routine.set(near(k, 0, 0), inverse);
            routine.each(1, below + 1, (i) => {
              const multiple = routine.constant("multiple", code`${near(k, i, 0)} * ${inverse}`);
              routine.set(near(k, i, 0), multiple);
              routine.each(1, reach + 1, (j) => routine.subtract(near(k, i, j), code`${multiple} * ${near(k, 0, j)}`));
            });
          });
          routine.line(code`return true;`);
        },
      },
      {
        name: "solveFactored",
        comment: "Solves A·x = b, given what `factor` made.",
        parameters: ["factors", "b", "x"],
        returns: "void",
        cells: ON_ARRAYS,
        work: below + given,
        unit,
        write(routine) {
          routine.line(code`const size = b.length;`);
          routine.line(code`x.set(${B});`);
          const within = (row: Index, step: Index, body: (other: Index) => void) =>
            routine.when(code`${offset(row, step)} < size`, () => body(offset(row, step)));
          if (below > 0)
            routine.each(0, SIZE, (row) => {
              routine.swap(x(row), x(code`${row} + (${pivotOf(row)} | 0)`));
              routine.each(1, below + 1, (i) =>
                within(row, i, (other) =>
                  routine.subtract(x(other), code`${near(code`${width} * ${row}`, i, 0)} * ${x(row)}`),
                ),
              );
            });
          routine.each(
            0,
            SIZE,
            (row) => {
              const rest = routine.variable("rest", x(row));
              routine.each(
                1,
                reach + 1,
                (j) =>
                  within(row, j, (other) =>
                    routine.subtract(rest, code`${factors(row, offset(j, below))} * ${x(other)}`),
                  ),
                true,
              );
              routine.set(x(row), code`${rest} * ${factors(row, below)}`);
            },
            true,
          );
        },
      },
      {
        name: "solve",
        comment:
          "Both in one call, which changes neither a nor b. It allocates only for a longer band than it has seen.",
        parameters: ["a", "b", "x"],
        returns: "boolean",
        cells: 0,
        work: 0,
        write(routine) {
          routine.line(misfit(A, code`${given} * b.length`));
          routine.line(
            code`if (ownFactors.length < factorsLength(b.length)) ownFactors = new Float64Array(factorsLength(b.length));`,
          );
          routine.unless(code`factor(a, ownFactors)`, FALSE);
          routine.line(code`solveFactored(ownFactors, b, x);`);
          routine.line(code`return true;`);
        },
      },
    ],
  };
}
