import { describe, expect, test } from "vitest";
import { compile, parseProblem, Refusal, solve } from "../../src/index.js";
import { expectNear, solverFor } from "../support/helpers.js";

const tight = { rtol: 1e-9, atol: 1e-11 };
const solveText = (text, options) => solve(parseProblem(text), { ...tight, ...options });
/** x = 1/(1 + t), and z = x². */
const INDEX_ONE = "x' = -z; 0 = z^3 + z - x^6 - x^2; x(0) = 1; z(0) = 1; t = 0..3";
const withMass = (mass, equations, initial) => JSON.stringify({ mass, equations, initial, span: [0, 1] });

describe.each(["auto", "rodas-4", "radau-iia:3", "kvaerno-5", "lobatto-iiic:3"])("index 1 with %s", (method) => {
  test("is solved, sampled and searched for events", () => {
    const { y, samples, events } = solverFor(`${INDEX_ONE}; event z = 1/9`, method).solve({ ...tight, at: [1] });
    expectNear([...y, ...samples[0].y, events[0].t], [1 / 4, 1 / 16, 1 / 2, 1 / 4, 2], 1e-6);
  });

  test("gets consistent initial values", () => {
    const { consistentStart, y } = solverFor(INDEX_ONE, method).solve({ ...tight, y0: [1, 7] });
    expectNear([...consistentStart, ...y], [1, 1, 1 / 4, 1 / 16], 1e-6);
  });

  test("may have a singular mass matrix that is not diagonal", () => {
    const text = withMass(
      [
        [1, 1],
        [2, 2],
      ],
      { u: "-u - v", v: "-2*(u + v) + u - 3*v" },
      { u: 3, v: 1 },
    );
    const { y, index } = solveText(text, { method });
    expectNear([y.u, y.v, index], [3 / Math.E, 1 / Math.E, 1], 1e-6);
  });

  test("may be given as a function", () => {
    const f = (t, [x, z], dy) => dy.set([-z, z - x * x]);
    expectNear(
      compile(method).solve({ ...tight, f, mass: [1, 0, 0, 0], y0: [1, 0], span: [0, 3] }).y,
      [1 / 4, 1 / 16],
      1e-6,
    );
  });
});

test("an algebraic variable jumps where a piecewise term switches", () => {
  const { y } = solveText("x' = z; 0 = z - (t < 1 ? 1 : 3); x(0) = 0; z(0) = 1; t = 0..2");
  expectNear([y.x, y.z], [4, 3], 1e-8);
});

test("a regular mass matrix is index 0", () => {
  const { y, index } = solveText(
    withMass(
      [
        [2, 0],
        [0, 4],
      ],
      { x: "-2*x", y: "4" },
      { x: 1, y: 0 },
    ),
    { method: "dopri5" },
  );
  expectNear([y.x, y.y, index], [1 / Math.E, 1, 0], 1e-8);
});

test("index 2 is solved by Radau IIA, and refused by the rest", () => {
  const text = "x' = z + y; y' = -y; 0 = x - sin(t); x(0) = 0; y(0) = 1; z(0) = 5; t = 0..2";
  const { y, index, consistentStart } = solveText(text);
  expectNear([y.x, y.z, index, consistentStart.z], [Math.sin(2), Math.cos(2) - Math.exp(-2), 2, 0], 1e-5);
  for (const method of ["rodas-5p", "kvaerno-5", "dopri5"])
    expect(() => solveText(text, { method })).toThrow(/index 2.*Radau IIA/);
});

test("the pendulum keeps its energy, and its tension is what mechanics says", () => {
  const { y } = solve("examples/pendulum.ode", tight);
  expectNear([(y["x'"] ** 2 + y["y'"] ** 2) / 2 + 9.81 * y.y, y.tension + 3 * 9.81 * y.y], [0, 0], 1e-4);
});

test("index 3 is refused with advice", () => {
  const text = "x'' = z; 0 = x - sin(t); x(0) = 0; x'(0) = 1; z(0) = 0; t = 0..1";
  expect(() => solveText(text)).toThrow(Refusal);
  expect(() => solveText(text)).toThrow(/index 3.*Differentiate/);
});

test("the pencil sees an index that the structure hides", () => {
  const text = "x' = u; 0 = u + v; 0 = u + v + x; x(0) = 0; u(0) = 0; v(0) = 0; t = 0..1";
  expect(() => solveText(text)).toThrow(/index 2, by their pencil; their structure suggests 1/);
});

test.each([
  ["has no solution", "x' = z; 0 = z^2 + 1 + x^2; x(0) = 0; z(0) = 1; t = 0..1"],
  ["is broken by a differential variable", "x' = z; 0 = x - sin(t); x(0) = 1; z(0) = 1; t = 0..1"],
])("a start fails if the constraint %s", (_, text) => {
  expect(solveText(text)).toMatchObject({
    status: "failed",
    t: 0,
    reason: expect.stringMatching(/initial|consistent/),
  });
});

test("a method that is not stiffly accurate is refused index 1", () => {
  expect(() => solveText(INDEX_ONE, { method: "gauss:2" })).toThrow(/stiffly accurate/);
});

test("an explicit first stage does not hand on what a constraint misses", () => {
  const { y } = solveText("x' = 0; 0 = exp(z) - exp(5*cos(t)); x(0) = 0; z(0) = 5; t = 0..10", {
    method: "lobatto-iiia:3",
    rtol: 1e-3,
  });
  expectNear(y.z, 5 * Math.cos(10), 1e-2);
});

test("a sliver of a step leaves a variable of index 2 sound", () => {
  const stepper = solverFor("x' = z; 0 = x - sin(t); x(0) = 0; z(0) = 1", "auto").createStepper(tight);
  for (const dt of [1, 1e-12, 1e-15]) stepper.advance(dt);
  expectNear(stepper.y, [Math.sin(1), Math.cos(1)], 1e-5);
});

test.each([
  ["0 = exp(z/0.025) - 2; z(0) = 5", 0.025 * Math.LN2],
  ["0 = atan(z) - 0.1; z(0) = 100", Math.tan(0.1)],
])("a poor guess is mended in %s", (text, root) => {
  for (const rtol of [1e-9, 1e-13])
    expectNear(solveText(`x' = z; x(0) = 0; t = 0..1; ${text}`, { rtol }).y.z, root, 1e-8);
});

test("differences see a tiny variable in a sum with a large one", () => {
  const f = (t, [x, z], dy) => dy.set([-x, x + z - 1]);
  const { y } = compile("auto").solve({ f, mass: [1, 0, 0, 0], y0: [1, 0], span: [0, 1], atol: 1e-14 });
  expectNear(y, [1 / Math.E, 1 - 1 / Math.E], 1e-5);
});
