import { count } from "../common/words.js";
import type { GridResult } from "../domains/grid/solve.js";
import { forEachNode, Layout } from "../runtime/grid/layout.js";
import { describeStats, statusMark } from "./describe-solution.js";
import type { Terminal } from "./terminal.js";

export function describeField(result: GridResult, paint?: Terminal["paint"]): string {
  const { status, reason, method, axes, range, error, iterations, residual, t, stats, maxStableStep } = result;
  if (status === "failed" && iterations === 0) return `${statusMark(status, paint)}: ${reason}`;
  const short = (value: number) => Number(value.toPrecision(7));
  return [
    `${statusMark(status, paint)}${t === undefined ? "" : ` at t = ${t}`}${reason ? `: ${reason}` : ""}`,
    ...Object.entries(range).map(([name, [least, greatest]]) => `  ${name} from ${short(least)} to ${short(greatest)}`),
    `${axes.map(({ intervals }) => intervals).join(" × ")} intervals, by ${method}`,
    stats
      ? describeStats(stats)
      : `${count(iterations!, "iteration")}, relative residual ${residual!.toExponential(1)}`,
    ...(maxStableStep && maxStableStep < Infinity ? [`longest stable step: ${short(maxStableStep)}`] : []),
    ...(error ? [`against exact: ${error.max.toExponential(3)} at most, ${error.l2.toExponential(3)} in l2`] : []),
  ].join("\n");
}

/** A row for each node in the region, at each sample or else at the end. Names never need quoting. */
export function fieldAsCsv({ axes, fields, u, t, samples = [] }: GridResult): string {
  const layout = new Layout(axes.map((axis) => ({ ...axis, ghosts: 0, isPeriodic: false })));
  const lines = [[...(t === undefined ? [] : ["t"]), ...axes.map(({ name }) => name), ...fields].join()];
  for (const sample of samples.length > 0 ? samples : [{ t, u }]) {
    forEachNode(layout.nodes, (i, j, k) => {
      const values = fields.map((_, field) => sample.u[layout.node(field, i, j, k)]);
      const point = axes.map((_, axis) => layout.coordinate(axis, [i, j, k][axis]));
      if (!values.every(Number.isNaN)) lines.push([...(t === undefined ? [] : [sample.t]), ...point, ...values].join());
    });
  }
  return lines.join("\n");
}
