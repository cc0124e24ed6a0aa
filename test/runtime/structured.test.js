import { describe, expect, test } from "vitest";
import { analyzeOnGrid, check, compile, loadProblem, parseProblem, solve, solveGrid, verify } from "../../src/index.js";
import { phiPade } from "../../src/families/exponential/method.js";
import { PhiMatrices } from "../../src/runtime/index.js";
import { keepsTheContract } from "../support/contract.js";
import { expectNear, gridProblem, solverFor } from "../support/helpers.js";

describe.each(["gbs", "kennedy-carpenter-ark4", "exprb43", "extrapolate:rodas-4"])("%s", (method) =>
  keepsTheContract(method),
);

test.each([
  "lobatto-pair:3",
  "suzuki:4",
  "nystrom-5",
  "rkn:dopri5",
  "rkn-collocation:gauss:2",
  "ars-222",
  "krogstad-4",
  "rkc",
  "rkc:60,order=1",
  "extrapolate:ab3",
  "extrapolate:verlet",
])("%s shows its order", (method) => expect(verify(method).passed).toBe(true));

const PENDULUM = "H = p^2/2 - cos(q)\npositions: q\nmomenta: p\nq(0) = 1; p(0) = 0\nt = 0..10";
const BEAD = {
  hamiltonian: "p^2/(2*(1 + q^2)) + q^2/2",
  positions: ["q"],
  momenta: ["p"],
  initial: { q: 1, p: 0 },
  span: [0, 2000],
};

test("Hamilton's equations are those written by hand", () => {
  const byHand = solve(parseProblem("q' = p/(1 + q^2); p' = p^2*q/(1 + q^2)^2 - q; q(0) = 1; p(0) = 0; t = 0..5"), {
    rtol: 1e-12,
  });
  const derived = solve(parseProblem(JSON.stringify(BEAD)), { rtol: 1e-12, span: [0, 5] });
  expectNear(Object.values(derived.y), Object.values(byHand.y), 1e-10);
  expect(derived.energyError).toBeLessThan(1e-10);
});

test("Störmer and Verlet's steps are the same in every kernel", () => {
  let [q, p] = [1, 0];
  for (let n = 0; n < 100; n++) {
    p -= 0.05 * Math.sin(q);
    q += 0.1 * p;
    p -= 0.05 * Math.sin(q);
  }
  const f = (t, y, dy) => dy.set([y[1], -Math.sin(y[0])]);
  const runs = [
    ...["fused", "looped"].map((shape) => solverFor(PENDULUM, "verlet", { shape }).solve({ step: 0.1 })),
    solverFor("x'' = -sin(x); x(0) = 1; x'(0) = 0; t = 0..10", "leapfrog").solve({ step: 0.1, at: [0.55, 7] }),
    compile("verlet").solve({ f, y0: [1, 0], span: [0, 10], step: 0.1 }),
  ];
  for (const { y } of runs) expectNear(y, [q, p], 1e-13);
  expect(runs[0].stats.evaluations).toBe(101);
});

test("on a Hamiltonian that is not separable, only symplectic methods keep the energy", () => {
  const problem = parseProblem(JSON.stringify(BEAD));
  const growth = (method) =>
    [2000, 200].map((end) => solve(problem, { method, step: 0.2, span: [0, end] }).energyError).reduce((a, b) => a / b);
  for (const method of ["symplectic-euler", "verlet", "triple-jump:4", "lobatto-pair:3", "gauss:2"])
    expect(growth(method), method).toBeLessThan(1.1);
  expect(growth("rk4")).toBeGreaterThan(5);
});

test.each([["verlet", "fused"], ["verlet", "looped"], ["lobatto-pair:3"], ["gauss:2"]])(
  "compensated sums in %s keep what rounding would lose",
  (method, shape) => {
    const { y } = solverFor("H = p^2/2\npositions: q\nmomenta: p\nq(0) = 1; p(0) = 1e-14\nt = 0..10", method, {
      shape,
    }).solve({ step: 1e-3 });
    expectNear(y[0] - 1, 1e-13, 3e-16);
  },
);

test("a symplectic method samples, finds events and adapts its step", () => {
  const { solve: run } = solverFor("x'' = -x; x(0) = 1; x'(0) = 0; t = 0..10\nevent x", "yoshida-6");
  for (const options of [{ step: 0.05 }, { rtol: 1e-10 }]) {
    const { events, samples } = run({ ...options, at: [1.234] });
    expectNear(
      [...events.map(({ t }) => t), samples[0].y[0]],
      [0.5 * Math.PI, 1.5 * Math.PI, 2.5 * Math.PI, Math.cos(1.234)],
      1e-8,
    );
  }
});

test.each([
  ["y' = -y; y(0) = 1", "verlet", /positions and momenta/],
  ["x' = x*y; y' = -y; x(0) = 1; y(0) = 1", "nystrom-4", /x'' = f/],
  ["x'' = -x'; x(0) = 1; x'(0) = 0", "nystrom-4", /depends on x' too/],
  ["y' = sin(stiff(y)); y(0) = 1", "ark4", /must be a term of a sum/],
  ["H = p^2\npositions: q, r\nmomenta: p", "verlet", /2 positions and 1 momentum/],
])("%j is refused for %s", (text, method, message) => expect(() => solverFor(text, method)).toThrow(message));

test("gbs reaches a tight tolerance on the Arenstorf orbit with fewer evaluations than Dormand-Prince", () => {
  const [gbs, dopri] = ["gbs", "dopri5"].map((method) =>
    solve(loadProblem("examples/arenstorf.ode"), { method, rtol: 1e-13, atol: 1e-13 }),
  );
  expect(gbs.referenceError).toBeLessThan(1e-7);
  expect(gbs.stats.evaluations).toBeLessThan(dopri.stats.evaluations / 2);
});

test("an IMEX step is implicit in the marked terms alone", () => {
  const [h, y0] = [0.5, 2];
  const step = (y0 + h * y0 ** 2) / (1 + 100 * h);
  expectNear(
    solverFor("y' = y^2 + stiff(-100*y); y(0) = 2; t = 0..0.5", "imex-euler").solve({ step: h }).y,
    [step],
    1e-15,
  );
  const [f, stiff] = [(t, y, dy) => (dy[0] = y[0] ** 2), (t, y, dy) => (dy[0] = -100 * y[0])];
  expectNear(compile("imex-euler").solve({ f, stiff, y0: [y0], span: [0, h], step: h }).y, [step], 1e-14);
  expectNear(
    solverFor("y' = 1 + stiff(-2*y); y(0) = 0; t = 0..1", "dopri5").solve({ rtol: 1e-10 }).y,
    [(1 - Math.exp(-2)) / 2],
    1e-9,
  );
});

test("φ functions are accurate near zero and far from it", () => {
  const { numerator, denominator } = phiPade(3, 7);
  const matrices = new PhiMatrices(1, {
    index: 3,
    numerator: numerator.map((x) => x.toNumber()),
    denominator: denominator.map((x) => x.toNumber()),
  });
  for (const z of [0, 1e-12, -1e-5, 0.9, -1, 5, -30, -1e6]) {
    matrices.compute(Float64Array.of(1), z);
    const series = (k) =>
      Array.from({ length: 60 }, (_, m) => m + k).reduceRight((sum, n) => 1 + (z * sum) / (n + 1), 0) / [1, 1, 2, 6][k];
    const closed = [Math.exp(z)];
    for (const k of [1, 2, 3]) closed.push((closed[k - 1] - [1, 1, 1 / 2][k - 1]) / z);
    for (const k of [1, 2, 3]) expectNear(matrices.phis[k][0] / (Math.abs(z) <= 5 ? series(k) : closed[k]), 1, 4e-15);
  }
});

test.each([16, 128])("an exponential method takes a linear heat equation on %i intervals in one step", (intervals) => {
  const problem = gridProblem(1, {
    equation: "u_t = u_xx",
    initial: "sin(pi*x) + x*(1 - x)*(x > 0.3)",
    span: [0, 0.02],
    intervals,
  });
  const reference = solveGrid(problem, { method: "radau5", rtol: 1e-12, atol: 1e-13 }).u;
  for (const method of ["exponential-euler", "exprb43"])
    expectNear(solveGrid(problem, { method, step: 0.02 }).u, reference, 1e-10);
});

test("a reaction-diffusion front by split, exponential and stabilised methods, with steps far past the explicit limit", () => {
  const problem = gridProblem(1, {
    equation: "u_t = u_xx + 20*u*(1 - u)",
    initial: "1 - x^2",
    boundary: { left: 1, right: "sin(t)" },
    span: [0, 0.5],
    intervals: 100,
  });
  const reference = solveGrid(problem, { method: "radau5", rtol: 1e-10 }).u;
  for (const method of ["ark4", "krogstad-4", "exprb43", "rkc"]) {
    for (const options of [{ rtol: 1e-6, atol: 1e-6 }, { step: 0.005 }]) {
      const { u, stats } = solveGrid(problem, { method, ...options });
      expectNear(u, reference, 1e-4);
      expect(stats.steps, method).toBeLessThan(400);
    }
  }
  expect(solveGrid(problem, { method: "ark4", step: 0.005 }).stats.factorizations).toBe(1);
});

test("the longest stable step of a Chebyshev method on a grid, and Verlet's method on a wave", () => {
  const heat = gridProblem(1, { equation: "u_t = u_xx", initial: "x", span: [0, 1] });
  expectNear(analyzeOnGrid("rkc:100,order=1,damping=0", heat).maxStableStep, (2 * 100 ** 2) / (4 * 16 ** 2), 1e-8);
  const wave = gridProblem(1, {
    equation: "u_tt = u_xx",
    initial: { u: "sin(pi*x)", u_t: 0 },
    exact: "sin(pi*x)*cos(pi*t)",
    span: [0, 0.75],
  });
  // At a Courant number of 1 the scheme makes no error in u.
  expectNear(solveGrid(wave, { method: "verlet", step: 1 / 16 }).u[8], Math.cos(0.75 * Math.PI), 1e-14);
});

test("leapfrog is Störmer-Verlet wherever it is run or built upon", () => {
  expect(check("extrapolate:leapfrog").order).toBe(4);
  expect(check("triple-jump:4,base=leapfrog").order).toBe(4);
});

test("a stiff term that is zero leaves the rest explicit", () => {
  expect(solverFor("x' = stiff(0*x) + cos(t); x(0) = 0; t = 0..1", "imex-euler").solve({ step: 1 }).y[0]).toBe(1);
});

test("a Hamiltonian may name its arguments", () => {
  const { y } = solverFor(
    "H(q, p) = p^2/2 + q^2/2\npositions: q\nmomenta: p\nq(0) = 1; p(0) = 0; t = 0..1",
    "gauss:4",
  ).solve({ step: 0.1 });
  expectNear(y, [Math.cos(1), -Math.sin(1)], 1e-12);
});

test("exponential methods take very stiff systems that are too large to be dense from the start", () => {
  const [n, rate] = [40, 1e8];
  const neighbour = (i) => (i < 1 || i > n ? "0" : `u${i}`);
  const lines = Array.from(
    { length: n },
    (_, k) =>
      `u${k + 1}' = stiff(${rate}*(${neighbour(k)} - 2*u${k + 1} + ${neighbour(k + 2)})) + ${rate}; u${k + 1}(0) = 0`,
  );
  const { y } = solverFor(`${lines.join("\n")}\nt = 0..1`, "etd-rk4").solve({ step: 0.1 });
  expectNear(
    y,
    lines.map((_, k) => ((k + 1) * (n - k)) / 2),
    1e-8,
  );
});

test("rkc gives up where its most stages would hold it for hours", () => {
  expect(solve("examples/robertson.ode", { method: "rkc" }).reason).toContain("implicit method");
});
