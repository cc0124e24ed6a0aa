import { type Coefficient, exactFraction } from "../../algebra/coefficient.js";
import { at } from "../../common/errors.js";
import { count } from "../../common/words.js";
import { HEADER_KEYS, readHeader, writeHeader } from "../../formats/method-json.js";
import { schema } from "../../formats/schema.js";
import { chebyshevRecurrence } from "../../runtime/structured/chebyshev.js";
import { note, verdictByTheorem, withFindings } from "../../theory/method.js";
import { allValues, type Tableau, toDoubles } from "../../theory/one-step/tableau.js";
import { real, scaledBy } from "../../theory/stability/response.js";
import type { Family } from "../family.js";
import { rungeKutta } from "../runge-kutta/family.js";
import { readRungeKutta, writeRungeKutta } from "../runge-kutta/files.js";
import { chebyshevKernel } from "./kernel.js";
import { type Chebyshev, chebyshevInterval, chebyshevMethod, chebyshevResponse, chebyshevTableau } from "./method.js";

const type = "Runge-Kutta-Chebyshev";

const describe = ({ name, stages }: Chebyshev) =>
  `${name}: ${stages ? count(stages, "stage") : "as many stages as the spectral radius asks for"}, by a three-term recurrence`;

const printer = (format: string, mark: string) => (method: Chebyshev, digits?: number) => {
  const tableau = chebyshevTableau(method);
  return tableau ? rungeKutta.formats[format](tableau, digits) : mark + describe(method);
};

/** With few stages it is also a tableau, and is printed, checked and analysed as one. */
export const chebyshev: Family<Chebyshev> = {
  kind: "chebyshev",
  file: {
    read(json) {
      const notes: string[] = [];
      const fields = json.fields(["order", "damping"], [...HEADER_KEYS, "stages", "c", "A", "b"], notes);
      const method = at(json.place, "", () =>
        chebyshevMethod(fields.stages?.whole(), fields.order.whole(), exactFraction(fields.damping.formula())),
      );
      const { name = method.name, claims = method.claims } = readHeader(fields, notes);
      const listed = fields.A && readRungeKutta(json);
      const isChanged = (own: Tableau<Coefficient>) =>
        allValues(toDoubles({ ...own, c: undefined })).some(
          (value, k) => !(Math.abs(value - derived[k]) <= 1e-9 * Math.abs(value)),
        );
      const derived = listed ? allValues(toDoubles(chebyshevTableau(method) ?? { A: [], b: [] })) : [];
      // A tableau that was edited is taken at its word.
      return listed && isChanged(listed) ? { ...listed, notes: [] } : { ...method, name, claims, notes };
    },
    schema: () =>
      schema.method(["order", "damping"], {
        order: { enum: [1, 2] },
        damping: schema.formula,
        stages: schema.whole,
        ...schema.tableau,
      }),
  },
  write(method, digits) {
    const tableau = chebyshevTableau(method);
    return {
      ...(tableau && writeRungeKutta(tableau, digits)),
      ...writeHeader(method),
      stages: method.stages,
      order: method.order,
      damping: method.damping.toString(),
    };
  },
  formats: { text: printer("text", ""), latex: printer("latex", "% ") },
  summarize: ({ stages = 2 }) => ({ stages, type }),
  check(method, options) {
    const tableau = chebyshevTableau(method);
    const theorem = { order: method.order, reason: "construction: up to order 2 the stability polynomial decides it" };
    return {
      result: tableau
        ? rungeKutta.check(tableau, options).result
        : withFindings(
            verdictByTheorem(method, options, method.stages ?? 2, theorem),
            method.stages
              ? []
              : [note("stages", "2 is the least number of stages, and each step takes as many as it needs")],
          ),
    };
  },
  analyze(method, verdict) {
    const { stages = Infinity } = method;
    if (stages <= MOST_ANALYSED_STAGES) return { ...rungeKutta.analyze(chebyshevTableau(method)!, verdict), type };
    return {
      type,
      realStabilityInterval: stages < Infinity ? chebyshevInterval(method, stages) : undefined,
      aStable: false,
    };
  },
  roles: {
    tableau: chebyshevTableau,
    integrator: (method) => ({
      kernel: (request) => chebyshevKernel(method, request),
      characteristic() {
        const { stages, order, damping } = method;
        const response = stages && chebyshevResponse(chebyshevRecurrence(stages, order, damping.toNumber()));
        return response
          ? { formula: `G = a + b T_${stages}(w0 + w1 z)`, at: (z) => [scaledBy(response(z), -1), real(1)] }
          : undefined;
      },
    }),
  },
};

/** Past this, the roots of its polynomial take long to isolate in fractions. */
const MOST_ANALYSED_STAGES = 16;
