import { loadIntegrator, loadMethod, type MethodLike } from "../../catalog/load.js";
import { InputError } from "../../common/errors.js";
import { roleOf } from "../../families/index.js";
import { type Analysis, analyzeMethod } from "../../families/judge.js";
import { type GridProblemLike, loadGridProblem } from "../../formats/load-problem.js";
import { Discretisation } from "../../problems/discretisation/discretisation.js";
import { convectionWarnings } from "../../problems/discretisation/warnings.js";
import { note, warning } from "../../theory/method.js";
import { adjusted, type GridOptions } from "./options.js";
import { type Amplification, GridSpectrum, type GridStability } from "./stability.js";

export type GridAnalysis = Analysis & Partial<Amplification & Omit<GridStability, "notes">>;

/** `analyze`, and how the method does on the problem. The amplification is for `step`, or else for the longest stable one. */
export function analyzeOnGrid(
  methodLike: MethodLike,
  problemLike: GridProblemLike,
  options: GridOptions & { readonly step?: number } = {},
): GridAnalysis {
  const problem = adjusted(loadGridProblem(problemLike), options);
  const method = (problem.fields.length > 1 ? loadIntegrator : loadMethod)(methodLike);
  if (problem.isSteady) throw new InputError("the problem is steady, and analyzeIteration is for those");
  if (roleOf(method, "iteration"))
    throw new InputError(`${method.name} solves steady problems, and this one has a derivative in time`);
  const analysis = analyzeMethod(method);
  const scheme = roleOf(method, "scheme");
  if (scheme) return { ...analysis, maxStableStep: scheme.stepLimit(problem) };
  if (analysis.realStabilityInterval === undefined && !roleOf(method, "integrator"))
    throw new InputError(`${method.name ?? "the method"} is not an integrator, as its type is ${analysis.type}`);
  if (options.step !== undefined && !(options.step > 0))
    throw new InputError(`step must be positive, not ${options.step}`);
  const spectrum = new GridSpectrum(new Discretisation(problem));
  const { maxStableStep, notes } = spectrum.stability(method, analysis);
  const warnings = [...convectionWarnings(problem), ...spectrum.warnings];
  return {
    ...analysis,
    maxStableStep,
    ...spectrum.amplification(method, analysis, options.step),
    findings: [
      ...analysis.findings,
      ...warnings.map((text) => warning("grid", text)),
      ...notes.map((text) => note("grid", text)),
    ],
  };
}
