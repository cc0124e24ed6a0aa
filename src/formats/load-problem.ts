import { basename, extname } from "node:path";
import { InputError } from "../common/errors.js";
import { readProblem } from "./problem-file.js";
import { cleanText, readSource, STANDARD_INPUT } from "./text-file.js";
import type { GridProblem } from "../problems/grid/problem.js";
import type { InitialValueProblem } from "../problems/initial-value.js";
import type { MatrixProblem } from "../problems/matrix.js";

export type Problem = InitialValueProblem;
/** A problem, or the path of its file. */
export type ProblemLike = Problem | string;
export type GridProblemLike = GridProblem | string;
type AnyProblem = Problem | GridProblem | MatrixProblem;

export function loadAnyProblem(problem: AnyProblem | string): AnyProblem {
  if (typeof problem !== "string") {
    if (problem?.kind === "grid" || problem?.kind === "initial-value" || problem?.kind === "matrix") return problem;
    throw new InputError("a problem is a path, or what parseProblem or parseGridProblem makes of a text");
  }
  const read = readProblem(readSource(problem));
  return problem === STANDARD_INPUT ? read : { ...read, name: read.name ?? basename(problem, extname(problem)) };
}

function asInitialValue(problem: AnyProblem): Problem {
  if (problem.kind === "initial-value") return problem;
  if (problem.kind === "matrix")
    throw new InputError("this is a matrix: use solveMatrix, analyzeMatrix and spectrum", problem.place);
  throw new InputError("this is a grid problem: use loadGridProblem, solveGrid and compileGrid", problem.draft.place);
}

function asGrid(problem: AnyProblem): GridProblem {
  if (problem.kind === "grid") return problem;
  throw new InputError(
    `${problem.name ?? "this"} is ${problem.kind === "matrix" ? "a matrix" : "an initial value problem"}, and a grid problem is needed`,
  );
}

/** Reads a problem from JSON or `.ode` text. `file` names the text in messages. */
export function parseProblem(text: string, { file }: { readonly file?: string } = {}): Problem {
  return asInitialValue(readProblem({ text: cleanText(text), file }));
}

export function loadProblem(problem: ProblemLike): Problem {
  return asInitialValue(loadAnyProblem(problem));
}

export function parseGridProblem(text: string, { file }: { readonly file?: string } = {}): GridProblem {
  return asGrid(readProblem({ text: cleanText(text), file }));
}

export function loadGridProblem(problem: GridProblemLike): GridProblem {
  return asGrid(loadAnyProblem(problem));
}
