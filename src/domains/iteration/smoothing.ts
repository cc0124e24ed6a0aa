import { Discretisation } from "../../problems/discretisation/discretisation.js";
import type { Angles } from "../../theory/stability/von-neumann.js";
import { Harmonics, hasSymbol, propagatorOf } from "../../families/iteration/harmonics.js";
import { planSolver } from "../../families/iteration/plan.js";
import type { IterationSpec } from "../../families/iteration/spec.js";
import { cycleIn, product } from "../../families/iteration/step.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { linearised, plannedCycleOf } from "./analyze.js";
import { gridOperator } from "./operator.js";

/** The share of a wave that one sweep leaves at its own frequency, for a stationary iteration or for a cycle's smoother. */
export function smoothingSymbolOf(spec: IterationSpec, problem: GridProblem): ((angles: Angles) => number) | undefined {
  const operator = gridOperator(new Discretisation(problem));
  const solver = planSolver(linearised(spec, operator), operator);
  const cycle = cycleIn(solver.step);
  const step = cycle ? product(cycle.after, cycle.before) : solver.kind === "stationary" ? solver.step : undefined;
  const [weights] = operator.stencils();
  if (!step || !weights || !hasSymbol(step, weights)) return undefined;
  const sweeps = plannedCycleOf(spec, solver, operator)?.sweeps ?? 1;
  const propagator = propagatorOf(step, weights);
  return (angles) => {
    // A coloured sweep moves a part of the wave into its harmonics.
    const harmonics = new Harmonics(
      angles.map(() => 2),
      angles.map((angle) => 2 * angle),
    );
    const wave = new Float64Array(2 * harmonics.angles.length).fill(1, 0, 1);
    propagator(harmonics)(wave);
    return Math.hypot(wave[0], wave[1]) ** (1 / sweeps);
  };
}
