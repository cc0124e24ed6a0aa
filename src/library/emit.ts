import {
  integratorFiles,
  integratorSource,
  type EmittedFile,
  type IntegratorParts,
} from "../codegen/integrator-module.js";
import { SHAPES, type Shape } from "../codegen/kernel-plan.js";
import { Model } from "../codegen/model.js";
import { InputError } from "../common/errors.js";
import { listed, quoted } from "../common/words.js";
import type { CheckResult } from "../methods/method.js";
import { loadIntegrator, type Integrator } from "../verify/load.js";
import { check, refuseIfFaulty } from "./checks.js";
import { operationOf, type Method } from "./families.js";
import { loadMethod, type MethodLike } from "./methods.js";
import { loadProblem, type ProblemLike } from "./problems.js";

export interface CompileOptions {
  /** The equations to fuse with the method. Without them, the module takes a function. */
  readonly problem?: ProblemLike;
  /** Chosen by size if left out. */
  readonly shape?: Shape;
  /** Goes ahead with a method that fails its check. */
  readonly force?: boolean;
}

export interface EmitOptions extends CompileOptions {
  /** The module's file name, whose ending chooses the language. Default: "solver.ts". */
  readonly fileName?: string;
  /** Puts the runtime inside the module. */
  readonly standalone?: boolean;
}

export function integratorParts(
  method: Method,
  options: CompileOptions,
  verdict: CheckResult = check(method),
): IntegratorParts {
  const { problem, shape, force } = options;
  if (shape !== undefined && !SHAPES.includes(shape)) {
    throw new InputError(`${quoted(shape)} is not a shape; choose ${listed(SHAPES, "or")}`);
  }
  const model = problem === undefined ? undefined : new Model(loadProblem(problem));
  if (!force) refuseIfFaulty(method, verdict, "See `check`, or use --force");
  return { method, verdict, model, plan: operationOf(method, "kernel")(method, { verdict, model, shape }) };
}

/** The files of an integrator, its module first. Nothing is written. */
export function emit(method: MethodLike, options: EmitOptions = {}): EmittedFile[] {
  const { fileName = "solver.ts", standalone = false } = options;
  return integratorFiles(integratorParts(loadMethod(method), options), fileName, standalone);
}

/** Emits an integrator and loads it, with no file in between. */
export function compile(method: MethodLike, options: CompileOptions = {}): Integrator {
  return loadIntegrator(integratorSource(integratorParts(loadMethod(method), options)));
}
