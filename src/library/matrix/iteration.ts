// The iterative methods on a user's matrix.
import { finest, solverCode } from "../../codegen/iteration/solver-code.js";
import { moduleSource } from "../../codegen/module-files.js";
import { InputError } from "../../common/errors.js";
import { planSolver } from "../../methods/iteration/plan.js";
import type { IterationSpec } from "../../methods/iteration/spec.js";
import type { Solver } from "../../methods/iteration/step.js";
import type { LinearSolver, MatrixMethod, MatrixSystem } from "../../runtime/linear/system.js";
import { loadModule } from "../../verify/load.js";
import { matrixOperator } from "./analyze.js";

export function planForMatrix(spec: IterationSpec, system: MatrixSystem, operator = matrixOperator(system)): Solver {
  const { height, width } = system.matrix;
  if (spec.name === "fas") throw new InputError("fas needs a grid problem");
  if (height !== width && spec.name !== "lsqr")
    throw new InputError(`${spec.name} needs a square matrix, and this is ${height} × ${width}; use lsqr`);
  return planSolver(spec, operator);
}

/** It runs the solver's emitted text, without the matrix written into it. */
export function loadedSolver(solver: Solver, system: MatrixSystem): LinearSolver {
  const body = `export const create = (system: MatrixSystem) => ${solverCode(solver, finest(false)).text};`;
  return loadModule<{ create: MatrixMethod }>(moduleSource({ header: [], body, declarations: () => "" })).create(
    system,
  );
}
