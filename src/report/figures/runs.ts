// The runs of a sweep.
import { cached } from "../../common/lazy.js";
import { count } from "../../common/words.js";
import { describeSettings, type SweepResult, type SweepRun } from "../../domains/ode/sweep.js";
import type { Curve, Figure, Pair } from "../figure.js";
import { MOST_CURVES, MOST_NAMED, picked } from "./solution.js";
import { namesToDraw, type TrajectoryOptions } from "./trajectory.js";

const MOST_POINTS = 5000;

/** With samples, a curve for each run and variable. Without, the last state against the name that was swept first. */
export function runsFigure({ runs }: SweepResult, options: TrajectoryOptions): Figure {
  const { against } = options;
  const names = namesToDraw(runs[0].y, options);
  const [first] = Object.keys(runs[0].parameters);
  const isInTime = runs[0].samples !== undefined;
  const groups = new Map<string, SweepRun[]>();
  for (const run of runs) {
    const settings = Object.entries(run.parameters).slice(isInTime ? 0 : 1);
    cached(groups, describeSettings(Object.fromEntries(settings)), () => []).push(run);
  }
  const pointsOf = (run: SweepRun, name: string): Pair[] =>
    run.samples?.map(({ t, y }) => [against ? y[against] : t, y[name]]) ?? [
      [against ? run.y[against] : run.parameters[first], run.status === "failed" ? NaN : run.y[name]],
    ];
  const [all, total] = [[...groups], groups.size * names.length];
  const curves = picked(total, MOST_CURVES).map((k, colour): Curve => {
    const [[settings, own], name] = [all[Math.floor(k / names.length)], names[k % names.length]];
    const points = own.flatMap((run) => pointsOf(run, name));
    return {
      label:
        total <= MOST_NAMED
          ? [names.length > 1 ? name : "", settings].filter(Boolean).join(", ") || undefined
          : undefined,
      colour: total <= MOST_NAMED || names.length === 1 ? colour : k % names.length,
      style: isInTime || points.length > 40 ? "line" : "marked",
      points: picked(points.length, MOST_POINTS).map((i) => points[i]),
    };
  });
  const failed = runs.filter(({ status }) => status === "failed").length;
  const remarks = [
    ...(total > curves.length ? [`${curves.length} of ${total} curves are drawn`] : []),
    ...(failed > 0 ? [`${count(failed, "run")} failed`] : []),
  ];
  return {
    title: isInTime ? "Solutions" : "Last state",
    remark: remarks.join("; ") || undefined,
    x: { label: against ?? (isInTime ? "t" : Object.hasOwn(runs[0].y, first) ? `${first}(0)` : first) },
    y: { label: names.length === 1 ? names[0] : "value" },
    curves,
  };
}
