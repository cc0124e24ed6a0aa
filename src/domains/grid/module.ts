// Fits a method to a grid problem.
import type { ModuleText } from "../../backends/typescript/module-files.js";
import { AUTO, loadIntegrator, loadMethod, type MethodLike } from "../../catalog/load.js";
import { InputError } from "../../common/errors.js";
import { refuseIfFaulty } from "../../families/family.js";
import { integratorOf, type Method, roleOf } from "../../families/index.js";
import { checkMethod } from "../../families/judge.js";
import { GridWriter } from "../../kernels/grid/writer.js";
import { Discretisation } from "../../problems/discretisation/discretisation.js";
import { convectionWarnings } from "../../problems/discretisation/warnings.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { iterationModule } from "../iteration/module.js";
import { evolutionModule } from "./module-text.js";
import { refuseIfTooLarge } from "./options.js";
import { GridSpectrum, propertiesOf } from "./stability.js";

export interface GridModule {
  readonly module: ModuleText;
  /** The name of the method, which `auto` leaves open. */
  readonly method: string;
  readonly maxStableStep?: number | null;
  readonly warnings: readonly string[];
}

export interface GridRequest {
  readonly force?: boolean;
  /** What the run will ask for, if that is known. */
  readonly step?: number;
  readonly span?: readonly number[];
  /** Set if it is about to run here, and so must fit into this machine. */
  readonly willRun?: boolean;
}

const AUTO_METHODS = { explicit: "tsitouras-5", implicit: "kennedy-carpenter-ark4-dirk" };
/** By the dimension: the explicit steps that cost as much as a run of implicit ones. */
const MOST_EXPLICIT_STEPS = [2000, 5000, 10_000];

function automaticIntegrator(
  spectrum: GridSpectrum,
  { step, span = spectrum.discretisation.problem.span }: GridRequest,
): Method {
  const { axes } = spectrum.discretisation.problem;
  // Inside the explicit method's region in any direction.
  const reach = step === undefined ? 3 : 0.4;
  const limit = reach / (spectrum.radius * spectrum.excess());
  const steps = span ? Math.abs(span[1] - span[0]) / limit : 0;
  const isStiff =
    step === undefined ? steps > MOST_EXPLICIT_STEPS[axes.length - 1] && spectrum.isDissipative : step > limit;
  return loadMethod(AUTO_METHODS[isStiff ? "implicit" : "explicit"]);
}

export function gridModule(methodLike: MethodLike, problem: GridProblem, request: GridRequest): GridModule {
  const { force = false, willRun = false } = request;
  if (willRun) refuseIfTooLarge(problem, 4);
  const discretisation = new Discretisation(problem);
  const warnings = convectionWarnings(problem);
  if (problem.isSteady) return { ...iterationModule(methodLike, discretisation, { willRun }), warnings };
  const writer = new GridWriter(discretisation);
  const spectrum = new GridSpectrum(discretisation);
  const method = methodLike === AUTO ? automaticIntegrator(spectrum, request) : loadIntegrator(methodLike);
  if (roleOf(method, "iteration"))
    throw new InputError(`${method.name} solves steady problems, and this one needs an integrator, such as auto`);
  const verdict = checkMethod(method);
  if (!force) refuseIfFaulty(method, verdict, "See `check`, or use --force");
  const plan = integratorOf(method).kernel({ verdict, grid: writer });
  if (willRun)
    refuseIfTooLarge(
      problem,
      14 + (verdict.steps ?? 1) * 2 + verdict.stages + (plan.stabilityLimit === undefined ? 50 : 0),
    );
  // An adaptive run finds the limit by itself.
  const { maxStableStep, notes } =
    willRun && request.step === undefined
      ? { maxStableStep: undefined, notes: [] }
      : spectrum.stability(method, propertiesOf(method, verdict));
  return {
    module: evolutionModule(writer, { method, verdict, plan }, maxStableStep ?? Infinity),
    method: method.name ?? "unnamed",
    maxStableStep,
    warnings: [
      ...warnings,
      ...spectrum.warnings,
      ...(maxStableStep && maxStableStep < Infinity ? notes : []),
      ...(maxStableStep === null
        ? ["no stability limit is known for this method on this problem, so the step was not checked"]
        : []),
    ],
  };
}
