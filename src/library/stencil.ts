import { readStencil, stencilIn, writeStencil } from "../formats/stencil-files.js";
import { analyzeStencil } from "../methods/stencil/analyze.js";
import { checkStencil } from "../methods/stencil/check.js";
import type { Stencil } from "../methods/stencil/method.js";
import { stencilAt } from "../methods/stencil/parameters.js";
import type { Family } from "./families.js";

const type = "stencil";

export const stencil: Family<Stencil> = {
  read: readStencil,
  write: writeStencil,
  formats: { text: stencilIn("text"), latex: stencilIn("latex") },
  summarize: () => ({ stages: 1, type }),
  check: checkStencil,
  analyze: (method) => ({ type, ...analyzeStencil(method) }),
  parameters: { namesOf: ({ field }) => field.names, set: stencilAt },
};
