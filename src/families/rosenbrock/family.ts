import { schema } from "../../formats/schema.js";
import { seriesOf } from "../../theory/b-series/modified-equation.js";
import { recoverTableau } from "../../theory/one-step/recover.js";
import { refineTableau } from "../../theory/one-step/refine.js";
import type { Family } from "../family.js";
import { analyzeRosenbrock } from "./analyze.js";
import { checkRosenbrock } from "./check.js";
import { readRosenbrock, rosenbrockAsLatex, rosenbrockAsText, writeRosenbrock } from "./files.js";
import { rosenbrockKernel } from "./kernel/rosenbrock.js";
import type { Rosenbrock } from "./method.js";
import { rosenbrockTheory } from "./theory.js";

export const rosenbrock: Family<Rosenbrock> = {
  kind: "rosenbrock",
  file: {
    read: readRosenbrock,
    schema: () =>
      schema.method(["gamma", "A", "C", "m"], {
        gamma: schema.formula,
        A: schema.matrix,
        C: schema.matrix,
        m: schema.vector,
        mHat: schema.vector,
        c: schema.vector,
        d: schema.vector,
        dense: schema.matrix,
      }),
    impliedBy: "m",
  },
  write: writeRosenbrock,
  formats: { text: rosenbrockAsText, latex: rosenbrockAsLatex },
  summarize: (method) => ({ stages: method.b.length, type: "Rosenbrock" }),
  check: checkRosenbrock,
  analyze: analyzeRosenbrock,
  refine: (method, digits, onProgress) => refineTableau(rosenbrockTheory, method, digits, onProgress),
  recoverExact: (method, onProgress) => recoverTableau(rosenbrockTheory, method, onProgress),
  series: (method) => seriesOf(rosenbrockTheory, method),
  roles: {
    integrator: (method) => ({
      kernel: (request) => rosenbrockKernel(method, request),
      massSupport: () => ({ soundIndex: 1, highestIndex: 1 }),
    }),
  },
};
