import { describe, expect, test } from "vitest";
import { compile, emit, parseProblem, solve } from "../../src/index.js";
import { keepsTheContract } from "../support/contract.js";
import { expectNear, methodOf, solverFor } from "../support/helpers.js";

const METHODS = ["auto", "rodas-5p", "rodas-4", "radau-iia:3", "kvaerno-5", "hairer-sdirk-4", "lobatto-iiic:4"];

describe.each([
  ["auto", undefined],
  ["rodas-5p", "fused"],
  ["rodas-4", "looped"],
  ["radau-iia:3", "unrolled"],
  ["gauss:3", "looped"],
  ["kencarp4", "unrolled"],
])("%s, %s", (method, shape) => keepsTheContract(method, { shape }));

describe.each(METHODS)("%s", (method) => {
  test.each(["robertson", "vanderpol", "hires"])("reaches the published solution of %s", (name) => {
    const { status, referenceError, stats } = solve(`examples/${name}.ode`, { method, rtol: 1e-8, atol: 1e-14 });
    expect(status).toBe("ok");
    expect(referenceError).toBeLessThan(3e-6);
    expect(stats.steps).toBeLessThan(30000);
  });

  test("samples a stiff component between long steps", () => {
    const at = Array.from({ length: 40 }, (_, k) => 0.25 * (k + 1));
    const { samples } = solverFor("y' = -1e7*(y - sin(t)) + cos(t); y(0) = 0; t = 0..10", method).solve({ at });
    expectNear(
      samples.map(({ y }) => y[0]),
      at.map(Math.sin),
      2e-5,
    );
  });

  test("starts where the Jacobian is infinite", () => {
    // With s = √y, t = 2s − 2·ln(1 + s).
    const { y } = solverFor(`y' = 1 + sqrt(y); y(0) = 0; t = 0..${2 - 2 * Math.log(2)}`, method).solve({ rtol: 1e-8 });
    expectNear(y, [1], 1e-5);
  });

  test("takes a function, with a Jacobian, a band or neither", () => {
    const size = 30;
    const mode = Array.from({ length: size }, (_, i) => Math.sin((Math.PI * (i + 1)) / (size + 1)));
    const f = (t, y, dy) => y.forEach((_, i) => (dy[i] = 1e4 * ((y[i - 1] ?? 0) - 2 * y[i] + (y[i + 1] ?? 0))));
    const jacobian = (t, y, J) =>
      y.forEach((_, i) => y.forEach((_, j) => (J[i * size + j] = 1e4 * ([-2, 1][Math.abs(i - j)] ?? 0))));
    const decay = Math.exp(-0.02 * 2e4 * (1 - Math.cos(Math.PI / (size + 1))));
    for (const given of [{}, { jacobian }, { bandwidth: [1, 1] }]) {
      const { y } = compile(method).solve({ f, y0: mode, span: [0, 0.02], rtol: 1e-8, ...given });
      expectNear(
        y,
        mode.map((value) => value * decay),
        1e-6,
      );
    }
  });
});

test("fixed steps multiply by the stability function", () => {
  const z = -3;
  const cases = {
    "theta:1": 1 / (1 - z),
    "gauss:2": (1 + z / 2 + z ** 2 / 12) / (1 - z / 2 + z ** 2 / 12),
    "radau-iia:2": (1 + z / 3) / (1 - (2 * z) / 3 + z ** 2 / 6),
    "lobatto-iiic:2": 1 / (1 - z + z ** 2 / 2),
  };
  for (const [method, factor] of Object.entries(cases)) {
    expectNear(solverFor("y' = -3*y; y(0) = 1; t = 0..2", method).solve({ step: 1 }).y, [factor ** 2], 1e-14);
  }
});

test("a tableau whose matrix has a defective eigenvalue is solved", () => {
  const method = methodOf({
    A: [
      ["3/4", "-1/4"],
      ["1/4", "1/4"],
    ],
    b: ["1/2", "1/2"],
  });
  expectNear(solverFor("y' = -y^2; y(0) = 1; t = 0..1", method).solve({ rtol: 1e-8 }).y, [0.5], 1e-5);
});

test("a fixed pivot of zero falls back on row exchanges", () => {
  // For backward Euler with h = 1, I − J is the exchange matrix, negated.
  const text = "x' = x + y; y' = x + y; x(0) = 1; y(0) = 2; t = 0..1";
  expectNear(solverFor(text, "theta:1").solve({ step: 1 }).y, [-2, -1], 1e-14);
  const [fused, looped] = ["fused", "looped"].map((shape) =>
    solverFor("x' = 4*x + y; y' = x + 4*y; x(0) = 1; y(0) = 1", "rodas-4", { shape }).solve({ span: [0, 1], step: 1 }),
  );
  const scalar = solverFor("x' = 5*x; x(0) = 1; t = 0..1", "rodas-4").solve({ step: 1 }).y[0];
  expectNear([...fused.y, ...looped.y], Array(4).fill(scalar), 1e-9 * Math.abs(scalar));
});

test.each(["theta:1", "rodas-4"])("a singular matrix fails a fixed step of %s", (method) => {
  const text = `y' = ${method === "rodas-4" ? 4 : 1}*y; y(0) = 1; t = 0..1`;
  expect(solverFor(text, method).solve({ step: 1 })).toMatchObject({
    status: "failed",
    t: 0,
    reason: expect.stringMatching(/singular/),
  });
});

test("damping solves a step on which plain Newton diverges", () => {
  const { status, y } = solverFor("y' = -100*atan(y); y(0) = 10; t = 0..1", "theta:1").solve({ step: 1 });
  expect(status).toBe("ok");
  expectNear(y[0] + 100 * Math.atan(y[0]), 10, 1e-12);
});

test("a linear problem keeps its Jacobian", () => {
  const { stats } = solverFor("y' = -1000*(y - sin(t)); y(0) = 0; t = 0..10", "radau-iia:3").solve({ step: 0.125 });
  expect(stats).toMatchObject({ steps: 80, jacobians: 1, factorizations: 2 });
});

describe("stiffness", () => {
  test("auto forms no Jacobian without it", () => {
    expect(solve("examples/arenstorf.ode", { rtol: 1e-9 }).stats.jacobians).toBe(0);
  });

  test("auto switches when it comes, and back when it goes", () => {
    const text = "y' = -(1 + (1 < t < 2)*1e7)*(y - sin(t)) + cos(t); y(0) = 0; t = 0..300";
    const { y, stats } = solverFor(text, "auto").solve({ rtol: 1e-8 });
    expectNear(y, [Math.sin(300)], 1e-6);
    expect(stats.steps).toBeLessThan(10000);
    expect(stats.jacobians).toBeGreaterThan(0);
    expect(stats.jacobians).toBeLessThan(stats.steps / 4);
  });

  test("an explicit method that crawls says so early", () => {
    const { status, reason, stats } = solve("examples/robertson.ode", { method: "dopri5" });
    expect({ status, reason }).toEqual({ status: "failed", reason: expect.stringMatching(/is stiff/) });
    expect(stats.steps).toBeLessThan(20000);
  });
});

describe.each([
  ["as a band", 60, 1],
  ["as a sparse matrix", 40, 40],
])("a grid that is factored %s", (solver, columns, rows) => {
  const cells = Array.from({ length: columns * rows }, (_, k) => [k % columns, Math.floor(k / columns)]);
  const name = (i, j) => (i < 0 || j < 0 || i >= columns || j >= rows ? "0" : `u${i}_${j}`);
  const mode = ([i, j]) => Math.sin((Math.PI * (i + 1)) / (columns + 1)) * Math.sin((Math.PI * (j + 1)) / (rows + 1));
  const neighbours = (i, j) => [name(i - 1, j), name(i + 1, j), name(i, j - 1), name(i, j + 1)].join(" + ");

  const lines = cells.map(
    ([i, j]) => `${name(i, j)}' = ${neighbours(i, j)} - 4*${name(i, j)}; ${name(i, j)}(0) = ${mode([i, j])}`,
  );
  // A sum couples all cells, which no band holds.
  const total = rows > 1 ? [`sum' = ${cells.map((cell) => name(...cell)).join(" + ")}; sum(0) = 0`] : [];
  const problem = parseProblem([...lines, ...total, "t = 0..1"].join("\n"));
  const decay = Math.exp(2 * Math.cos(Math.PI / (columns + 1)) + 2 * Math.cos(Math.PI / (rows + 1)) - 4);

  test.each(["rodas-5p", "radau-iia:3"])("decays at its eigenvalue with %s", (method) => {
    expect(emit(method, { problem })[0].text).toContain(`It is factored ${solver}`);
    const { y } = compile(method, { problem }).solve({ rtol: 1e-7 });
    expectNear(
      y.slice(0, cells.length),
      cells.map((cell) => decay * mode(cell)),
      1e-6,
    );
  });
});

describe.each(["radau-iia:3", "kvaerno-5", "kencarp4", "gauss:2"])(
  "with %s, a Jacobian from a stiffer time",
  (method) => {
    test("does not freeze the solution after a switch", () => {
      const text = "y' = -(t < 1 ? 1e12 : 1)*(y - cos(t)) - sin(t); y(0) = 1; t = 0..10";
      expectNear(solverFor(text, method).solve().y, [Math.cos(10)], 1e-5);
    });

    test("does not freeze it when stiffness fades", () => {
      // Once the factor is 1, y − (1 + t) decays like e^−t, from less than 1 at t = 1.5.
      const text = "x' = -x; y' = -(1 + 1e12*exp(-20*t))*(y - 2 - t); x(0) = 1; y(0) = 2; t = 0..20";
      expectNear(solverFor(text, method).solve({ rtol: 1e-4 }).y[1], 21, 1e-3);
    });
  },
);

test.each([
  ["gauss:3", 1e4, 1e-3],
  ["kvaerno-5", 1e6, 1e-9],
])("%s sees the error of a stiff component", (method, rate, rtol) => {
  const { y } = solverFor(`y' = -${rate}*(y - cos(t)) - sin(t); y(0) = 1; t = 0..10`, method).solve({ rtol });
  expectNear(y, [Math.cos(10)], 10 * rtol);
});
