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
  const measure = (run) => workAtError(run, tolerances(5, 14), errorOf, TARGET_ERRORS[name]);
  const ours = (module, options) =>
    inProcess((tolerance) => {
      const { y, stats } = module.solve({ ...options, rtol: tolerance, atol: tolerance });
      return { y, evaluations: stats.evaluations };
    });

  const own = new Map();
  for (const method of METHODS) own.set(method, measure(ours(await emittedSolver(method, { problem }))));
  const { solve, createStepper } = await emittedSolver("rk4", { problem });
  const given = { f: rightHandSides[name], y0: [...createStepper().y], end: solve({ step: 100 }).t };
  const general = ours(await emittedSolver(METHODS[0]), { f: given.f, y0: given.y0, span: [0, given.end] });
  own.set(`${METHODS[0]}, given a function`, measure(general));

  const peers = new Map();
  for (const [peer, adapt] of Object.entries(npmPeers)) {
    const module = await import(peer).catch(() => console.log(`\nskipping ${peer}: it is not installed`));
    if (module) peers.set(peer, measure(inProcess((tolerance) => ({ y: adapt(module)(given, tolerance) }))));
  }
  const boost = odeint && measure((tolerance, budget) => odeint(name, tolerance, budget));

  const adams = cvode && measure((tolerance, budget) => cvode(name, tolerance, tolerance, budget));

  printTable(`${name}, at an achieved error of ${TARGET_ERRORS[name].toExponential()}`, [
    ["solver", "ms", "evaluations", "times odeint"],
    ...[...own].map(([method, work]) => workRow(`methodsmith ${method}`, work, boost?.ms)),
    ...(boost ? [workRow("odeint dopri5", boost, boost.ms)] : []),
    ...(adams ? [workRow("CVODE Adams", adams, boost?.ms)] : []),
    ...[...peers].map(([peer, work]) => workRow(`npm ${peer}`, work, boost?.ms)),
  ]);
  if (boost) reportTarget("Dormand-Prince at most 1.5 times odeint", own.get(METHODS[0]).ms <= 1.5 * boost.ms);
  if (adams) reportEvaluations("adams", own.get("adams"), adams);
  const least = (works) => Math.min(...[...works.values()].map(({ ms = Infinity }) => ms));
  reportTarget("ahead of every npm peer", least(own) < least(peers));
}

export default async function () {
  const odeint = nativePeer("odeint", "libboost-dev");
  await fixedSteps(odeint);
  await adaptive("arenstorf", odeint);
  await adaptive("pleiades", odeint, cvodePeer());
}
