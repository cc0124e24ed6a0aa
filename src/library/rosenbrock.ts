import { rosenbrockKernel } from "../codegen/rosenbrock/kernel.js";
import { readRosenbrock, rosenbrockAsLatex, rosenbrockAsText, writeRosenbrock } from "../formats/rosenbrock-files.js";
import { seriesOf } from "../methods/b-series/modified-equation.js";
import { recoverTableau } from "../methods/one-step/recover.js";
import { refineTableau } from "../methods/one-step/refine.js";
import { analyzeRosenbrock } from "../methods/rosenbrock/analyze.js";
import { checkRosenbrock } from "../methods/rosenbrock/check.js";
import type { Rosenbrock } from "../methods/rosenbrock/method.js";
import { rosenbrockTheory } from "../methods/rosenbrock/theory.js";
import type { Family } from "./families.js";

export const rosenbrock: Family<Rosenbrock> = {
  read: readRosenbrock,
  write: writeRosenbrock,
  formats: { text: rosenbrockAsText, latex: rosenbrockAsLatex },
  summarize: (method) => ({ stages: method.b.length, type: "Rosenbrock" }),
  check: checkRosenbrock,
  analyze: analyzeRosenbrock,
  refine: (method, digits, onProgress) => refineTableau(rosenbrockTheory, method, digits, onProgress),
  recoverExact: (method, onProgress) => recoverTableau(rosenbrockTheory, method, onProgress),
  kernel: rosenbrockKernel,
  series: (method) => seriesOf(rosenbrockTheory, method),
  massSupport: () => ({ soundIndex: 1, highestIndex: 1 }),
};
