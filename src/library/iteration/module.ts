// Fits an iterative method to a steady grid problem.
import { code, identifier, listCode } from "../../codegen/code.js";
import { coarserProblem, steadyModule, type SolverPlan } from "../../codegen/grid/modules.js";
import { GridWriter } from "../../codegen/grid/writer.js";
import { finest, solverCode } from "../../codegen/iteration/solver-code.js";
import { stencilDefinitions } from "../../codegen/iteration/stencil-code.js";
import type { ModuleText } from "../../codegen/module-files.js";
import { InputError, Refusal } from "../../common/errors.js";
import { Discretisation } from "../../methods/grid/discretisation.js";
import { withIntervals } from "../../methods/iteration/box-stencil.js";
import { describeFas, describeSolver } from "../../methods/iteration/describe.js";
import type { Operator } from "../../methods/iteration/operator.js";
import { planSolver } from "../../methods/iteration/plan.js";
import {
  FAS_DEFAULTS,
  iterativeMethod,
  type IterationSpec,
  type IterativeMethod,
} from "../../methods/iteration/spec.js";
import { cycleIn, needsEntries, stepsIn, type Solver } from "../../methods/iteration/step.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { MOST_FACTORED } from "../../runtime/linear/automatic.js";
import { refuseIfTooLarge, valueCount } from "../grid/options.js";
import { AUTO, loadMethod, type MethodLike } from "../methods.js";
import { gridOperator } from "./operator.js";

export function loadIteration(methodLike: MethodLike): IterativeMethod {
  const method = loadMethod(methodLike);
  if (method.kind === "iteration") return method;
  if (method.kind === "factorisation" && !method.shape && ["lu", "cholesky", "band"].includes(method.algorithm))
    return iterativeMethod("direct");
  throw new InputError(
    `${method.name ?? "the method"} does not solve a steady problem: take auto, multigrid, cg or another iteration from \`list\``,
  );
}

/** `auto` is multigrid, but on a small grid a factorisation costs less than choosing a smoother. */
export function steadyMethod(methodLike: MethodLike, problem: GridProblem): IterativeMethod {
  if (methodLike !== AUTO) return loadIteration(methodLike);
  return iterativeMethod(valueCount(problem) > MOST_FACTORED[problem.axes.length - 1] ? "multigrid" : "direct");
}

/** The grids of the nonlinear cycle, finest first. */
function halvedGrids(problem: GridProblem, { levels = Infinity }: IterationSpec): number[][] {
  const grids = [problem.axes.map(({ intervals }) => intervals)];
  const least = Math.max(problem.margin ? 16 : 8, 2 * new Discretisation(problem).order + 4);
  while (grids.length < levels && grids.at(-1)!.every((count) => count % 2 === 0 && count >= least))
    grids.push(grids.at(-1)!.map((count) => count / 2));
  if (grids.length === 1)
    throw new Refusal(`fas needs an even number of intervals, from ${least} up, along every axis; multigrid takes any`);
  return grids;
}

function fasPlan(problem: GridProblem, spec: IterationSpec): SolverPlan {
  const { cycle, pre, post } = { ...FAS_DEFAULTS, ...spec };
  if (cycle === "F") throw new InputError("fas takes cycle=V or cycle=W");
  const grids = halvedGrids(problem, spec).slice(1);
  const names = grids.map((_, k) => identifier(`coarseProblem${k + 1}`));
  return {
    entry: "solveByFas",
    method: code`{ coarser: ${listCode(names.map((name) => code`${name}()`))}, visits: ${cycle === "V" ? 1 : 2}, pre: ${pre}, post: ${post} }`,
    definitions: grids
      .map((intervals, k) =>
        coarserProblem(new GridWriter(new Discretisation(withIntervals(problem, intervals))), names[k]),
      )
      .join("\n"),
    remarks: [`Method: ${describeFas(spec)}.`],
  };
}

function linearPlan(writer: GridWriter, solver: Solver, { box, axes }: Operator, hasFallback: boolean): SolverPlan {
  const remarks = [`Method: ${describeSolver(solver, axes)}.`];
  const method = identifier("createSolver");
  // Only a matrix can be factored.
  if (box && solver.kind !== "direct" && !(hasFallback && !cycleIn(solver.step)?.grids)) {
    const created = solverCode(solver, finest(true));
    const parameters = `system: StencilSystem${created.reads.includes("isFromZero") ? ", isFromZero: boolean" : ""}`;
    const stencil = stencilDefinitions(box, solver.step, solver.kind === "krylov" && solver.name === "bicg");
    return {
      entry: "solveUniform",
      method: code`{ stencil, source: ${writer.source()}, create: ${method} }`,
      definitions: `${stencil}\n\nconst createSolver = (${parameters}) => ${created.text};`,
      remarks,
    };
  }
  const created = solverCode(solver, finest(false));
  const guarded = hasFallback && solver.kind !== "direct" ? code`orDirect(system, () => ${created})` : created;
  return {
    entry: "solveSteady",
    method,
    definitions: `const createSolver = (system: MatrixSystem) => ${guarded.text};`,
    remarks,
  };
}

/** A rough upper figure, for refusing a grid that cannot fit. */
function doublesNeeded(solver: Solver, { box }: Operator): number {
  const steps = stepsIn(solver.step);
  const isMatrixFree =
    box &&
    solver.kind !== "direct" &&
    steps.every((step) => !needsEntries(step) && (step.kind !== "cycle" || step.grids));
  return (isMatrixFree ? 4 : 30) + (solver.kind === "krylov" ? 5 : 0);
}

export interface SteadyRequest {
  /** Set if it is about to run here, and so must fit into this machine. */
  readonly willRun?: boolean;
  /** These two, if they have been worked out. */
  readonly operator?: Operator;
  readonly solver?: Solver;
}

export function iterationModule(
  methodLike: MethodLike,
  discretisation: Discretisation,
  request: SteadyRequest,
): { module: ModuleText; method: string } {
  const { problem } = discretisation;
  const { spec, name } = steadyMethod(methodLike, problem);
  const writer = new GridWriter(discretisation);
  const moduleOf = (plan: SolverPlan) => ({ module: steadyModule(writer, plan), method: name! });
  const operator = request.operator ?? gridOperator(discretisation);
  if (request.willRun && !operator.box) refuseIfTooLarge(problem, 30);
  if (spec.name === "fas") return moduleOf(fasPlan(problem, spec));
  const solver = request.solver ?? planSolver(spec, operator);
  if (request.willRun) refuseIfTooLarge(problem, doublesNeeded(solver, operator));
  return moduleOf(linearPlan(writer, solver, operator, methodLike === AUTO));
}
