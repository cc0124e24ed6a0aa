// Fits an iterative method to a steady grid problem.
import { code, identifier, listCode } from "../../backends/typescript/code.js";
import type { ModuleText } from "../../backends/typescript/module-files.js";
import { AUTO, loadMethod, type MethodLike } from "../../catalog/load.js";
import { InputError, Refusal } from "../../common/errors.js";
import { roleOf } from "../../families/index.js";
import { withIntervals } from "../../families/iteration/box-stencil.js";
import { describeFas, describeSolver } from "../../families/iteration/describe.js";
import { finest, solverCode } from "../../families/iteration/kernel/solver-code.js";
import { stencilDefinitions } from "../../families/iteration/kernel/stencil-code.js";
import type { Operator } from "../../families/iteration/operator.js";
import { planSolver } from "../../families/iteration/plan.js";
import {
  FAS_DEFAULTS,
  type IterationSpec,
  iterativeMethod,
  type IterativeMethod,
} from "../../families/iteration/spec.js";
import { cycleIn, needsEntries, type Solver, stepsIn } from "../../families/iteration/step.js";
import { GridWriter } from "../../kernels/grid/writer.js";
import { Discretisation } from "../../problems/discretisation/discretisation.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { MOST_FACTORED } from "../../runtime/linear/automatic.js";
import { coarserProblem, type SolverPlan, steadyModule } from "../grid/module-text.js";
import { refuseIfTooLarge, valueCount } from "../grid/options.js";
import { gridOperator } from "./operator.js";

export function loadIteration(methodLike: MethodLike): IterativeMethod {
  const method = loadMethod(methodLike);
  const [iterative, direct] = [roleOf(method, "iteration"), roleOf(method, "factorisation")];
  if (iterative) return iterative;
  if (direct && !direct.shape && ["lu", "cholesky", "band"].includes(direct.algorithm))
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
