import { assembleProblem } from "../problems/assemble.js";
import { assembleGridProblem } from "../problems/grid/assemble.js";
import type { GridProblem } from "../problems/grid/problem.js";
import type { InitialValueProblem } from "../problems/initial-value.js";
import { isGridJson, readGridJson } from "./grid-json.js";
import { looksLikeJsonObject, parseJson } from "./json.js";
import { readProblemJson } from "./problem-json.js";
import { readOde } from "./problem-ode.js";
import type { SourceText } from "./text-file.js";

/** Reads JSON or `.ode` text, told apart by content. */
export function readProblem(source: SourceText): InitialValueProblem | GridProblem {
  const notes: string[] = [];
  const json = /^\s*[{[]/.test(source.text) || looksLikeJsonObject(source.text) ? parseJson(source) : undefined;
  if (json && isGridJson(json)) return assembleGridProblem(readGridJson(json));
  return { ...assembleProblem(json ? readProblemJson(json, notes) : readOde(source)), notes };
}
