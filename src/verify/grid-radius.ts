import { printFunctions } from "../backends/typescript/print-routine.js";
import { render } from "../backends/typescript/templates.js";
import { gridProblemView } from "../kernels/grid/problem-view.js";
import { GridWriter } from "../kernels/grid/writer.js";
import type { Discretisation } from "../problems/discretisation/discretisation.js";
import type { EmittedGrid } from "../runtime/grid/emitted.js";
import { Grid } from "../runtime/grid/grid.js";
import { MethodOfLines } from "../runtime/grid/lines.js";
import { addMultiple, euclideanNorm, fillIrregular, newVectors } from "../runtime/linear/vectors.js";
import { loadModule } from "./load.js";

/** The emitted problem alone, for measurements on its operator. */
export function loadGrid(discretisation: Discretisation): EmittedGrid {
  const view = gridProblemView(new GridWriter(discretisation), []);
  const body = `${render("grid-head", view)}\n${printFunctions(view.functions)}\nexport const emitted = ${view.object};`;
  return loadModule<{ emitted: EmittedGrid }>(body).emitted;
}

/**
 * The spectral radius at the first state, by the power method. It falls a little short where eigenvalues crowd, but
 * soon finds the lone large one that a boundary can add.
 */
export function measuredRadius(discretisation: Discretisation): number {
  const grid = new Grid(loadGrid(discretisation));
  const { rates } = new MethodOfLines(grid);
  const t = discretisation.problem.span?.[0] ?? 0;
  const state = grid.firstState(t);
  const [base, direction, nearby] = newVectors(3, grid.size);
  const nudge = (discretisation.isLinear ? 1 : 1e-6) * (euclideanNorm(state) || 1);
  const counted = 2 * Math.ceil(Math.min(50, Math.max(8, 5e6 / grid.size)));
  rates(t, state, base);
  fillIrregular(direction);
  let logarithm = 0;
  for (let iteration = -2 * counted; iteration < counted; iteration++) {
    nearby.set(state);
    addMultiple(nearby, nudge / euclideanNorm(direction), direction);
    rates(t, nearby, direction);
    addMultiple(direction, -1, base);
    if (iteration >= 0) logarithm += Math.log(euclideanNorm(direction) / nudge);
  }
  return Math.exp(logarithm / counted);
}
