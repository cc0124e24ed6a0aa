import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { expect, test } from "vitest";
import { emit, readProblem, writeEmitted } from "../../src/index.js";
import { browserTest } from "../support/browser.js";
import { expectNear, scratch, solverFor } from "../support/helpers.js";

const SPRING = "k = 4\nx'' = -k*x\nx(0) = 1; x'(0) = 0\nt = 0..1";
/** Its solution is cos t + exp(−λt), however stiff it is. */
const RELAXING = "lambda = 1\ny' = -lambda*(y - cos(t)) - sin(t)\ny(0) = 2\nt = 0..3";
const ensembleFor = (text, method) => solverFor(text, method, { ensemble: true });
const ramp = (count, low, high) => Array.from({ length: count }, (_, k) => low + ((high - low) * k) / (count - 1));
const springAt = (k, t) => [Math.cos(Math.sqrt(k) * t), -Math.sqrt(k) * Math.sin(Math.sqrt(k) * t)];

test.each([
  ["tsit5", true],
  ["rk4", true],
  ["vern7", true],
  ["rodas-4", true],
  ["auto", true],
  ["gauss:3", false],
  ["adams", false],
])("%s solves each member, with adaptive and with fixed steps", (method, hasLanes) => {
  const { solveEnsemble } = ensembleFor(SPRING, method);
  const [k, at] = [ramp(13, 0.5, 9), [1, 0.3337, 0, 0.3337]];
  for (const steps of [{ rtol: 1e-10 }, ...(method === "adams" ? [] : [{ step: 0.003 }])]) {
    const { status, t, y, samples, stats } = solveEnsemble({ count: 13, parameters: { k }, at, ...steps });
    expect([status, stats.inLanes, [...new Set(t)]]).toEqual(["ok", hasLanes ? 13 : 0, [1]]);
    expectNear(
      y,
      k.flatMap((own) => springAt(own, 1)),
      1e-7,
    );
    expectNear(
      samples,
      k.flatMap((own) => at.flatMap((time) => springAt(own, time))),
      1e-7,
    );
  }
});

test("first states and spans may be given, or follow from each member's parameters", () => {
  const { solveEnsemble } = ensembleFor("a = 1; b = 2*a\ny' = -y\ny(0) = b\nt = 0..a");
  const a = [1, -2, 0, 0.5];
  const own = solveEnsemble({ count: 4, parameters: { a }, rtol: 1e-11 });
  expectNear(own.t, a, 0);
  expectNear(
    own.y,
    a.map((end) => 2 * end * Math.exp(-end)),
    1e-8,
  );
  expectNear(
    solveEnsemble({ count: 3, y0: [1, 2, 3], span: [1, 0], rtol: 1e-11 }).y,
    [1, 2, 3].map((y) => y * Math.E),
    1e-9,
  );
  expect(solveEnsemble({ count: 4, parameters: { a }, at: [0.75] }).failed).toEqual([1, 2, 3]);
  expect(solveEnsemble({ count: 0 }).y).toHaveLength(0);
});

test("auto hands stiff members to the stiff method, and only those", () => {
  const lambda = [1, 1e7, 3, 1e5, 1e9];
  const { solveEnsemble } = ensembleFor(RELAXING, "auto");
  const { y, stats } = solveEnsemble({ count: 5, parameters: { lambda }, rtol: 1e-8 });
  expectNear(
    y,
    lambda.map((rate) => Math.cos(3) + Math.exp(-3 * rate)),
    1e-7,
  );
  expect(stats.inLanes).toBe(5);
  expect(stats.steps).toBeLessThan(3000);
  expect(solveEnsemble({ count: 2, parameters: { lambda: [1, 3] } }).stats.jacobians).toBe(0);
});

test.each(["tsit5", "rodas-5p", "auto"])("with %s, a member has the same bits among any neighbours", (method) => {
  const { solveEnsemble } = ensembleFor(
    "a = 1\nx'' = a*(1 - x^2)*x' - sin(x) + sqrt(a)\nx(0) = 2; x'(0) = 0\nt = 0..4",
    method,
  );
  const solved = (a) => solveEnsemble({ count: a.length, parameters: { a }, at: [1.5] });
  fc.assert(
    fc.property(fc.array(fc.constantFrom(0.1, 2, 30, 700, -1), { minLength: 1, maxLength: 15 }), (a) => {
      const [together, alone] = [solved(a), a.map((own) => solved([own]))];
      for (const key of ["t", "y", "samples"])
        expect([...together[key]]).toEqual(alone.flatMap((own) => [...own[key]]));
    }),
    { numRuns: 15 },
  );
});

test.each([{}, { step: 0.001 }])("a member that blows up fails alone, with a reason (%o)", (steps) => {
  const { status, failed, reasons, t, y, samples } = ensembleFor("y' = y^2; y(0) = 1; t = 0..1").solveEnsemble({
    count: 3,
    y0: [0.5, 2, -1],
    at: [0.75],
    ...steps,
  });
  expect([status, failed, reasons.length, samples[1]]).toEqual(["failed", [1], 1, NaN]);
  expectNear(t, [1, 0.5, 1], 0.01);
  expectNear([y[0], y[2]], [1, -0.5], 1e-5);
});

test("events and switches run member by member", () => {
  const fall = ensembleFor("g = 1\nh'' = -g\nh(0) = 2; h'(0) = 0\nt = 0..3\nevent h, terminal").solveEnsemble({
    count: 3,
    parameters: { g: [1, 4, 0.1] },
  });
  expect([fall.status, fall.stopped]).toEqual(["ok", [0, 1]]);
  expectNear(fall.t, [2, 1, 3], 1e-9);
  const pulse = ensembleFor("w = 1\ny' = 5 < t and t < 5 + w ? 1 : 0\ny(0) = 0\nt = 0..100");
  expectNear(pulse.solveEnsemble({ count: 2, parameters: { w: [0.001, 0.01] } }).y, [0.001, 0.01], 1e-12);
});

test.each([
  [{}, /count must be/],
  [{ count: 2, parameters: { k: [1] } }, /k must be one number, or one for each of 2 members/],
  [{ count: 2, parameters: { k: [1, NaN] } }, /k\[1\] must be a finite number/],
  [{ count: 2, parameters: { m: [1, 2] } }, /\bm\b/],
  [{ count: 2, y0: [1, 2, 3] }, /y0 must be one state of 2 values/],
  [{ count: 2, at: [7] }, /span/],
  [{ count: 2, rtoll: 1 }, /rtoll/],
  [{ count: 2 ** 31 }, /limit/],
])("%o is refused", (options, message) => {
  expect(() => ensembleFor(SPRING).solveEnsemble(options)).toThrow(message);
});

test("threads give the same bits, report progress, and stop when asked", async () => {
  const { solveEnsemble, solveEnsembleAsync } = ensembleFor(RELAXING, "auto");
  const options = { count: 500, parameters: { lambda: ramp(500, -400, 4000) }, at: [1] };
  const expected = solveEnsemble(options);
  expect(expected.failed.length).toBeGreaterThan(0);
  for (const threads of [1, 3]) {
    const reports = [];
    expect(await solveEnsembleAsync({ ...options, threads, onProgress: (done) => reports.push(done) })).toEqual(
      expected,
    );
    expect(reports.length).toBeGreaterThan(1);
    expect(reports).toEqual([...reports.slice(0, -1).toSorted((a, b) => a - b), 500]);
  }
  for (const run of [solveEnsemble, solveEnsembleAsync]) {
    const controller = new AbortController();
    const stopped = { count: 1e6, signal: controller.signal, onProgress: () => controller.abort(new Error("enough")) };
    await expect(async () => run(stopped)).rejects.toThrow("enough");
  }
});

const files = (options) =>
  emit("tsit5", { problem: readProblem({ text: SPRING }), ensemble: true, fileName: "k.mjs", ...options });

test.each([
  ["", 3],
  ["delete globalThis.WebAssembly;", 0],
])("a written module runs, and lets Node end (%s)", (prelude, inLanes) => {
  const path = scratch();
  writeEmitted(path(), files());
  const script = `${prelude} const { solveEnsemble, solveEnsembleAsync } = await import("${pathToFileURL(path("k.mjs"))}");
    const options = { count: 3, parameters: { k: [1, 4, 9] }, rtol: 1e-10 };
    console.log(JSON.stringify([solveEnsemble(options).stats.inLanes, ...(await solveEnsembleAsync(options)).y]))`;
  const printed = JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", script]));
  expectNear(printed, [inLanes, ...[1, 4, 9].flatMap((k) => springAt(k, 1))], 1e-8);
});

browserTest("in a browser, threads need no shared memory, and give the same bits", async ({ page, complaints }) => {
  let workers = 0;
  page.on("worker", () => workers++);
  const [{ text }] = files({ standalone: true });
  const result = await page.evaluate(`(async () => {
    const { solveEnsemble, solveEnsembleAsync } = await import(URL.createObjectURL(new Blob([${JSON.stringify(text)}], { type: "text/javascript" })));
    const options = { count: 400, parameters: { k: Array.from({ length: 400 }, (_, k) => k / 100) }, rtol: 1e-10 };
    let done = 0;
    const { y, stats } = await solveEnsembleAsync({ ...options, threads: 2, onProgress: (own) => (done = own) });
    const controller = new AbortController();
    const stopped = await solveEnsembleAsync({ count: 1e6, threads: 2, signal: controller.signal, onProgress: () => controller.abort() }).catch((error) => error.name);
    const isSame = solveEnsemble(options).y.every((value, i) => value === y[i]);
    return { isSame, done, stopped, inLanes: stats.inLanes, x: y[200], shared: typeof SharedArrayBuffer };
  })()`);
  expect(result).toMatchObject({ isSame: true, done: 400, stopped: "AbortError", inLanes: 400, shared: "undefined" });
  expectNear(result.x, Math.cos(1), 1e-9);
  expect([workers, complaints]).toEqual([2, []]);
});

test("inputs that change while threads work on them are noticed", async () => {
  const k = new Float64Array(5000).fill(1);
  const running = ensembleFor(SPRING).solveEnsembleAsync({ count: 5000, parameters: { k }, threads: 1 });
  k.fill(2);
  await expect(running).rejects.toThrow(/changed while the ensemble ran/);
});
