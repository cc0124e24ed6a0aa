import { InputError } from "../common/errors.js";
import { assembleProblem } from "../problems/assemble.js";
import { assembleGridProblem } from "../problems/grid/assemble.js";
import type { GridProblem } from "../problems/grid/problem.js";
import type { InitialValueProblem } from "../problems/initial-value.js";
import type { MatrixProblem } from "../problems/matrix.js";
import { isGridJson, readGridJson } from "./grid-json.js";
import { looksLikeJsonObject, parseJson } from "./json.js";
import { isMatrixMarket } from "./matrix-market.js";
import { looksLikeTable, readMatrixFile } from "./matrix-table.js";
import { readProblemJson } from "./problem-json.js";
import { atBlamedLine, readOde } from "./problem-ode.js";
import type { SourceText } from "./text-file.js";

/** Reads JSON, `.ode` text or a matrix, told apart by content. */
export function readProblemFile(source: SourceText): InitialValueProblem | GridProblem | MatrixProblem {
  if (
    isMatrixMarket(source.text) ||
    /\.(?:csv|tsv|mtx)(?:\.gz)?$/i.test(source.file ?? "") ||
    (!/^\s*\{/.test(source.text) && looksLikeTable(source.text))
  )
    return readMatrixFile(source);
  const notes: string[] = [];
  const json = /^\s*[{[]/.test(source.text) || looksLikeJsonObject(source.text) ? parseJson(source) : undefined;
  if (json && isGridJson(json)) return assembleGridProblem(readGridJson(json));
  if (json) return { ...assembleProblem(readProblemJson(json, notes)), notes };
  const draft = readOde(source);
  try {
    return { ...assembleProblem(draft), notes };
  } catch (error) {
    throw error instanceof InputError ? atBlamedLine(error, source) : error;
  }
}
