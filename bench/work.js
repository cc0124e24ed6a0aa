// Work against precision. Each solver is timed over a range of tolerances, and compared at equal achieved error.
import { pathToFileURL } from "node:url";
import { emit, writeEmitted } from "../dist/library/index.js";
import { bestTime, costAtError, reportTarget } from "./measure.js";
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

/** The time and the evaluations that `run` needs for an error of `target`. */
export function workAtError(run, tolerances, errorOf, target) {
  const runs = [];
  for (const tolerance of tolerances) {
    const { y, evaluations } = run(tolerance, 0);
    runs.push({ tolerance, evaluations, error: errorOf(y) });
    if (runs.at(-1).error < target / 100) break;
  }
  run(runs.at(-1).tolerance, 1200); // Lets the optimiser finish before anything counts.
  return {
    ms: costAtError(runs, target, ({ tolerance }) => run(tolerance, 60).ms),
    evaluations: runs[0].evaluations && costAtError(runs, target, ({ evaluations }) => evaluations),
  };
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
