// The public API. All else is private, and free to change.
export { build, type BuildOptions, type BuildResult } from "./build/build.js";
export { watch, type WatchOptions } from "./build/watch.js";
export { writeEmitted } from "./build/write.js";
export type { EmittedFile } from "./codegen/integrator-module.js";
export { InputError, Refusal } from "./common/errors.js";
export { compile, emit, type EmitOptions } from "./library/emit.js";
export type { CompileOptions } from "./library/integrator-parts.js";
export type { Method } from "./library/families.js";
export { analyze, check, recoverExact, refine, repair, type Analysis } from "./library/checks.js";
export { formatMethod, listMethods, loadMethod, parseMethod } from "./library/methods.js";
export type { CatalogEntry, FormatOptions, ReadOptions } from "./library/methods.js";
export { loadProblem, parseProblem, type Problem } from "./library/problems.js";
export { solve, type SolveOptions, type SolveResult } from "./library/solve.js";
export { verify, type VerifyOptions, type VerifyResult } from "./library/verify.js";
export type { CheckOptions, CheckResult, Finding, Suspect } from "./methods/method.js";
export { orderConditions, type ConditionsRequest, type OrderCondition } from "./methods/runge-kutta/conditions.js";
export { deriveExplicit, type ExplicitRequest } from "./methods/runge-kutta/derive-explicit.js";
export type { Integrator } from "./verify/load.js";
