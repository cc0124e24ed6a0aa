import { at, InputError } from "../../common/errors.js";
import { HEADER_KEYS, readHeader, writeHeader } from "../../formats/method-json.js";
import { ITERATIONS, iterativeMethod, type IterationSpec, type IterativeMethod } from "../../methods/iteration/spec.js";
import type { Family } from "../families.js";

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
  read(json) {
    const notes: string[] = [];
    const fields = json.fields(["method"], HEADER_KEYS, notes);
    return at(fields.method.place, "method", () => iterativeMethod(fields.method.string(), readHeader(fields, notes)));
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
};
