// Elimination with partial pivoting in a band of any length. The work across the band is unrolled.

import { code, type Code } from "../../../backends/typescript/code.js";
import { FALSE, type Operand, operation, TRUE, type Value, variable, whole } from "../../../ir/nodes.js";
import { A, B, type MatrixKernelPlan, PER_ROW, X } from "./kernel.js";
import { largestEntry } from "./lu.js";
import { arrays, cellsOf, DOWNWARD } from "./matrix-builder.js";

/** So many cells that no locals are tried, as the rows are known only as it runs. */
const ON_ARRAYS = 100;

const [FACTORS, OWN_FACTORS] = arrays("factors", "ownFactors");

export function bandKernel(below: number, above: number): MatrixKernelPlan {
  const given = below + above + 1;
  // A row of the factors also has room for the fill that exchanges make, and for the pivot's row.
  const [reach, width] = [below + above, given + below + 1];
  const [factors, x] = [cellsOf(FACTORS, width), cellsOf(X)];
  const size = variable("size", "i32");
  /** The entry i rows below and j columns beside the diagonal one of the row that starts at `first`. */
  const near = (first: Value, i: Operand, j: Operand) =>
    FACTORS.at(
      first
        .plus(whole(i).scaled(width - 1))
        .plus(j)
        .plus(below),
    );
  const pivotOf = (row: Value) => factors(row, width - 1);
  const misfit = (length: Code) =>
    code`if (a.length !== ${length}) throw new RangeError(\`a must have \${${length}} entries\`);`;
  return {
    description: `LU factors of a band with ${below} diagonals below the main one and ${above} above, with partial pivoting`,
    prelude: "let ownFactors = new Float64Array(0);",
    constants: { below, above },
    functions: [
      {
        name: "factorsLength",
        comment: "The length of the array that holds the factors for this many rows.",
        parameters: [size],
        cells: 0,
        work: 0,
        write: () => size.plus(below).scaled(width),
      },
      {
        name: "factor",
        comment: `Row i of a holds the ${given} entries from column i − ${below} on; those outside the matrix are ignored. Returns false at a pivot that is zero or not finite.`,
        parameters: [A, FACTORS],
        guards: [
          code`const size = Math.floor(a.length / ${given});`,
          misfit(code`${given} * size`),
          code`if (factors.length < factorsLength(size)) throw new RangeError("factors must have factorsLength(size) entries");`,
          code`factors.fill(0, 0, factorsLength(size));`,
        ],
        cells: ON_ARRAYS,
        work: below * reach + given,
        unit: PER_ROW,
        write(b) {
          b.each(0, size, (i) =>
            b.each(0, given, (d) => {
              const column = i.plus(d).minus(below);
              b.when(d.equals(below).or(column.atLeast(0).and(column.below(size))), () =>
                b.set(factors(i, d), cellsOf(A, given)(i, d)),
              );
            }),
          );
          b.each(0, size, (row) => {
            const k = b.let("first", row.scaled(width));
            const pivot = largestEntry(b, whole(0), below + 1, (i) => near(k, i, 0), FALSE);
            b.pick(pivot, 1, below + 1, (i) => b.each(0, reach + 1, (j) => b.swap(near(k, 0, j), near(k, i, j))));
            b.set(pivotOf(row), pivot);
            const inverse = b.let("inverse", near(k, 0, 0).inverse());
            b.set(near(k, 0, 0), inverse);
            b.each(1, below + 1, (i) => {
              const multiple = b.let("multiple", near(k, i, 0).times(inverse));
              b.set(near(k, i, 0), multiple);
              b.each(1, reach + 1, (j) => b.subtract(near(k, i, j), multiple.times(near(k, 0, j))));
            });
          });
          return TRUE;
        },
      },
      {
        name: "solveFactored",
        comment: "Solves A·x = b, given what `factor` made.",
        parameters: [FACTORS, B, X],
        guards: [code`x.set(b);`],
        cells: ON_ARRAYS,
        work: below + given,
        unit: PER_ROW,
        write(b) {
          const rows = b.let("size", B.length);
          const within = (other: Value, write: (other: Value) => void) => b.when(other.below(rows), () => write(other));
          if (below > 0)
            b.each(0, rows, (row) => {
              b.swap(x(row), x(row.plus(operation("toI32", pivotOf(row)))));
              b.each(1, below + 1, (i) =>
                within(row.plus(i), (other) => b.subtract(x(other), near(row.scaled(width), i, 0).times(x(row)))),
              );
            });
          b.each(
            0,
            rows,
            (row) => {
              const rest = b.let("rest", x(row));
              b.each(
                1,
                reach + 1,
                (j) => within(row.plus(j), (other) => b.subtract(rest, factors(row, j.plus(below)).times(x(other)))),
                DOWNWARD,
              );
              b.set(x(row), rest.times(factors(row, below)));
            },
            DOWNWARD,
          );
        },
      },
      {
        name: "solve",
        comment:
          "Both in one call, which changes neither a nor b. It allocates only for a longer band than it has seen.",
        parameters: [A, B, X],
        guards: [
          misfit(code`${given} * b.length`),
          code`if (ownFactors.length < factorsLength(b.length)) ownFactors = new Float64Array(factorsLength(b.length));`,
        ],
        cells: 0,
        work: 0,
        write(b) {
          b.require(variable("factor", "bool").call(A, OWN_FACTORS), FALSE);
          b.call(variable("solveFactored", "void"), [OWN_FACTORS, B, X]);
          return TRUE;
        },
      },
    ],
  };
}
