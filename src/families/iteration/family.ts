import { at, InputError } from "../../common/errors.js";
import { HEADER_KEYS, readHeader, writeHeader } from "../../formats/method-json.js";
import { schema } from "../../formats/schema.js";
import type { Family } from "../family.js";
import { ITERATIONS, type IterationSpec, iterativeMethod, type IterativeMethod } from "./spec.js";

function outline({ name, parts, ...settings }: IterationSpec): string[] {
  const given = Object.entries(settings).map(([key, value]) => `, ${key} = ${value}`);
  return [`${ITERATIONS[name].description}${given.join("")}`, ...parts.flatMap(outline).map((line) => `  ${line}`)];
}

function needsSystem({ method }: IterativeMethod): never {
  throw new InputError(
    `${method} solves linear systems, and has no order. Give a steady problem with --problem to analyze, verify or emit`,
  );
}

export const iteration: Family<IterativeMethod> = {
  kind: "iteration",
  file: {
    read(json) {
      const notes: string[] = [];
      const fields = json.fields(["method"], HEADER_KEYS, notes);
      return at(fields.method.place, "method", () =>
        iterativeMethod(fields.method.string(), readHeader(fields, notes)),
      );
    },
    schema: () => schema.method(["method"], { method: schema.described("Such as cg:preconditioner=ic", schema.text) }),
  },
  write: (method) => ({ ...writeHeader(method), method: method.method }),
  formats: {
    text: ({ spec }) =>
      [...outline(spec), "Other parameters are derived for a problem: see analyze --problem."].join("\n"),
    latex: ({ spec }) =>
      outline(spec)
        .map((line) => `% ${line}`)
        .join("\n"),
  },
  summarize: () => ({ stages: 1, type: "iteration" }),
  check: needsSystem,
  analyze: needsSystem,
  roles: { iteration: (method) => method },
};
