import { assembleProblem } from "../problems/assemble.js";
import type { InitialValueProblem } from "../problems/initial-value.js";
import { looksLikeJsonObject, parseJson } from "./json.js";
import { readProblemJson } from "./problem-json.js";
import { readOde } from "./problem-ode.js";
import type { SourceText } from "./text-file.js";

/** Reads JSON or `.ode` text, told apart by content. */
export function readProblem(source: SourceText): InitialValueProblem {
  const notes: string[] = [];
  const isJson = /^\s*[{[]/.test(source.text) || looksLikeJsonObject(source.text);
  return { ...assembleProblem(isJson ? readProblemJson(parseJson(source), notes) : readOde(source)), notes };
}
