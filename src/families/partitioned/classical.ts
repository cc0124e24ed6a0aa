import { parseTableau } from "../../theory/one-step/tableau.js";
import { deriveQuadratureMethod } from "../runge-kutta/derive-implicit.js";
import type { Partitioned } from "./method.js";

/** The momenta first: p₁ = p − h·H_q(q, p₁), and then q₁ = q + h·H_p(q, p₁). */
export function symplecticEuler(): Partitioned {
  const parts = ["0", "1"].map((a) => parseTableau({ A: [[a]], b: ["1"] }));
  return { kind: "partitioned", name: "symplectic-euler", source: "de Vogelaere, 1956", claims: { order: 1 }, parts };
}

/** Up to here, the coloured trees are few. */
const MOST_STAGES_BY_TREES = 3;

/** Lobatto IIIA for the positions, and IIIB for the momenta. */
export function lobattoPair(stages: number): Partitioned {
  const methods = ["lobatto-iiia", "lobatto-iiib"].map((family) => deriveQuadratureMethod(family, stages));
  const order = 2 * stages - 2;
  return {
    kind: "partitioned",
    name: `lobatto-pair:${stages}`,
    source: "Sun, 1993; Jay, 1996",
    claims: { order },
    parts: methods.map(({ A, b, c }) => ({ A, b, c })),
    theorem:
      stages > MOST_STAGES_BY_TREES
        ? { order, reason: "Sun's theorem on the pairs that C(s) and D(s) define" }
        : undefined,
  };
}

export function stormerVerlet(): Partitioned {
  return { ...lobattoPair(2), name: "stormer-verlet", source: "Störmer, 1907; Verlet, 1967" };
}
