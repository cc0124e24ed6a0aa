// −Δu = −4 with u = x² + y² on the unit square, from zero. The values are those of Hackbusch's Iterative Solution of
// Large Sparse Systems of Equations, recomputed.
import { expect, test } from "vitest";
import { analyzeIteration, compileGrid, solveGrid } from "../../../src/index.js";
import { incompleteLimit } from "../../../src/families/iteration/weights.js";
import { expectNear, gridProblem } from "../../support/helpers.js";

const model = (intervals) =>
  gridProblem(2, { equation: "-u_xx - u_yy = -4", boundary: "x^2 + y^2", exact: "x^2 + y^2", intervals });

function after(method, intervals) {
  const { solve } = compileGrid(method, model(intervals));
  return (iterations) => {
    const { u } = solve({ iterations });
    const errors = u.map((value, p) =>
      Math.abs(value - ((p % (intervals + 1)) ** 2 + Math.floor(p / (intervals + 1)) ** 2) / intervals ** 2),
    );
    return {
      l2: Math.sqrt(errors.reduce((sum, e) => sum + e * e, 0)) / intervals,
      max: errors.reduce((a, b) => Math.max(a, b)),
      mid: u[(u.length - 1) / 2],
    };
  };
}

test.each([
  ["jacobi", 0.995185, 1],
  ["gauss-seidel", 0.990393, 1],
  ["sor", 0.821465, 1.821465],
  ["sor:ordering=line", 0.757285, 1.757285],
  ["ssor:omega=1", 0.981008, 1],
  ["ssor", 0.87962, 1.821269],
])("the rate and the weight of %s", (method, rate, omega) => {
  const analysis = analyzeIteration(method, model(32));
  expectNear(analysis.convergenceFactor, rate, method === "ssor" ? 1e-5 : 1e-6);
  expectNear(analysis.omega, omega, 1e-6);
  expect(analysis.basis).toBe(method.startsWith("ssor") ? "Lanczos estimate" : "closed form");
});

test("the rates of ADI with Wachspress's shifts", () => {
  const rates = [1, 2, 4, 8, 16].map((shifts) => analyzeIteration(`adi:shifts=${shifts}`, model(32)).convergenceFactor);
  expectNear(rates, [0.8215, 0.5231, 0.3735, 0.3141, 0.288], 6e-5);
});

test.each([
  ["jacobi", [1340, 5344, 21341]],
  ["jacobi:omega=4/5", [1676, 6681]],
  ["cg", [52, 104, 210]],
  ["cg:preconditioner=ic", [16, 32, 63]],
  ["cg:preconditioner=mic", [7, 9, 13]],
])("the steps in which %s cuts the error by 1000", (method, counts) => {
  counts.forEach((steps, k) => {
    const at = after(method, 32 << k);
    const goal = at(0).l2 / 1000;
    expect([at(steps - 1).l2 > goal, at(steps).l2 <= goal]).toEqual([true, true]);
  });
});

test.each([
  ["gauss-seidel:ordering=line,along=y", 32, "max", { 5: "1.23834", 100: "0.15219", 300: "0.00325" }],
  ["sor:ordering=line,along=y", 32, "max", { 10: "0.6217327", 20: "0.2146420" }],
  ["chebyshev", 32, "l2", { 10: "0.3890", 50: "0.009634", 100: "0.00006755" }],
  ["steepest-descent", 32, "mid", { 1: "-0.00186560", 10: "-0.0123360", 300: "0.277836" }],
  ["cg:preconditioner=ssor", 32, "mid", { 1: "0.0285107511", 2: "0.1146321025", 10: "0.4992951874" }],
  ["kaczmarz", 8, "l2", { 10: "0.465", 50: "0.309", 100: "0.195" }],
  ["multigrid:pre=2,post=0,smoother=red-black", 64, "l2", { 1: "0.13274", 2: "0.022223", 3: "0.0037656" }],
  ["multigrid:cycle=W,pre=2,post=0,smoother=red-black", 64, "l2", { 1: "0.029984", 2: "0.0013219", 3: "0.000069050" }],
])("the iterates of %s", (method, intervals, measure, values) => {
  const at = after(method, intervals);
  for (const [steps, text] of Object.entries(values))
    expectNear(at(Number(steps))[measure], Number(text), 2 * 10 ** -text.split(".")[1].length);
});

test("nested iteration reaches the error of the discretisation with one cycle a level", () => {
  const problem = gridProblem(2, {
    equation: "-u_xx - u_yy = 100*y*sin(10*x)",
    boundary: "y*sin(10*x)",
    exact: "y*sin(10*x)",
    intervals: 64,
  });
  const method = "multigrid:cycle=W,pre=2,post=0,smoother=red-black,nested=true";
  expectNear(solveGrid(problem, { method, iterations: 1 }).error.max, 1.6998365e-3, 1e-10);
  expectNear(solveGrid(problem, { method, rtol: 1e-13 }).error.max, 1.6714014e-3, 1e-10);
});

test("the Chebyshev smoother's weights, for a largest eigenvalue of 2", () => {
  const { weights } = analyzeIteration("multigrid:smoother=chebyshev,pre=2,post=0", model(32));
  expectNear(weights, [2.154701 / 2, 1.07735 / 2], 1e-6);
});

test("the pivots of IC(0) tend to 2 + √2", () => {
  const star = [
    [0, 0],
    [-1, 0],
    [1, 0],
    [0, -1],
    [0, 1],
  ].map((offset, k) => ({ offset, weight: k === 0 ? 4 : -1 }));
  expectNear(incompleteLimit(star, 0)[0].weight, 2 + Math.SQRT2, 1e-14);
});

// Trottenberg, Oosterlee and Schüller, Multigrid.
test.each([
  [1, "smoother=jacobi", { omega: 2 / 3, smoothingFactor: 1 / 3, twoGridFactor: 1 / 9 }],
  [2, "smoother=jacobi", { omega: 0.8, smoothingFactor: 0.6, twoGridFactor: 0.36 }],
  [3, "smoother=jacobi", { omega: 6 / 7, smoothingFactor: 5 / 7 }],
  [1, "smoother=gauss-seidel", { smoothingFactor: 1 / Math.sqrt(5) }],
  [2, "smoother=gauss-seidel", { smoothingFactor: 0.5, twoGridFactor: 0.193 }],
  [3, "smoother=gauss-seidel", { smoothingFactor: 0.567 }],
  [2, "smoother=line", { smoothingFactor: 1 / Math.sqrt(5) }],
  [2, "smoother=red-black,pre=1,post=0", { smoothingFactor: 0.25, twoGridFactor: 0.25 }],
  [2, "smoother=red-black", { smoothingFactor: 0.25, twoGridFactor: 2 / 27 }],
  [2, "smoother=red-black,pre=2", { smoothingFactor: 0.322, twoGridFactor: 0.053 }],
  [3, "smoother=red-black", { smoothingFactor: 4 / 9, twoGridFactor: 0.198 }],
])("Fourier analysis in %i dimensions with %s", (dimension, settings, wanted) => {
  const analysis = analyzeIteration(`multigrid:${settings}`, gridProblem(dimension, { equation: "-Δu = 1" }));
  for (const [key, value] of Object.entries(wanted)) expectNear(analysis[key], value, 1.5e-3);
});

test("Galerkin's coarse stencil and the transfers are exact", () => {
  const analysis = analyzeIteration(
    "multigrid:coarse=galerkin",
    gridProblem(2, { equation: "-k*Δu = 1", parameters: { k: 0.1 } }),
  );
  const around = (centre, edge, corner) =>
    Object.fromEntries(
      [-1, 0, 1].flatMap((i) =>
        [-1, 0, 1].map((j) => [`${i},${j}`, [centre, edge, corner][Math.abs(i) + Math.abs(j)]]),
      ),
    );
  expect(analysis).toMatchObject({
    coarseStencil: around("3/10", "-1/20", "-1/40"),
    restriction: around("1/4", "1/8", "1/16"),
    interpolation: around("1", "1/2", "1/4"),
  });
});
