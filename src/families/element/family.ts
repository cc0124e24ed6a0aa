import { schema } from "../../formats/schema.js";
import { type FiniteElement, piecesOf } from "../../theory/finite-element.js";
import { note, verdictFor, withFindings } from "../../theory/method.js";
import type { Family } from "../family.js";
import { elementIn, readElement, writeElement } from "./files.js";

const type = "finite element";

export const element: Family<FiniteElement> = {
  kind: "element",
  file: {
    read: readElement,
    schema: () =>
      schema.method(["name"], {
        dimension: schema.whole,
        lumped: schema.flag,
        nodes: schema.texts,
        stiffness: schema.matrix,
        mass: schema.matrix,
        stencils: { type: "array" },
      }),
  },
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
  roles: { spatial: () => ({}) },
};
