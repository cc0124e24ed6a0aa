import { elementIn, readElement, writeElement } from "../formats/element-files.js";
import { piecesOf, type FiniteElement } from "../methods/element/element.js";
import { note, verdictFor, withFindings } from "../methods/method.js";
import type { Family } from "./families.js";

const type = "finite element";

export const element: Family<FiniteElement> = {
  read: readElement,
  write: writeElement,
  formats: { text: elementIn("text"), latex: elementIn("latex") },
  summarize: () => ({ stages: 1, type }),
  check(method, options) {
    const verdict = verdictFor(method, options, {
      stages: 1,
      order: method.degree + 1,
      exact: true,
      digits: null,
      failedConditions: [],
    });
    const remark = note(
      "approximates",
      `it holds every polynomial of degree ${method.degree}, which gives this order in L²`,
    );
    return { result: { ...withFindings(verdict, [remark]), points: piecesOf(method)[0].nodes.length } };
  },
  analyze: () => ({ type }),
};
