import { exactFraction } from "../../algebra/coefficient.js";
import { maximum, range, tabulate } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import type { GridResult } from "../../library/grid/solve.js";
import type { MatrixResult } from "../../library/matrix/solve.js";
import type { SolveResult } from "../../library/solve.js";
import { Layout } from "../../runtime/grid/layout.js";
import { brief, evenly, extent, type Curve, type Figure, type Pair } from "../figure.js";

const MOST_NAMED = 12;
const MOST_CURVES = 60;
const MOST_POINTS = 2000;
const MOST_ALONG_A_MAP = 200;

/** Evenly spread places among `length`, the ends included. */
const picked = (length: number, most: number) =>
  length <= most ? range(0, length) : evenly([0, length - 1], most).map(Math.round);

/** Even times, and some that crowd toward the start in case all happens there. */
export function timesForPlot([start, end]: readonly number[]): number[] {
  const shares = [...evenly([0, 1], MOST_POINTS / 2 + 1), ...evenly([-16, -0.05], 320).map((power) => 10 ** power)];
  return [...new Set(shares.map((share) => (share === 1 ? end : start + (end - start) * share)))];
}

export function trajectoryFigure({ samples, events, t, y }: SolveResult): Figure {
  const states = samples.at(-1)?.t === t ? samples : [...samples, { t, y }];
  const names = Object.keys(y);
  const shown = picked(names.length, MOST_CURVES).map((i) => names[i]);
  const movement = (last: number) => {
    const own = states.filter((state) => state.t <= last);
    return maximum(shown.map((name) => extent(own.map((state) => state.y[name]))).map(([low, high]) => high - low));
  };
  const isLog = states[0].t === 0 && t > 0 && movement(t / 1000) > movement(t) / 2;
  const first = isLog ? tabulate(17, (k) => t / 10 ** k).find((time) => movement(time) < movement(t) / 1e4) : undefined;
  const kept = picked(states.length, 2 * MOST_POINTS)
    .map((k) => states[k])
    .filter((state) => !isLog || state.t >= (first ?? 0));
  const curves = shown.flatMap((name, colour): Curve[] => [
    {
      label: names.length <= MOST_NAMED ? name : undefined,
      colour,
      points: kept.map((state) => [state.t, state.y[name]]),
    },
    { colour, style: "dots", points: events.slice(0, MOST_POINTS).map((event) => [event.t, event.y[name]]) },
  ]);
  return { title: "Solution", x: { label: "t", isLog }, y: { label: names.length === 1 ? names[0] : "value" }, curves };
}

/** In more than one dimension it shows the first field, and in three the plane through the middle of the last axis. */
export function fieldFigure({ axes, fields, u, t, samples = [] }: GridResult): Figure {
  const layout = new Layout(axes.map((axis) => ({ ...axis, ghosts: 0, isPeriodic: false })));
  const [x, y] = axes.map(({ name, start, end }) => ({ label: name, domain: [start, end] as Pair }));
  if (!y) {
    const states = samples.length > 0 ? picked(samples.length, MOST_NAMED).map((k) => samples[k]) : [{ t, u }];
    const curves = states.flatMap((state, k) =>
      fields.map((name, field): Curve => ({
        label: state.t === undefined ? name : `${name} at t = ${brief(state.t)}`,
        colour: k * fields.length + field,
        points: picked(axes[0].intervals + 1, MOST_POINTS).map((i) => [
          layout.coordinate(0, i),
          state.u[layout.node(field, i, 0, 0)],
        ]),
      })),
    );
    return { title: "Solution", x, y: { label: fields.join(", ") }, curves };
  }
  const [columns, rows] = axes.map(({ intervals }) => picked(intervals + 1, MOST_ALONG_A_MAP));
  const middle = axes[2] ? axes[2].intervals >> 1 : 0;
  const ratio = (x.domain[1] - x.domain[0]) / (y.domain[1] - y.domain[0]);
  return {
    title: `${fields[0]}${t === undefined ? "" : ` at t = ${brief(t)}`}${axes[2] ? `, where ${axes[2].name} = ${brief(layout.coordinate(2, middle))}` : ""}`,
    x,
    y,
    isPlane: ratio > 0.6 && ratio < 4,
    map: {
      label: fields[0],
      samples: {
        x: x.domain,
        y: y.domain,
        width: columns.length,
        values: rows.flatMap((j) => columns.map((i) => u[layout.node(0, i, j, middle)])),
      },
    },
  };
}

export function vectorFigure({ x }: MatrixResult): Figure {
  if (!x) throw new Refusal("there is no solution to plot");
  const solutions = (Array.isArray(x[0]) ? x : [x]) as readonly (readonly (number | string)[])[];
  const valueOf = (entry: number | string) => (typeof entry === "number" ? entry : exactFraction(entry).toNumber());
  const curves = solutions.slice(0, MOST_CURVES).map((own, colour): Curve => ({
    colour,
    style: own.length > 60 ? "line" : "marked",
    points: picked(own.length, 2 * MOST_POINTS).map((i) => [i + 1, valueOf(own[i])]),
  }));
  return { title: "Solution", x: { label: "unknown" }, y: { label: "x" }, curves };
}
