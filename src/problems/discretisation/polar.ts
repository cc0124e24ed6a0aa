// On the axis of polar or spherical coordinates an equation has no value, but it has a limit: by symmetry u_r vanishes
// there, so u_r/r tends to u_rr.
import { Rational } from "../../algebra/rational.js";
import { isZero, type Expression } from "../../expression/graph.js";
import { substituted } from "../../expression/traverse.js";
import { positionOn, spacingOf, valueAt, type GridProblem } from "../grid/problem.js";

/** The limit is taken this far from the axis, in intervals. */
const NEAR = Rational.dyadic(1n, -40);

/** For each insulated side on which the equation degenerates: the test for its nodes, and the equation there. */
export function polarLimits(
  problem: GridProblem,
  field: number,
  equation: Expression,
): { isOnAxis: Expression; limit: Expression }[] {
  const { graph, calculus, axes, fields, isSteady } = problem;
  const expanded = calculus.expanded(equation);
  const slopes = new Map(calculus.slopes(expanded));
  return axes.flatMap((along, axis) => {
    const [side] = fields[field].sides[axis];
    const diffusion = slopes.get(
      calculus.derivative(
        field,
        axes.map((_, k) => (k === axis ? 2 : 0)),
      ),
    );
    if (!diffusion || !along.start.isZero || side?.kind !== "slope" || !isZero(side.data) || !isZero(side.coupling))
      return [];
    const valueOf = (slope: Expression, r: number) =>
      valueAt(
        problem,
        slope,
        axes.map((other, k) => (k === axis ? r : positionOn(other, 0.382))),
        0,
        () => 0.5,
      );
    const vanishes = valueOf(diffusion, 0) === 0;
    if (!vanishes && [...slopes.values()].every((slope) => Number.isFinite(valueOf(slope, 0)))) return [];
    const near = graph.constant(spacingOf(along).mul(NEAR));
    const limit = substituted(graph, expanded, (symbol) => {
      const { field: own = 0, orders } = calculus.derivatives.get(symbol) ?? {};
      return symbol === along.symbol
        ? near
        : orders?.[axis] === 1
          ? graph.mul(near, calculus.derivative(own, orders.with(axis, 2)))
          : undefined;
    });
    // A steady equation that vanishes on the axis is brought back to the size that it has in the first half cell.
    const scale =
      isSteady && vanishes
        ? valueOf(diffusion, spacingOf(along).toNumber() / 4) / valueOf(diffusion, valueAt(problem, near, []))
        : 1;
    return Number.isFinite(scale)
      ? [{ isOnAxis: graph.logic("equal", along.symbol, graph.zero), limit: graph.mul(graph.constant(scale), limit) }]
      : [];
  });
}
