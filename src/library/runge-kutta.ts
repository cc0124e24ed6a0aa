import { explicitKernel } from "../codegen/runge-kutta/explicit.js";
import { InputError } from "../common/errors.js";
import { readRungeKutta, writeRungeKutta } from "../formats/runge-kutta-json.js";
import { tableauAsLatex, tableauAsText } from "../formats/tableau-writers.js";
import { TABLEAU_LITERALS } from "../formats/tableau-literals.js";
import { analyzeRungeKutta } from "../methods/runge-kutta/analysis/analyze.js";
import { checkRungeKutta } from "../methods/runge-kutta/check.js";
import { recoverRungeKutta } from "../methods/runge-kutta/recover.js";
import { refineRungeKutta } from "../methods/runge-kutta/refine.js";
import { structureOf, type RungeKutta } from "../methods/runge-kutta/tableau.js";
import type { Family } from "./families.js";

export const rungeKutta: Family<RungeKutta> = {
  read: readRungeKutta,
  write: writeRungeKutta,
  formats: { text: tableauAsText, latex: tableauAsLatex, ...TABLEAU_LITERALS },
  summarize: (method) => ({ stages: method.b.length, type: structureOf(method) }),
  check: checkRungeKutta,
  analyze: analyzeRungeKutta,
  refine: refineRungeKutta,
  recoverExact: recoverRungeKutta,
  kernel(method, request) {
    const structure = structureOf(method);
    if (structure !== "explicit")
      throw new InputError(`only explicit methods can be run, and this one is ${structure}`);
    return explicitKernel(method, request);
  },
};
