import { describe, expect, test } from "vitest";
import { compile, parseProblem, Refusal, solve, verify } from "../../src/index.js";
import { keepsTheContract } from "../support/contract.js";
import { expectNear, methodOf, solverFor } from "../support/helpers.js";

describe.each(["adams", "bdf"])("%s", (method) => keepsTheContract(method));

test.each([
  ["robertson", "bdf", 1e-16],
  ["vanderpol", "bdf", 1e-12],
  ["hires", "bdf", 1e-14],
  ["pleiades", "adams", 1e-10],
])("the published solution of %s is reached by %s", (name, method, atol) => {
  const { referenceError, stats } = solve(`examples/${name}.ode`, { method, rtol: 1e-10, atol });
  expect(referenceError).toBeLessThan(1e-6);
  expect(stats.evaluations).toBeLessThan(10000);
});

test.each([
  ["bdf", undefined],
  ["bdf:4", 0.005],
])("%s solves a DAE, and makes its start consistent", (method, step) => {
  const text = "x' = -z; 0 = z^3 + z - x^6 - x^2; x(0) = 1; z(0) = 3; t = 0..3";
  const { y, samples } = solverFor(text, method).solve({ rtol: 1e-9, step, at: [1.0012] });
  expectNear([...y, samples[0].y[1]], [1 / 4, 1 / 16, 2.0012 ** -2], 1e-7);
});

test("bdf is not frozen by a Jacobian from a stiffer time", () => {
  const f = (t, y, dy) => void (dy[0] = -(1 + 1e12 * Math.exp(-20 * t)) * (y[0] - 2 - t));
  // Once the factor is 1, y − (1 + t) decays like e^−t, from less than 1 at t = 1.5.
  for (const end of [10, 20]) expectNear(compile("bdf").solve({ f, y0: [2], span: [0, end] }).y, [end + 1], 3e-4);
});

test("adams says when a problem is stiff", () => {
  expect(solve("examples/robertson.ode", { method: "adams" }).reason).toMatch(/is stiff/);
});

test.each([
  ["ab1", 1],
  ["ab4", 4],
  ["adams-moulton:4", 5],
  ["milne-simpson:2", 4],
  ["bdf:3", 3],
  ["bdf:6", 6],
  ["pece:4", 4],
  ["pece:3,mode=PEC", 3],
])("%s shows order %i", (name, order) => expectNear(verify(name).observedOrder, order, 0.3));

test("a method that is not zero-stable needs force, and then diverges", () => {
  // Hairer, Nørsett and Wanner's example in III.3, here on u′ = −u, by its recurrence from exact starting values.
  const method = methodOf({ kind: "multistep", alpha: [-5, 4, 1], beta: [2, 4, 0] });
  const problem = parseProblem("u' = -u; u(0) = 1; t = 0..1");
  expect(() => solve(problem, { method, step: 0.1 })).toThrow(Refusal);
  for (const steps of [5, 10, 20]) {
    const h = 1 / steps;
    let [older, newer] = [1, Math.exp(-h)];
    for (let n = 1; n < steps; n++) [older, newer] = [newer, (5 - 2 * h) * older - (4 + 4 * h) * newer];
    expectNear(solve(problem, { method, step: h, force: true }).y.u / newer, 1, 1e-6);
  }
});

describe.each(["ab4", "adams-moulton:3", "bdf:4", "pece:4"])("with fixed steps, %s", (method) => {
  const spring = () => solverFor("k = 1; x'' = -k*x; x(0) = 0; x'(0) = 1; t = 0..4.003; event x", method);

  test("samples, finds events and ends on a short step, without changing a step", () => {
    const [plain, sampled] = [{ events: [] }, { at: [0.015, 2.222] }].map((options) =>
      spring().solve({ step: 0.01, ...options }),
    );
    expectNear(
      [...sampled.samples.map(({ y }) => y[0]), sampled.y[0], sampled.events[0].t],
      [...[0.015, 2.222, 4.003].map(Math.sin), Math.PI],
      1e-7,
    );
    expect(sampled.y).toEqual(plain.y);
  });

  test("starts afresh when a stepper turns back or its parameters change", () => {
    const stepper = spring().createStepper({ step: 0.01 });
    stepper.advanceTo(1);
    stepper.advanceTo(0.5);
    stepper.setParameters({ k: 0 });
    stepper.advanceTo(-0.5);
    expectNear(stepper.y, [Math.sin(0.5) - Math.cos(0.5), Math.cos(0.5)], 1e-7);
  });

  test("must be given its step", () => expect(() => spring().solve()).toThrow(/needs a fixed step/));
});

test("Newton's method takes stiff steps, and fixed-point iteration says that it cannot", () => {
  const text = "y' = -1e6*(y - cos(t)); y(0) = 0; t = 0..1";
  expectNear(solverFor(text, "bdf:3").solve({ step: 0.1 }).y, [Math.cos(1)], 1e-5);
  expect(solverFor(text, "adams-moulton:2").solve({ step: 0.1 }).status).toBe("failed");
});

test("each step of an explicit method is one evaluation", () => {
  const [short, long] = [1, 2].map((end) =>
    solverFor("y' = -y; y(0) = 1", "ab5").solve({ step: 1 / 64, span: [0, end] }),
  );
  expect(long.stats.evaluations - short.stats.evaluations).toBe(64);
});

test.each(["ab3", "adams-moulton:2", "bdf:3", "pece:3"])("%s takes a function", (method) => {
  const { y } = compile(method).solve({ f: (t, [x], dy) => void (dy[0] = -x), y0: [1], span: [0, 1], step: 0.002 });
  expectNear(y, [1 / Math.E], 1e-8);
});

test.each(["adams", "bdf"])("%s starts far from t = 0", (method) => {
  const { y } = solverFor("y' = 1 - y; y(1e9) = 0; t = 1e9..1e9 + 10", method).solve({ rtol: 1e-10 });
  expectNear(y, [1 - Math.exp(-10)], 1e-9);
});
