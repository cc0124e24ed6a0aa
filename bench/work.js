// Work against precision. Each solver is timed over a range of tolerances, and compared at equal achieved error.
import { pathToFileURL } from "node:url";
import { emit, writeEmitted } from "../dist/library/index.js";
import { bestTime, costAtError, nearTo, reportTarget } from "./measure.js";
import { OUT } from "./native.js";

let emitted = 0;

/** Writes the module and imports it, as a user would. Each has a runtime to itself, as in a program of its own. */
export async function emittedSolver(method, options) {
  const fileName = `solver-${emitted++}.mjs`;
  writeEmitted(OUT, emit(method, { ...options, fileName, standalone: true }));
  return import(pathToFileURL(`${OUT}/${fileName}`));
}

/** A solver in this process, in the form that native peers have: (tolerance, budget) to { y, evaluations, ms }. */
export const inProcess = (solve) => (tolerance, budget) => ({
  ...solve(tolerance),
  ms: budget > 0 ? bestTime(() => solve(tolerance), budget) : undefined,
});

/** A shared machine slows down for seconds at a time, so all solvers are timed in turn, and then again. */
const ROUNDS = 4;

/** By label: the time and the evaluations that each solver needs for an error of `target`. One that `isSlow` gets less. */
export function workAtError(solvers, tolerances, errorOf, target) {
  const trials = solvers
    .filter(({ run }) => run)
    .map(({ label, run, isSlow }) => {
      const runs = [];
      for (const tolerance of tolerances.filter((_, k) => !isSlow || k % 2 === 0)) {
        const { y, evaluations } = run(tolerance, 0);
        runs.push({ tolerance, evaluations, error: errorOf(y), ms: Infinity });
        if (runs.at(-1).error < target / 100) break;
      }
      run(runs.at(-1).tolerance, 500); // Lets the optimiser finish before anything counts.
      return { label, run, isSlow, runs };
    });
  for (let round = 0; round < ROUNDS; round++) {
    for (const { run, runs } of trials.filter(({ isSlow }) => !isSlow || round === 0)) {
      for (const trial of nearTo(target, runs)) trial.ms = Math.min(trial.ms, run(trial.tolerance, 20).ms);
    }
  }
  const cost = (runs, key) => runs[0][key] && costAtError(runs, target, (trial) => trial[key]);
  return new Map(
    trials.map(({ label, runs }) => [label, { ms: cost(runs, "ms"), evaluations: cost(runs, "evaluations") }]),
  );
}

export function workRow(name, { ms, evaluations }, baseline) {
  if (ms === undefined) return [name, "not reached"];
  return [
    name,
    ms.toPrecision(3),
    evaluations ? Math.round(evaluations) : "",
    baseline ? (ms / baseline).toFixed(2) : "",
  ];
}

export function reportEvaluations(name, ours, cvode) {
  const ratio = ours.evaluations / cvode.evaluations;
  reportTarget(`${name} at most 1.3 times CVODE's evaluations (${ratio.toFixed(2)})`, ratio <= 1.3);
}
