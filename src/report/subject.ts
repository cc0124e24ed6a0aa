// A method with all that is known of it, on the problem if there is one. Each part is worked out when it is first needed.
import { basename } from "node:path";
import { analyze } from "../api/analyze.js";
import { loadIntegrator, loadMethod, type MethodLike } from "../catalog/load.js";
import { checkWhole, InputError, Refusal } from "../common/errors.js";
import { lazy } from "../common/lazy.js";
import { limits } from "../common/limits.js";
import type { Progress } from "../common/progress.js";
import { analyzeOnGrid, type GridAnalysis } from "../domains/grid/analyze.js";
import { adjusted, type GridOptions, refuseGridOptions } from "../domains/grid/options.js";
import { responseOf } from "../domains/grid/stability.js";
import { analyzeIteration, type IterationAnalysis } from "../domains/iteration/analyze.js";
import { analyzeOnMatrix } from "../domains/matrix/analyze.js";
import { type Method, roleOf } from "../families/index.js";
import { type AnyProblem, loadAnyProblem, parseGridProblem } from "../formats/load-problem.js";
import { checkBox } from "../linalg/pseudospectrum.js";
import { withValues } from "../problems/settings.js";
import { OptionError } from "../runtime/ode/options.js";
import type { Response } from "../theory/stability/response.js";

export interface ReportOptions extends GridOptions {
  readonly problem?: string | AnyProblem;
  /** The step by which the problem's spectrum is scaled. Default: each method's longest stable one. */
  readonly step?: number;
  /** [left, right, bottom, top], for the figures in the plane of h·λ. */
  readonly box?: readonly number[];
  readonly onProgress?: Progress;
}

export interface Subject {
  readonly name: string;
  readonly colour: number;
  readonly method: Method;
  /** An iteration has the second, and a factorisation neither. */
  readonly analysis?: GridAnalysis;
  readonly iteration?: IterationAnalysis;
  readonly response: () => Response | undefined;
}

export interface Scene extends Pick<ReportOptions, "step" | "box" | "onProgress"> {
  readonly subjects: readonly Subject[];
  readonly problem?: AnyProblem;
  /** What was left out, and why. */
  readonly omissions: string[];
}

const MODEL_PROBLEM = {
  name: "Poisson's equation on 32 × 32 intervals",
  equation: "-u_xx - u_yy = 1",
  domain: { x: [0, 1], y: [0, 1] },
  intervals: 32,
  boundary: 0,
};

export function sceneOf(methodLikes: readonly MethodLike[], options: ReportOptions): Scene {
  const { step, box, set, onProgress } = options;
  checkBox(box);
  if (methodLikes.length === 0) throw new InputError("name at least one method");
  checkWhole("the number of methods", methodLikes.length, limits.reportedMethods);
  if (step !== undefined && !(step > 0 && step < Infinity)) throw new InputError(`step must be positive, not ${step}`);
  const named = options.problem === undefined ? undefined : loadAnyProblem(options.problem);
  if (step !== undefined && !named) throw new InputError("a step needs a problem, whose spectrum it scales");
  const methods = methodLikes.map((method) => (named?.kind === "initial-value" ? loadIntegrator : loadMethod)(method));
  const given =
    named ??
    (methods.some((method) => roleOf(method, "iteration"))
      ? parseGridProblem(JSON.stringify(MODEL_PROBLEM))
      : undefined);
  if (given?.kind !== "grid") refuseGridOptions(options);
  if (set && (!named || named.kind === "matrix")) throw new InputError("set needs a problem that has parameters");
  const problem =
    given?.kind === "grid"
      ? adjusted(given, options)
      : given?.kind === "initial-value"
        ? withValues(given, set)
        : given;
  if (named?.kind === "grid" && named.isSteady && !methods.some((method) => roleOf(method, "iteration")))
    throw new InputError(
      "the problem is steady, and none of these methods solves one; take multigrid, cg or another iteration",
    );

  const subjects = methods.map((method, colour): Subject => {
    const written = methodLikes[colour];
    const name = method.name ?? (typeof written === "string" ? basename(written) : `method ${colour + 1}`);
    onProgress?.("analyses", colour, methods.length);
    if (roleOf(method, "factorisation")) return { name, colour, method, response: () => undefined };
    if (roleOf(method, "iteration")) {
      if (problem!.kind === "initial-value")
        throw new InputError(`${name} solves linear systems, and needs a steady problem or a matrix`);
      return { name, colour, method, iteration: analyzeIteration(method, problem!), response: () => undefined };
    }
    const isOnGrid = problem?.kind === "grid" && !problem.isSteady && !roleOf(method, "spatial");
    const analysis = isOnGrid
      ? analyzeOnGrid(method, problem, { step })
      : problem?.kind === "matrix"
        ? analyzeOnMatrix(method, problem)
        : analyze(method, { onProgress });
    return { name, colour, method, analysis, response: lazy(() => responseOf(method, analysis)) };
  });
  return { subjects, problem, step, box, onProgress, omissions: [] };
}

/** One method that cannot be run must not cost the others their figure. */
export function attempted<T>({ omissions }: Scene, what: string, attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof Refusal || error instanceof OptionError)) throw error;
    omissions.push(`${what}: ${error.message.replace(/\. See `check`, or use --force.*/, "")}`);
    return undefined;
  }
}

/** Whether it advances a solution in time, and can be run. */
export const isIntegrator = ({ method, analysis }: Subject): boolean =>
  analysis !== undefined && roleOf(method, "integrator") !== undefined;
