import { expect, test } from "vitest";
import { analyzeOnMatrix, designPolynomial, spectrum } from "../../../src/index.js";
import { expectNear, gridProblem } from "../../support/helpers.js";
import { gridEigenvalues, gridMatrix, laplacian, matrixOf } from "../../support/matrices.js";

/** Differences around a ring: its eigenvalues are e^(2πik/n) − 1. */
const upwind = (n) => matrixOf(n, (i, j) => Number(j === (i + 1) % n) - Number(i === j));
const cycle = (n) => matrixOf(n, (i, j) => Number(j === (i + 1) % n));

test("the roots of a polynomial, from its companion matrix", () => {
  // (z − 1)(z + 2)(z² − 2z + 5)
  const companion = matrixOf(4, (i, j) => (i === 0 ? [1, -1, -9, 10][j] : Number(j === i - 1)));
  const values = spectrum(companion).values.sort((a, b) => a[1] - b[1] || a[0] - b[0]);
  expectNear(values.flat(), [1, -2, -2, 0, 1, 0, 1, 2], 1e-13);
});

test("a cyclic shift, on which the usual shifts stall", () => {
  const angles = spectrum(cycle(7)).values.map(([re, im]) => (7 * Math.atan2(im, re)) / (2 * Math.PI));
  expectNear(
    angles.sort((a, b) => a - b),
    [-3, -2, -1, 0, 1, 2, 3],
    1e-13,
  );
  expect(() => spectrum(cycle(7), { method: "power" })).toThrow("stands out");
});

test.each(["qr", "sturm", "jacobi"])("%s finds all, the repeated ones too", (method) =>
  expectNear(spectrum(gridMatrix(5), { method }).values, gridEigenvalues(5), 1e-13),
);

test.each([0, 0.2])("a few of a large matrix with a drift of %d", (drift) => {
  const [matrix, known] = [gridMatrix(25, drift), gridEigenvalues(25, drift)];
  expectNear(spectrum(matrix, { largest: 4 }).values, known.slice(-4), 1e-8);
  expectNear(spectrum(matrix, { smallest: 3 }).values, known.slice(0, 3), 1e-8);
  expectNear(spectrum(matrix, { method: "arnoldi", largest: 4 }).values, known.slice(-4), 1e-8);
  expectNear(spectrum(matrix, { method: "inverse" }).values, known[0], 1e-8);
});

test.each([1e-200, 1e200])("entries near %d", (unit) => {
  for (const method of ["qr", "power", "arnoldi"])
    expectNear(
      spectrum(
        [
          [unit, 2 * unit],
          [3 * unit, 2 * unit],
        ],
        { method, largest: 1 },
      ).values[0] / unit,
      4,
      1e-9,
    );
});

test("a badly scaled matrix is balanced", () => {
  const scaled = laplacian(11).map((row, i) => row.map((entry, j) => entry * 1e4 ** (i - j)));
  for (const method of ["qr", "arnoldi"])
    expectNear(spectrum(scaled, { method, largest: 1 }).values, 2 + 2 * Math.cos(Math.PI / 12), 1e-6);
});

test.each(["sturm", "jacobi", "lanczos"])("singular values by %s", (method) =>
  expectNear(
    spectrum(
      [
        [3, 2, 2],
        [2, 3, -2],
      ],
      { singular: true, method },
    ).values,
    [3, 5],
    1e-12,
  ),
);

test("the pseudospectrum of a normal matrix is the distance to its eigenvalues", () => {
  const { re, im, leastSingularValues } = spectrum(cycle(4), { pseudo: 4, box: [0.2, 2, -0.3, 1.5] }).pseudospectrum;
  const distance = (x, y) => Math.min(Math.hypot(Math.abs(x) - 1, y), Math.hypot(x, Math.abs(y) - 1));
  expectNear(leastSingularValues.flat(), matrixOf(4, (i, j) => distance(re[j], im[i])).flat(), 1e-4);
});

test("the modes of a membrane", () => {
  const { values } = spectrum(gridProblem(2, { equation: "-Δu = 0", intervals: 32 }), { smallest: 3 });
  expectNear(
    values,
    gridEigenvalues(31)
      .slice(0, 3)
      .map((value) => 32 * 32 * value),
    1e-6,
  );
});

test("the smallest singular values of singular matrices", () => {
  const sine = (k) => 2 * Math.sin((Math.PI * k) / 400);
  const ring = matrixOf(400, (i, j) => (i === j ? 2 : [1, 399].includes(Math.abs(i - j)) ? -1 : 0));
  expectNear(spectrum(ring, { singular: true, smallest: 3 }).values, [0, sine(1) ** 2, sine(1) ** 2], 1e-11);
  expectNear(spectrum(upwind(400), { singular: true, smallest: 4 }).values, [0, sine(1), sine(1), sine(2)], 1e-9);
});

test("eigenvalues of one magnitude, which no Krylov method parts, are left to the dense one", () => {
  const { values, method } = spectrum(cycle(601), { largest: 1 });
  expect(method).toBe("qr");
  expectNear(Math.hypot(...[values[0]].flat()), 1, 1e-12);
});

test("the step for a large matrix heeds modes that are not the largest", () => {
  // Fast decay sets the spectral radius, 10, and an oscillation of frequency 9.9 sets the step of a region that reaches to 4.92i.
  const mixed = matrixOf(1002, (i, j) => (i + j === 1 ? 9.9 * (i - j) : i === j && i > 1 ? (-10 * i) / 1001 : 0));
  expect(analyzeOnMatrix("ssprk-10-4", mixed).maxStableStep).toBeLessThanOrEqual(4.922 / 9.9);
  expectNear(analyzeOnMatrix("euler", upwind(1001)).maxStableStep, 1, 0.02);
});

test("repeated eigenvalues count once in a polynomial", () => {
  const once = [[-1], [-2], [-3], [-4]];
  const [plain, repeated] = [once, [...once, ...once, ...once]].map(
    (spectrum) => designPolynomial({ stages: 2, order: 2, spectrum }).extent,
  );
  expectNear([plain, repeated], [0.5, 0.5], 1e-4);
  expect(() => designPolynomial({ stages: 3, order: 1, spectrum: Array(9).fill([-1]) })).toThrow("so few");
});

test("matrices far from normal", () => {
  const drifting = matrixOf(200, (i, j) => ({ 1: 1.5, 0: -2, "-1": 0.5 })[i - j] ?? 0);
  expectNear(spectrum(drifting, { smallest: 1 }).values, -2 + Math.sqrt(3) * Math.cos(Math.PI / 201), 1e-12);
  expect(spectrum(drifting, { method: "qr" }).notes[0]).toMatch(/nearby matrix/);
  expect(spectrum(cycle(20)).notes).toEqual([]);
  const inflow = matrixOf(50, (i, j) => Number(j === i - 1) - Number(i === j));
  expect(analyzeOnMatrix("euler", inflow).findings.at(-1).message).toMatch(/far from normal/);
});
