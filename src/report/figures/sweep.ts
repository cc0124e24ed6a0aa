import { InputError } from "../../common/errors.js";
import { cached } from "../../common/lazy.js";
import { type SweepRow } from "../../api/check.js";
import { rationalOf } from "../../domains/grid/stability.js";
import { extent, type Curve, type Figure, type Pair } from "../figure.js";
/** The principal error along the first parameter, with a curve for each value of the others. */
export function sweepFigure(rows: readonly SweepRow[]): Figure {
  const [first] = Object.keys(rows[0]?.set ?? {});
  const groups = new Map<string, Pair[]>();
  for (const { set, analysis } of rows) {
    const others = Object.entries(set)
      .slice(1)
      .map((pair) => pair.join(" = "));
    const error =
      analysis?.principalErrorNorm ??
      (analysis?.errorConstant ? Math.abs(rationalOf(analysis.errorConstant).toNumber()) : NaN);
    cached(groups, others.join(", "), () => []).push([rationalOf(set[first]).toNumber(), error]);
  }
  const curves = [...groups].map(([label, points], colour): Curve => ({
    label: label || undefined,
    colour,
    style: points.length > 40 ? "line" : "marked",
    points,
  }));
  const [low, high] = extent(curves.flatMap(({ points }) => points.map(([, error]) => error)));
  if (!(high > 0)) throw new InputError("these members have no principal error to draw; choose a --figure");
  return {
    title: "Principal error",
    x: { label: first },
    y: { label: "principal error", isLog: high > 20 * low },
    curves,
  };
}
