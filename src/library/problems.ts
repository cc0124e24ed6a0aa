import { basename, extname } from "node:path";
import { readProblem } from "../formats/problem-file.js";
import { cleanText, readSource, STANDARD_INPUT } from "../formats/text-file.js";
import type { InitialValueProblem } from "../problems/initial-value.js";

export type Problem = InitialValueProblem;

/** A problem, or the path of its file. */
export type ProblemLike = Problem | string;

/** Reads a problem from JSON or `.ode` text. `file` names the text in messages. */
export function parseProblem(text: string, { file }: { readonly file?: string } = {}): Problem {
  return readProblem({ text: cleanText(text), file });
}

export function loadProblem(problem: ProblemLike): Problem {
  if (typeof problem !== "string") return problem;
  const read = readProblem(readSource(problem));
  return problem === STANDARD_INPUT ? read : { ...read, name: read.name ?? basename(problem, extname(problem)) };
}
