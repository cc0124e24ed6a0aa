// Fits a method to a problem: checks the method, sees that it can solve the equations, and plans its kernel.
import { AUTO, loadIntegrator, type MethodLike } from "../../catalog/load.js";
import { InputError, Refusal } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import { listed, quoted } from "../../common/words.js";
import { TooManyDerivatives } from "../../expression/differentiate.js";
import { refuseIfFaulty } from "../../families/family.js";
import { integratorOf, type Method, roleOf } from "../../families/index.js";
import { checkMethod } from "../../families/judge.js";
import { loadProblem, type Problem, type ProblemLike } from "../../formats/load-problem.js";
import { JacobianPattern } from "../../kernels/jacobian-pattern.js";
import type { MassSupport, SchemeParts } from "../../kernels/kernel-plan.js";
import { Model } from "../../kernels/model.js";
import { type Shape, SHAPES } from "../../kernels/shapes.js";
import { type DaeIndex, daeIndexOf, withoutMass } from "../../problems/dae-index.js";
import type { CheckResult } from "../../theory/method.js";
import { type IntegratorParts, obstacleToLean } from "./module.js";

export interface CompileOptions {
  /** The equations to fuse with the method. Without them, the module takes a function. */
  readonly problem?: ProblemLike;
  /** Chosen by size if left out. */
  readonly shape?: Shape;
  /** Goes ahead with a method that fails its check, or is not fit for the index of the equations. */
  readonly force?: boolean;
  /** Leaves out events and the watch for stiffness, for a small bundle. */
  readonly lean?: boolean;
  /** Adds `solveEnsemble` and `solveEnsembleAsync`, which solve the problem for many parameters or first states. */
  readonly ensemble?: boolean;
}

/** What `auto` is made of. */
export const AUTO_METHODS = { nonstiff: "tsitouras-5", stiff: "rodas-5p", indexTwo: "radau-iia:3" };
/** Past this many derivatives, `auto` does without a stiff method rather than take long to emit. */
const AUTO_DERIVATIVES = 200_000;
const HIGHEST_INDEX = 2;

export function integratorParts(
  methodLike: MethodLike,
  options: CompileOptions,
  verdict?: CheckResult,
): IntegratorParts {
  if (options.ensemble && options.problem === undefined)
    throw new InputError("an ensemble needs a problem, as lanes cannot call a function: give one with --problem");
  if (options.ensemble && options.lean) throw new InputError("a module cannot be both lean and an ensemble");
  const parts = fullParts(methodLike, options, verdict);
  const obstacle = options.lean && obstacleToLean(parts);
  if (obstacle) throw new InputError(`this module cannot be lean: ${obstacle}`);
  return { ...parts, isLean: options.lean, hasEnsemble: options.ensemble };
}

function fullParts(methodLike: MethodLike, options: CompileOptions, verdict?: CheckResult): IntegratorParts {
  const { shape, force = false } = options;
  if (shape !== undefined && !SHAPES.includes(shape))
    throw new InputError(`${quoted(shape)} is not a shape; choose ${listed(SHAPES, "or")}`);
  const given = options.problem === undefined ? undefined : loadProblem(options.problem);
  const dae = given && daeIndexOf(given);
  if (dae) refuseHighIndex(dae);

  const isAuto = methodLike === AUTO;
  const { nonstiff, stiff, indexTwo } = AUTO_METHODS;
  const methods = (!isAuto ? [methodLike] : !dae ? [nonstiff, stiff] : [dae.index === 2 ? indexTwo : stiff]).map(
    (method) => loadIntegrator(method),
  );
  const supports = methods.map((method) => roleOf(method, "integrator")?.massSupport?.());
  const model = given && new Model(dae ? fitted(given, dae, methods[0], supports[0], force) : given);
  const jacobian =
    model &&
    lazy(
      () => new JacobianPattern(model, methods.length > 1 ? AUTO_DERIVATIVES + 30 * model.size : limits.derivatives),
    );
  function schemeOf(method: Method, k: number): SchemeParts {
    const result = verdict ?? checkMethod(method);
    if (!force) refuseIfFaulty(method, result, "See `check`, or use --force");
    const highestIndex = force ? supports[k]?.highestIndex : supports[k]?.soundIndex || (model?.mass && 0);
    const plan = integratorOf(method).kernel({ verdict: result, model, shape, jacobian });
    return { method, verdict: result, highestIndex, plan };
  }

  const remarks = dae ? [`${describeIndex(dae)}.`.replace(/^./, (letter) => letter.toUpperCase())] : [];
  try {
    const schemes = methods.map(schemeOf);
    return {
      schemes,
      model,
      remarks,
      pattern:
        schemes[0].plan.isSplit && model?.split
          ? new JacobianPattern(model, limits.derivatives, model.split.stiff)
          : schemes.some(({ plan }) => plan.linearSystems)
            ? jacobian?.()
            : undefined,
    };
  } catch (error) {
    if (!(error instanceof TooManyDerivatives)) throw error;
    if (methods.length > 1)
      return {
        schemes: [schemeOf(methods[0], 0)],
        model,
        remarks: ["The Jacobian is too large for a stiff method to stand by."],
      };
    throw new InputError(
      `the Jacobian takes more than ${limits.derivatives} derivatives, which is the limit; emit without a problem, and give a function`,
    );
  }
}

export function describeIndex({ index, structuralIndex, pencilIndex }: DaeIndex): string {
  const how =
    pencilIndex === null
      ? "by their structure"
      : pencilIndex === structuralIndex
        ? "by their structure and by their pencil"
        : `by their pencil; their structure suggests ${structuralIndex}`;
  return `the equations have index ${index}, ${how}`;
}

function refuseHighIndex(dae: DaeIndex): void {
  if (
    dae.index < HIGHEST_INDEX ||
    (dae.index === HIGHEST_INDEX && dae.semiExplicit && dae.structuralIndex === HIGHEST_INDEX)
  )
    return;
  const limit =
    dae.index > HIGHEST_INDEX
      ? `at most ${HIGHEST_INDEX} can be solved`
      : "that can be solved only in Hessenberg form, with a diagonal mass matrix";
  const advice =
    "Differentiate the algebraic equations by hand, and use the result in their place: for a constraint on positions, take the one on velocities";
  throw new Refusal(`${describeIndex(dae)}, and ${limit}. ${advice}`, { ...dae });
}

/** The problem in a form that the method takes. */
function fitted(
  problem: Problem,
  dae: DaeIndex,
  method: Method,
  support: MassSupport | undefined,
  force: boolean,
): Problem {
  if (support && dae.index <= (force ? support.highestIndex : support.soundIndex)) return problem;
  const explicitForm = dae.index === 0 && withoutMass(problem);
  if (explicitForm) return explicitForm;
  const needed = [
    "its mass matrix needs an implicit method",
    "that needs a Rosenbrock or a stiffly accurate method",
    "that needs a Radau IIA method",
  ][dae.index];
  const example = dae.index === 2 ? AUTO_METHODS.indexTwo : AUTO_METHODS.stiff;
  throw new Refusal(
    `${describeIndex(dae)}, and ${needed}, which ${method.name ?? "this"} is not; use auto or ${example}`,
    { ...dae },
  );
}
