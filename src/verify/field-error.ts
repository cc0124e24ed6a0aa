import { printRoutine } from "../backends/typescript/print-routine.js";
import { siteFunction } from "../kernels/grid/site-function.js";
import { layoutOf } from "../kernels/grid/writer.js";
import { type GridProblem, spacingOf } from "../problems/grid/problem.js";
import { Site, type SiteFunction } from "../runtime/grid/emitted.js";
import { forEachNode } from "../runtime/grid/layout.js";
import { loadModule } from "./load.js";

export interface FieldError {
  readonly max: number;
  /** √(hᵈ·Σe²). */
  readonly l2: number;
}

/** Against the problem's `exact`, over the fields that have one. With `isSingular`, a constant difference is no error. */
export function fieldError(problem: GridProblem, u: Float64Array, t = 0, isSingular = false): FieldError | undefined {
  const { fields, axes } = problem;
  if (fields.every(({ exact }) => !exact)) return undefined;
  const layout = layoutOf(
    problem,
    axes.map(() => 0),
  );
  const parameters = Float64Array.from(problem.parameters, ({ value }) => value);
  const site = Object.assign(new Site(), { t });
  const distinct = layout.axes.map(({ intervals, isPeriodic }) => [0, isPeriodic ? intervals - 1 : intervals]);
  const formulas = fields.map(({ exact }) => {
    const view = exact && siteFunction(problem, "exact", exact);
    return view && loadModule<{ exact: SiteFunction }>(printRoutine(view, "export function ")).exact;
  });

  function measure(shift: number) {
    let [max, sum, squares, count] = [0, 0, 0, 0];
    formulas.forEach((exact, field) => {
      if (!exact) return;
      forEachNode(distinct, (i, j, k) => {
        const value = u[layout.node(field, i, j, k)];
        if (Number.isNaN(value) && problem.margin) return;
        const error = value - exact(parameters, layout.locate(site, i, j, k)) - shift;
        max = Math.max(max, Math.abs(error));
        sum += error;
        squares += error * error;
        count++;
      });
    });
    return { max, mean: sum / count, squares };
  }
  const { max, squares } = measure(isSingular ? measure(0).mean : 0);
  return { max, l2: Math.sqrt(axes.reduce((product, axis) => product * spacingOf(axis).toNumber(), squares)) };
}
