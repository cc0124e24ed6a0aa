import { InputError } from "../../common/errors.js";
import { Discretisation } from "../../methods/grid/discretisation.js";
import { convectionWarnings } from "../../methods/grid/warnings.js";
import { note, warning } from "../../methods/method.js";
import { schemeStepLimit } from "../../methods/scheme/analyze.js";
import { analyze, type Analysis } from "../checks.js";
import { familyOf } from "../families.js";
import { loadIntegrator, loadMethod, type MethodLike } from "../methods.js";
import { loadGridProblem, type GridProblemLike } from "../problems.js";
import { adjusted, type GridOptions } from "./options.js";
import { GridSpectrum, type Amplification, type GridStability } from "./stability.js";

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
  if (method.kind === "iteration")
    throw new InputError(`${method.name} solves steady problems, and this one has a derivative in time`);
  const analysis = analyze(method);
  if (method.kind === "scheme") return { ...analysis, maxStableStep: schemeStepLimit(method, problem) };
  if (analysis.realStabilityInterval === undefined && !familyOf(method).kernel)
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
