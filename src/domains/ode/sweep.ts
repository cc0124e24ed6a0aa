// One problem, solved for every combination of some values, as an ensemble.
import { moduleSource } from "../../backends/typescript/module-files.js";
import { AUTO } from "../../catalog/load.js";
import { tabulate } from "../../common/arrays.js";
import { checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import type { Progress } from "../../common/progress.js";
import { count } from "../../common/words.js";
import type { Problem } from "../../formats/load-problem.js";
import { refuseUnlessSettable, withInitialParameters, withSettings, withValues } from "../../problems/settings.js";
import type { EnsembleStats } from "../../runtime/ensemble/types.js";
import type { Status } from "../../runtime/ode/types.js";
import { type EnsembleIntegrator, loadModule } from "../../verify/load.js";
import { integratorParts } from "./integrator-parts.js";
import { integratorModule } from "./module.js";
import { asInputErrors, missingSpan, type NamedSample, type SolveOptions } from "./solve.js";

export interface SweepOptions extends SolveOptions {
  /** The values to try for each parameter or initial value. The last name varies fastest. */
  readonly sweep: Readonly<Record<string, ArrayLike<number>>>;
  readonly onProgress?: Progress;
}

export interface SweepRun extends NamedSample {
  /** The values that were swept. */
  readonly parameters: Readonly<Record<string, number>>;
  readonly status: Status;
  readonly reason?: string;
  /** Present with `at`. It has only the times that the run reached. */
  readonly samples?: readonly NamedSample[];
}

export interface SweepResult {
  /** `ok` if no run failed. */
  readonly status: "ok" | "failed";
  readonly reason?: string;
  readonly runs: readonly SweepRun[];
  readonly stats: EnsembleStats;
}

/** For each name, its value in every run. */
function columnsOf(problem: Problem, { sweep, set = {}, at = [] }: SweepOptions): [string, Float64Array][] {
  const lists = Object.entries(sweep);
  if (lists.length === 0) throw new InputError("a sweep needs a name and its values");
  for (const [name, values] of lists) {
    if (Object.hasOwn(set, name)) throw new InputError(`${name} is both set and swept`);
    if (!(values?.length > 0 && Array.from(values).every(Number.isFinite)))
      throw new InputError(`the values of ${name} must be a list of finite numbers`);
    refuseUnlessSettable(problem, name);
  }
  const runs = lists.reduce((product, [, { length }]) => product * length, 1);
  checkWhole("the number of runs", runs, limits.sweptRuns);
  checkWhole("the number of states in the result", runs * (at.length + 1), limits.sweptStates);
  checkWhole(
    "the number of values in the result",
    runs * (at.length + 1) * problem.variables.length,
    limits.sweptValues,
  );
  let period = runs;
  return lists.map(([name, values]) => {
    const repeats = (period /= values.length);
    return [name, new Float64Array(runs).map((_, run) => values[Math.floor(run / repeats) % values.length])];
  });
}

export function solveSweep(given: Problem, options: SweepOptions): SweepResult {
  const { method = AUTO, set, force, sweep, onProgress, ...run } = options;
  const columns = columnsOf(given, options);
  const { problem, parameterOf } = withInitialParameters(withValues(given, set), Object.keys(sweep));
  if (!run.span && !problem.span) missingSpan();
  const parts = integratorParts(method, { problem, force, ensemble: true });
  const integrator = loadModule<EnsembleIntegrator>(moduleSource(integratorModule({ ...parts, isUnthreaded: true })));
  const { length: total } = columns[0][1];
  const solution = asInputErrors(() =>
    integrator.solveEnsemble({
      ...run,
      count: total,
      parameters: Object.fromEntries(columns.map(([name, values]) => [parameterOf(name), values])),
      onProgress: onProgress && ((done) => onProgress("runs", done, total)),
    }),
  );

  const [names, times] = [problem.variables.map(({ name }) => name), Array.from(run.at ?? [])];
  const stateAt = (values: Float64Array, row: number) =>
    Object.fromEntries(names.map((name, i) => [name, values[row * names.length + i]]));
  const reasons = new Map(solution.failed.map((member, k) => [member, solution.reasons[k]]));
  const [start, end] = run.span ?? withSettings(problem, {}).span!;
  const direction = Math.sign(end - start);
  const stopped = new Set(solution.stopped);
  const runs = tabulate(total, (member): SweepRun => ({
    parameters: Object.fromEntries(columns.map(([name, values]) => [name, values[member]])),
    status: reasons.has(member) ? "failed" : stopped.has(member) ? "stopped" : "ok",
    reason: reasons.get(member),
    t: solution.t[member],
    y: stateAt(solution.y, member),
    samples:
      times.length === 0
        ? undefined
        : times
            .map((t, k) => ({ t, y: stateAt(solution.samples, member * times.length + k) }))
            .filter(({ y }) => !Number.isNaN(y[names[0]]))
            .sort((a, b) => (a.t - b.t) * direction),
  }));
  const first = runs[solution.failed[0]];
  return {
    status: solution.status,
    reason:
      first &&
      `${reasons.size} of ${count(total, "run")} failed. For ${describeSettings(first.parameters)}: ${first.reason}`,
    runs,
    stats: solution.stats,
  };
}

export const describeSettings = (settings: Readonly<Record<string, number | string>>) =>
  Object.entries(settings)
    .map((pair) => pair.join(" = "))
    .join(", ");
