import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { BandLu } from "../../src/runtime/lu/lu.js";
import { SparseLu } from "../../src/runtime/lu/sparse-lu.js";
import { expectNear } from "../support/helpers.js";

function factored(LuClass, matrix) {
  const entries = matrix.map((_, j) => matrix.flatMap((row, i) => (row[j] !== 0 || i === j ? [[i, row[j]]] : [])));
  const starts = Int32Array.from([...entries, []], (_, j) => entries.slice(0, j).flat().length);
  const lu = new LuClass({ starts, rows: Int32Array.from(entries.flat(), ([i]) => i) });
  return lu.factor(Float64Array.from(entries.flat(), ([, value]) => value)) ? lu : undefined;
}

/** Diagonally dominant, and so regular, but with its rows shuffled, so that pivots must be sought. */
const regular = fc.integer({ min: 1, max: 12 }).chain((size) => {
  const list = (item) => fc.array(item, { minLength: size, maxLength: size });
  const order = fc.shuffledSubarray([...Array(size).keys()], { minLength: size });
  return fc
    .tuple(list(list(fc.constantFrom(0, 0, 0, 0, 1, -2, 3))), order)
    .map(([rows, shuffle]) => shuffle.map((i) => rows[i].with(i, 3 * size + 1)));
});

describe.each([BandLu, SparseLu])("$name", (LuClass) => {
  test("solves regular systems", () => {
    fc.assert(
      fc.property(regular, (matrix) => {
        const x = Float64Array.from(matrix, (row) => row.reduce((sum, entry, j) => sum + entry * (j + 1), 0));
        factored(LuClass, matrix).solve(x);
        expectNear(
          x,
          matrix.map((_, j) => j + 1),
          1e-10,
        );
      }),
    );
  });

  test("refuses a matrix that is singular but for rounding", () => {
    expect(
      factored(LuClass, [
        [0.1, 0.2, 0.3],
        [0.4, 0.5, 0.6],
        [0.7, 0.8, 0.9],
      ]),
    ).toBeUndefined();
    expect(
      factored(LuClass, [
        [1, 0],
        [1, 0],
      ]),
    ).toBeUndefined();
  });
});
