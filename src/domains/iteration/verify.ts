// Measures an emitted solver's rate on the problem without its sources, from an irregular start. The solution is then
// zero, so no rounding stops the error from falling, and the slowest mode has time to show.
import { moduleSource } from "../../backends/typescript/module-files.js";
import type { MethodLike } from "../../catalog/load.js";
import { lazy } from "../../common/lazy.js";
import { withIntervals } from "../../families/iteration/box-stencil.js";
import type { Basis } from "../../families/iteration/operator.js";
import { planSolver } from "../../families/iteration/plan.js";
import { cycleIn, needsEntries, type Solver, stepsIn } from "../../families/iteration/step.js";
import { type GridProblemLike, loadAnyProblem } from "../../formats/load-problem.js";
import { Discretisation } from "../../problems/discretisation/discretisation.js";
import { homogeneous } from "../../problems/grid/manufactured.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import { stoppingFor } from "../../runtime/grid/steady.js";
import type { SteadyOptions, SteadySolution } from "../../runtime/grid/types.js";
import { Monitor } from "../../runtime/linear/monitor.js";
import { fillIrregular, largestMagnitude } from "../../runtime/linear/vectors.js";
import { loadModule } from "../../verify/load.js";
import { type GridOptions, refuseIfTooLarge, valueCount } from "../grid/options.js";
import { compileGrid, type GridSolver } from "../grid/solve.js";
import { loadedSolver, planForMatrix } from "../matrix/iteration.js";
import { matrixOperator, squareSystem } from "../matrix/operator.js";
import { analyzeSolver, type IterationAnalysis, linearised, steadyProblem } from "./analyze.js";
import { iterationModule, loadIteration, steadyMethod } from "./module.js";
import { gridOperator } from "./operator.js";

export interface IterationVerification {
  /** Whether it converges, and at the predicted rate if there is one. */
  readonly passed: boolean;
  readonly description: string;
  /** As `analyzeIteration` predicts it. */
  readonly convergenceFactor: number | null;
  readonly basis?: Basis;
  readonly isBound?: boolean;
  /** Of the residual, for each step. */
  readonly observedFactor: number | null;
  readonly iterations: number;
  /** The grid on which both hold. It is empty for a matrix. */
  readonly intervals: readonly number[];
  readonly notes: readonly string[];
}

/** Unknowns times iterations. A grid on which a measurement needs more is halved. */
const MOST_WORK = 6e8;

/** The e-folds of one run of a stationary method: as few as a measurement needs, and as many as rounding allows. */
const FOLDS = { least: 10, most: 22 };

/** A matrix that is far from normal shows its eigenvalues late. */
const MOST_RUNS = 200;

/** How far the logarithms of the two rates may differ, as a share. Fourier analysis knows nothing of the boundary. */
const SLACK = { usual: 0.05, nonNormal: 0.15, fourier: 0.35 };

function agrees(
  { convergenceFactor: predicted, basis, isBound, conditionNumber = 1, matrix }: IterationAnalysis,
  observed: number,
  steps: number,
): boolean {
  if (predicted === null || !(observed < 1) || observed < 1e-9) return observed < 1;
  // The bounds are for the error in the energy norm, from which the residual differs by up to √κ.
  if (isBound) return observed <= predicted ** (1 - SLACK.usual) * (20 * Math.sqrt(conditionNumber)) ** (1 / steps);
  if (basis === "Fourier analysis") return observed <= Math.max(predicted, 0.01) ** (1 - SLACK.fourier);
  return predicted < 1e-6
    ? observed < 1e-3
    : Math.abs(Math.log(observed) / Math.log(predicted) - 1) <= (matrix.symmetric ? SLACK.usual : SLACK.nonNormal);
}

type Run = (options: SteadyOptions) => Pick<SteadySolution, "history" | "iterations" | "reason" | "u">;

type Measurement = Pick<IterationVerification, "observedFactor" | "iterations"> & { readonly reason?: string };

/** Over a whole solve. */
function meanRate(run: Run, u0: Float64Array | undefined, maxIterations: number): Measurement {
  const { history, iterations, reason } = run({ u0, rtol: 1e-10, maxIterations });
  return {
    observedFactor: iterations > 0 ? (history[iterations] / history[0]) ** (1 / iterations) : null,
    iterations,
    reason,
  };
}

/** Over the second half of a run. Each run goes on from the last one, rescaled, until three agree. */
function lateRate(run: Run, start: Float64Array, length: number, affordable: number): Measurement {
  const logarithms: number[] = [];
  for (let [u0, iterations] = [start, length]; ; iterations += length) {
    const { history, u, reason } = run({ u0, iterations: length });
    // Far below the start, the constants of a singular problem leave only rounding.
    const floor = history.findIndex((value) => value < 1e-13 * history[0]);
    const end = floor > 0 ? floor : history.findLastIndex(Number.isFinite);
    if (end < 1) return { observedFactor: null, iterations: 0, reason };
    const logarithm = Math.log(history[end] / history[end >> 1]) / (end - (end >> 1));
    const isSettled =
      logarithms.length > 1 && logarithms.slice(-2).every((own) => Math.abs(own / logarithm - 1) < 1e-3);
    const size = largestMagnitude(u);
    if (
      isSettled ||
      end < length ||
      !(size > 0) ||
      iterations + length > affordable ||
      logarithms.push(logarithm) > MOST_RUNS
    )
      return { observedFactor: history[end] === 0 ? 0 : Math.exp(logarithm), iterations };
    u0 = u.map((value) => value / size || 0);
  }
}

const stepsFor = (folds: number, solver: Solver, { convergenceFactor }: IterationAnalysis) =>
  Math.ceil(folds / Math.abs(Math.log(convergenceFactor ?? (cycleIn(solver.step) ? 0.2 : 0.99))));

function measured(
  run: Run,
  u0: Float64Array | undefined,
  solver: Solver,
  analysis: IterationAnalysis,
  affordable: number,
): Omit<IterationVerification, "intervals"> {
  const { description, convergenceFactor, basis, isBound } = analysis;
  const period = solver.step?.kind === "adi" ? 2 * solver.step.shifts.length : 2;
  const length =
    period * Math.ceil(Math.max(4, Math.min(affordable / 2, stepsFor(FOLDS.most, solver, analysis))) / period);
  const { observedFactor, iterations, reason } =
    u0 && solver.kind !== "krylov" && solver.kind !== "direct"
      ? lateRate(run, u0, length, affordable)
      : meanRate(run, u0, affordable);
  return {
    passed: reason === undefined && observedFactor !== null && agrees(analysis, observedFactor, iterations),
    ...{ description, convergenceFactor, basis, isBound, observedFactor, iterations },
    notes: reason ? [reason] : [],
  };
}

function verifyOnMatrix(methodLike: MethodLike, problem: MatrixProblem): IterationVerification {
  const [{ spec }, system] = [loadIteration(methodLike), squareSystem(problem)];
  const operator = matrixOperator(system);
  const solver = planForMatrix(spec, system, operator);
  const loaded = lazy(() => loadedSolver(solver, system));
  const run: Run = ({ u0, ...options }) => {
    const u = Float64Array.from(u0!);
    const { history, iterations, reason } = new Monitor(
      system,
      loaded,
      u,
      new Float64Array(u.length),
      stoppingFor(options, 1e6),
    );
    return { history, iterations, reason, u };
  };
  const affordable = Math.floor(Math.min(1e6, MOST_WORK / (system.matrix.values.length + 1)));
  return {
    ...measured(
      run,
      fillIrregular(new Float64Array(system.size)),
      solver,
      analyzeSolver(spec, solver, operator),
      affordable,
    ),
    intervals: [],
  };
}

function verifyOn(methodLike: MethodLike, problem: GridProblem): IterationVerification {
  const intervals = problem.axes.map((axis) => axis.intervals);
  const { spec } = steadyMethod(methodLike, problem);
  const { isLinear } = new Discretisation(problem);
  const discretisation = new Discretisation(spec.name === "fas" && !isLinear ? problem : homogeneous(problem));
  const operator = gridOperator(discretisation);
  refuseIfTooLarge(problem, operator.box ? 12 : 40);
  const solver = planSolver(linearised(spec, operator), operator);
  const analysis = analyzeSolver(spec, solver, operator);
  const affordable = Math.floor(
    MOST_WORK /
      valueCount(problem) /
      (cycleIn(solver.step) ? 20 : operator.box && !stepsIn(solver.step).some(needsEntries) ? 1 : 5),
  );
  if (2 * stepsFor(FOLDS.least, solver, analysis) > affordable && Math.min(...intervals) >= 16) {
    const coarser = verifyOn(
      methodLike,
      withIntervals(
        problem,
        intervals.map((count) => Math.ceil(count / 2)),
      ),
    );
    return {
      ...coarser,
      notes: [...new Set([...coarser.notes, "a coarser grid was taken, as the measurement would take too long"])],
    };
  }
  const { solve } = loadModule<GridSolver>(
    moduleSource(iterationModule(methodLike, discretisation, { operator, solver }).module),
  );
  const run = (options: SteadyOptions) => solve(options) as SteadySolution;
  const u0 = discretisation.isLinear ? fillIrregular(new Float64Array(valueCount(problem))) : undefined;
  const result = measured(run, u0, solver, analysis, affordable);
  const remarks = isLinear || spec.name === "fas" ? [] : ["the equation was linearised at the first guess"];
  return { ...result, intervals, notes: [...result.notes, ...remarks] };
}

/** Runs the emitted solver, and compares its rate with the predicted one. */
export function verifyIteration(
  method: MethodLike,
  problem: GridProblemLike | MatrixProblem,
  options: GridOptions = {},
): IterationVerification {
  const given = loadAnyProblem(problem);
  return given.kind === "matrix"
    ? verifyOnMatrix(method, given)
    : verifyOn(method, steadyProblem(given as GridProblem, options));
}

const MOST_SHOWN_ITERATIONS = 1000;

/** The relative residuals of a solve from zero. A matrix gets an irregular right side. */
export function residualHistory(method: MethodLike, problem: GridProblem | MatrixProblem): readonly number[] {
  const size = problem.kind === "grid" ? valueCount(problem) : problem.matrix.values.length + 1;
  const options = { maxIterations: Math.ceil(Math.min(MOST_SHOWN_ITERATIONS, MOST_WORK / size)) };
  if (problem.kind === "grid") {
    refuseIfTooLarge(problem, 40);
    return (compileGrid(method, problem).solve(options) as SteadySolution).history;
  }
  const system = squareSystem(problem);
  const solver = () => loadedSolver(planForMatrix(loadIteration(method).spec, system), system);
  return new Monitor(
    system,
    solver,
    new Float64Array(system.size),
    fillIrregular(new Float64Array(system.size)),
    stoppingFor(options, 0),
  ).history;
}
