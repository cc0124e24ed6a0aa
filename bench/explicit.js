import { loadProblem } from "../dist/library/index.js";
import { bestTime, printTable, reportTarget, tolerances } from "./measure.js";
import { cvodePeer, nativePeer } from "./native.js";
import { npmPeers, rightHandSides } from "./peers/npm.js";
import { emittedSolver, inProcess, reportEvaluations, workAtError, workRow } from "./work.js";

const LORENZ_STEPS = 1e6;
const TARGET_ERRORS = { arenstorf: 1e-6, pleiades: 1e-8 };
const METHODS = ["dormand-prince-5", "tsitouras-5", "verner-7-efficient", "prince-dormand-8", "adams"];

async function fixedSteps(odeint) {
  const step = 10 / LORENZ_STEPS;
  const fused = await emittedSolver("rk4", { problem: "examples/lorenz.ode" });
  const ours = bestTime(() => fused.solve({ step }), 1500);
  const theirs = odeint?.("lorenz", LORENZ_STEPS, 1500);
  const rows = [["methodsmith rk4", ours.toFixed(1)], ...(theirs ? [["odeint rk4", theirs.ms.toFixed(1)]] : [])];
  printTable(`Lorenz, ${LORENZ_STEPS} fixed steps`, [["solver", "ms"], ...rows]);
  if (!theirs) return;
  const apart = Math.max(...fused.solve({ step }).y.map((value, i) => Math.abs(value - theirs.y[i])));
  console.log(`  the results differ by ${apart.toExponential(1)}`);
  reportTarget(`at most 1.2 times odeint (${(ours / theirs.ms).toFixed(2)})`, ours <= 1.2 * theirs.ms);
}

async function adaptive(name, odeint, cvode) {
  const problem = loadProblem(`examples/${name}.ode`);
  const errorOf = (y) => Math.max(...problem.variables.map(({ reference }, i) => Math.abs(y[i] - reference)));
  const ours = (module, options) =>
    inProcess((tolerance) => {
      const { y, stats } = module.solve({ ...options, rtol: tolerance, atol: tolerance });
      return { y, evaluations: stats.evaluations };
    });

  const solvers = [];
  for (const method of METHODS)
    solvers.push({ label: `methodsmith ${method}`, run: ours(await emittedSolver(method, { problem })) });
  const { solve, createStepper } = await emittedSolver("rk4", { problem });
  const given = { f: rightHandSides[name], y0: [...createStepper().y], end: solve({ step: 100 }).t };
  const general = ours(await emittedSolver(METHODS[0]), { f: given.f, y0: given.y0, span: [0, given.end] });
  solvers.push(
    { label: `methodsmith ${METHODS[0]}, given a function`, run: general },
    { label: "odeint dopri5", run: odeint?.bind(null, name) },
    { label: "CVODE Adams", run: cvode && ((tolerance, budget) => cvode(name, tolerance, tolerance, budget)) },
  );
  for (const [peer, adapt] of Object.entries(npmPeers)) {
    const module = await import(peer).catch(() => console.log(`\nskipping ${peer}: it is not installed`));
    const run = module && inProcess((tolerance) => ({ y: adapt(module)(given, tolerance) }));
    solvers.push({ label: `npm ${peer}`, run, isSlow: peer === "mathjs" });
  }

  const works = workAtError(solvers, tolerances(5, 14), errorOf, TARGET_ERRORS[name]);
  const [boost, adams] = ["odeint dopri5", "CVODE Adams"].map((label) => works.get(label));
  printTable(`${name}, at an achieved error of ${TARGET_ERRORS[name].toExponential()}`, [
    ["solver", "ms", "evaluations", "times odeint"],
    ...[...works].map(([label, work]) => workRow(label, work, boost?.ms)),
  ]);
  if (boost) reportTarget("Dormand-Prince at most 1.5 times odeint", works.get(solvers[0].label).ms <= 1.5 * boost.ms);
  if (adams) reportEvaluations("adams", works.get("methodsmith adams"), adams);
  const least = (maker) =>
    Math.min(...[...works].map(([label, { ms }]) => (label.startsWith(maker) && ms) || Infinity));
  reportTarget("ahead of every npm peer", least("methodsmith") < least("npm"));
}

export default async function () {
  const odeint = nativePeer("odeint", "libboost-dev");
  await fixedSteps(odeint);
  await adaptive("arenstorf", odeint);
  await adaptive("pleiades", odeint, cvodePeer());
}
