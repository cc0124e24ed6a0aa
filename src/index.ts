// The public API. All else is private, and free to change.
export { build, type BuildOptions, type BuildResult } from "./build/build.js";
export { watch, type WatchOptions } from "./build/watch.js";
export { writeEmitted } from "./build/write.js";
export type { EmittedFile } from "./backends/typescript/module-files.js";
export { InputError, Refusal } from "./common/errors.js";
export { compile, emit, type EmitOptions } from "./api/emit.js";
export type { CompileOptions } from "./domains/ode/integrator-parts.js";
export type { Method } from "./families/index.js";
export type { ExtensionRequest } from "./families/runge-kutta/extension/extend.js";
export { analyze, check, extend, recoverExact, refine, repair, sweep, type SweepRow } from "./api/check.js";
export { formatMethod, listMethods, loadMethod, parseMethod, setParameters } from "./catalog/load.js";
export type { CatalogEntry, FormatOptions, ReadOptions } from "./catalog/load.js";
export { loadProblem, parseProblem, type Problem } from "./formats/load-problem.js";
export { solve, type SolveOptions, type SolveResult } from "./domains/ode/solve.js";
export { verify, type VerifyOptions, type VerifyResult } from "./domains/ode/verify.js";
export type { CheckOptions, CheckResult, Finding, Suspect } from "./theory/method.js";
export { orderConditions, type ConditionsRequest, type OrderCondition } from "./families/runge-kutta/conditions.js";
export { deriveExplicit, deriveExplicitFamily, type ExplicitRequest } from "./families/runge-kutta/derive-explicit.js";
export type { Integrator } from "./verify/load.js";
export { deriveMultistep, type MultistepRequest } from "./families/multistep/derive.js";
export { deriveStencil, type StencilRequest } from "./families/stencil/derive.js";
export { deriveElement, type ElementRequest } from "./theory/finite-element.js";
export { loadGridProblem, parseGridProblem } from "./formats/load-problem.js";
export type { GridProblem } from "./problems/grid/problem.js";
export type { GridOptions } from "./domains/grid/options.js";
export { analyzeOnGrid, type GridAnalysis } from "./domains/grid/analyze.js";
export {
  compileGrid,
  solveGrid,
  type GridResult,
  type GridSolveOptions,
  type GridSolver,
} from "./domains/grid/solve.js";
export { verifyOnGrid, type GridVerification } from "./domains/grid/verify.js";
export { design, mergeDesigns, type DesignOptions, type DesignResult } from "./api/design.js";
export type { DesignRequest } from "./design/request.js";
export { designPolynomial, type DesignedPolynomial, type PolynomialRequest } from "./api/design-polynomial.js";
export { analyzeIteration, type IterationAnalysis } from "./domains/iteration/analyze.js";
export { verifyIteration, type IterationVerification } from "./domains/iteration/verify.js";
export { adjoint, compose } from "./api/combine.js";
export { modifiedEquation, type ModifiedEquation } from "./domains/ode/modified-equation.js";
export { loadMatrix, parseMatrix } from "./formats/load-matrix.js";
export type { MatrixProblem } from "./problems/matrix.js";
export { solveMatrix } from "./domains/matrix/solve.js";
export type { MatrixResult, MatrixSolveOptions } from "./domains/matrix/outcome.js";
export { analyzeMatrix, analyzeOnMatrix, type MatrixAnalysis } from "./domains/matrix/analyze.js";
export { spectrum, type SpectrumOptions, type SpectrumResult } from "./domains/matrix/spectrum.js";
export { verifyKernel, type KernelVerification } from "./domains/matrix/kernels.js";
export { defineConfig, type Configuration } from "./build/config-module.js";
export { report } from "./report/page.js";
export { plot, plotResult, type PlotOptions } from "./report/plot.js";
export type { ReportOptions } from "./report/subject.js";

export type { Analysis } from "./families/judge.js";
