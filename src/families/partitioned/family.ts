// Partitioned methods, and what additive ones share with them.
import type { Coefficient } from "../../algebra/coefficient.js";
import { surds } from "../../algebra/surd.js";
import { Refusal } from "../../common/errors.js";
import { schema, type Schema } from "../../formats/schema.js";
import { PARTITIONED_PROBLEMS } from "../../problems/test-problems.js";
import { adjointTableau } from "../../theory/b-series/compose.js";
import { diagonalBlocks, improvements } from "../../theory/one-step/embedding.js";
import { type Tableau, valuesOf } from "../../theory/one-step/tableau.js";
import { twoColours } from "../../theory/trees/coloured.js";
import type { Family } from "../family.js";
import { analyzeTwoParts, pairSymplecticity } from "./analyze.js";
import { readTwoParts, twoPartsIn, writeTwoParts } from "./files.js";
import { explicitly, partitionFor } from "./kernel/partition.js";
import { pairKernel } from "./kernel/stages.js";
import { kicksAndDrifts } from "./kicks-and-drifts.js";
import { checkTwoParts, colouredWeights, type Partitioned, twoPartEmbedding, type TwoParts } from "./method.js";

const exactValues = (tableau: Tableau<Coefficient>) => diagonalBlocks(valuesOf(tableau), 2);

export const PARTS_SCHEMA = schema.listOf(
  schema.anyOf(schema.described("A name from the catalogue", schema.text), schema.ref("runge-kutta")),
  { minItems: 2, maxItems: 2 },
);

export function twoParts<M extends TwoParts>(
  kind: M["kind"],
  ownSchema: () => Schema,
  impliedBy?: string,
): Omit<Family<M>, "roles"> {
  const { refine, recoverExact } = improvements(twoPartEmbedding);
  return {
    kind,
    file: { read: (json, reader) => readTwoParts(json, kind, reader), schema: ownSchema, impliedBy },
    write: writeTwoParts,
    formats: { text: twoPartsIn("text"), latex: twoPartsIn("latex") },
    summarize: ({ parts }) => ({ stages: parts[0].b.length, type: kind }),
    check: checkTwoParts,
    analyze: (method, verdict) => ({ type: kind, ...analyzeTwoParts(method, verdict) }),
    refine: (method, ...rest) => refine(method, ...rest) as M,
    recoverExact: (method, ...rest) => recoverExact(method, ...rest) as M,
    adjoint: (method) => ({ ...method, parts: method.parts.map(adjointTableau) }),
    series: (method) => ({
      forest: twoColours,
      colours: kind,
      weightOf: colouredWeights(surds, exactValues(twoPartEmbedding.tableauOf(method))).bind(undefined, "b"),
    }),
  };
}

export const partitioned: Family<Partitioned> = {
  ...twoParts<Partitioned>("partitioned", () =>
    schema.method(["parts"], {
      parts: schema.described("For the positions and the momenta", PARTS_SCHEMA),
      separable: schema.flag,
    }),
  ),
  roles: {
    twoParts: (method) => method,
    integrator: (method) => ({
      kernel(request) {
        const partition = partitionFor(method, request);
        if (method.separable && partition?.isSeparable === false)
          throw new Refusal(
            `${method.name ?? "the method"} has its order only for q′ = f(p), p′ = g(t, q), and these equations are not of that form`,
          );
        const moves = request.verdict.embeddedOrder ? undefined : kicksAndDrifts(method);
        return (
          explicitly(moves, partition, request) ?? {
            ...pairKernel(method, partition, request),
            canFuse: moves !== undefined,
          }
        );
      },
      testProblems: method.separable ? PARTITIONED_PROBLEMS.slice(0, 2) : PARTITIONED_PROBLEMS,
      symplecticFor(verdict) {
        const { symplectic, symplecticIfSeparable } = pairSymplecticity(method, verdict);
        return symplectic && !method.separable ? "all" : symplecticIfSeparable ? "separable" : undefined;
      },
    }),
  },
};
