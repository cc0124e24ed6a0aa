import { direct } from "./direct.js";
import { conjugateGradients } from "./krylov.js";
import type { LinearSolver, MatrixSystem } from "./system.js";

export function automatic(system: MatrixSystem): LinearSolver {
  return system.isSymmetric && system.dissection.work > 3e8 ? conjugateGradients(system) : direct(system);
}
