import { fusedGridKernel } from "../codegen/grid/fused-stages.js";
import { explicitKernel } from "../codegen/runge-kutta/explicit.js";
import { implicitKernel, massSupportOf } from "../codegen/runge-kutta/implicit.js";
import { Refusal } from "../common/errors.js";
import { readRungeKutta, writeRungeKutta } from "../formats/runge-kutta-json.js";
import { TABLEAU_LITERALS } from "../formats/tableau-literals.js";
import { tableauAsLatex, tableauAsText } from "../formats/tableau-writers.js";
import { recoverTableau } from "../methods/one-step/recover.js";
import { refineTableau } from "../methods/one-step/refine.js";
import { analyzeRungeKutta } from "../methods/runge-kutta/analysis/analyze.js";
import { checkRungeKutta } from "../methods/runge-kutta/check.js";
import { roundedTableau } from "../methods/runge-kutta/derive-implicit.js";
import { structureOf, type RungeKutta } from "../methods/runge-kutta/method.js";
import { rungeKuttaTheory } from "../methods/runge-kutta/theory.js";
import type { Family } from "./families.js";

export const rungeKutta: Family<RungeKutta> = {
  read: readRungeKutta,
  write: writeRungeKutta,
  formats: { text: tableauAsText, latex: tableauAsLatex, ...TABLEAU_LITERALS },
  summarize: (method) => ({ stages: method.b.length, type: structureOf(method) }),
  check: checkRungeKutta,
  analyze: analyzeRungeKutta,
  refine: (method, digits, onProgress) =>
    method.construction
      ? { ...method, ...roundedTableau(method.construction, digits) }
      : refineTableau(rungeKuttaTheory, method, digits, onProgress),
  recoverExact(method, onProgress) {
    if (method.construction)
      throw new Refusal(
        `the nodes of ${method.name} have no closed form in square roots; --digits gives any number of digits`,
      );
    return recoverTableau(rungeKuttaTheory, method, onProgress);
  },
  kernel(method, request) {
    if (structureOf(method) !== "explicit") return implicitKernel(method, request);
    const { grid, verdict } = request;
    // Points beside a curved edge, and a mass matrix, need work between the sweep and the sum.
    const canFuse = grid && !grid.discretisation.problem.margin && !grid.discretisation.mass;
    return canFuse ? fusedGridKernel(method, verdict, grid) : explicitKernel(method, request);
  },
  massSupport: massSupportOf,
};
