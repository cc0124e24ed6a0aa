// Coefficients frozen at sample points, as Fourier analysis needs them. A nonlinear problem is frozen at its first state.
import { sortedBy, tabulate } from "../../common/arrays.js";
import type { Expression } from "../../expression/graph.js";
import { dependsOn, substituted } from "../../expression/traverse.js";
import type { FrozenWeight } from "../../theory/stability/von-neumann.js";
import { type GridProblem, positionOn, valueAt } from "../grid/problem.js";
import type { Discretisation } from "./discretisation.js";

/** Along each axis, by the dimension. */
const SAMPLES = [256, 24, 8];
const TIME_SAMPLES = 8;
const EVEN_SAMPLES = 12;

/** The values of `expressions` at each sample that gives other values than the rest. */
export function sampled(problem: GridProblem, expressions: readonly Expression[]): number[][] {
  const { axes, calculus, time, span = [0, 0], margin } = problem;
  const vary = (isVariable: (node: Expression) => boolean) => expressions.some((one) => dependsOn(one, isVariable));
  let points: number[][] = [[]];
  for (const axis of axes) {
    const count = Math.min(axis.intervals, SAMPLES[axes.length - 1]);
    const isVaried = vary((node) => node === axis.symbol) || (margin && vary(calculus.isCoordinate));
    const line = isVaried
      ? tabulate(
          count + 1,
          (k) => Math.min(Math.max(Math.round((k * axis.intervals) / count), 1), axis.intervals - 1) / axis.intervals,
        )
      : [0.5];
    points = points.flatMap((point) => line.map((share) => [...point, positionOn(axis, share)]));
  }
  const inside = margin && points.length > 1 ? points.filter((point) => valueAt(problem, margin, point) > 0) : points;
  const times = vary((node) => node === time)
    ? tabulate(TIME_SAMPLES + 1, (k) => span[0] + ((span[1] - span[0]) * k) / TIME_SAMPLES)
    : [0];
  const rows = inside.flatMap((point) => times.map((t) => expressions.map((one) => valueAt(problem, one, point, t))));
  return [...new Map(rows.filter((row) => row.every(Number.isFinite)).map((row) => [row.join(), row])).values()];
}

/** The fields' formulas at the start. */
export function firstState({ graph, fields, time, span }: GridProblem): Expression[] {
  return fields.map(({ initial = graph.zero }) =>
    substituted(graph, initial, (symbol) => (symbol === time ? graph.constant(span?.[0] ?? 0) : undefined)),
  );
}

/** The linearised formulas at the samples where some weight is extreme, and at a few others. */
export function frozenWeights({ problem, taps }: Discretisation, formulas: readonly Expression[]): FrozenWeight[][] {
  const { graph } = problem;
  const state = firstState(problem);
  const slopes = formulas.flatMap((formula, row) => taps.slopes(formula).map((tap) => ({ ...tap, row })));
  const atStart = (slope: Expression) =>
    substituted(graph, slope, (symbol) => {
      const tap = taps.get(symbol);
      // Freezing means a state that is flat around the node.
      return tap && state[tap.field];
    });
  const rows = sampled(
    problem,
    slopes.map(({ slope }) => atStart(slope)),
  );
  const extremes = slopes.flatMap((_, k) =>
    [-1, 1].flatMap((sign) => sortedBy(rows, (row) => sign * row[k]).slice(0, 1)),
  );
  const even = rows.filter((_, n) => n % Math.ceil(rows.length / EVEN_SAMPLES) === 0);
  return [...new Set([...extremes, ...even])].map((values) =>
    slopes.map(({ row, field, offset }, k) => ({ row, field, offset, weight: values[k] })),
  );
}

/** −1 if the span runs backward. */
export const timeDirection = ({ span = [0, 1] }: GridProblem): number => (span[1] < span[0] ? -1 : 1);
