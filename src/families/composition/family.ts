import { code } from "../../backends/typescript/code.js";
import { count } from "../../common/words.js";
import { schema } from "../../formats/schema.js";
import { NamedConstants } from "../../kernels/constants.js";
import { PARTITIONED_PROBLEMS } from "../../problems/test-problems.js";
import { improvements } from "../../theory/one-step/embedding.js";
import { precisionOf } from "../../theory/precision.js";
import type { Family } from "../family.js";
import { stormerVerlet } from "../partitioned/classical.js";
import { partitioned } from "../partitioned/family.js";
import { explicitly, partitionFor } from "../partitioned/kernel/partition.js";
import { partialSums } from "../partitioned/kernel/splitting.js";
import { pairKernel } from "../partitioned/kernel/stages.js";
import { compositionIn, readComposition, writeComposition } from "./files.js";
import {
  analyzeComposition,
  checkComposition,
  type Composition,
  compositionAsPair,
  compositionEmbedding,
  mergedKicks,
} from "./method.js";
export const composition: Family<Composition> = {
  kind: "composition",
  file: {
    read: readComposition,
    schema: () =>
      schema.method(["weights"], {
        weights: schema.described("The shares of a step that the Störmer-Verlet steps take", schema.vector),
      }),
  },
  write: writeComposition,
  formats: { text: compositionIn("text"), latex: compositionIn("latex") },
  summarize: ({ weights }) => ({ stages: weights.length, type: "composition" }),
  check: checkComposition,
  analyze: (method, verdict) => ({ type: "composition", ...analyzeComposition(method, verdict) }),
  ...improvements(compositionEmbedding),
  adjoint: (method) => ({ ...method, weights: method.weights.toReversed() }),
  series: (method) => partitioned.series!(compositionAsPair(method)),
  roles: {
    twoParts: compositionAsPair,
    integrator: (method) => ({
      kernel(request) {
        const partition = partitionFor(method, request);
        const explicit = explicitly(mergedKicks(method), partition, request);
        if (explicit) return explicit;
        const plan = pairKernel(stormerVerlet(), partition, request);
        const constants = new NamedConstants();
        const ends = code`const stepEnds = ${constants.list("stepEnd", partialSums(method.weights))};`;
        return {
          ...plan,
          construction: `new ComposedKernel(context, ${plan.construction}, stepEnds)`,
          constants: [plan.constants, constants.readBy(ends), ends].join("\n"),
          canFuse: true,
          digits: precisionOf(partialSums(method.weights)).digits,
          remarks: [
            `A step is ${count(method.weights.length, "step")} of Störmer and Verlet's method.`,
            ...plan.remarks,
          ],
        };
      },
      testProblems: PARTITIONED_PROBLEMS,
      symplecticFor: () => "all",
    }),
  },
};
