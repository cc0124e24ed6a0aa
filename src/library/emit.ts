import { integratorFiles, integratorSource, type EmittedFile } from "../codegen/integrator-module.js";
import { loadIntegrator, type Integrator } from "../verify/load.js";
import { integratorParts, type CompileOptions } from "./integrator-parts.js";
import type { MethodLike } from "./methods.js";

export interface EmitOptions extends CompileOptions {
  /** The module's file name, whose ending chooses the language. Default: "solver.ts". */
  readonly fileName?: string;
  /** Puts the runtime inside the module. */
  readonly standalone?: boolean;
}

/** The files of an integrator, its module first. Nothing is written. */
export function emit(method: MethodLike, options: EmitOptions = {}): EmittedFile[] {
  const { fileName = "solver.ts", standalone = false } = options;
  return integratorFiles(integratorParts(method, options), fileName, standalone);
}

/** Emits an integrator and loads it, with no file in between. */
export function compile(method: MethodLike, options: CompileOptions = {}): Integrator {
  return loadIntegrator(integratorSource(integratorParts(method, options)));
}
