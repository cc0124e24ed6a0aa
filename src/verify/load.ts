// Runs emitted text without writing it to a file.
import { compileFunction } from "node:vm";
import { toCommonJs } from "../codegen/erase-types.js";
import { Adams } from "../runtime/adams.js";
import { Bdf } from "../runtime/bdf.js";
import { makeConsistent } from "../runtime/consistent-start.js";
import { Equations, SINGULAR } from "../runtime/equations.js";
import { Point } from "../runtime/kernel.js";
import { BandLu, SparseLu } from "../runtime/lu.js";
import { NonstiffMultistep } from "../runtime/multistep.js";
import { Newton } from "../runtime/newton.js";
import type { AnyOptions } from "../runtime/options.js";
import { PivotingSolver, UnrolledSolver } from "../runtime/shifted-solvers.js";
import { solveSystem, SystemStepper } from "../runtime/solve.js";
import { StiffMultistep } from "../runtime/stiff-multistep.js";
import type { Solution, Stepper } from "../runtime/types.js";

export interface Integrator {
  /** The names of the components of `y`. Absent if there is no problem. */
  readonly variables?: readonly string[];
  solve(options?: AnyOptions): Solution;
  createStepper(options?: AnyOptions): Stepper<string>;
}

/** All that an emitted module may import. */
const RUNTIME = {
  Adams,
  BandLu,
  Bdf,
  Equations,
  makeConsistent,
  Newton,
  NonstiffMultistep,
  PivotingSolver,
  Point,
  SINGULAR,
  solveSystem,
  SparseLu,
  StiffMultistep,
  SystemStepper,
  UnrolledSolver,
};

/** `runtime` stands for the module's one import, and `globals` shadow those of the same names. */
export function runModule(commonJs: string, runtime: object, globals: Record<string, unknown> = {}): unknown {
  const exports = {};
  const run = compileFunction(commonJs, ["exports", "require", ...Object.keys(globals)], { filename: "emitted.js" });
  Reflect.apply(run, undefined, [exports, () => runtime, ...Object.values(globals)]);
  return exports;
}

export function loadIntegrator(source: string): Integrator {
  return runModule(toCommonJs(source), RUNTIME) as Integrator;
}
