// Runs emitted text without writing it to a file.
import { compileFunction } from "node:vm";
import * as runtime from "../runtime/index.js";
import { toCommonJs } from "../backends/typescript/erase-types.js";
import type { EnsembleOptions, EnsembleSolution, ThreadOptions } from "../runtime/ensemble/types.js";
import type { AnyOptions } from "../runtime/ode/options.js";
import type { Solution, Stepper } from "../runtime/ode/types.js";

export interface Integrator {
  /** The names of the components of `y`. Absent if there is no problem. */
  readonly variables?: readonly string[];
  solve(options?: AnyOptions): Solution;
  createStepper(options?: AnyOptions): Stepper<string>;
}

/** An integrator that was emitted with `ensemble`. */
export interface EnsembleIntegrator extends Integrator {
  solveEnsemble(options: EnsembleOptions<string>): EnsembleSolution;
  solveEnsembleAsync(options: EnsembleOptions<string> & ThreadOptions): Promise<EnsembleSolution>;
}

/** `imported` stands for the module's one import, and `globals` shadow those of the same names. */
export function runModule(commonJs: string, imported: object, globals: Record<string, unknown> = {}): unknown {
  const exports = {};
  const run = compileFunction(commonJs, ["exports", "require", ...Object.keys(globals)], { filename: "emitted.js" });
  Reflect.apply(run, undefined, [exports, () => imported, ...Object.values(globals)]);
  return exports;
}

/** `replaced` stands in for some of the runtime. */
export function loadModule<Module>(source: string, replaced: object = {}): Module {
  return runModule(toCommonJs(source), { ...runtime, ...replaced }) as Module;
}
