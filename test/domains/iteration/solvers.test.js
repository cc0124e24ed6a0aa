import { expect, test } from "vitest";
import { analyzeIteration, compileGrid, loadMethod, solveGrid, verifyIteration } from "../../../src/index.js";
import { cli, expectNear, fileOf, gridProblem, methodOf, scratch } from "../../support/helpers.js";

const exact = "x^2 + y^2";
const QUADRATIC = {
  "a constant stencil": { equation: "-Δu = -4", boundary: exact, exact },
  "a Robin side and a varying term": {
    equation: `-Δu + x*u = -4 + x*(${exact})`,
    boundary: { left: "u_n = 0", right: "u + u_n = 3 + y^2", y: exact },
    exact,
  },
};
const FLOW = { equation: "-Δu + 8*u_x = -4 + 16*x", boundary: exact, exact };
const SYMMETRIC_ONLY = [
  "steepest-descent",
  "cg",
  "cr",
  "minres",
  "cg:ssor",
  "cr:ic",
  "minres:mic",
  "cg:multigrid",
  "cg:(chebyshev:degree=3)",
  "chebyshev:ssor",
];
const ANY =
  `richardson jacobi gs sgs red-black line zebra sor ssor adi ilu damped:gs adjoint:gs symmetric:zebra product:jacobi,(sor:omega=1.2)
  gmres gmres:restart=5,preconditioner=ilu gcr:jacobi bicg bicg:gs bicg:multigrid cgs:ilu bicgstab:adi lsqr two-grid multigrid multigrid:cycle=F
  multigrid:smoother=jacobi multigrid:smoother=zebra,cycle=W multigrid:smoother=chebyshev,pre=2 multigrid:coarse=galerkin,nested=true fas direct`.split(
    /\s+/,
  );

function expectSolved(problem, method, tolerance = 1e-8) {
  const result = solveGrid(problem, { method, rtol: 1e-11 });
  expect(result.status, `${method}: ${result.reason}`).toBe("ok");
  expect(result.error.max, method).toBeLessThan(tolerance);
  return result;
}

test.each(Object.entries(QUADRATIC))("every method finds a quadratic with %s", (_, file) => {
  for (const method of [...ANY, ...SYMMETRIC_ONLY]) expectSolved(gridProblem(2, file), method);
});

test("with convection the general methods converge, and the symmetric ones say why they cannot", () => {
  for (const method of ANY) expectSolved(gridProblem(2, FLOW), method);
  for (const method of ["cg", "cr", "minres"])
    expect(solveGrid(gridProblem(2, FLOW), { method }).reason).toMatch(/needs a symmetric matrix/);
});

test("planes, lines and ADI in three dimensions", () => {
  const problem = gridProblem(3, {
    equation: "-Δu = -6",
    boundary: `${exact} + z^2`,
    exact: `${exact} + z^2`,
    intervals: [8, 4, 12],
  });
  for (const method of [
    "plane",
    "sor:ordering=zebra-plane,along=xz",
    "zebra",
    "adi",
    "multigrid:smoother=plane",
    "multigrid",
    "fmg",
  ])
    expectSolved(problem, method);
});

test("a stencil with corners takes four colours", () => {
  const problem = gridProblem(2, { equation: "-Δu - u_xy = -5", boundary: `${exact} + x*y`, exact: `${exact} + x*y` });
  const { solve } = compileGrid("red-black", problem);
  const { u } = solve({ iterations: 1 });
  // Only if no neighbour shares a node's colour does the last colour keep the zero residual that it was given.
  const at = (i, j) => u[i + 17 * j];
  const residual = (i, j) =>
    4 * at(i, j) -
    at(i - 1, j) -
    at(i + 1, j) -
    at(i, j - 1) -
    at(i, j + 1) -
    (at(i + 1, j + 1) + at(i - 1, j - 1) - at(i + 1, j - 1) - at(i - 1, j + 1)) / 4 +
    5 / 256;
  expectNear([residual(2, 1), residual(4, 7), residual(14, 15)], [0, 0, 0], 1e-14);
});

const insulated = { left: "u_n = 0", right: "u_n = 0", bottom: "u_n = 0", top: "u_n = 0" };

test.each([
  ["Poisson", { equation: "-Δu = 1" }, 7],
  ["anisotropy", { equation: "-0.001*u_xx - u_yy = 1" }, 7],
  ["anisotropy that turns", { equation: "-exp(8*x - 4)*u_xx - u_yy = 1" }, 12],
  ["a mixed derivative", { equation: "-Δu - 1.8*u_xy = 1" }, 8],
  ["a jump", { equation: "-(k*u_x)_x - (k*u_y)_y = 1", definitions: { k: "x > 0.33 and y < 0.61 ? 1000 : 1" } }, 9],
  ["convection", { equation: "-0.001*Δu + u_x - u_y/2 = 1", upwind: true }, 16],
  ["a singular problem", { equation: "-Δu = cos(pi*x)", boundary: insulated }, 8],
  ["periodic sides", { equation: "-Δu = sin(2*pi*x)", boundary: "periodic" }, 8],
  ["a curved region", { equation: "-Δu = 1", region: "x^2 + y^2 < 1" }, 8],
  ["an indefinite matrix", { equation: "-Δu - 200*u = 1" }, 40],
])("plain multigrid needs few cycles on any grid, with %s", (_, file, most) => {
  for (const intervals of [32, 100, [127, 90]]) {
    const { status, iterations } = solveGrid(gridProblem(2, { ...file, intervals }), {
      method: "multigrid",
      rtol: 1e-8,
    });
    expect([status, iterations <= most], `${iterations} cycles on ${intervals}`).toEqual(["ok", true]);
  }
});

test("the analysis shows why a weak axis is not coarsened", () => {
  const { choices, grids } = analyzeIteration(
    "multigrid",
    gridProblem(2, { equation: "-0.001*u_xx - u_yy = 1", intervals: 64 }),
  );
  expect(choices.map(({ coarsens }) => coarsens)).toEqual(["y", "x, y"]);
  expect(choices[1].smoothingFactor).toBeGreaterThan(0.99);
  expect(grids[1]).toEqual([64, 32]);
});

test("auto is multigrid on a large grid, and a first guess and a right side reach it", () => {
  const problem = gridProblem(2, { ...QUADRATIC["a constant stencil"], intervals: 128 });
  const { method, u } = expectSolved(problem, "auto");
  expect(method).toBe("multigrid");
  const { solve } = compileGrid("auto", problem);
  expect(solve({ u0: u }).iterations).toBe(0);
  expectNear(solve({ u0: u.map((value) => value + 1), rhs: u.map(() => -4) }).u, u, 1e-8);
});

test("the nonlinear cycle agrees with Newton's method, at a rate that the grid does not change", () => {
  for (const intervals of [32, 64]) {
    const problem = gridProblem(2, { equation: "-Δu = 5*exp(u)", intervals });
    const [cycled, newton] = ["fas", "direct"].map((method) => solveGrid(problem, { method }));
    expectNear(cycled.u, newton.u, 1e-9);
    expect(cycled.iterations).toBeLessThan(13);
  }
});

test("implicit steps on a large grid use multigrid, and decay a mode by the method's own factor", () => {
  const problem = gridProblem(3, {
    equation: "u_t = Δu",
    initial: "sin(pi*x)*sin(pi*y)*sin(pi*z)",
    span: [0, 0.02],
    intervals: 32,
  });
  const z = -0.01 * 3 * (64 * Math.sin(Math.PI / 64)) ** 2;
  expectNear(solveGrid(problem, { method: "crank-nicolson", step: 0.01 }).range.u[1], ((2 + z) / (2 - z)) ** 2, 1e-7);
});

test.each([
  "jacobi",
  "sor",
  "zebra",
  "ssor",
  "adi",
  "ilu",
  "chebyshev",
  "cg:ic",
  "gmres:restart=4",
  "multigrid",
  "multigrid:smoother=gs,cycle=W",
])("the measured rate of %s is the predicted one", (method) => {
  for (const file of [
    QUADRATIC["a constant stencil"],
    { equation: "-((1 + x)*u_x)_x - u_yy = cos(pi*x)", boundary: insulated },
  ]) {
    const result = verifyIteration(method, gridProblem(2, file));
    expect(result.passed && result.convergenceFactor < 1, JSON.stringify(result)).toBe(true);
  }
});

test("convection has a closed form too, and ADI keeps to it beside the boundary", () => {
  const problem = gridProblem(2, FLOW);
  const peclet = 8 / 32;
  expectNear(
    analyzeIteration("jacobi", problem).convergenceFactor,
    ((1 + Math.sqrt(1 - peclet ** 2)) / 2) * Math.cos(Math.PI / 16),
    1e-14,
  );
  for (const method of ["sor", "adi"])
    expect(verifyIteration(method, problem)).toMatchObject({ passed: true, basis: "closed form" });
});

test("symmetry follows from the algebra", () => {
  const isSymmetric = (method) => analyzeIteration(method, gridProblem(2, FLOW)).symmetric;
  expect(["jacobi", "ssor", "ic", "symmetric:zebra", "product:gs,jacobi,(adjoint:gs)"].map(isSymmetric)).not.toContain(
    false,
  );
  expect(
    ["gs", "red-black", "product:gs,gs", "symmetric:kaczmarz", "multigrid:smoother=gs"].map(isSymmetric),
  ).not.toContain(true);
});

test("verdicts name their theorem", () => {
  const verdict = (method, file = FLOW) => analyzeIteration(method, gridProblem(2, file));
  expect(verdict("sor:omega=2.1")).toMatchObject({
    converges: false,
    findings: [{ message: expect.stringContaining("Kahan") }],
  });
  expect(verdict("jacobi").findings[0].message).toMatch(/weakly chained diagonally dominant/);
  expect(verdict("ilu").matrix).toMatchObject({ symmetric: false, mMatrix: true, consistentlyOrdered: true });
  expect(verdict("gs", { equation: "-Δu - 30*u = 1" })).toMatchObject({
    converges: false,
    matrix: { positiveDefinite: false, dominance: "none" },
  });
});

test.each([
  ["sor:omega=2.1", "-Δu = 1", /diverges/],
  ["cg", "-Δu - 100*u = 1", /not positive definite; use minres/],
  ["gmres:restart=1", "-Δu - 1024*u = x", /stagnates/],
])("the failure of %s is named", (method, equation, reason) => {
  expect(solveGrid(gridProblem(2, { equation }), { method })).toMatchObject({
    status: "failed",
    reason: expect.stringMatching(reason),
  });
});

test.each([
  ["jacobi:omeg=1", 2, /did you mean "omega"/],
  ["jacobi:omega=-1", 2, /must be positive/],
  ["cg:preconditioner=gmres", 2, /not a linear iteration/],
  ["cg:preconditioner=gs", 1, /symmetric preconditioner/],
  ["multigrid:cycle=X", 2, /V, W or F/],
  ["line:along=z", 2, /one of x and y/],
  ["product:(jacobi", 2, /brackets/],
  [`${"damped:(".repeat(20)}gs${")".repeat(20)}`, 2, /limit is 8/],
  ["rk4", 2, /does not solve a steady problem/],
])("%s is refused", (method, exit, message) => {
  const path = scratch({
    "p.json": { equation: "-Δu = 1", domain: { x: [0, 1], y: [0, 1] }, intervals: 8, boundary: 0 },
  });
  expect(cli("solve", path("p.json"), "--method", method)).toMatchObject({ exit, err: expect.stringMatching(message) });
});

test("settings pass to the method inside, and a method file reads back", () => {
  const method = loadMethod("cg:preconditioner=ssor,omega=3/2");
  expect(method.spec.parts[0].omega).toBe(1.5);
  expect(methodOf(fileOf(method)).spec).toEqual(method.spec);
});

test("data of any size give the same solution", () => {
  for (const boundary of [0, { ...insulated, top: 0 }]) {
    const { solve } = compileGrid("cg", gridProblem(2, { equation: "-Δu = 1", boundary }));
    const { u } = solve();
    for (const size of [1e-170, 1e170])
      expectNear(
        solve({ rhs: u.map(() => size) }).u.map((value) => value / size),
        u,
        1e-9,
      );
  }
});

test("Newton's method leaves a first guess at which the Jacobian is singular", () => {
  expectNear(solveGrid(gridProblem(2, { equation: "-Δu + u^3 = 8", boundary: insulated })).range.u, [2, 2], 1e-9);
});

test("slow is told from divergent, and singular from unbalanced", () => {
  const reason = (dimension, file, method) => solveGrid(gridProblem(dimension, file), { method }).reason;
  expect(reason(2, { equation: "-Δu - 100*u = 1", intervals: 32 }, "kaczmarz")).toMatch(/too slowly/);
  expect(reason(1, { equation: "-u_xx - 8*u = 1", intervals: 2 }, "auto")).toMatch(/matrix is singular/);
  expect(reason(2, { equation: "-Δu - 64*u = 1", intervals: 4 }, "minres")).toMatch(/singular/);
  expect(
    reason(
      2,
      {
        equation: "-(k*u_x)_x - (k*u_y)_y = 1",
        definitions: { k: "x > 0.3 and x < 0.6 and y > 0.3 and y < 0.6 ? 1e8 : 1" },
        intervals: 32,
      },
      "cg",
    ) ?? "",
  ).not.toMatch(/diverges/);
});

test("ADI smooths on Galerkin's grids, and a small singular problem has its predicted rate", () => {
  expectSolved(gridProblem(2, QUADRATIC["a Robin side and a varying term"]), "multigrid:smoother=adi");
  expect(
    verifyIteration("v-cycle", gridProblem(2, { equation: "-Δu = 0", boundary: "periodic", intervals: [16, 8] }))
      .passed,
  ).toBe(true);
});

test("no rate is predicted for a cycle on an indefinite problem, and the nonlinear cycle refuses a singular one", () => {
  const helmholtz = gridProblem(2, { equation: "-Δu - 100*u = 1" });
  expect(analyzeIteration("multigrid:cycle=V", helmholtz)).toMatchObject({ converges: null, convergenceFactor: null });
  const insulated = gridProblem(2, { equation: "-Δu = cos(pi*x)", boundary: "insulated" });
  expect(solveGrid(insulated, { method: "fas" }).reason).toMatch(/up to a constant/);
});
