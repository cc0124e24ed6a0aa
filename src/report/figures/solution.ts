import { exactFraction } from "../../algebra/coefficient.js";
import { maximum, range, sortedBy } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import type { GridResult } from "../../domains/grid/solve.js";
import type { MatrixResult } from "../../domains/matrix/outcome.js";
import { Layout } from "../../runtime/grid/layout.js";
import { brief, type Curve, evenly, extent, type Figure, type Pair } from "../figure.js";

export const MOST_NAMED = 12;
export const MOST_CURVES = 60;
const MOST_POINTS = 2000;
const MOST_ALONG_A_MAP = 200;

/** Evenly spread places among `length`, the ends included. */
export const picked = (length: number, most: number) =>
  length <= most ? range(0, length) : evenly([0, length - 1], most).map(Math.round);

/** In more than one dimension it shows the first field, and in three the plane across the last axis on which that varies most. */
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
  const valuesOn = (plane: number) => rows.flatMap((j) => columns.map((i) => u[layout.node(0, i, j, plane)]));
  const planes = sortedBy(picked((axes[2]?.intervals ?? 0) + 1, 33), (plane) =>
    Math.abs(2 * plane - (axes[2]?.intervals ?? 0)),
  );
  const ranges = planes.map((plane) => extent(valuesOn(plane))).map(([low, high]) => high - low);
  const middle = planes[ranges.findIndex((own) => own >= 0.9 * maximum(ranges))];
  const where = [
    ...(t === undefined ? [] : [`t = ${brief(t)}`]),
    ...(axes[2] ? [`${axes[2].name} = ${brief(layout.coordinate(2, middle))}`] : []),
  ];
  const ratio = (x.domain[1] - x.domain[0]) / (y.domain[1] - y.domain[0]);
  return {
    title: fields[0],
    remark: where.length > 0 ? `at ${where.join(", ")}` : undefined,
    x,
    y,
    isPlane: ratio > 0.6 && ratio < 4,
    map: {
      label: fields[0],
      samples: {
        x: x.domain,
        y: y.domain,
        width: columns.length,
        values: valuesOn(middle),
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
