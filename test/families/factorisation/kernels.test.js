import fc from "fast-check";
import { expect, test } from "vitest";
import { moduleSource } from "../../../src/backends/typescript/module-files.js";
import { loadMatrix, loadMethod, verifyIteration, verifyKernel } from "../../../src/index.js";
import { patternModule } from "../../../src/domains/matrix/kernels.js";
import { loadKernel } from "../../../src/domains/matrix/load-kernel.js";
import { loadModule } from "../../../src/verify/load.js";
import { expectNear } from "../../support/helpers.js";
import { laplacian, productOf } from "../../support/matrices.js";

const kernel = (name) => loadKernel(loadMethod(name));
const array = (...values) => Float64Array.from(values.flat());
const zeros = (length) => new Float64Array(length);
const forPattern = (method, rows) => loadModule(moduleSource(patternModule(loadMethod(method), loadMatrix(rows))));

test("the textbook factors", () => {
  const inverse = zeros(9);
  kernel("lu:3").inverse(array(3, 1, 6, 2, 1, 3, 1, 1, 1), inverse);
  expectNear(inverse, [-2, 5, -3, 1, -3, 3, 1, -2, 1], 1e-14);
  const definite = [4, 12, -16, 12, 37, -43, -16, -43, 98];
  const general = [12, -51, 4, 6, 167, -68, -4, 24, -41];
  for (const [name, given, factor] of [
    ["cholesky:3", definite, [2, 0, 0, 6, 1, 0, -8, 5, 3]],
    ["ldl:3", definite, [4, 0, 0, 3, 1, 0, -4, 5, 9]],
    ["qr:3,3", general, [14, 21, -14, 0, 175, -70, 0, 0, 35]],
    ["givens:3,3", general, [14, 21, -14, 0, 175, -70, 0, 0, 35]],
  ]) {
    const a = array(given);
    kernel(name).factor(a);
    expectNear(a, factor, 1e-12);
  }
});

test.each([3, 20])("the eigenvalues and singular values of second differences on %i points", (n) => {
  const known = Array.from({ length: n }, (_, k) => 2 - 2 * Math.cos(((k + 1) * Math.PI) / (n + 1)));
  const [a, values] = [array(...laplacian(n)), zeros(n)];
  kernel(`eigen:${n}`).factor(a, values, zeros(n * n));
  expectNear(values, known, 1e-13);
  kernel(`svd:${n},${n}`).factor(a, zeros(n * n), values, zeros(n * n));
  expectNear(values, known.reverse(), 1e-13);
});

test.each([4, 9, 18])("the determinant is multiplicative at size %i", (n) => {
  const { determinant } = kernel(`lu:${n}`);
  const row = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: n, maxLength: n });
  const matrix = fc.array(row, { minLength: n, maxLength: n });
  fc.assert(
    fc.property(matrix, matrix, (a, b) => {
      const [left, right, whole] = [a, b, productOf(a, b)].map((rows) => determinant(array(...rows)));
      fc.pre(Math.abs(left) > 0.5 && Math.abs(right) > 0.5);
      expectNear(whole / (left * right), 1, 1e-6);
    }),
    { numRuns: 20 },
  );
});

test("a line through points, and the shortest of many solutions", () => {
  const x = zeros(2);
  for (const name of ["qr:4,2", "givens:4,2", "svd:4,2"]) {
    kernel(name).solve(array(1, 1, 1, 2, 1, 3, 1, 4), array(6, 5, 7, 10), x);
    expectNear(x, [3.5, 1.4], 1e-14);
  }
  kernel("svd:2,2").solve(array(1, 2, 2, 4), array(5, 10), x);
  expectNear(x, [1, 2], 1e-14);
});

test("a band pivots, and takes any length", () => {
  const x = zeros(4);
  expect(kernel("tridiagonal").solve(array([9, 0, 1], [1, 0, 2], [3, 0, 1], [1, 0, 9]), array(2, 7, 10, 3), x)).toBe(
    true,
  );
  expectNear(x, [1, 2, 3, 4], 1e-14);
});

test.each([
  ["lu:2", [1, 2, 2, 4]],
  ["lu:2", [1, NaN, 2, 4]],
  ["cholesky:2", [1, 2, 2, 1]],
  ["ldl:2", [1e-20, 1, 1, 1]],
  ["qr:2,2", [1, 2, 2, 4]],
  ["svd:2,2", [1, Infinity, 2, 4]],
])("%s refuses %j", (name, a) => expect(kernel(name).solve(array(a), array(1, 1), zeros(2))).toBe(false));

test.each(
  "lu:1 lu:5 lu:12 lu:30 cholesky:6 cholesky:30 ldl:7 qr:6,3 qr:30,20 givens:8,8 eigen:4 svd:2,5 svd:12,5 band:2,3 band:0,2".split(
    " ",
  ),
)("%s is backward stable", (name) => {
  const { passed, backwardError } = verifyKernel(name);
  expect([passed, backwardError < 1e-14]).toEqual([true, true]);
});

test.each([6, 150])("an arrow of %i rows is factored without fill, and with other values too", (n) => {
  const rows = laplacian(n).map((row, i) => row.map((_, j) => (i === j ? n : Number(i === 0 || j === 0))));
  expect(patternModule("auto", loadMatrix(rows)).header.join()).toContain(`for ${3 * n - 2} entries`);
  const { givenValues, multiply, solve } = forPattern("lu", rows);
  const [known, b, x] = [zeros(n).map((_, i) => i), zeros(n), zeros(n)];
  // The second has a zero where a pivot was planned.
  for (const values of [givenValues, givenValues.with(givenValues.length - 1, 0)]) {
    multiply(values, known, b);
    expect(solve(values, b, x)).toBe(true);
    expectNear(x, known, 1e-9);
  }
});

test("an iteration for a pattern", () => {
  const { givenValues, solve } = forPattern("cg", laplacian(9));
  const x = zeros(9);
  expect(solve(givenValues, zeros(9).fill(2), x)).toMatchObject({ status: "ok", iterations: 5 });
  expectNear(x, [9, 16, 21, 24, 25, 24, 21, 16, 9], 1e-12);
  const { passed, observedFactor } = verifyIteration("gauss-seidel", loadMatrix(laplacian(9)));
  expect(passed).toBe(true);
  expectNear(observedFactor, Math.cos(Math.PI / 10) ** 2, 1e-4);
});
