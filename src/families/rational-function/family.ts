import { schema } from "../../formats/schema.js";
import type { Family } from "../family.js";
import { approximantAsLatex, approximantAsText, readApproximant, writeApproximant } from "./files.js";
import { analyzeApproximant, checkApproximant, type ExponentialApproximant } from "./method.js";

const type = "stability function";

export const rationalFunction: Family<ExponentialApproximant> = {
  kind: "rational-function",
  file: {
    read: readApproximant,
    schema: () =>
      schema.method(["numerator", "denominator"], {
        numerator: schema.vector,
        denominator: schema.vector,
        coefficients: schema.vector,
        extent: schema.formula,
      }),
  },
  write: writeApproximant,
  formats: { text: approximantAsText, latex: approximantAsLatex },
  summarize: ({ numerator, denominator }) => ({ stages: Math.max(numerator.length, denominator.length) - 1, type }),
  check: (method, options) => ({ result: checkApproximant(method, options) }),
  analyze: (method, verdict) => ({ type, ...analyzeApproximant(method, verdict) }),
  roles: { stabilityFunction: (method) => method },
};
