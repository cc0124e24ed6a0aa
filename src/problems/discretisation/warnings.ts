// What central or upwind differences will do badly on a problem, found from its coefficients at the first state.
import { InputError } from "../../common/errors.js";
import { partial } from "../../expression/differentiate.js";
import { dependsOn } from "../../expression/traverse.js";
import { positionOn, spacingOf, valueAt, type GridProblem } from "../grid/problem.js";
import { firstState, sampled, timeDirection } from "./frozen.js";

const ASK = 'ask for "upwind": true';

function convectionWarning(problem: GridProblem, field: number, axis: number): string | undefined {
  const { graph, calculus, fields, axes, isSteady, upwind } = problem;
  const { equation, name, sides } = fields[field];
  const along = axes[axis];
  const state = firstState(problem);
  const slopes = new Map(calculus.slopes(calculus.expanded(equation)));
  const [first, second] = [1, 2].map((times) =>
    calculus.derivative(
      field,
      axes.map((_, k) => (k === axis ? times : 0)),
    ),
  );
  const [speed, diffusion] = [slopes.get(first), slopes.get(second)];
  // A diffusive flux adds the slope of its coefficient to the first derivative's, which carries nothing.
  const isConvective = calculus.slopes(equation).some(([symbol]) => calculus.highestOrder([symbol], field, axis) === 1);
  if (!speed || !isConvective || calculus.highestOrder([equation], field, axis) > 2) return undefined;

  if (diffusion) {
    const ratios =
      upwind > 0
        ? []
        : sampled(
            problem,
            [speed, diffusion].map((slope) => calculus.appliedTo(slope, state)),
          );
    const peclet = (Math.max(0, ...ratios.map(([b, a]) => Math.abs(b / a) || 0)) * spacingOf(along).toNumber()) / 2;
    const finer = peclet < Infinity ? `, or use ${Math.ceil(peclet * along.intervals)} intervals` : "";
    return peclet > 1.000001
      ? `the cell Péclet number along ${along.name} is ${Number(peclet.toPrecision(3))}, and above 1 central differences oscillate: ${ASK}${finer}`
      : undefined;
  }

  const isNonlinear = dependsOn(speed, calculus.isUnknown);
  for (const [end, { kind }] of fields.length === 1 && !problem.margin ? sides[axis].entries() : []) {
    const point = axes.map((other, k) => positionOn(other, k === axis ? end : 0.5));
    const inflow =
      (2 * end - 1) *
      timeDirection(problem) *
      valueAt(problem, calculus.appliedTo(speed, state), point, problem.span?.[0]);
    const side = `${along.name} = ${point[axis]}`;
    if (inflow > 0 && kind === "free" && !isSteady) {
      if (isNonlinear || dependsOn(speed, calculus.isCoordinate))
        return `${name} flows in at ${side}, where it has no condition`;
      throw new InputError(`${name} flows in at ${side}, and needs a condition there`, problem.draft.place);
    }
    if (inflow < 0 && kind === "value" && upwind === 0)
      return `${name} flows out at ${side}, and a value there makes central differences oscillate: write "outflow", or ${ASK}`;
  }
  if (dependsOn(partial(graph, equation, first), calculus.isUnknown) && !isSteady)
    return `${name}_${along.name} has a nonlinear factor, so a shock would move at a wrong speed: write a flux, such as (u^2/2)_x${upwind > 0 ? "" : `, and ${ASK}`}`;
  if (upwind > 0 || !(isSteady || isNonlinear)) return undefined;
  return `without diffusion along ${along.name}, central differences oscillate${isSteady ? "" : " once a front steepens"}: ${ASK}`;
}

export function convectionWarnings(problem: GridProblem): string[] {
  return problem.fields.flatMap((_, field) =>
    problem.axes.flatMap((__, axis) => convectionWarning(problem, field, axis) ?? []),
  );
}
