import { mkdirSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { emit, parseProblem, writeEmitted } from "../dist/library/index.js";
import { bestTime, costAtError, printTable, reportTarget, tolerances } from "./measure.js";
import { nativePeer, OUT } from "./native.js";

const COUNT = 4096;
const LORENZ =
  "sigma = 10; rho = 28; beta = 8/3\nx' = sigma*(y - x); y' = x*(rho - z) - y; z' = x*y - beta*z\nx(0) = 1; y(0) = 1; z(0) = 1\nt = 0..5";
const PENDULUM = "g = 9.81\nq'' = -g*sin(q)\nq(0) = 2; q'(0) = 0\nt = 0..10";
const VAN_DER_POL = "mu = 1000\nx' = v; v' = mu*(1 - x^2)*v - x\nx(0) = 2; v(0) = 0\nt = 0..2000";
const TARGET_ERROR = 1e-4;

const spread = (low, high, count = COUNT) =>
  Float64Array.from({ length: count }, (_, k) => low + ((high - low) * k) / count);

let modules = 0;
async function emitted(method, text) {
  const fileName = `ensemble-${++modules}.mjs`;
  mkdirSync(OUT, { recursive: true });
  writeEmitted(OUT, emit(method, { problem: parseProblem(text), ensemble: true, standalone: true, fileName }));
  return import(pathToFileURL(resolve(OUT, fileName)));
}

/** The first call of a fresh module, which compiles its WebAssembly, and the best of the later ones. */
function times(action) {
  const start = performance.now();
  action();
  return { first: performance.now() - start, warm: bestTime(action, 1000) };
}

const row = (label, { first, warm }, other) => [
  label,
  first.toFixed(1),
  warm.toFixed(1),
  other?.toFixed(1),
  other && (other / warm).toFixed(2),
];

async function besideOdeint(odeint) {
  const options = { count: COUNT, parameters: { rho: spread(20, 40) } };
  const [rk4, dopri5] = [await emitted("rk4", LORENZ), await emitted("dopri5", LORENZ)];
  const fixed = times(() => rk4.solveEnsemble({ ...options, step: 5 / 1000 }));
  const theirFixed = odeint?.("rk4", COUNT, 1000, 1000).ms;

  const reference = (await emitted("verner-9-efficient", LORENZ)).solveEnsemble({
    ...options,
    rtol: 1e-14,
    atol: 1e-14,
  }).y;
  const errorOf = (y) =>
    Math.sqrt(reference.reduce((sum, value, i) => sum + (value - y[i]) ** 2, 0) / reference.length);
  const ours = (tolerance) => dopri5.solveEnsemble({ ...options, rtol: tolerance, atol: tolerance });
  const { first } = times(() => ours(1e-8));
  const atError = (run) =>
    costAtError(
      tolerances(7, 10).map((tolerance) => ({ tolerance, ...run(tolerance) })),
      TARGET_ERROR,
      ({ ms }) => ms,
    );
  const warm = atError((tolerance) => ({
    ms: bestTime(() => ours(tolerance), 150),
    error: errorOf(ours(tolerance).y),
  }));
  const theirs =
    odeint &&
    atError((tolerance) => {
      const { ms, y } = odeint("dopri5", COUNT, tolerance, 150);
      return { ms, error: errorOf(y) };
    });
  printTable(`${COUNT} Lorenz systems on one thread`, [
    ["", "first ms", "warm ms", "odeint ms", "times as fast"],
    row("rk4, 1000 steps", fixed, theirFixed),
    row(`dopri5, error ${TARGET_ERROR.toExponential()} (first call: tolerance 1e-8)`, { first, warm }, theirs),
  ]);
  if (!odeint) return;
  reportTarget("RK4 at least 3 times as fast", theirFixed >= 3 * fixed.warm);
  reportTarget("Dormand-Prince at least twice as fast", theirs >= 2 * warm);
}

async function besideOwnLoop() {
  const rows = [];
  for (const [label, method, text, name, values] of [
    ["pendulum, tsit5", "tsit5", PENDULUM, "g", spread(5, 15)],
    ["Van der Pol, rodas-5p", "rodas-5p", VAN_DER_POL, "mu", spread(500, 1500)],
    ["Van der Pol, auto", "auto", VAN_DER_POL, "mu", spread(500, 1500)],
    ["Lorenz, auto", "auto", LORENZ, "rho", spread(20, 40)],
  ]) {
    const { solve, solveEnsemble } = await emitted(method, text);
    const lanes = times(() => solveEnsemble({ count: COUNT, parameters: { [name]: values }, rtol: 1e-8 }));
    rows.push(
      row(
        label,
        lanes,
        bestTime(() => values.forEach((value) => solve({ parameters: { [name]: value }, rtol: 1e-8 })), 1000),
      ),
    );
  }
  printTable(`${COUNT} members at rtol 1e-8, beside a loop over solve`, [
    ["", "first ms", "warm ms", "loop ms", "times as fast"],
    ...rows,
  ]);
  reportTarget(
    "at least twice as fast for the pendulum and for Van der Pol",
    rows.slice(0, 2).every((own) => own[4] >= 2),
  );
}

async function onThreads() {
  const { solveEnsemble, solveEnsembleAsync } = await emitted("dopri5", LORENZ);
  const rows = [];
  for (const count of [COUNT, 16 * COUNT]) {
    const options = { count, parameters: { rho: spread(20, 40, count) }, rtol: 1e-8, atol: 1e-8 };
    const all = [];
    for (let round = 0; round < 12; round++) {
      const start = performance.now();
      await solveEnsembleAsync({ ...options, threads: 2 });
      all.push(performance.now() - start);
    }
    rows.push(
      row(
        `${count} members`,
        { first: all[0], warm: Math.min(...all) },
        bestTime(() => solveEnsemble(options), 1000),
      ),
    );
  }
  printTable("dopri5 on two threads", [["", "first ms", "warm ms", "one thread ms", "times as fast"], ...rows]);
  reportTarget(`at least 1.7 times as fast for ${COUNT} members`, rows[0][4] >= 1.7);

  const million = { count: 1e6, parameters: { rho: spread(20, 40, 1e6) }, span: [0, 0.5] };
  globalThis.gc?.();
  const before = process.memoryUsage().rss;
  let peak = 0;
  const { t, y } = solveEnsemble({ ...million, onProgress: () => (peak = Math.max(peak, process.memoryUsage().rss)) });
  console.log(
    `\nA million members: results of ${(t.byteLength + y.byteLength) / 1e6} MB, and the process grew by ${((peak - before) / 1e6).toFixed(0)} MB`,
  );
}

export default async function () {
  await besideOdeint(nativePeer("ensemble", "libboost-dev", ["-march=native"]));
  await besideOwnLoop();
  await onThreads();
}
