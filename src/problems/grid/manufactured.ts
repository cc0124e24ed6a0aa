// The method of manufactured solutions: a problem with the same operator and the same kinds of boundary, and with the
// sources and the boundary data that a chosen solution needs.
import { Rational } from "../../algebra/rational.js";
import { partial } from "../../expression/differentiate.js";
import { isZero, type Expression } from "../../expression/graph.js";
import type { GridProblem } from "./problem.js";

/**
 * The solution is positive, so that roots and logarithms of it exist, and has no symmetry that could cancel an error.
 * It turns by about two radians in `duration`, and has `waves` periods, or half periods, along each axis.
 */
export function manufactured(problem: GridProblem, duration: number, waves = 1): GridProblem {
  const { graph, calculus, axes, time, isSteady } = problem;
  const start = problem.span?.[0] ?? 0;
  const tenths = (n: number) => graph.constant(Rational.of(n, 10));
  const wave = (variable: Expression, from: Rational, length: Rational, turn: number, phase?: number) => {
    const rate = graph.constant(Rational.fromNumber(turn / length.toNumber()));
    const angle = graph.mul(rate, graph.sub(variable, graph.constant(from)));
    return phase === undefined ? graph.call("cos", angle) : graph.call("sin", graph.add(angle, tenths(phase)));
  };
  // The solution must be even about the axis of polar coordinates.
  const isAxis = (field: number, axis: number, end = 0) => {
    const side = problem.fields[field].sides[axis][end];
    return end === 0 && axes[axis].start.isZero && side?.kind === "slope" && isZero(side.data) && isZero(side.coupling);
  };
  const solutions: Expression[] = [];
  problem.fields.forEach(({ rateOf }, field) => {
    const inSpace = axes.map(({ symbol, start, end, isPeriodic }, axis) =>
      wave(
        symbol,
        start,
        end.sub(start),
        waves * (isPeriodic ? 2 * Math.PI : 3 - axis / 2),
        isAxis(field, axis) ? undefined : 4 + 3 * axis + 5 * field,
      ),
    );
    const inTime = isSteady
      ? []
      : [wave(time, Rational.fromNumber(start), Rational.fromNumber(duration), 2, 3 + field)];
    const product = [...inSpace, ...inTime].reduce((a, b) => graph.mul(a, b), tenths(2));
    solutions.push(rateOf === undefined ? graph.add(tenths(6), product) : partial(graph, solutions[rateOf], time));
  });

  const fields = problem.fields.map((field, k) => {
    const exact = solutions[k];
    const source = graph.sub(partial(graph, exact, time), calculus.appliedTo(field.equation, solutions));
    const sides = field.sides.map((ends, axis) =>
      ends.map(({ kind, coupling }, end) => {
        const slope = partial(graph, exact, axes[axis].symbol);
        const robin = graph.add(end === 0 ? graph.neg(slope) : slope, graph.mul(coupling, exact));
        return { kind, coupling, data: kind !== "slope" ? exact : isAxis(k, axis, end) ? graph.zero : robin };
      }),
    );
    return {
      ...field,
      equation: graph.add(field.equation, source),
      sides,
      curved: field.curved && exact,
      initial: exact,
      exact,
    };
  });
  return { ...problem, fields, span: isSteady ? undefined : [start, start + duration] };
}

/** The problem's operator alone, with no sources and zero on the boundary. A nonlinear one is linearised at its first guess. */
export function homogeneous(problem: GridProblem): GridProblem {
  const { graph, calculus } = problem;
  const guess = problem.fields.map(({ initial = graph.zero }) => initial);
  const linearPart = (expression: Expression): Expression =>
    graph.sum(
      calculus.slopes(expression).map(([symbol, slope]) => {
        const flux = calculus.fluxes.get(symbol);
        return graph.mul(
          calculus.appliedTo(slope, guess),
          flux ? calculus.along(flux.axis, linearPart(flux.inner)) : symbol,
        );
      }),
    );
  const fields = problem.fields.map((field) => ({
    ...field,
    equation: linearPart(field.equation),
    sides: field.sides.map((ends) => ends.map((side) => ({ ...side, data: graph.zero }))),
    curved: field.curved && graph.zero,
    initial: undefined,
    exact: undefined,
  }));
  return { ...problem, fields };
}
