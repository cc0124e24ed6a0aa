// What every integrator promises. Each family runs this on its own methods.
import { expect, test } from "vitest";
import { compile } from "../../src/index.js";
import { expectNear, solverFor } from "./helpers.js";

const tight = { rtol: 1e-9, atol: 1e-12 };

export function keepsTheContract(method, options = {}) {
  const solver = (text) => solverFor(text, method, options);

  test("runs either way in time, and over no time", () => {
    const { solve } = solver("y' = -(y - sin(t)) + cos(t)\ny(0) = 0\nt = 0..3");
    expectNear(solve(tight).y, [Math.sin(3)], 1e-7);
    expect(solve({ ...tight, span: [3, -1], y0: [Math.sin(3)] })).toMatchObject({ status: "ok", t: -1 });
    expectNear(solve({ ...tight, span: [3, -1], y0: [Math.sin(3)] }).y, [Math.sin(-1)], 1e-5);
    expect(solve({ span: [2, 2], at: [2] })).toMatchObject({ status: "ok", stats: { steps: 0 }, samples: [{ t: 2 }] });
  });

  test("controls the error of a quadrature", () => {
    expectNear(solver("y' = cos(t)\ny(0) = 0\nt = 0..50").solve(tight).y, [Math.sin(50)], 1e-6);
  });

  test("samples as accurately as it steps, and sampling changes no step", () => {
    const { solve } = solver("x'' = -x\nx(0) = 0\nx'(0) = 1\nt = 0..10");
    const at = Array.from({ length: 101 }, (_, k) => k * 0.1);
    const [plain, sampled] = [solve(tight), solve({ ...tight, at })];
    const endError = Math.hypot(plain.y[0] - Math.sin(10), plain.y[1] - Math.cos(10));
    expectNear(
      sampled.samples.map(({ y }) => y[0]),
      at.map(Math.sin),
      3 * endError + 1e-8,
    );
    expect(sampled.y).toEqual(plain.y);
  });

  test("finds all events in a long step, in order, in either direction", () => {
    const { solve } = solver("y' = 3*t^2 + 12*t - 4\ny(-8) = -120\nt = -8..4\nevent y\nevent t - 1.9, rising");
    expectNear(
      solve(tight).events.map(({ t }) => t),
      [-6, -2, 1.9, 2],
      1e-6,
    );
    expectNear(
      solve({ ...tight, span: [4, -8], y0: [120] }).events.map(({ t }) => t),
      [2, -2, -6],
      1e-6,
    );
  });

  test("stops at a terminal event, with no sample beyond it", () => {
    const result = solver("h'' = -9.81\nh(0) = 0\nh'(0) = 9.81\nt = 0..5\nevent h, terminal").solve({
      ...tight,
      at: [1, 2.001],
    });
    expect(result.status).toBe("stopped");
    expectNear([result.t, ...result.y], [2, 0, -9.81], 1e-6);
    expect(result.samples.map(({ t }) => t)).toEqual([1]);
  });

  test("does not step over a short pulse", () => {
    for (const pulse of ["5 < t < 5.001 ? 1000 : 0", "1000*(abs(t - c) < 0.0005)"]) {
      const { solve } = solver(`c = 7\ny' = ${pulse}\ny(0) = 0\nt = 0..100`);
      expectNear([solve().y[0], solve({ span: [100, 0] }).y[0]], [1, -1], 1e-7);
    }
  });

  test("fails with its time, state and reason", () => {
    const blowUp = solver("y' = y^2\ny(0) = 1\nt = 0..2").solve(tight);
    expect(blowUp).toMatchObject({ status: "failed", reason: expect.stringMatching(/blow up|not finite/) });
    expectNear(blowUp.t, 1, 1e-3);
    const undefinedLater = solver("y' = sqrt(1 - t)\ny(0) = 0\nt = 0..2").solve(tight);
    expect(undefinedLater).toMatchObject({ status: "failed", reason: expect.stringMatching(/not finite|step size/) });
    expectNear([undefinedLater.t, undefinedLater.y[0]], [1, 2 / 3], 1e-5);
    expect(solver("y' = log(y)\ny(0) = -1\nt = 0..1").solve()).toMatchObject({ status: "failed", t: 0 });
    expect(solver("y' = cos(t)*y\ny(0) = 1\nt = 0..1000").solve({ maxSteps: 5 }).reason).toMatch(/limit of 5 steps/);
  });

  test("takes fixed steps without a sliver, and without dropping the last", () => {
    const { solve } = solver("y' = 1\ny(0) = 0\nt = 0..1");
    const cases = [
      [0, 1, 0.1, 10],
      [0, 1, 0.3, 4],
      [1e6, 1e6 + 0.7, 0.1, 7],
      [1, 0, 1 / 49, 49],
      [0, 1, 5, 1],
    ];
    for (const [start, end, step, steps] of cases) {
      const result = solve({ span: [start, end], step });
      expect(result).toMatchObject({ t: end, stats: { steps } });
      expectNear(result.y, [end - start], 1e-9);
    }
  });

  test("never calls f outside the span, and counts its calls", () => {
    const { solve } = compile(method);
    for (const span of [
      [0.1, 0.3],
      [0.3, -0.7],
      [1, 1 + 1e-9],
    ]) {
      for (const step of [undefined, 0.07]) {
        const times = [];
        const f = (t, y, dy) => void (dy[0] = -y[0] * times.push(t) ** 0);
        const { stats } = solve({ f, y0: [1], span, step, at: [(span[0] + span[1]) / 2] });
        expect(times.filter((t) => t < Math.min(...span) || t > Math.max(...span))).toEqual([]);
        expect(stats.evaluations).toBe(times.length);
      }
    }
  });

  test("steps in place through bounces", () => {
    const stepper = solver("g = 2\nh'' = -g\nh(0) = 1\nh'(0) = 0\nevent h, falling, terminal").createStepper(tight);
    const { y } = stepper;
    const bounces = [];
    while (stepper.t < 2.6) {
      if (stepper.advance(1 / 60) !== "stopped") continue;
      bounces.push(stepper.events[0].t);
      y[1] *= -0.5;
    }
    expect(stepper.y).toBe(y);
    expectNear(bounces, [1, 2, 2.5], 1e-6);
    stepper.setParameters({ g: 0 });
    const speed = y[1];
    stepper.advanceTo(2.7);
    expectNear(y[1], speed, 1e-12);
  });
}
