import {
  approximantAsLatex,
  approximantAsText,
  readApproximant,
  writeApproximant,
} from "../formats/rational-function-files.js";
import {
  analyzeApproximant,
  checkApproximant,
  type ExponentialApproximant,
} from "../methods/rational-function/rational-function.js";
import type { Family } from "./families.js";

const type = "stability function";

export const rationalFunction: Family<ExponentialApproximant> = {
  read: readApproximant,
  write: writeApproximant,
  formats: { text: approximantAsText, latex: approximantAsLatex },
  summarize: ({ numerator, denominator }) => ({ stages: Math.max(numerator.length, denominator.length) - 1, type }),
  check: (method, options) => ({ result: checkApproximant(method, options) }),
  analyze: (method, verdict) => ({ type, ...analyzeApproximant(method, verdict) }),
};
