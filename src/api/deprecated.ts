// Names for one kind of problem each. They keep their types and their behaviour, so that older programs go on working.
import type { MethodLike } from "../catalog/load.js";
import type { Progress } from "../common/progress.js";
import type { GridAnalysis } from "../domains/grid/analyze.js";
import * as gridAnalysis from "../domains/grid/analyze.js";
import type { GridOptions } from "../domains/grid/options.js";
import type { GridResult, GridSolveOptions, GridSolver } from "../domains/grid/solve.js";
import * as gridSolve from "../domains/grid/solve.js";
import type { GridVerification } from "../domains/grid/verify.js";
import * as gridVerification from "../domains/grid/verify.js";
import type { IterationAnalysis } from "../domains/iteration/analyze.js";
import * as iterationAnalysis from "../domains/iteration/analyze.js";
import type { IterationVerification } from "../domains/iteration/verify.js";
import * as iterationVerification from "../domains/iteration/verify.js";
import type { MatrixAnalysis } from "../domains/matrix/analyze.js";
import * as matrixAnalysis from "../domains/matrix/analyze.js";
import type { KernelVerification } from "../domains/matrix/kernels.js";
import * as kernels from "../domains/matrix/kernels.js";
import type { MatrixResult, MatrixSolveOptions } from "../domains/matrix/outcome.js";
import * as matrixSolve from "../domains/matrix/solve.js";
import type { MatrixLike } from "../formats/load-matrix.js";
import * as matrices from "../formats/load-matrix.js";
import type { GridProblemLike, Problem, ProblemLike } from "../formats/load-problem.js";
import * as problems from "../formats/load-problem.js";
import type { GridProblem } from "../problems/grid/problem.js";
import type { MatrixProblem } from "../problems/matrix.js";

/** @deprecated Use `readProblem(path, "initial-value")`. */
export function loadProblem(problem: ProblemLike): Problem {
  return problems.loadProblem(problem);
}

/** @deprecated Use `readProblem({ text }, "initial-value")`. */
export function parseProblem(text: string, { file }: { readonly file?: string } = {}): Problem {
  return problems.parseProblem(text, { file });
}

/** @deprecated Use `readProblem(path, "grid")`. */
export function loadGridProblem(problem: GridProblemLike): GridProblem {
  return problems.loadGridProblem(problem);
}

/** @deprecated Use `readProblem({ text }, "grid")`. */
export function parseGridProblem(text: string, { file }: { readonly file?: string } = {}): GridProblem {
  return problems.parseGridProblem(text, { file });
}

/** @deprecated Use `readProblem(path, "matrix")`. */
export function loadMatrix(matrix: MatrixLike): MatrixProblem {
  return matrices.loadMatrix(matrix);
}

/** @deprecated Use `readProblem({ text }, "matrix")`. */
export function parseMatrix(text: string, { file }: { readonly file?: string } = {}): MatrixProblem {
  return matrices.parseMatrix(text, { file });
}

/** @deprecated Use `solve(problem, options)`. */
export function solveGrid(problem: GridProblemLike, options?: GridSolveOptions): GridResult {
  return gridSolve.solveGrid(problem, options);
}

/** @deprecated Use `solve(matrix, { rhs })`. */
export function solveMatrix(
  matrixLike: MatrixLike,
  rhs: MatrixLike | ArrayLike<number>,
  options?: MatrixSolveOptions,
): MatrixResult {
  return matrixSolve.solveMatrix(matrixLike, rhs, options);
}

/** @deprecated Use `compile(method, { problem })`. */
export function compileGrid(
  method: MethodLike,
  problem: GridProblemLike,
  options?: GridOptions & { readonly force?: boolean },
): GridSolver {
  return gridSolve.compileGrid(method, problem, options);
}

/** @deprecated Use `analyze(method, { problem })`. */
export function analyzeOnGrid(
  methodLike: MethodLike,
  problemLike: GridProblemLike,
  options?: GridOptions & { readonly step?: number },
): GridAnalysis {
  return gridAnalysis.analyzeOnGrid(methodLike, problemLike, options);
}

/** @deprecated Use `analyze(method, { problem })`. */
export function analyzeIteration(
  methodLike: MethodLike,
  problemLike: GridProblemLike | MatrixProblem,
  options?: GridOptions,
): IterationAnalysis {
  return iterationAnalysis.analyzeIteration(methodLike, problemLike, options);
}

/** @deprecated Use `analyze(method, { problem })`. */
export function analyzeOnMatrix(methodLike: MethodLike, matrixLike: MatrixLike): GridAnalysis {
  return matrixAnalysis.analyzeOnMatrix(methodLike, matrixLike);
}

/** @deprecated Use `analyze(matrix)`. */
export function analyzeMatrix(matrixLike: MatrixLike): MatrixAnalysis {
  return matrixAnalysis.analyzeMatrix(matrixLike);
}

/** @deprecated Use `verify(method, { problem })`. */
export function verifyOnGrid(
  method: MethodLike,
  problemLike: GridProblemLike,
  options?: GridOptions & { readonly onProgress?: Progress },
): GridVerification {
  return gridVerification.verifyOnGrid(method, problemLike, options);
}

/** @deprecated Use `verify(method, { problem })`. */
export function verifyIteration(
  method: MethodLike,
  problem: GridProblemLike | MatrixProblem,
  options?: GridOptions,
): IterationVerification {
  return iterationVerification.verifyIteration(method, problem, options);
}

/** @deprecated Use `verify(method, { problem })`. */
export function verifyKernel(methodLike: MethodLike, options?: { readonly matrix?: MatrixLike }): KernelVerification {
  return kernels.verifyKernel(methodLike, options);
}
