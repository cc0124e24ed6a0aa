// Measures a grid solver's orders on a manufactured solution: in space by refining the grid with the time error held
// far below, and in time by halving the step on one coarse grid, against a reference on the same grid.
import { moduleSource } from "../../backends/typescript/module-files.js";
import { AUTO, loadIntegrator, type MethodLike } from "../../catalog/load.js";
import { maximum } from "../../common/arrays.js";
import { Refusal } from "../../common/errors.js";
import type { Progress } from "../../common/progress.js";
import { checkMethod } from "../../families/judge.js";
import { type GridProblemLike, loadGridProblem } from "../../formats/load-problem.js";
import { Discretisation } from "../../problems/discretisation/discretisation.js";
import { timeDirection } from "../../problems/discretisation/frozen.js";
import { manufactured } from "../../problems/grid/manufactured.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { type ConvergenceRow, halveSteps } from "../../verify/convergence.js";
import { loadModule } from "../../verify/load.js";
import { loadIteration } from "../iteration/module.js";
import { ORDER_SLACK } from "../ode/verify.js";
import { gridModule } from "./module.js";
import { adjusted, type GridOptions } from "./options.js";
import { type GridSolver, solveAsGiven } from "./solve.js";
import { GridSpectrum } from "./stability.js";

export interface MeasuredOrder {
  readonly order: number;
  /** Null if the errors reach rounding before an order shows. */
  readonly observedOrder: number | null;
  /** In space, `steps` counts the intervals along each axis. */
  readonly rows: readonly ConvergenceRow[];
}

export interface GridVerification {
  /** These two are those in time, or for a steady problem those in space. */
  readonly order: number;
  readonly observedOrder: number | null;
  readonly passed: boolean;
  readonly space: MeasuredOrder;
  readonly time?: MeasuredOrder;
}

/** By the dimension. */
const REFINEMENTS = [
  [12, 24, 48, 96, 192, 384],
  [12, 24, 48, 96],
  [10, 14, 20, 28],
];
const REFERENCE = { rtol: 1e-13, atol: 1e-13 };
/** The span, in units of the coarse grid's fastest time scale. */
const SPAN_SCALE = 8;
const LEAST_ERROR = 2e-11;

function onGrid(problem: GridProblem, intervals: number): GridProblem {
  const degree = problem.elements ? new Discretisation(problem).order - 1 : 1;
  return {
    ...problem,
    axes: problem.axes.map((axis) => ({ ...axis, intervals: degree * Math.ceil(intervals / degree) })),
  };
}

function spaceOrder(problem: GridProblem, onProgress?: Progress): MeasuredOrder {
  const { order } = new Discretisation(problem);
  const sizes = REFINEMENTS[problem.axes.length - 1];
  const rows: ConvergenceRow[] = [];
  for (const [done, size] of sizes.entries()) {
    onProgress?.("grids", done, sizes.length);
    const own = onGrid(problem, size);
    const previous = rows.at(-1);
    const tolerance = Math.min(1e-6, 1e-4 * (previous?.error ?? 1e-6) * 2 ** -order);
    const result = solveAsGiven(
      own,
      own.isSteady ? { rtol: 1e-14 } : { rtol: Math.max(tolerance, 1e-12), atol: Math.max(tolerance, 1e-12) },
    );
    if (result.status === "failed")
      throw new Refusal(`the manufactured problem cannot be solved on ${size} intervals: ${result.reason}`);
    const [steps, error] = [own.axes[0].intervals, result.error!.max];
    if (error < LEAST_ERROR) break;
    rows.push({
      steps,
      error,
      order: previous ? Math.log(previous.error / error) / Math.log(steps / previous.steps) : null,
    });
    if (rows.length > 2 && rows.slice(-2).every((row) => Math.abs(row.order! - order) < 0.1)) break;
  }
  return { order, observedOrder: rows.at(-1)?.order ?? null, rows };
}

function timeOrder(methodLike: MethodLike, problem: GridProblem, onProgress?: Progress): MeasuredOrder {
  const method = loadIntegrator(methodLike);
  const verdict = checkMethod(method);
  const order = method.claims?.order ?? verdict.order;
  const [solver, reference] = [method, "dop853"].map((one) =>
    loadModule<GridSolver>(moduleSource(gridModule(one, problem, { force: true, willRun: true }).module)),
  );
  const wanted = reference.solve(REFERENCE).u;
  const errorsAfter = (steps: number) => {
    onProgress?.("steps", Math.log2(steps), 12);
    const { status, u } = solver.solve({ step: Math.abs(problem.span![1] - problem.span![0]) / steps });
    return [
      status === "ok" ? maximum(u.map((value, i) => Math.abs(value - wanted[i]) / (1 + Math.abs(value)))) : Infinity,
    ];
  };
  const { rows } = halveSteps(
    { precision: 16, errorsAfter },
    { floor: LEAST_ERROR / 10, order, leastSteps: 32, mostSteps: 4096, history: verdict.steps },
  );
  return { order, observedOrder: rows.at(-1)?.order ?? null, rows };
}

/** With `auto`, only the order in space is measured. */
export function verifyOnGrid(
  method: MethodLike,
  problemLike: GridProblemLike,
  options: GridOptions & { readonly onProgress?: Progress } = {},
): GridVerification {
  const given = adjusted(loadGridProblem(problemLike), options);
  if (given.isSteady && method !== AUTO) loadIteration(method);
  const coarse = onGrid(given, REFINEMENTS[given.axes.length - 1][0]);
  const spectrum = given.isSteady
    ? undefined
    : new GridSpectrum(new Discretisation(manufactured(coarse, timeDirection(given))));
  const duration = spectrum ? (timeDirection(given) * SPAN_SCALE) / spectrum.radius : 1;
  // A high order needs a rougher solution, or its errors start at the level of rounding.
  const waves = Math.max(1, Math.floor(new Discretisation(coarse).order / 2) - 1);
  const space = spaceOrder(manufactured(given, duration, waves), options.onProgress);
  const time =
    spectrum && method !== AUTO
      ? timeOrder(method, manufactured(coarse, duration / spectrum.excess()), options.onProgress)
      : undefined;
  const passed = [space, time].every((part) => !part || (part.observedOrder ?? 0) >= part.order - ORDER_SLACK);
  const { order, observedOrder } = time ?? space;
  return { order, observedOrder, passed, space, time };
}
