import { explicitKernel } from "../codegen/runge-kutta/explicit.js";
import { InputError } from "../common/errors.js";
import { readRungeKutta, writeRungeKutta } from "../formats/runge-kutta-json.js";
import { tableauAsLatex, tableauAsText } from "../formats/tableau-writers.js";
import { checkRungeKutta } from "../methods/runge-kutta/check.js";
import { structureOf, type RungeKutta } from "../methods/runge-kutta/tableau.js";
import type { Family } from "./families.js";

export const rungeKutta: Family<RungeKutta> = {
  read: readRungeKutta,
  write: writeRungeKutta,
  formats: { text: tableauAsText, latex: tableauAsLatex },
  summarize: (method) => ({ stages: method.b.length, type: structureOf(method) }),
  check: checkRungeKutta,
  kernel(method, request) {
    const structure = structureOf(method);
    if (structure !== "explicit")
      throw new InputError(`only explicit methods can be run, and this one is ${structure}`);
    return explicitKernel(method, request);
  },
};
