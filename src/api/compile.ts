// Emitting a solver and loading it, with no file in between.
import { moduleSource } from "../backends/typescript/module-files.js";
import type { MethodLike } from "../catalog/load.js";
import type { GridOptions } from "../domains/grid/options.js";
import type { GridSolver } from "../domains/grid/solve.js";
import type { CompileOptions } from "../domains/ode/integrator-parts.js";
import type { GridProblemLike } from "../formats/load-problem.js";
import type { MatrixProblem } from "../problems/matrix.js";
import { type EnsembleIntegrator, type Integrator, loadModule } from "../verify/load.js";
import { moduleFor, type ModuleOptions } from "./emit.js";

export type GridCompileOptions = GridOptions & { readonly problem: GridProblemLike; readonly force?: boolean };

/** The module that `emit` would write for a matrix's pattern. Its members depend on the method. */
export type PatternKernel = Readonly<Record<string, unknown>>;

/** Gives the module that `emit` would write. A path is typed as an initial value problem unless the options say otherwise. */
export function compile(method: MethodLike, options?: CompileOptions & { ensemble?: false }): Integrator;
export function compile(method: MethodLike, options: CompileOptions & { ensemble: true }): EnsembleIntegrator;
export function compile(method: MethodLike, options: CompileOptions): Integrator;
export function compile(method: MethodLike, options: GridCompileOptions): GridSolver;
export function compile(method: MethodLike, options: { readonly problem: MatrixProblem }): PatternKernel;
export function compile(method: MethodLike, options: ModuleOptions): Integrator | GridSolver | PatternKernel;
export function compile(method: MethodLike, options?: CompileOptions): Integrator;
export function compile(method: MethodLike, options: ModuleOptions = {}): Integrator | GridSolver | PatternKernel {
  return loadModule(moduleSource(moduleFor(method, options)));
}
