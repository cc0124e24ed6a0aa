import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compile, solve } from "../../src/index.js";
import { keepsTheContract } from "../support/contract.js";
import { expectNear, solverFor } from "../support/helpers.js";

describe.each([
  ["dopri5", "fused"],
  ["tsit5", "looped"],
  ["rk4", "fused"],
  ["cash-karp", "unrolled"],
  ["fehlberg-78", "fused"],
  ["vern9", "looped"],
])("%s, %s", (method, shape) => keepsTheContract(method, { shape }));

test("published orbits are reached", () => {
  const options = { rtol: 1e-12, atol: 1e-12, method: "vern7" };
  expect(solve("examples/arenstorf.ode", options).referenceError).toBeLessThan(1e-6);
  expect(solve("examples/pleiades.ode", options).referenceError).toBeLessThan(1e-8);
});

test("RK4 multiplies by its stability polynomial, marched or not", () => {
  const { solve } = solverFor("y' = -y\ny(0) = 1\nt = 0..5", "rk4");
  const h = 2 ** -10;
  const expected = (1 - h + h ** 2 / 2 - h ** 3 / 6 + h ** 4 / 24) ** (5 / h);
  expect(solve({ step: h }).stats).toMatchObject({ steps: 5120, rejected: 0, evaluations: 20480 });
  expectNear([solve({ step: h }).y[0], solve({ step: h, at: [1] }).y[0]], [expected, expected], 1e-14);
});

test("FSAL saves an evaluation a step", () => {
  const { stats } = solverFor("y' = cos(t*y)\ny(0) = 1\nt = 0..9").solve();
  expect(stats.evaluations).toBe(2 + 6 * (stats.steps + stats.rejected));
});

test("a fixed step that overflows stops at the last finite state", () => {
  const result = solverFor("y' = y\ny(0) = 1\nt = 0..5000", "euler").solve({ step: 1 });
  expect(result).toMatchObject({ status: "failed", t: 1023, y: Float64Array.of(2 ** 1023) });
});

test("each component has its own tolerance", () => {
  const { solve } = solverFor("x' = 0\ny' = 1e-12*cos(20*t)\nx(0) = 1\ny(0) = 0\nt = 0..1");
  const error = (atol) => Math.abs(solve({ atol }).y[1] / (5e-14 * Math.sin(20)) - 1);
  expect(error([1e-6, 1e-22])).toBeLessThan(1e-5);
  expect(error([1e-22, 1e-6])).toBeGreaterThan(1e-2);
});

test("a purely relative tolerance copes with a component that starts at zero", () => {
  expectNear(
    solverFor("x'' = -x\nx(0) = 0\nx'(0) = 1\nt = 0..1").solve({ atol: 0 }).y,
    [Math.sin(1), Math.cos(1)],
    1e-5,
  );
});

test("no root of a fast event is missed, however long the step", () => {
  const { solve } = solverFor("y' = 0\ny(0) = 0\nt = 0..100");
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 4000 }), fc.constantFrom(0, 0.5, 0.999), (rate, level) => {
      const w = rate / 100;
      const crossings = (first) => Math.max(0, Math.floor((100 * w + 0.01 - first) / (2 * Math.PI)) + 1);
      const expected = crossings(level === 0 ? 2 * Math.PI : Math.asin(level)) + crossings(Math.PI - Math.asin(level));
      expect(solve({ step: 100, events: [{ when: (t) => Math.sin(w * t + 0.01) - level }] }).events).toHaveLength(
        expected,
      );
    }),
  );
});

test("an event on a step's end or the span's end counts once", () => {
  const { events } = solverFor("y' = 1\ny(0) = 0\nt = 0..1\nevent t = 0.5\nevent t = 1\nevent t").solve({ step: 0.25 });
  expect(events.map(({ t, index }) => [t, index])).toEqual([
    [0.5, 0],
    [1, 1],
  ]);
});

test.each([
  [{ parameters: { q: 1 } }, /"q" is not a parameter; there are: k/],
  [{ y0: [1, 2] }, /2 values for 1 equations/],
  [{ y0: [NaN] }, /finite/],
  [{ step: 0 }, /positive/],
  [{ rtol: -1 }, /negative/],
  [{ at: [2] }, /outside the span/],
  [{ span: [0, Infinity] }, /finite/],
  [{ tol: 1 }, /not an option/],
])("the option %j is refused", (options, message) => {
  expect(() => solverFor("k = 1\ny' = k\ny(0) = 0\nt = 0..1").solve(options)).toThrow(message);
});

test("a function that returns its result is refused, not ignored", () => {
  expect(() => compile("rk4").solve({ f: (t, y) => [-y[0]], y0: [1], span: [0, 1] })).toThrow(/fill dy/);
});

test.each([
  ["mod(t, 50) < 0.001", 0.002],
  ["sin(t) > 0.999999", 16 * (Math.PI - 2 * Math.asin(0.999999))],
  ["sign(t - 70) - sign(t - 70.001)", 0.002],
])("the pulses of %s are not stepped over", (pulse, area) => {
  expectNear(solverFor(`y' = ${pulse}; y(0) = 0; t = 0..100`).solve().y, [area], 1e-4 * area);
});

test("an event may be a condition, or undefined for a while", () => {
  const { events } = solverFor("y' = 1; y(0) = -1; t = 0..9; event y > 2; event sqrt(y) = 2").solve();
  expectNear(
    events.map(({ t }) => t),
    [3, 5],
    1e-9,
  );
});

test("a terminal event is not met again on going on", () => {
  const stepper = solverFor("x'' = -x; x(0) = 1; x'(0) = 0; event x = 0.3, terminal").createStepper({ rtol: 1e-9 });
  const times = [1, 2, 3].map(() => (stepper.advanceTo(20), stepper.t));
  const first = Math.acos(0.3);
  expectNear(times, [first, 2 * Math.PI - first, 2 * Math.PI + first], 1e-7);
});

test("a stepper recovers from a failure when its state is set", () => {
  const stepper = solverFor("y' = y^2; y(0) = 1").createStepper();
  expect(stepper.advance(2)).toBe("failed");
  stepper.y[0] = -1;
  expect(stepper.advance(1)).toBe("ok");
  expectNear(stepper.y, [-0.5], 1e-5);
});

test.each([
  [{ f: (t, y, dy) => void (dy[0] = 1) }, /did not set dy\[1\]/],
  [{ events: [{ when: (t) => t > 0.5 }] }, /must return a number/],
  [{ events: [{ when: (t) => t, terminate: true }] }, /"terminate" is not a key/],
])("a slip in a function or an event is named: %#", (options, message) => {
  const given = { f: (t, y, dy) => dy.set(y), y0: [1, 1], span: [0, 1], ...options };
  expect(() => compile("dopri5").solve(given)).toThrow(message);
});

test.each([
  ["tsit5", { rtol: 1e-9 }],
  ["rk4", { step: 0.003 }],
  ["rk4", { rtol: 1e-9, span: [0, -2] }],
])("a lean module of %s with %j takes the steps of the full one", (method, options) => {
  const [full, lean] = [false, true].map((isLean) =>
    solverFor("x'' = -x; x(0) = 1; x'(0) = 0; t = 0..2", method, { lean: isLean }),
  );
  const at = [0, 0.7, 2].map((t) => (options.span ? -t : t));
  const { samples, stats } = lean.solve({ ...options, at });
  expectNear(
    samples.map(({ y }) => y[0]),
    at.map(Math.cos),
    1e-7,
  );
  expect(stats.steps).toBe(full.solve(options).stats.steps);
  const stepper = lean.createStepper(options);
  stepper.advanceTo(at[1]);
  expectNear(stepper.y[0], Math.cos(0.7), 1e-7);
});

test("a lean module fails where the solution blows up, and refuses what it leaves out", () => {
  const lean = solverFor("y' = y^2; y(0) = 1; t = 0..2", "tsit5", { lean: true });
  expect(lean.solve().status).toBe("failed");
  expectNear(lean.solve().t, 1, 1e-4);
  expect(() => lean.solve({ events: [] })).toThrow("lean: false");
  expect(() => solverFor("y' = -y; y(0) = 1; t = 0..1", "rodas-4", { lean: true })).toThrow("explicit");
});
