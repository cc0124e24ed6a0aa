import { schema } from "../../formats/schema.js";
import type { Family } from "../family.js";
import { analyzeStencil } from "./analyze.js";
import { checkStencil } from "./check.js";
import { readStencil, stencilIn, writeStencil } from "./files.js";
import { stencilModule } from "./kernel.js";
import type { Stencil } from "./method.js";
import { stencilAt } from "./parameters.js";

const type = "stencil";

const WEIGHTS = schema.described('By offset, such as "-1" or "1,-1", for unit spacing', schema.mapOf(schema.formula));

export const stencil: Family<Stencil> = {
  kind: "stencil",
  file: {
    read: readStencil,
    schema: () =>
      schema.method(["weights"], {
        weights: WEIGHTS,
        rhsWeights: WEIGHTS,
        weightsByOrder: schema.mapOf(WEIGHTS),
        order: schema.anyOf(schema.whole, { const: "Infinity" }),
        operator: schema.described("Such as u_xx", schema.text),
        parameters: schema.parameters,
        truncation: {},
      }),
  },
  write: writeStencil,
  formats: { text: stencilIn("text"), latex: stencilIn("latex") },
  summarize: () => ({ stages: 1, type }),
  check: checkStencil,
  analyze: (method) => ({ type, ...analyzeStencil(method) }),
  parameters: { namesOf: ({ field }) => field.names, set: stencilAt },
  roles: { spatial: (method) => ({ module: (verdict, edges) => stencilModule(method, verdict, edges) }) },
};
