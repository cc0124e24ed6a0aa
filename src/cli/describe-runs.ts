// The runs of a sweep, as a table.
import { count } from "../common/words.js";
import type { SweepResult, SweepRun } from "../domains/ode/sweep.js";
import { formatColumns } from "../formats/columns.js";
import { describeStats, rounded, statusMark } from "./describe-solution.js";
import { Terminal } from "./terminal.js";

/** A longer table is for a file. */
const MOST_ROWS = 200;

/** A swept initial value is headed x(0), to tell it from the variable. */
function headings([{ parameters, y }]: readonly SweepRun[]): string[] {
  const swept = Object.keys(parameters).map((name) => (Object.hasOwn(y, name) ? `${name}(0)` : name));
  return [...swept, "t", ...Object.keys(y), "status"];
}

/** A row for each sample, and one for the end if there are none or the run ended early. */
function rowsOf(run: SweepRun, shown: (value: number) => string): string[][] {
  const { parameters, status, samples, t } = run;
  const states = !samples
    ? [run]
    : status === "ok" || samples.some((sample) => sample.t === t)
      ? samples
      : [...samples, run];
  return states.map(({ t, y }) => [...[...Object.values(parameters), t, ...Object.values(y)].map(shown), status]);
}

export function describeRuns({ status, reason, runs, stats }: SweepResult, paint?: Terminal["paint"]): string {
  const rows = runs.slice(0, MOST_ROWS + 1).flatMap((run) => rowsOf(run, rounded));
  return [
    `${statusMark(status, paint)}  ${reason ?? count(runs.length, "run")}`,
    formatColumns([headings(runs), ...rows.slice(0, MOST_ROWS)], "r", "  "),
    ...(rows.length > MOST_ROWS ? [`These are the first ${MOST_ROWS} rows; --csv and --json give all.`] : []),
    describeStats(stats),
  ].join("\n");
}

export function runsAsCsv({ runs }: SweepResult): string {
  return [headings(runs), ...runs.flatMap((run) => rowsOf(run, String))].map((row) => row.join()).join("\n");
}
