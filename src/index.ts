// The public API. All else is private, and free to change.
export { build, type BuildOptions, type BuildResult } from "./build/build.js";
export { watch, type WatchOptions } from "./build/watch.js";
export { writeEmitted } from "./build/write.js";
export type { EmittedFile } from "./codegen/module-files.js";
export { InputError, Refusal } from "./common/errors.js";
export { compile, emit, type EmitOptions } from "./library/emit.js";
export type { CompileOptions } from "./library/integrator-parts.js";
export type { Method } from "./library/families.js";
export type { ExtensionRequest } from "./methods/runge-kutta/extension/extend.js";
export {
  analyze,
  check,
  extend,
  recoverExact,
  refine,
  repair,
  sweep,
  type SweepRow,
  type Analysis,
} from "./library/checks.js";
export { formatMethod, listMethods, loadMethod, parseMethod, setParameters } from "./library/methods.js";
export type { CatalogEntry, FormatOptions, ReadOptions } from "./library/methods.js";
export { loadProblem, parseProblem, type Problem } from "./library/problems.js";
export { solve, type SolveOptions, type SolveResult } from "./library/solve.js";
export { verify, type VerifyOptions, type VerifyResult } from "./library/verify.js";
export type { CheckOptions, CheckResult, Finding, Suspect } from "./methods/method.js";
export { orderConditions, type ConditionsRequest, type OrderCondition } from "./methods/runge-kutta/conditions.js";
export { deriveExplicit, deriveExplicitFamily, type ExplicitRequest } from "./methods/runge-kutta/derive-explicit.js";
export type { Integrator } from "./verify/load.js";
export { deriveMultistep, type MultistepRequest } from "./methods/multistep/derive.js";
export { deriveStencil, type StencilRequest } from "./methods/stencil/derive.js";
export { deriveElement, type ElementRequest } from "./methods/element/element.js";
export { loadGridProblem, parseGridProblem } from "./library/problems.js";
export type { GridProblem } from "./problems/grid/problem.js";
export type { GridOptions } from "./library/grid/options.js";
export { analyzeOnGrid, type GridAnalysis } from "./library/grid/analyze.js";
export {
  compileGrid,
  solveGrid,
  type GridResult,
  type GridSolveOptions,
  type GridSolver,
} from "./library/grid/solve.js";
export { verifyOnGrid, type GridVerification } from "./library/grid/verify.js";
export { design, mergeDesigns, type DesignOptions, type DesignResult } from "./library/design/method.js";
export type { DesignRequest } from "./design/request.js";
export { designPolynomial, type DesignedPolynomial, type PolynomialRequest } from "./library/design/polynomial.js";
export { analyzeIteration, type IterationAnalysis } from "./library/iteration/analyze.js";
export { verifyIteration, type IterationVerification } from "./library/iteration/verify.js";
export { adjoint, compose } from "./library/derived.js";
export { modifiedEquation, type ModifiedEquation } from "./library/modified-equation.js";
export { loadMatrix, parseMatrix } from "./library/matrix/load.js";
export type { MatrixProblem } from "./problems/matrix.js";
export { solveMatrix, type MatrixResult, type MatrixSolveOptions } from "./library/matrix/solve.js";
export { analyzeMatrix, analyzeOnMatrix, type MatrixAnalysis } from "./library/matrix/analyze.js";
export { spectrum, type SpectrumOptions, type SpectrumResult } from "./library/matrix/spectrum.js";
export { verifyKernel, type KernelVerification } from "./library/matrix/kernels.js";
export { defineConfig, type Configuration } from "./build/config-module.js";
export { report } from "./report/page.js";
export { plot, plotResult, type PlotOptions } from "./report/plot.js";
export type { ReportOptions } from "./report/subject.js";
