import type { Fraction } from "../../algebra/fractions.js";
import { type Polynomial, trim } from "../../algebra/polynomial.js";
import { InputError, Refusal } from "../../common/errors.js";
import { listed } from "../../common/words.js";
import { schema } from "../../formats/schema.js";
import type { KernelPlan, KernelRequest } from "../../kernels/kernel-plan.js";
import { adjointTableau } from "../../theory/b-series/compose.js";
import { seriesOf } from "../../theory/b-series/modified-equation.js";
import { recoverTableau } from "../../theory/one-step/recover.js";
import { refineTableau } from "../../theory/one-step/refine.js";
import type { Family } from "../family.js";
import { analyzeRungeKutta, type RungeKuttaProperties } from "./analysis/analyze.js";
import { stabilityFunction } from "./analysis/stability.js";
import { looksSymplectic } from "./analysis/structure.js";
import { checkRungeKutta } from "./check.js";
import { roundedTableau } from "./derive-implicit.js";
import { readRungeKutta, writeRungeKutta } from "./files.js";
import { fusedGridKernel } from "./kernel/explicit-grid.js";
import { explicitKernel } from "./kernel/explicit.js";
import { implicitKernel, massSupportOf } from "./kernel/implicit.js";
import { type RungeKutta, structureOf } from "./method.js";
import { familyIn, readRungeKuttaFamily, writeRungeKuttaFamily } from "./parametric-files.js";
import { checkRungeKuttaFamily, familyMemberAt, type RungeKuttaFamily } from "./parametric.js";
import { tableauAsLatex, tableauAsText } from "./tableau-writers.js";
import { rungeKuttaTheory } from "./theory.js";

function tableauKernel(method: RungeKutta, request: KernelRequest): KernelPlan {
  if (structureOf(method) !== "explicit") return implicitKernel(method, request);
  const { grid, verdict } = request;
  // Points beside a curved edge, and a mass matrix, need work between the sweep and the sum.
  const canFuse = grid && !grid.discretisation.problem.margin && !grid.discretisation.mass;
  return canFuse ? fusedGridKernel(method, verdict, grid) : explicitKernel(method, request);
}

export const rungeKutta: Family<RungeKutta, RungeKuttaProperties> = {
  kind: "runge-kutta",
  file: {
    read: (json) => (json.members().has("parameters") ? readRungeKuttaFamily(json) : readRungeKutta(json)),
    schema: () => ({
      ...schema.method([], {
        ...schema.tableau,
        williamson: schema.record(["A", "B"], { A: schema.vector, B: schema.vector }),
        shuOsher: schema.record(["alpha", "beta"], { alpha: schema.matrix, beta: schema.matrix }),
        dense: schema.described("The rows K of b(θ) = θ·b + θ(1 − θ)·(K₁ + θ·K₂ + …)", schema.matrix),
        denseStages: schema.described("Rows of A that only the interpolant uses", schema.matrix),
        design: schema.described(
          "The search that found it",
          schema.record(["request", "seed", "starts"], {
            request: schema.text,
            seed: schema.whole,
            starts: schema.whole,
          }),
        ),
        parameters: schema.parameters,
        excluded: schema.texts,
        singularCases: schema.listOf(
          schema.record(["where"], { where: schema.texts, parameters: schema.anyOf(schema.texts, { type: "null" }) }),
        ),
      }),
      ...schema.anyOf({ required: ["A", "b"] }, schema.has("williamson"), schema.has("shuOsher")),
    }),
  },
  write: writeRungeKutta,
  formats: { text: tableauAsText, latex: tableauAsLatex },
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
  adjoint: (method) => ({
    kind: method.kind,
    ...adjointTableau(method),
    theorem: method.theorem && { ...method.theorem, embeddedOrder: undefined },
  }),
  series: (method) => seriesOf(rungeKuttaTheory, method),
  roles: {
    tableau: (method) => method,
    integrator: (method) => ({
      kernel: (request) => tableauKernel(method, request),
      massSupport: () => massSupportOf(method),
      symplecticFor: () => (looksSymplectic(method) ? "all" : undefined),
    }),
  },
};

export const rungeKuttaFamily: Family<RungeKuttaFamily> = {
  kind: "runge-kutta-family",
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
  roles: {
    integrator: ({ field }) => ({
      kernel() {
        throw new InputError(
          `it cannot be run until ${listed(field.names)} ${field.names.length > 1 ? "have values" : "has a value"}, given with --set`,
        );
      },
    }),
  },
};
