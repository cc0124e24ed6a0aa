// Solving a problem of any kind.
import { InputError, refuseOptions } from "../common/errors.js";
import type { MatrixResult, MatrixSolveOptions } from "../domains/matrix/outcome.js";
import { loadMatrix, type MatrixLike } from "../formats/load-matrix.js";
import { type AnyProblem, type GridProblemLike, loadAnyProblem, type ProblemLike } from "../formats/load-problem.js";

import { refuseGridOptions } from "../domains/grid/options.js";
import { type GridResult, type GridSolveOptions, solveGrid } from "../domains/grid/solve.js";
import { solveMatrix } from "../domains/matrix/solve.js";
import { solveInTime, type SolveOptions, type SolveResult } from "../domains/ode/solve.js";
import { solveSweep, type SweepOptions, type SweepResult } from "../domains/ode/sweep.js";

export interface SystemOptions extends MatrixSolveOptions {
  /** The right side, or several as columns. */
  readonly rhs: MatrixLike | ArrayLike<number>;
}

/** What `solve` takes when the kind of the problem is not known beforehand. One that does not apply is an error. */
export type AnySolveOptions = Partial<SweepOptions & Omit<GridSolveOptions & SystemOptions, keyof SolveOptions>>;
export type AnySolveResult = SolveResult | SweepResult | GridResult | MatrixResult;

const MATRIX_KEYS = ["method", "rhs", "exact", "rtol", "iterations", "maxIterations", "onProgress"];

/** Emits a solver for the problem, loads it and runs it. A path is typed as an initial value problem unless the options say otherwise. */
export function solve(
  problem: ProblemLike,
  options?: SolveOptions & { sweep?: undefined; rhs?: undefined },
): SolveResult;
/** Solves the problem for every combination of the values in `sweep`. */
export function solve(problem: ProblemLike, options: SweepOptions): SweepResult;
/** Solves A·x = b, by least squares if there are more rows than columns. */
export function solve(matrix: MatrixLike, options: SystemOptions): MatrixResult;
export function solve(problem: GridProblemLike, options?: GridSolveOptions): GridResult;
export function solve(problem: AnyProblem | string, options?: AnySolveOptions): AnySolveResult;
// `ReturnType` and `Parameters` see only the last signature, so in each verb that is the plainest.
export function solve(problemLike: ProblemLike, options?: SolveOptions): SolveResult;
export function solve(given: AnyProblem | MatrixLike, options: AnySolveOptions = {}): AnySolveResult {
  const problem = Array.isArray(given) ? loadMatrix(given) : loadAnyProblem(given as AnyProblem | string);
  const { rhs, sweep, onProgress, ...rest } = options;
  const single = (name: "rtol" | "atol") => {
    const value = options[name];
    if (typeof value === "object")
      throw new InputError(`${problem.kind === "grid" ? "a grid problem" : "a matrix"} takes one ${name}`);
    return value;
  };
  if (problem.kind === "matrix") {
    refuseOptions(
      options,
      Object.keys(options).filter((key) => !MATRIX_KEYS.includes(key)),
      "does not apply to a matrix",
    );
    if (rhs === undefined) throw new InputError("a matrix needs a right side, given with --rhs FILE");
    return solveMatrix(problem, rhs, { ...rest, rtol: single("rtol") });
  }
  refuseOptions(options, ["rhs", "exact"], "applies only to a matrix");
  if (problem.kind === "grid") {
    refuseOptions(options, ["sweep"], "applies only to an initial value problem");
    return solveGrid(problem, {
      ...rest,
      rtol: single("rtol"),
      atol: single("atol"),
      at: rest.at && Array.from(rest.at),
    });
  }
  refuseGridOptions(options);
  if (["parameters", "y0"].some((key) => (options as Record<string, unknown>)[key] !== undefined))
    throw new InputError("give parameters and initial values by name in `set`, as in { set: { k: 2, x: 1 } }");
  refuseOptions(options, ["iterations", "maxIterations"], "applies only to a grid problem");
  return sweep ? solveSweep(problem, { ...rest, sweep, onProgress }) : solveInTime(problem, rest);
}
