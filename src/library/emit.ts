import { integratorModule } from "../codegen/integrator-module.js";
import { moduleFiles, moduleSource, type EmittedFile, type ModuleText } from "../codegen/module-files.js";
import { EDGES, stencilModule, type Edges } from "../codegen/stencil-module.js";
import { InputError } from "../common/errors.js";
import { listed, quoted } from "../common/words.js";
import type { GridProblem } from "../problems/grid/problem.js";
import type { MatrixProblem } from "../problems/matrix.js";
import { loadModule, type Integrator } from "../verify/load.js";
import { check, refuseIfFaulty } from "./checks.js";
import { gridModule } from "./grid/module.js";
import { adjusted, refuseGridOptions, type GridOptions } from "./grid/options.js";
import { integratorParts, type CompileOptions } from "./integrator-parts.js";
import { kernelModule, patternModule } from "./matrix/kernels.js";
import { AUTO, loadIntegrator, type MethodLike } from "./methods.js";
import { loadAnyProblem, type ProblemLike } from "./problems.js";
import { withValues } from "./settings.js";

export interface EmitOptions extends Omit<CompileOptions, "problem">, GridOptions {
  /** The equations to fuse with the method. Without them, an integrator takes a function. */
  readonly problem?: ProblemLike | GridProblem | MatrixProblem;
  /** The module's file name, whose ending chooses the language. Default: "solver.ts". */
  readonly fileName?: string;
  /** Puts the runtime inside the module. */
  readonly standalone?: boolean;
  /** For a stencil. Default: "one-sided". */
  readonly edges?: Edges;
}

function moduleFor(methodLike: MethodLike, options: EmitOptions): ModuleText {
  const problem = options.problem === undefined ? undefined : loadAnyProblem(options.problem);
  const method = methodLike === AUTO ? methodLike : loadIntegrator(methodLike);
  const { edges = "one-sided", force } = options;
  if (options.lean && problem?.kind !== "initial-value")
    throw new InputError("a lean module needs an initial value problem");
  if (problem?.kind === "grid") return gridModule(method, adjusted(problem, options), { force }).module;
  refuseGridOptions(options);
  if (problem?.kind === "matrix") return patternModule(method, problem);
  if (!problem && method !== AUTO && method.kind === "factorisation") return kernelModule(method);
  if (problem || method === AUTO || method.kind !== "stencil") {
    if (options.edges) throw new InputError("edges apply only to a stencil");
    return integratorModule(
      integratorParts(method, { ...options, problem: problem && withValues(problem, options.set) }),
    );
  }
  if (!EDGES.includes(edges))
    throw new InputError(`${quoted(edges)} is not a kind of edge; choose ${listed(EDGES, "or")}`);
  const verdict = check(method);
  if (!force) refuseIfFaulty(method, verdict, "See `check`, or use --force");
  return stencilModule(method, verdict, edges);
}

/** The files of a kernel, its module first. Nothing is written. */
export function emit(method: MethodLike, options: EmitOptions = {}): EmittedFile[] {
  const { fileName = "solver.ts", standalone = false } = options;
  return moduleFiles(moduleFor(method, options), fileName, standalone);
}

/** Emits an integrator and loads it, with no file in between. */
export function compile(method: MethodLike, options: CompileOptions = {}): Integrator {
  return loadModule(moduleSource(integratorModule(integratorParts(method, options))));
}
