// The iterative methods on a user's matrix.
import { moduleSource } from "../../backends/typescript/module-files.js";
import { maximum } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import { finest, solverCode } from "../../families/iteration/kernel/solver-code.js";
import { planSolver } from "../../families/iteration/plan.js";
import type { IterationSpec, IterativeMethod } from "../../families/iteration/spec.js";
import type { Solver } from "../../families/iteration/step.js";
import { stoppingFor } from "../../runtime/grid/steady.js";
import { Monitor } from "../../runtime/linear/monitor.js";
import { SparseMatrix } from "../../runtime/linear/sparse.js";
import { type LinearSolver, type MatrixMethod, MatrixSystem } from "../../runtime/linear/system.js";
import { largestMagnitude } from "../../runtime/linear/vectors.js";
import { loadModule } from "../../verify/load.js";
import { matrixOperator } from "./operator.js";
import type { MatrixSolveOptions, SolveOutcome } from "./outcome.js";

export function planForMatrix(spec: IterationSpec, system: MatrixSystem, operator = matrixOperator(system)): Solver {
  const { height, width } = system.matrix;
  if (spec.name === "fas") throw new InputError("fas needs a grid problem");
  if (height !== width && spec.name !== "lsqr")
    throw new InputError(`${spec.name} needs a square matrix, and this is ${height} × ${width}; use lsqr`);
  return planSolver(spec, operator);
}

/** It runs the solver's emitted text, without the matrix written into it. */
export function loadedSolver(solver: Solver, system: MatrixSystem): LinearSolver {
  const body = `export const create = (system: MatrixSystem) => ${solverCode(solver, finest(false)).text};`;
  return loadModule<{ create: MatrixMethod }>(moduleSource({ header: [], body, declarations: () => "" })).create(
    system,
  );
}

/** Least squares stops by ‖Aᵀr‖, to which a short column adds nothing. So uneven columns are brought to one length. */
function withEvenColumns(given: MatrixSystem): { system: MatrixSystem; factors?: Float64Array } {
  const { height, width, starts, columns, values } = given.matrix;
  if (height <= width) return { system: given };
  const lengths = new Float64Array(width);
  values.forEach((value, k) => (lengths[columns[k]] = Math.hypot(lengths[columns[k]], value)));
  const longest = largestMagnitude(lengths);
  if (lengths.every((length) => length === 0 || 100 * length > longest)) return { system: given };
  const factors = lengths.map((length) => 2 ** -Math.round(Math.log2(length || 1)));
  const scaled = values.map((value, k) => value * factors[columns[k]]);
  return { system: new MatrixSystem(new SparseMatrix(width, starts, columns, scaled)), factors };
}

export function byIteration(
  { spec, name }: IterativeMethod,
  given: MatrixSystem,
  sides: readonly Float64Array[],
  options: MatrixSolveOptions,
): SolveOutcome {
  const { system, factors } = options.iterations === undefined ? withEvenColumns(given) : { system: given };
  const { height, width } = system.matrix;
  const plan = planForMatrix(spec, system);
  const { rtol, iterations, maxIterations } = options;
  const stopping = { ...stoppingFor({ rtol, iterations, maxIterations }, 1e6), allowsLeastSquares: height > width };
  const solver = lazy(() => loadedSolver(plan, system));
  const solutions = sides.map(() => new Float64Array(width));
  const monitors = sides.map((b, k) => new Monitor(system, solver, solutions[k], b, stopping));
  for (const x of solutions) factors?.forEach((factor, j) => (x[j] *= factor));
  return {
    method: name!,
    reason: monitors.find((monitor) => monitor.reason)?.reason,
    solutions: monitors.some(({ history }) => history.length === 0) ? undefined : solutions,
    iterations: maximum(monitors.map((monitor) => monitor.iterations)),
    warnings: [...new Set(monitors.flatMap((monitor) => monitor.note ?? []))],
  };
}
