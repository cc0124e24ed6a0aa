// Describing a method, alone or on a problem of any kind, or describing a matrix.
import { loadMethod, type MethodLike } from "../catalog/load.js";
import { InputError, refuseOptions } from "../common/errors.js";
import { analyzeOnGrid, type GridAnalysis } from "../domains/grid/analyze.js";
import { type GridOptions, refuseGridOptions } from "../domains/grid/options.js";
import { analyzeIteration, type IterationAnalysis } from "../domains/iteration/analyze.js";
import { analyzeMatrix, analyzeOnMatrix, type MatrixAnalysis } from "../domains/matrix/analyze.js";
import { modifiedEquation, type ModifiedEquation } from "../domains/ode/modified-equation.js";
import { roleOf } from "../families/index.js";
import { type Analysis, analyzeMethod } from "../families/judge.js";
import type { MatrixLike } from "../formats/load-matrix.js";
import { type AnyProblem, loadAnyProblem, type Problem } from "../formats/load-problem.js";
import type { GridProblem } from "../problems/grid/problem.js";
import type { MatrixProblem } from "../problems/matrix.js";
import type { ProgressOptions } from "./check.js";

export interface AnalyzeOptions extends ProgressOptions, GridOptions {
  readonly problem?: AnyProblem | string;
  /** On a grid: the step whose amplification is given. Default: the longest stable one. */
  readonly step?: number;
  /** On an initial value problem: the highest power of h in the modified equation. */
  readonly power?: number;
}

export type AnyAnalysis = Analysis | GridAnalysis | IterationAnalysis | ModifiedEquation | MatrixAnalysis;

/** All that `check` gives, and the method's properties. */
export function analyze(method: MethodLike, options?: ProgressOptions & { problem?: undefined }): Analysis;
/** The equation that the method solves more nearly than the given one. */
export function analyze(method: MethodLike, options: AnalyzeOptions & { problem: Problem }): ModifiedEquation;
/** An integrator's longest stable step, or an iteration's parameters and rate. */
export function analyze(
  method: MethodLike,
  options: AnalyzeOptions & { problem: GridProblem | MatrixProblem },
): GridAnalysis | IterationAnalysis;
export function analyze(matrix: Exclude<MatrixLike, string>, options?: AnalyzeOptions): MatrixAnalysis;
export function analyze(method: MethodLike, options: AnalyzeOptions): Exclude<AnyAnalysis, MatrixAnalysis>;
export function analyze(methodLike: MethodLike, options?: ProgressOptions): Analysis;
export function analyze(subject: MethodLike | MatrixLike, options: AnalyzeOptions = {}): AnyAnalysis {
  const problem = options.problem === undefined ? undefined : loadAnyProblem(options.problem);
  if (problem?.kind !== "grid") refuseGridOptions(options);
  if (problem?.kind !== "initial-value")
    refuseOptions(options, ["power"], "needs an initial value problem, given with --problem");
  if (!problem) refuseOptions(options, ["step"], "needs --problem");
  if (isMatrix(subject)) {
    refuseOptions(options, ["problem"], "needs a method to analyse, and this is a matrix");
    return analyzeMatrix(subject);
  }
  switch (problem?.kind) {
    case undefined:
      return analyzeMethod(loadMethod(subject), options.onProgress);
    case "initial-value":
      if (options.step !== undefined) throw new InputError("a modified equation keeps the step as a symbol");
      if (options.set) throw new InputError("a modified equation keeps the problem's parameters as symbols");
      return modifiedEquation(subject, problem, options);
    case "grid":
      if (!problem.isSteady) return analyzeOnGrid(subject, problem, options);
      refuseOptions(options, ["step"], "needs a problem with a derivative in time");
      return analyzeIteration(subject, problem, options);
    case "matrix":
      return roleOf(loadMethod(subject), "iteration")
        ? analyzeIteration(subject, problem, options)
        : analyzeOnMatrix(subject, problem);
  }
}

/** A plain table in a file could be a tableau, so only a Matrix Market file is taken for a matrix. */
function isMatrix(subject: MethodLike | MatrixLike): subject is Exclude<MatrixLike, string> {
  return typeof subject === "string"
    ? /\.mtx(\.gz)?$/i.test(subject)
    : Array.isArray(subject) || (subject as MatrixProblem)?.kind === "matrix";
}
