import type { Fraction } from "../algebra/fractions.js";
import { trim, type Polynomial } from "../algebra/polynomial.js";
import { fusedGridKernel } from "../codegen/grid/fused-stages.js";
import { explicitKernel } from "../codegen/runge-kutta/explicit.js";
import { implicitKernel, massSupportOf } from "../codegen/runge-kutta/implicit.js";
import { InputError, Refusal } from "../common/errors.js";
import { listed } from "../common/words.js";
import { familyIn, readRungeKuttaFamily, writeRungeKuttaFamily } from "../formats/runge-kutta-family-files.js";
import { readRungeKutta, writeRungeKutta } from "../formats/runge-kutta-json.js";
import { TABLEAU_LITERALS } from "../formats/tableau-literals.js";
import { tableauAsLatex, tableauAsText } from "../formats/tableau-writers.js";
import { adjointTableau } from "../methods/b-series/compose.js";
import { seriesOf } from "../methods/b-series/modified-equation.js";
import { recoverTableau } from "../methods/one-step/recover.js";
import { refineTableau } from "../methods/one-step/refine.js";
import { analyzeRungeKutta } from "../methods/runge-kutta/analysis/analyze.js";
import { stabilityFunction } from "../methods/runge-kutta/analysis/stability.js";
import { looksSymplectic } from "../methods/runge-kutta/analysis/structure.js";
import { checkRungeKutta } from "../methods/runge-kutta/check.js";
import { roundedTableau } from "../methods/runge-kutta/derive-implicit.js";
import { checkRungeKuttaFamily, familyMemberAt, type RungeKuttaFamily } from "../methods/runge-kutta/family.js";
import { structureOf, type RungeKutta } from "../methods/runge-kutta/method.js";
import { rungeKuttaTheory } from "../methods/runge-kutta/theory.js";
import type { Family } from "./families.js";

export const rungeKutta: Family<RungeKutta> = {
  read: (json) => (json.members().has("parameters") ? readRungeKuttaFamily(json) : readRungeKutta(json)),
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
  adjoint: (method) => ({
    kind: method.kind,
    ...adjointTableau(method),
    theorem: method.theorem && { ...method.theorem, embeddedOrder: undefined },
  }),
  series: (method) => seriesOf(rungeKuttaTheory, method),
  symplecticFor: (method) => (looksSymplectic(method) ? "all" : undefined),
};

export const rungeKuttaFamily: Family<RungeKuttaFamily> = {
  read: readRungeKuttaFamily,
  write: writeRungeKuttaFamily,
  formats: { text: familyIn("text"), latex: familyIn("latex") },
  summarize: ({ b }) => ({ stages: b.length, type: "Runge-Kutta family" }),
  check: (family, options) => ({ result: checkRungeKuttaFamily(family, options) }),
  analyze({ field, A, b }) {
    const [numerator, denominator] = Object.values(stabilityFunction(field, { A, b })).map((p: Polynomial<Fraction>) =>
      trim(field, p).map((entry) => field.format(entry)),
    );
    return { type: "Runge-Kutta family", stabilityFunction: { numerator, denominator } };
  },
  parameters: { namesOf: ({ field }) => field.names, set: familyMemberAt },
  kernel({ field }) {
    throw new InputError(
      `it cannot be run until ${listed(field.names)} ${field.names.length > 1 ? "have values" : "has a value"}, given with --set`,
    );
  },
};
