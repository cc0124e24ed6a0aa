import { expect, test } from "vitest";
import { analyzeMatrix, analyzeOnMatrix, parseMatrix, solveMatrix } from "../../../src/index.js";
import { expectNear } from "../../support/helpers.js";
import { gridMatrix, laplacian, matrixOf } from "../../support/matrices.js";

const SINGULAR = matrixOf(3, (i, j) => 3 * i + j + 1);

test.each(
  "auto lu cholesky ldl qr givens svd eigen band jacobi sor cg:preconditioner=ic minres gmres bicgstab lsqr".split(" "),
)("%s solves second differences", (method) =>
  expectNear(solveMatrix(laplacian(5), [2, 2, 2, 2, 2], { method }).x, [5, 8, 9, 8, 5], 1e-8),
);

test("refinement recovers the digits that an ill-conditioned matrix loses", () => {
  // Hilbert's matrix of order 8, made whole. Its condition in the 1-norm is 33,872,791,095.
  const a = matrixOf(8, (i, j) => 360360 / (i + j + 1));
  const { x, condition } = solveMatrix(
    a,
    a.map((row) => row.reduce((sum, entry) => sum + entry)),
  );
  expectNear(x, Array(8).fill(1), 1e-14);
  expectNear(condition / 33872791095, 1, 1e-3);
});

test.each([0, 0.3])("a large sparse system with a drift of %d", (drift) => {
  const problem = gridMatrix(30, drift);
  const [known, b] = [new Float64Array(900).map((_, i) => Math.sin(i)), new Float64Array(900)];
  problem.matrix.multiply(known, b);
  const { x, method } = solveMatrix(problem, b);
  expect(method).toBe(drift ? "sparse lu" : "sparse cholesky");
  expectNear(x, known, 1e-13);
});

test("exact solutions", () => {
  const hilbert = parseMatrix(matrixOf(4, (i, j) => `1/${i + j + 1}`).join("\n"));
  expect(solveMatrix(hilbert, [1, 0, 0, 0], { exact: true }).x).toEqual(["16", "-120", "240", "-140"]);
  expect(solveMatrix([[0.1], [0.2]], [1, 1], { exact: true }).x).toEqual(["6"]);
  expect(solveMatrix([[1, 2]], [1], { exact: true }).x).toEqual(["1/5", "2/5"]);
  expect(solveMatrix(SINGULAR, [1, 0, 0], { exact: true }).reason).toMatch(/rank 2, and there is no solution/);
});

test("what cannot be solved is named", () => {
  for (const method of ["auto", "lu", "qr", "band"])
    expect(solveMatrix(SINGULAR, [1, 0, 0], { method }).reason).toContain("singular");
  expect(
    solveMatrix(
      [
        [1, 2],
        [2, 1],
      ],
      [1, 0],
      { method: "cholesky" },
    ).reason,
  ).toContain("not positive definite");
  expect(() => solveMatrix(SINGULAR, [1, 2])).toThrow("the right side has 2 rows, and the matrix has 3");
  expectNear(solveMatrix(SINGULAR, [6, 15, 24], { method: "svd" }).x, [1, 1, 1], 1e-13);
});

test("Jacobi can converge where Gauss-Seidel does not, and the reverse", () => {
  const first = analyzeMatrix([
    [1, 2, -2],
    [1, 1, 1],
    [2, 2, 1],
  ]);
  expect([first.jacobi.converges, first.gaussSeidel.converges]).toEqual([true, false]);
  expectNear(first.gaussSeidel.spectralRadius, 2, 1e-6);
  const second = analyzeMatrix([
    [2, -1, 1],
    [2, 2, 2],
    [-1, -1, 2],
  ]);
  expectNear([second.jacobi.spectralRadius, second.gaussSeidel.spectralRadius], [Math.sqrt(5) / 2, 0.5], 1e-6);
});

test.each([
  [
    [
      [2, 1],
      [1, 2],
    ],
    "positive definite",
  ],
  [
    [
      [1, 1],
      [1, 1],
    ],
    "positive semidefinite",
  ],
  [
    [
      [-2, 1],
      [1, -2],
    ],
    "negative definite",
  ],
  [
    [
      [0, 1],
      [1, 0],
    ],
    "indefinite",
  ],
])("%j is %s", (rows, definiteness) => expect(analyzeMatrix(rows).definiteness).toBe(definiteness));

test("a matrix limits the step", () => {
  expectNear(
    analyzeOnMatrix("euler", [
      [-1, 5],
      [0, -100],
    ]).maxStableStep,
    0.02,
    1e-8,
  );
  expectNear(
    analyzeOnMatrix("rk4", [
      [0, 1],
      [-4, 0],
    ]).maxStableStep,
    Math.SQRT2,
    1e-6,
  );
});

test("LSQR fits the columns that are far shorter than the others", () => {
  const times = Array.from({ length: 30 }, (_, k) => k / 29);
  const a = times.map((t) => [1e6, t, 1e-6 * t * t]);
  const { x } = solveMatrix(
    a,
    times.map((t) => 1 + 2 * t + 3 * t * t),
    { method: "lsqr" },
  );
  expectNear([x[0] * 1e6, x[1], x[2] / 1e6], [1, 2, 3], 1e-6);
});
