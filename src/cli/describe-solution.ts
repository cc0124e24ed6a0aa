import { count, shortened } from "../common/words.js";
import { describeIndex } from "../domains/ode/integrator-parts.js";
import type { NamedSample, SolveResult } from "../domains/ode/solve.js";
import { formatColumns } from "../formats/columns.js";
import type { DaeIndex } from "../problems/dae-index.js";
import type { Stats, Status } from "../runtime/ode/types.js";
import type { Terminal } from "./terminal.js";

export const rounded = (value: number) => `${Number(value.toPrecision(10))}`;

export function statusMark(status: Status, paint?: Terminal["paint"]): string {
  const words = { ok: "OK", stopped: "STOPPED by an event", failed: "FAILED" }[status];
  return paint ? paint.bold(status === "failed" ? paint.red(words) : paint.green(words)) : words;
}

export function describeStats(stats: Stats): string {
  return `${count(stats.steps, "step")}, ${stats.rejected} rejected, ${count(stats.evaluations, "evaluation")}${stats.jacobians > 0 ? `, ${count(stats.jacobians, "Jacobian")}, ${count(stats.factorizations, "factorisation")}` : ""}`;
}

export function describeSolution(result: SolveResult, paint?: Terminal["paint"]): string {
  const { status, reason, t, y, samples, events, stats, referenceError, consistentStart } = result;
  const names = Object.keys(y);
  const cells = (sample: NamedSample) => [sample.t, ...Object.values(sample.y)].map(rounded);
  const table = (title: string, head: string[], rows: string[][]) =>
    rows.length > 0 ? ["", title, formatColumns([[...head, "t", ...names], ...rows], "r", "  ")] : [];
  return [
    `${statusMark(status, paint)} at t = ${t}${reason ? `: ${reason}` : ""}`,
    formatColumns(
      names.map((name) => [name, `= ${y[name]}`]),
      "l",
      "  ",
    ),
    describeStats(stats),
    ...(result.index === undefined ? [] : [describeIndex(result as DaeIndex)]),
    ...(consistentStart
      ? [
          `the start was made consistent: ${shortened(names.map((name) => `${name} = ${rounded(consistentStart[name])}`).join(", "), 400)}`,
        ]
      : []),
    ...(result.energyError === undefined
      ? []
      : [`largest change in the energy: ${result.energyError.toExponential(1)}`]),
    ...(referenceError === undefined
      ? []
      : [`largest difference from the reference: ${referenceError.toExponential(1)}`]),
    ...table("Samples:", [], samples.map(cells)),
    ...table(
      "Events:",
      ["event"],
      events.map((event) => [`${event.index + 1}`, ...cells(event)]),
    ),
  ].join("\n");
}

/** The samples, and the last point if the run ended before its span did. Names never need quoting. */
export function solutionAsCsv(result: SolveResult): string {
  const { samples, status, t, y } = result;
  const rows = status === "ok" || samples.at(-1)?.t === t ? samples : [...samples, result];
  return [["t", ...Object.keys(y)], ...rows.map((row) => [row.t, ...Object.values(row.y)])]
    .map((row) => row.join())
    .join("\n");
}
