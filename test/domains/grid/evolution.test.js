import { expect, test } from "vitest";
import {
  analyze,
  analyzeOnGrid,
  compileGrid,
  solve,
  parseProblem,
  solveGrid,
  verifyOnGrid,
} from "../../../src/index.js";
import { expectNear, gridProblem } from "../../support/helpers.js";

const h = 1 / 16;
const eigenvalue = (-4 / h ** 2) * Math.sin((Math.PI * h) / 2) ** 2;
const trapezoid = (z) => (1 + z / 2) / (1 - z / 2);
const inTime = (dimension, file) => gridProblem(dimension, { initial: "1", span: [0, 1], ...file });
const heat = (dimension, file) =>
  inTime(dimension, {
    equation: "u_t = Δu",
    initial: [..."xyz".slice(0, dimension)].map((x) => `sin(pi*${x})`).join("*"),
    span: [0, 0.01],
    ...file,
  });
const middle = ({ u }) => u[u.length >> 1];

test.each([
  ["euler", 2, (z) => (1 + 2 * z) ** 20],
  ["rk4", 3, (z) => (1 + 3 * z + (3 * z) ** 2 / 2 + (3 * z) ** 3 / 6 + (3 * z) ** 4 / 24) ** 20],
  ["bs3", 1, (z) => (1 + z + z ** 2 / 2 + z ** 3 / 6) ** 20],
  ["backward-euler", 2, (z) => (1 - 2 * z) ** -20],
  ["gauss:2", 2, (z) => ((1 + z + z ** 2 / 3) / (1 - z + z ** 2 / 3)) ** 20],
  ["peaceman-rachford", 2, (z) => trapezoid(z) ** 40],
  ["douglas", 3, (z) => (1 + (3 * z) / (1 - z / 2) ** 3) ** 20],
  ["damped-crank-nicolson", 1, (z) => trapezoid(z) ** 19 / (1 - z / 2) ** 2],
])("%s multiplies an eigenfunction by its own factor in %iD", (method, dimension, factor) => {
  const result = solveGrid(heat(dimension), { method, step: 0.0005 });
  expectNear(middle(result), factor(0.0005 * eigenvalue), 1e-13);
  expect(result.stats.factorizations).toBeLessThanOrEqual(dimension);
});

test("consistent mass changes the eigenvalue as its stencil says", () => {
  const lambda = eigenvalue / (2 / 3 + Math.cos(Math.PI * h) / 3);
  for (const method of ["dopri5", "radau5", "bdf", "adams", "rodas-5p"])
    expectNear(middle(solveGrid(heat(1, { elements: "P1" }), { method, rtol: 1e-10 })), Math.exp(0.01 * lambda), 1e-8);
});

test.each([
  ["rk4", 4, 1, { equation: "u_t = u_xx", boundary: { left: 0, right: "u_n + 3*u = 0" } }],
  ["ssprk-3-3", 3, 1, { equation: "u_t + (u^2/2)_x = 0", boundary: "periodic", upwind: 3 }],
  ["rk4", 4, 1, { equation: "u_t + u_x = 0", boundary: { left: 0 }, accuracy: 4 }],
  ["kutta-3", 3, 2, { equation: "u_tt = Δu - u_t", boundary: { x: 0, y: "u_n = 0" } }],
  [
    "radau-iia:2",
    3,
    1,
    { equation: ["u_t = u_xx + u^2*v - u", "v_t = 2*v_xx - u^2*v"], initial: [1, 1], boundary: { u: 0, v: "v_x = 0" } },
  ],
  ["rodas-4", 4, 1, { equation: "u_t = (u*u_x)_x" }],
  ["bdf:3", 3, 1, { equation: "u_t = (1 + t)*u_xx" }],
  ["fractional-step-theta", 2, 1, { equation: "u_t = u_xx", elements: "P2" }],
  ["peaceman-rachford", 2, 2, { equation: "u_t = u_xx + ((1 + y)*u_y)_y - u^3", boundary: { x: "periodic", y: 0 } }],
  ["heun-2", 2, 2, { equation: "u_t = Δu", region: "(x - 0.5)^2 + (y - 0.5)^2 < 0.2" }],
])("%s shows order %i in time", (method, order, dimension, file) => {
  const result = verifyOnGrid(method, inTime(dimension, file));
  expect(result.passed).toBe(true);
  expectNear(result.time.observedOrder, order, 0.3);
});

test("a shock moves at the speed of Rankine and Hugoniot, without overshoot", () => {
  const file = {
    equation: "u_t + (u^2/2)_x = 0",
    intervals: 200,
    upwind: true,
    boundary: { left: 1 },
    initial: "x < 0.2",
  };
  const { u, range } = solveGrid(inTime(1, file), { method: "ssprk-3-3", step: 0.004 });
  expectNear(u.findIndex((value) => value < 0.5) / 200, 0.7, 0.011);
  expectNear(range.u, [0, 1], 1e-9);
});

test("the damped start keeps order 2 on a step, where Crank-Nicolson alone rings", () => {
  const problem = heat(1, { intervals: 200, initial: "1", span: [0, 0.1] });
  const reference = solveGrid(problem, { method: "radau5", rtol: 1e-10 }).u;
  const error = (method, step) =>
    Math.max(...solveGrid(problem, { method, step }).u.map((value, i) => Math.abs(value - reference[i])));
  expectNear(Math.log2(error("damped-crank-nicolson", 0.005) / error("damped-crank-nicolson", 0.0025)), 2, 0.1);
  expect(error("crank-nicolson", 0.005)).toBeGreaterThan(0.1);
  const decay = solve(parseProblem("y' = -y; y(0) = 1; t = 0..2"), { method: "rannacher", step: 1 });
  expectNear(decay.y.y, 4 / 27, 1e-15);
});

test("the fractional-step θ method damps stiff modes by 1/√2", () => {
  expectNear(Math.abs(analyze("fractional-step-theta").valueAtInfinity), Math.SQRT1_2, 1e-14);
});

test("a short pulse in the data is not stepped over", () => {
  const file = { equation: "u_t = u_xx + if(t > 0.6 and t < 0.601, 1000, 0)", initial: 0, boundary: "insulated" };
  expectNear(middle(solveGrid(inTime(1, file), { method: "radau5" })), 1, 1e-6);
});

test("a stepper follows changes to its field, and output times do not change the run", () => {
  const { createStepper, solve } = compileGrid("tsit5", heat(1));
  const stepper = createStepper({ rtol: 1e-10 });
  stepper.advance(0.1);
  stepper.u.forEach((value, i) => (stepper.u[i] = 2 * value));
  stepper.advance(0.1);
  expectNear(middle(stepper), 2 * Math.exp(0.2 * eigenvalue), 1e-9);
  expectNear(middle(solve({ rtol: 1e-10, at: [0.004] }).samples[0]), Math.exp(0.004 * eigenvalue), 1e-9);
});

test.each([
  ["euler", 3, { equation: "u_t = Δu" }, h ** 2 / 6],
  ["euler", 1, { equation: "u_t = u_xx", accuracy: 4 }, (3 * h ** 2) / 8],
  ["euler", 1, { equation: "u_t = u_xx", elements: "P1" }, h ** 2 / 6],
  ["euler", 2, { equation: "u_t + 2*u_x - u_y = 0", upwind: true }, h / 3],
  ["euler", 1, { equation: "u_t + u_x = 0" }, 0],
  ["euler", 1, { equation: "u_t + 2*u_x = 0.01*u_xx" }, (2 * 0.01) / 4],
  ["euler", 1, { equation: "u_t = u_xx + u" }, 2 / (4 / h ** 2 - 1)],
  ["kutta-3", 1, { equation: "u_t + u_x = 0" }, Math.sqrt(3) * h],
  [
    "rk4",
    1,
    { equation: "u_t + u_x = 0", accuracy: 4 },
    (Math.sqrt(8) * h) / ((4 / 3 - (1 - Math.sqrt(1.5)) / 3) * Math.sqrt(1 - (1 - Math.sqrt(1.5)) ** 2)),
  ],
  ["rk4", 2, { equation: "u_tt = 4*Δu" }, h / 2],
  ["adams-bashforth:2", 1, { equation: "u_t = u_xx" }, h ** 2 / 4],
  ["nystrom:2", 1, { equation: "u_t + u_x = 0" }, h],
  ["theta:1/4", 1, { equation: "u_t = u_xx" }, h ** 2],
  ["lax-wendroff", 1, { equation: "u_t + 2*u_x = 0" }, h / 2],
  ["upwind", 1, { equation: "u_t = u_x" }, 0],
])("the limit of %s in %iD on %j", (method, dimension, file, limit) =>
  expectNear(
    analyzeOnGrid(method, inTime(dimension, { boundary: "periodic", ...file })).maxStableStep,
    limit,
    1e-7 * limit,
  ),
);

test("short arms at a curved edge lower the limit, and the lowered limit is sharp", () => {
  const problem = inTime(2, { equation: "u_t = Δu", region: "(x - 0.5)^2 + (y - 0.5)^2 < 0.1915", span: [0, 0.02] });
  const { maxStableStep } = analyzeOnGrid("euler", problem);
  expect(maxStableStep).toBeLessThan(h ** 2 / 8);
  const largest = (factor) =>
    Math.max(
      ...solveGrid(problem, { method: "euler", step: factor * maxStableStep, force: true }).range.u.map(Math.abs),
    );
  expect(largest(0.98)).toBeLessThan(1);
  expect(largest(1.1)).toBeGreaterThan(1e6);
});

test("an unstable step is refused with the limit, by the emitted module too", () => {
  expect(() => solveGrid(heat(1), { method: "euler", step: 0.002 })).toThrow(/limit of stability is 0.001953125/);
  expect(() => compileGrid("euler", heat(1)).solve({ step: 0.002 })).toThrow(/unstable/);
  expect(solveGrid(heat(1), { method: "euler", step: 0.002, force: true }).status).toBe("ok");
  expect(() => solveGrid(inTime(1, { equation: "u_tt = u_xx", accuracy: 6 }))).toThrow(/make waves grow/);
});

test("conditions that do not fit the flow are named", () => {
  const run = (file) => solveGrid(inTime(1, { equation: "u_t + u_x = 0", span: [0, 0.01], ...file })).warnings.join();
  expect(() => run({ boundary: { right: 0 } })).toThrow(/flows in at x = 0/);
  expect(run({ boundary: 1 })).toMatch(/flows out at x = 1/);
  expect(run({ equation: "u_t + u*u_x = 0", boundary: "periodic", upwind: true })).toMatch(/write a flux/);
  expect(run({ boundary: { left: 1 } })).toBe("");
});

test("tiny data keep their relative accuracy, and a backward span its limit", () => {
  expectNear(
    middle(solveGrid(heat(1, { initial: "1e-12*sin(pi*x)", span: [0, 0.2] }))),
    1e-12 * Math.exp(0.2 * eigenvalue),
    1e-17,
  );
  const backward = heat(1, { equation: "u_t + u_xx = 0", span: [1, 0] });
  expectNear(analyzeOnGrid("euler", backward).maxStableStep, h ** 2 / 2, 1e-15);
  expect(verifyOnGrid("rk4", backward).passed).toBe(true);
});

test("heat in a sphere keeps order 2 at its centre", () => {
  const file = { equation: "u_t = u_rr + 2*u_r/r", domain: { r: [0, 1] }, boundary: { left: "u_r = 0", right: 0 } };
  expectNear(verifyOnGrid("auto", inTime(1, file)).observedOrder, 2, 0.15);
});

test("Störmer and Verlet's method is held to Courant's limit on a wave", () => {
  const wave = gridProblem(1, { equation: "u_tt = u_xx", initial: { u: "x*(1 - x)", u_t: 0 }, span: [0, 2] });
  for (const method of ["verlet", "leapfrog"]) expectNear(analyzeOnGrid(method, wave).maxStableStep, 1 / 16, 1e-9);
  expect(() => solveGrid(wave, { method: "verlet", step: 0.07 })).toThrow("unstable");
});
