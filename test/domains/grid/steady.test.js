import { expect, test } from "vitest";
import { compileGrid, solveGrid, verifyOnGrid } from "../../../src/index.js";
import { cli, expectNear, gridProblem, scratch } from "../../support/helpers.js";

const errorOf = (dimension, file, options) => {
  const result = solveGrid(gridProblem(dimension, file), { rtol: 1e-13, ...options });
  expect(result.status, result.reason).toBe("ok");
  return result.error.max;
};

test("the error on an eigenfunction is the one that the discrete eigenvalue gives", () => {
  const file = { equation: "-Δu = 2*pi^2*sin(pi*x)*sin(pi*y)", exact: "sin(pi*x)*sin(pi*y)" };
  expectNear(errorOf(2, file), (Math.PI / 32 / Math.sin(Math.PI / 32)) ** 2 - 1, 1e-12);
});

test.each([
  [
    "Neumann and Robin sides",
    1,
    { equation: "u'' = 2", boundary: { "x=0": "u_x = 1", "x=1": "u + u_x = 5" }, exact: "x^2 + x" },
  ],
  [
    "outward derivatives",
    2,
    {
      equation: "u_xx + u_yy = 4",
      boundary: { left: "u_n = 0", right: "u_n = 2", y: "x^2 + y^2" },
      exact: "x^2 + y^2",
    },
  ],
  ["a mixed derivative", 2, { equation: "u_xx + u_xy + u_yy = 1", boundary: { x: "u_x = y", y: "x*y" }, exact: "x*y" }],
  ["a flux", 2, { equation: "div((1 + x)*grad(u)) = 2 + 4*x", boundary: "x^2", exact: "x^2" }],
  ["accuracy 4", 1, { equation: "u_xx = 20*x^3", accuracy: 4, boundary: { "x=0": 0, "x=1": "u_x = 5" }, exact: "x^5" }],
  [
    "a ball",
    3,
    {
      equation: "Δu = 6",
      region: "x^2 + y^2 + z^2 < 0.8",
      boundary: { region: 0.8, default: "u_n = 0" },
      exact: "x^2 + y^2 + z^2",
    },
  ],
  [
    "nodes on the edge",
    2,
    { equation: "Δu = 4", intervals: 10, region: "x^2 + y^2 < 1", boundary: "x^2 + y^2", exact: "x^2 + y^2" },
  ],
  ["an L", 2, { equation: "Δu = 0", region: "x < 0.5 or y < 0.5", boundary: "x^2 - y^2", exact: "x^2 - y^2" }],
  ["only fluxes", 2, { equation: "Δu = 4", boundary: { x: "u_x = 2*x", y: "u_y = 2*y" }, exact: "x^2 + y^2" }],
  [
    "a system",
    1,
    { equation: ["u_xx = v", "v_xx = 0"], boundary: { u: "x^3", v: "6*x" }, exact: { u: "x^3", v: "6*x" } },
  ],
  ["P1, exact at the nodes", 1, { equation: "u_xx = 6*x", elements: "P1", boundary: "x^3", exact: "x^3" }],
  ["P3", 1, { equation: "u_xx + u = 6*x + x^3", elements: "P3", intervals: 6, boundary: "x^3", exact: "x^3" }],
  [
    "a domain from parameters",
    1,
    {
      equation: "du/dx + diff(u, x, 2) = 1",
      parameters: { L: 3 },
      domain: { x: [0, "L"] },
      boundary: { "x=0": 0, "x=L": "L" },
      exact: "x",
    },
  ],
])("polynomials are reproduced: %s", (_, dimension, file) => expect(errorOf(dimension, file)).toBeLessThan(1e-10));

test.each([
  [4, 2, { equation: "-div((1 + x*y)*grad(u)) = 1", accuracy: 4, boundary: { x: "u_n + u = 0", y: 0 } }],
  [6, 1, { equation: "-u'' + u' = 1", accuracy: 6 }],
  [2, 2, { equation: "Δu + u_x = 1", boundary: "u_n = 0" }],
  [2, 2, { equation: "Δu + u_xy/2 = 1", region: "(x - 0.5)^2 + (y - 0.5)^2 < 0.2" }],
  [1, 1, { equation: "-0.1*u_xx + u_x = 1", upwind: true }],
  [3, 1, { equation: "-0.1*u_xx + ((x - 0.3)*u)_x = 1", upwind: 3 }],
  [2, 2, { equation: "-Δu + u = 1", elements: "Q1", boundary: { x: "u_n = 1", y: "periodic" } }],
])("order %i is measured in %iD on %j", (order, dimension, file) =>
  expectNear(verifyOnGrid("auto", gridProblem(dimension, file)).observedOrder, order, 0.2),
);

test("a jump in the coefficient keeps the flux", () => {
  const file = {
    equation: "(k*u_x)_x = 0",
    definitions: { k: "if(x < 0.5, 1, 3)" },
    boundary: "x",
    exact: "if(x < 0.5, 1.5*x, 0.5 + 0.5*x)",
  };
  expect(errorOf(1, file)).toBeLessThan(1e-12);
});

test("central differences are warned of where they oscillate, and upwind ones stay monotone", () => {
  const problem = gridProblem(1, { equation: "-0.01*u_xx + u_x = 0", boundary: "x" });
  const [central, upwind] = [{}, { upwind: true }].map((options) => solveGrid(problem, options));
  expect(central.warnings.join()).toMatch(/Péclet number along x is 3.13.*50 intervals/);
  expect(central.range.u[0]).toBeLessThan(-0.3);
  expect(upwind.warnings).toEqual([]);
  // The recurrence has the roots 1 and 1 + h/ε.
  expectNear(upwind.u[15], (7.25 ** 15 - 1) / (7.25 ** 16 - 1), 1e-12);
});

test("Bratu's problem has two solutions below its fold, and none above", () => {
  const bratu = (lambda, initial) =>
    solveGrid(gridProblem(1, { equation: `u'' + ${lambda}*exp(u) = 0`, intervals: 200, accuracy: 4, initial }));
  // u(1/2) = 2·ln cosh(θ/4), where θ = √2·cosh(θ/4).
  expectNear(bratu(1).u[100], 2 * Math.log(Math.cosh(1.5171645990507543 / 4)), 1e-9);
  expectNear(bratu(1, "16*x*(1 - x)").u[100], 2 * Math.log(Math.cosh(10.938702772122106 / 4)), 1e-5);
  expect(bratu(4)).toMatchObject({ status: "failed", reason: expect.stringMatching(/Newton/) });
});

test("sources that cannot balance are refused", () => {
  expect(solveGrid(gridProblem(2, { equation: "Δu = 1", boundary: "periodic" })).reason).toMatch(/no solution/);
});

test("an emitted solver takes a right side, a guess and parameters", () => {
  const { solve } = compileGrid(
    "auto",
    gridProblem(1, { equation: "-k*u_xx = sin(x)", parameters: { k: 1 }, boundary: "x" }),
  );
  const nodes = Array.from({ length: 17 }, (_, i) => i / 16);
  const { u } = solve({ rhs: nodes.map(() => 4), parameters: { k: 2 } });
  expectNear(
    u,
    nodes.map((x) => 2 * x - x * x),
    1e-13,
  );
  expect(solve({ u0: solve().u }).iterations).toBe(0);
  expect(() => solve({ rhs: [1] })).toThrow(/17 values/);
});

test.each([
  [{ equation: "u_xx = kapa", parameters: { kappa: 1 } }, /unknown name "kapa"; did you mean "kappa"/],
  [{ equation: "u_xx = 1", boundary: { "x=0": 0 } }, /needs a boundary condition at x = 1/],
  [{ equation: "u_xx = 1", boundary: { "x=2": 0 } }, /x runs from 0 to 1/],
  [{ equation: "u_xx = 1", boundary: "u_x = u^4" }, /must be linear/],
  [{ equation: "u_xx = 1", boundary: { left: "periodic", right: 0 } }, /no other condition/],
  [{ equation: "u_xxxx = 1" }, /as a system/],
  [{ equation: "u_xx = t" }, /no derivative in time/],
  [{ equation: "div(abs(grad(u))) = 1" }, /multiples of gradients/],
  [{ equation: "u_t = u_xx", span: [0, 1] }, /no initial value/],
  [{ equation: "u_xx = 1", accuracy: 8, intervals: 4 }, /at least 9 intervals/],
  [{ equation: "u_xx = 1", domain: { x: [0, 1], y: [0, 1], z: [0, 1] }, intervals: 5000 }, /the limit is/],
])("%j is refused", (file, message) => expect(() => solveGrid(gridProblem(1, file))).toThrow(message));

test("the field is written as CSV, without the nodes outside the region", () => {
  const file = {
    equation: "Δu = 0",
    domain: { x: [0, 2], y: [0, 2] },
    intervals: 2,
    region: "x + y < 2.5",
    boundary: "x + 10*y",
  };
  const rows = cli("solve", scratch({ "p.json": file })("p.json"), "--csv")
    .out.trim()
    .split("\n");
  expect(rows[0]).toBe("x,y,u");
  expectNear(
    rows.slice(1).map((row) => Number(row.split(",")[2])),
    [0, 1, 2, 10, 11, 20],
    1e-12,
  );
});

test.each(["u_rr + u_r/r = 4", "(r*u_r)_r = 4*r", "(r*u_r)_r/r = 4", "u_rr + 2*u_r/r = 6"])(
  "%s is solved through r = 0",
  (equation) =>
    expect(
      errorOf(1, { equation, domain: { r: [0, 1] }, boundary: ["u'(0) = 0", "u(1) = 1"], exact: "r^2" }),
    ).toBeLessThan(1e-10),
);

test("the notation of textbooks is read", () => {
  const file = {
    equation: "k*u_xx + k_x*u_x = 1",
    definitions: { k: "1 + x" },
    boundary: { left: "du/dn = -1", right: 1 },
    exact: "u(x) = x",
  };
  expect(errorOf(1, file)).toBeLessThan(1e-12);
});
