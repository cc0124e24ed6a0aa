import { moduleSource } from "../../backends/typescript/module-files.js";
import { InputError, Refusal } from "../../common/errors.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { describeUnstableStep } from "../../runtime/grid/evolution.js";
import type {
  EvolutionOptions,
  EvolutionSolution,
  FieldSample,
  FieldStepper,
  GridAxis,
  SteadyOptions,
  SteadySolution,
} from "../../runtime/grid/types.js";
import { OptionError } from "../../runtime/ode/options.js";
import type { Stats, Status } from "../../runtime/ode/types.js";
import { fieldError, type FieldError } from "../../verify/field-error.js";
import { loadModule } from "../../verify/load.js";
import { AUTO, type MethodLike } from "../../catalog/load.js";
import { loadGridProblem, type GridProblemLike } from "../../formats/load-problem.js";
import { gridModule } from "./module.js";
import { adjusted, type GridOptions } from "./options.js";

const STEADY_KEYS = ["iterations", "maxIterations"] as const;
const EVOLUTION_KEYS = ["atol", "step", "at", "span", "firstStep", "maxStep", "maxSteps"] as const;

export interface GridSolveOptions
  extends
    GridOptions,
    Pick<SteadyOptions, (typeof STEADY_KEYS)[number] | "rtol">,
    Pick<EvolutionOptions & { at?: readonly number[] }, (typeof EVOLUTION_KEYS)[number]> {
  readonly method?: MethodLike;
  /** Goes ahead with an unstable step, or with a method that fails its check. */
  readonly force?: boolean;
}

export interface GridResult {
  readonly status: Status;
  readonly reason?: string;
  readonly method: string;
  readonly axes: readonly GridAxis[];
  readonly fields: readonly string[];
  /** As emitted modules give it. */
  readonly u: Float64Array;
  /** The least and the greatest value of each field. */
  readonly range: Readonly<Record<string, readonly number[]>>;
  /** Against `exact`, if the problem has it. */
  readonly error?: FieldError;
  /** These two are for a steady problem. */
  readonly iterations?: number;
  readonly residual?: number;
  /** These are for one in time. */
  readonly t?: number;
  readonly stats?: Stats;
  readonly samples?: readonly FieldSample[];
  readonly maxStableStep?: number | null;
  readonly warnings: readonly string[];
}

/** An emitted grid module. Only one for a problem in time has a stepper. */
export interface GridSolver {
  readonly axes: readonly GridAxis[];
  readonly fields: readonly string[];
  solve(
    options?: SteadyOptions<string> | (EvolutionOptions<string> & { at?: ArrayLike<number> }),
  ): SteadySolution | EvolutionSolution;
  createStepper?(options?: EvolutionOptions<string>): FieldStepper;
}

/** Emits a solver for a grid problem and loads it, with no file in between. */
export function compileGrid(
  method: MethodLike,
  problem: GridProblemLike,
  options: GridOptions & { readonly force?: boolean } = {},
): GridSolver {
  return loadModule(moduleSource(gridModule(method, adjusted(loadGridProblem(problem), options), options).module));
}

export function solveGrid(problem: GridProblemLike, options: GridSolveOptions = {}): GridResult {
  return solveAsGiven(adjusted(loadGridProblem(problem), options), options);
}

export function solveAsGiven(problem: GridProblem, options: GridSolveOptions): GridResult {
  const { isSteady } = problem;
  const { method = AUTO, force, rtol, step, span = problem.span } = options;
  const stray = (isSteady ? EVOLUTION_KEYS : STEADY_KEYS).find((key) => options[key] !== undefined);
  if (stray)
    throw new InputError(`${stray} does not apply to a problem ${isSteady ? "without" : "with"} a derivative in time`);
  if (!isSteady && !span) throw new InputError('the problem has no span: add "span", or give --span');
  const {
    module,
    maxStableStep,
    warnings,
    method: name,
  } = gridModule(method, problem, { force, step, span, willRun: true });
  const unstable = !force && describeUnstableStep(step ?? 0, maxStableStep ?? Infinity);
  if (unstable)
    throw new Refusal(
      `${unstable}. Take ${maxStableStep ? "a shorter step or an implicit method" : "another method, or upwind differences"}, or use --force`,
      {
        status: "failed",
        reason: unstable,
        maxStableStep,
      },
    );

  const solver = loadModule<GridSolver>(moduleSource(module));
  const own = Object.fromEntries(
    (isSteady ? STEADY_KEYS : [...EVOLUTION_KEYS, "force" as const]).map((key) => [key, options[key]]),
  );
  try {
    const solution: Partial<Omit<SteadySolution, "status"> & EvolutionSolution> & Pick<GridResult, "status" | "u"> =
      solver.solve({ ...own, rtol });
    const { status, reason, u, iterations, residual, t, stats, samples, notes = [], isSingular } = solution;
    const { axes, fields } = solver;
    return {
      ...{ status, reason, method: name, iterations, residual, t, stats, maxStableStep },
      error: status === "failed" && !iterations && !stats ? undefined : fieldError(problem, u, t, isSingular),
      range: Object.fromEntries(
        fields.map((field, k) => [
          field,
          rangeOf(u.subarray((k * u.length) / fields.length, ((k + 1) * u.length) / fields.length)),
        ]),
      ),
      ...{ axes, fields, warnings: [...warnings, ...notes], u, samples },
    };
  } catch (error) {
    throw error instanceof OptionError ? new InputError(error.message, problem.draft.place) : error;
  }
}

function rangeOf(values: Float64Array): number[] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return [least, greatest];
}
