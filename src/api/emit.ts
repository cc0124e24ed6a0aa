import { type EmittedFile, moduleFiles, type ModuleText } from "../backends/typescript/module-files.js";
import { AUTO, loadIntegrator, type MethodLike } from "../catalog/load.js";
import { InputError } from "../common/errors.js";
import { gridModule } from "../domains/grid/module.js";
import { adjusted, type GridOptions, refuseGridOptions } from "../domains/grid/options.js";
import { patternModule } from "../domains/matrix/kernels.js";
import { type CompileOptions, integratorParts } from "../domains/ode/integrator-parts.js";
import { integratorModule } from "../domains/ode/module.js";
import { kernelModule } from "../families/factorisation/kernel/module.js";
import { refuseIfFaulty } from "../families/family.js";
import { roleOf } from "../families/index.js";
import { checkMethod } from "../families/judge.js";
import type { Edges } from "../families/stencil/kernel.js";
import { loadAnyProblem, type ProblemLike } from "../formats/load-problem.js";
import type { GridProblem } from "../problems/grid/problem.js";
import type { MatrixProblem } from "../problems/matrix.js";
import { withValues } from "../problems/settings.js";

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

export type ModuleOptions = Omit<EmitOptions, "fileName" | "standalone">;

export function moduleFor(methodLike: MethodLike, options: ModuleOptions): ModuleText {
  const problem = options.problem === undefined ? undefined : loadAnyProblem(options.problem);
  const method = methodLike === AUTO ? methodLike : loadIntegrator(methodLike);
  const { edges, force } = options;
  if (options.lean && problem?.kind !== "initial-value")
    throw new InputError("a lean module needs an initial value problem");
  if (options.ensemble && problem?.kind !== "initial-value")
    throw new InputError("an ensemble needs an initial value problem, given with --problem");
  if (problem?.kind === "grid") return gridModule(method, adjusted(problem, options), { force }).module;
  refuseGridOptions(options);
  if (problem?.kind === "matrix") return patternModule(method, problem);
  const alone = problem || method === AUTO ? undefined : method;
  const [factorisation, spatial] = [alone && roleOf(alone, "factorisation"), alone && roleOf(alone, "spatial")];
  if (factorisation) return kernelModule(factorisation);
  if (alone && spatial?.module) {
    const verdict = checkMethod(alone);
    if (!force) refuseIfFaulty(alone, verdict, "See `check`, or use --force");
    return spatial.module(verdict, edges);
  }
  if (edges) throw new InputError("edges apply only to a stencil");
  return integratorModule(
    integratorParts(method, { ...options, problem: problem && withValues(problem, options.set) }),
  );
}

/** The files of a kernel, its module first. Nothing is written. */
export function emit(method: MethodLike, options: EmitOptions = {}): EmittedFile[] {
  const { fileName = "solver.ts", standalone = false } = options;
  return moduleFiles(moduleFor(method, options), fileName, standalone);
}
