import { moduleSource } from "../../backends/typescript/module-files.js";
import type { MethodLike } from "../../catalog/load.js";
import { type Integrator, loadModule } from "../../verify/load.js";
import { type CompileOptions, integratorParts } from "./integrator-parts.js";
import { integratorModule } from "./module.js";

/** Emits an integrator and loads it, with no file in between. */
export function compileIntegrator(method: MethodLike, options: CompileOptions = {}): Integrator {
  return loadModule(moduleSource(integratorModule(integratorParts(method, options))));
}
