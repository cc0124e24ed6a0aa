import { basename } from "node:path";
import { readMatrixFile } from "./matrix-table.js";
import { cleanText, readSource } from "./text-file.js";
import type { MatrixProblem } from "../problems/matrix.js";

/** A matrix that was read, the path of its file, or its rows. */
export type MatrixLike = MatrixProblem | string | readonly ArrayLike<number>[];

/** Reads Matrix Market text, or a table of numbers. */
export function parseMatrix(text: string, { file }: { readonly file?: string } = {}): MatrixProblem {
  return readMatrixFile({ text: cleanText(text), file });
}

export function loadMatrix(matrix: MatrixLike): MatrixProblem {
  if (typeof matrix === "string") return { ...readMatrixFile(readSource(matrix)), name: basename(matrix) };
  return "kind" in matrix ? matrix : parseMatrix(matrix.map((row) => Array.from(row).join(" ")).join("\n"));
}
