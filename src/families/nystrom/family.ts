import { Refusal } from "../../common/errors.js";
import { schema } from "../../formats/schema.js";
import { SECOND_ORDER_PROBLEMS } from "../../problems/test-problems.js";
import { improvements } from "../../theory/one-step/embedding.js";
import type { Family } from "../family.js";
import { partitionFor } from "../partitioned/kernel/partition.js";
import { nystromKernel } from "../partitioned/kernel/stages.js";
import { nystromIn, readNystrom, writeNystrom } from "./files.js";
import {
  adjointNystrom,
  analyzeNystrom,
  checkNystrom,
  type Nystrom,
  nystromEmbedding,
  nystromStructure,
} from "./method.js";
export const nystrom: Family<Nystrom> = {
  kind: "nystrom",
  file: {
    read: readNystrom,
    schema: () =>
      schema.method(["c", "A", "bBar", "b"], {
        ...schema.tableau,
        APrime: schema.matrix,
        bBar: schema.vector,
        bBarHat: schema.vector,
      }),
    impliedBy: "bBar",
  },
  write: writeNystrom,
  formats: { text: nystromIn("text"), latex: nystromIn("latex") },
  summarize: ({ b }) => ({ stages: b.length, type: "Nyström" }),
  check: checkNystrom,
  analyze: (method, verdict) => ({ type: "Nyström", ...analyzeNystrom(method, verdict) }),
  ...improvements(nystromEmbedding),
  adjoint: (method) => ({ ...method, ...adjointNystrom(method) }),
  roles: {
    integrator: (method) => ({
      kernel(request) {
        const { name = "the method", APrime } = method;
        const partition = partitionFor(method, request);
        if (partition && !partition.isSecondOrder)
          throw new Refusal(`${name} needs equations of the form x'' = f, or pairs x' = v, v' = f`);
        const onGrid = request.grid?.discretisation;
        const usesRates =
          partition?.forcesUseMomenta ??
          onGrid?.formulas
            .slice(onGrid.formulas.length / 2)
            .some((formula) => onGrid.taps.slopes(formula).some(({ field }) => 2 * field >= onGrid.formulas.length));
        if (usesRates && !APrime)
          throw new Refusal(`${name} is for x'' = f(t, x), and here f depends on x' too; take one such as rkn:dopri5`);
        return nystromKernel(method, partition, request);
      },
      testProblems: SECOND_ORDER_PROBLEMS.slice(0, method.APrime ? 2 : 1),
      symplecticFor: (verdict) => (nystromStructure(method, verdict).symplectic ? "separable" : undefined),
    }),
  },
};
