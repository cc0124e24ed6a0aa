import { basename, extname } from "node:path";
import { InputError } from "../common/errors.js";
import { quoted } from "../common/words.js";
import type { GridProblem } from "../problems/grid/problem.js";
import type { InitialValueProblem } from "../problems/initial-value.js";
import type { MatrixProblem } from "../problems/matrix.js";
import { loadMatrix, parseMatrix } from "./load-matrix.js";
import { readProblemFile } from "./problem-file.js";
import { cleanText, readSource, STANDARD_INPUT } from "./text-file.js";

export type Problem = InitialValueProblem;
/** A problem, or the path of its file. */
export type ProblemLike = Problem | string;
export type GridProblemLike = GridProblem | string;
export type AnyProblem = Problem | GridProblem | MatrixProblem;

export function loadAnyProblem(problem: AnyProblem | string): AnyProblem {
  if (typeof problem !== "string") {
    if (problem?.kind === "grid" || problem?.kind === "initial-value" || problem?.kind === "matrix") return problem;
    throw new InputError("a problem is a path, or what readProblem makes of a text");
  }
  const read = readProblemFile(readSource(problem));
  return problem === STANDARD_INPUT ? read : { ...read, name: read.name ?? basename(problem, extname(problem)) };
}

function asInitialValue(problem: AnyProblem): Problem {
  if (problem.kind === "initial-value") return problem;
  const [what, place] =
    problem.kind === "matrix" ? ["a matrix", problem.place] : ["a grid problem", problem.draft.place];
  throw new InputError(`this is ${what}, and an initial value problem is needed`, place);
}

function asGrid(problem: AnyProblem): GridProblem {
  if (problem.kind === "grid") return problem;
  throw new InputError(
    `${problem.name ?? "this"} is ${problem.kind === "matrix" ? "a matrix" : "an initial value problem"}, and a grid problem is needed`,
  );
}

/** Reads a problem from JSON or `.ode` text. `file` names the text in messages. */
export function parseProblem(text: string, { file }: { readonly file?: string } = {}): Problem {
  return asInitialValue(readProblemFile({ text: cleanText(text), file }));
}

export function loadProblem(problem: ProblemLike): Problem {
  return asInitialValue(loadAnyProblem(problem));
}

export function parseGridProblem(text: string, { file }: { readonly file?: string } = {}): GridProblem {
  return asGrid(readProblemFile({ text: cleanText(text), file }));
}

export function loadGridProblem(problem: GridProblemLike): GridProblem {
  return asGrid(loadAnyProblem(problem));
}

/** The path of a file, or a text. `file` names the text in messages. */
export type ProblemSource = string | { readonly text: string; readonly file?: string };

/** Reads a problem of any kind, which its content shows. With `kind`, a problem of another kind is an error. */
export function readProblem<Kind extends AnyProblem["kind"] = AnyProblem["kind"]>(
  source: ProblemSource,
  kind?: Kind,
): Extract<AnyProblem, { kind: Kind }>;
export function readProblem(source: ProblemSource, kind?: AnyProblem["kind"]): AnyProblem {
  if (typeof source !== "string" && typeof source?.text !== "string")
    throw new InputError("readProblem takes a path, or { text }");
  if (kind === "matrix") return typeof source === "string" ? loadMatrix(source) : parseMatrix(source.text, source);
  const problem =
    typeof source === "string"
      ? loadAnyProblem(source)
      : readProblemFile({ text: cleanText(source.text), file: source.file });
  if (kind === undefined) return problem;
  if (kind === "grid") return asGrid(problem);
  if (kind === "initial-value") return asInitialValue(problem);
  throw new InputError(`${quoted(kind)} is not a kind of problem; choose initial-value, grid or matrix`);
}
