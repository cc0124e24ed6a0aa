import { loadProblem, parseProblem } from "../dist/library/index.js";
import { bestTime, printTable, reportTarget, tolerances } from "./measure.js";
import { cvodePeer, nativePeer, pythonPeer } from "./native.js";
import { emittedSolver, inProcess, reportEvaluations, workAtError, workRow } from "./work.js";

const TARGET_ERROR = 1e-6;
/** atol over rtol, so that the smallest component of each solution is resolved. */
const ATOL_SHARES = { robertson: 1e-8, vanderpol: 1e-3, hires: 1e-4 };
const METHODS = ["auto", "rodas-5p", "rodas-4", "radau-iia:3", "bdf"];

async function compare(name, peers) {
  const problem = loadProblem(`examples/${name}.ode`);
  const errorOf = (y) => Math.max(...problem.variables.map(({ reference }, i) => Math.abs(y[i] / reference - 1)));
  const share = ATOL_SHARES[name];

  const solvers = [];
  for (const method of METHODS) {
    const { solve } = await emittedSolver(method, { problem });
    const run = inProcess((rtol) => {
      const { y, stats } = solve({ rtol, atol: rtol * share });
      return { y, evaluations: stats.evaluations };
    });
    solvers.push({ label: `methodsmith ${method}`, run });
  }
  for (const peer of peers)
    solvers.push({ ...peer, run: peer.run && ((rtol, budget) => peer.run(name, rtol, rtol * share, budget)) });
  const works = workAtError(solvers, tolerances(4, 12), errorOf, TARGET_ERROR);
  const boost = works.get("odeint rosenbrock4")?.ms;
  printTable(`${name}, at an achieved relative error of ${TARGET_ERROR.toExponential()}`, [
    ["solver", "ms", "evaluations", "times odeint"],
    ...[...works].map(([label, work]) => workRow(label, work, boost)),
  ]);
  const gain = boost / works.get("methodsmith auto").ms;
  if (boost) reportTarget(`auto at least 2.5 times as fast as odeint (${gain.toFixed(1)})`, gain >= 2.5);
  const [bdf, cvode] = ["methodsmith bdf", "CVODE BDF"].map((label) => works.get(label));
  if (!cvode) return;
  reportEvaluations("bdf", bdf, cvode);
  reportTarget(`bdf at least 5 times as fast as CVODE (${(cvode.ms / bdf.ms).toFixed(1)})`, cvode.ms >= 5 * bdf.ms);
}

/** Hairer and Wanner's problem (Solving ODEs II, IV.1), with all u before all v, so that the band has to be found. */
function brusselator(size) {
  const points = Array.from({ length: size / 2 }, (_, k) => k + 1);
  const diffusion = (name, i, edge) =>
    `rate*(${i > 1 ? name + (i - 1) : edge} - 2*${name}${i} + ${i < points.length ? name + (i + 1) : edge})`;
  return parseProblem(
    [
      `rate = ${(points.length + 1) ** 2}/50`,
      ...points.map((i) => `u${i}' = 1 + u${i}^2*v${i} - 4*u${i} + ${diffusion("u", i, 1)}`),
      ...points.map((i) => `v${i}' = 3*u${i} - u${i}^2*v${i} + ${diffusion("v", i, 3)}`),
      ...points.map((i) => `u${i}(0) = 1 + sin(2*pi*${i}/${points.length + 1}); v${i}(0) = 3`),
      "t = 0..10",
    ].join("\n"),
  );
}

/** The arrays that a solver holds once it has run. */
function kilobytesHeld(module, options) {
  const inUse = () => (globalThis.gc(), globalThis.gc(), process.memoryUsage().arrayBuffers);
  const before = inUse();
  const stepper = module.createStepper(options);
  stepper.advanceTo(1);
  const held = inUse() - before;
  return stepper.t > 0 ? held / 1000 : NaN;
}

async function growth(method) {
  const options = { rtol: 1e-6, atol: 1e-6 };
  const rows = [];
  for (const size of [200, 2000]) {
    const module = await emittedSolver(method, { problem: brusselator(size) });
    // V8 takes several seconds to optimise the long Jacobian.
    const ms = bestTime(() => module.solve(options), 10000);
    rows.push({ size, ms, steps: module.solve(options).stats.steps, memory: kilobytesHeld(module, options) });
  }
  printTable(`Brusselator, ${method}`, [
    ["equations", "ms", "steps", "kB"],
    ...rows.map(({ size, ms, steps, memory }) => [size, ms.toPrecision(3), steps, Math.round(memory)]),
  ]);
  const [time, memory] = ["ms", "memory"].map((key) => rows[1][key] / rows[0][key]);
  reportTarget(`about linear (time ×${time.toFixed(1)}, memory ×${memory.toFixed(1)})`, time <= 15 && memory <= 15);
}

export default async function () {
  const scipy = pythonPeer("scipy_stiff", "scipy");
  const peers = [
    { label: "odeint rosenbrock4", run: nativePeer("rosenbrock4", "libboost-dev") },
    { label: "CVODE BDF", run: cvodePeer() },
    ...["LSODA", "Radau"].map((method) => ({ label: `SciPy ${method}`, run: scipy?.bind(null, method), isSlow: true })),
  ];
  for (const name of Object.keys(ATOL_SHARES)) await compare(name, peers);
  for (const method of ["rodas-5p", "radau-iia:3"]) await growth(method);
}
