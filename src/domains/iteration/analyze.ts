// What an iterative method will do on a problem, and why its parameters are what they are.
import { exactFraction } from "../../algebra/coefficient.js";
import { rationals } from "../../algebra/field.js";
import { Rational } from "../../algebra/rational.js";
import type { MethodLike } from "../../catalog/load.js";
import { InputError } from "../../common/errors.js";
import { evaluateExpression } from "../../expression/evaluate.js";
import { constantOf } from "../../expression/graph.js";
import { substituted } from "../../expression/traverse.js";
import type { BoxStencil } from "../../families/iteration/box-stencil.js";
import { describeFas, describeSolver, describeStep } from "../../families/iteration/describe.js";
import type { MatrixFacts } from "../../families/iteration/matrix-facts.js";
import { planCycle, type PlannedCycle } from "../../families/iteration/multigrid-plan.js";
import { type Basis, extremesOf, IDENTITY, type Operator } from "../../families/iteration/operator.js";
import { chebyshevWeights } from "../../families/iteration/parameters.js";
import { planSolver, planStep } from "../../families/iteration/plan.js";
import {
  convergenceTheorem,
  cycleFactors,
  type CycleFactors,
  predictedRate,
} from "../../families/iteration/predict.js";
import { FAS_DEFAULTS, type IterationSpec } from "../../families/iteration/spec.js";
import { cycleIn, isSymmetricStep, type Solver, stepsIn } from "../../families/iteration/step.js";
import { galerkinStencil, type Taps, transfers } from "../../families/iteration/weights.js";
import { type GridProblemLike, loadAnyProblem, loadGridProblem } from "../../formats/load-problem.js";
import { Discretisation } from "../../problems/discretisation/discretisation.js";
import { convectionWarnings } from "../../problems/discretisation/warnings.js";
import { type GridProblem, spacingOf } from "../../problems/grid/problem.js";
import type { MatrixProblem } from "../../problems/matrix.js";
import { type Finding, note, warning } from "../../theory/method.js";
import { adjusted, type GridOptions, refuseIfTooLarge } from "../grid/options.js";
import { matrixOperator, squareSystem } from "../matrix/operator.js";
import { loadIteration, steadyMethod } from "./module.js";
import { gridOperator } from "./operator.js";

/** Weights by their offsets, as in a stencil's file. */
type WrittenStencil = Readonly<Record<string, string>>;

export interface IterationAnalysis extends Partial<CycleFactors> {
  /** The method in words, with all that was derived. */
  readonly description: string;
  /** Null if neither a theorem nor the rate decides it. */
  readonly converges: boolean | null;
  /** For each step, in the long run. Null if nothing predicts it. */
  readonly convergenceFactor: number | null;
  /** Where that comes from, and whether it is only an upper bound. */
  readonly basis?: Basis;
  readonly isBound?: boolean;
  /** Whether its linear iteration can precondition CG. */
  readonly symmetric?: boolean;
  readonly omega?: number;
  /** Of Chebyshev's polynomial. */
  readonly weights?: readonly number[];
  readonly shifts?: readonly number[];
  /** After preconditioning. */
  readonly conditionNumber?: number;
  readonly matrix: MatrixFacts;
  /** The ends of the matrix's spectrum, if that is known to be real. */
  readonly spectrum?: {
    readonly low: number;
    readonly high: number;
    readonly conditionNumber: number | null;
    readonly basis: Basis;
  };
  /** What multigrid weighed, the least work first. */
  readonly choices?: readonly {
    readonly smoother: string;
    readonly coarsens: string;
    readonly smoothingFactor: number | null;
    readonly workForDigit: number;
  }[];
  readonly grids?: readonly (readonly number[])[];
  readonly restriction?: WrittenStencil;
  readonly interpolation?: WrittenStencil;
  /** Of the equation's left side less its right, times the square of the coarse spacing along the first axis. */
  readonly coarseStencil?: WrittenStencil;
  readonly findings: readonly Finding[];
}

const written = (weights: Taps<Rational>, format = (weight: Rational) => `${weight.toString()}`): WrittenStencil =>
  Object.fromEntries(
    weights.filter(({ weight }) => !weight.isZero).map(({ offset, weight }) => [offset.join(), format(weight)]),
  );

function coarseStencilOf(box: BoxStencil, { step, chosen }: PlannedCycle): WrittenStencil {
  const { graph, parameters, axes, fields } = box.problem;
  const slopeAt = box.slopesOn(step.grids?.[1] ?? box.intervals);
  const slopes = box.offsets.map((offset) =>
    substituted(graph, slopeAt(offset), (symbol) => {
      const parameter = parameters.find((own) => own.symbol === symbol);
      return parameter && graph.constant(exactFraction(`${parameter.value}`));
    }),
  );
  const scale = spacingOf(axes[0])
    .mul(Rational.of(chosen.axes.includes(0) ? 2 : 1))
    .pow(2)
    .mul(Rational.of(fields[0].sign));
  const weights = slopes.map((slope, k) => ({
    offset: box.offsets[k],
    weight: (constantOf(slope) ?? Rational.fromNumber(evaluateExpression(slope, () => NaN))).mul(scale),
  }));
  const isExact = slopes.every((slope) => (constantOf(slope)?.size ?? Infinity) < 100);
  return written(
    step.grids ? weights : galerkinStencil(rationals, weights, chosen.axes),
    isExact ? undefined : (weight) => weight.toNumber().toPrecision(15),
  );
}

function describeCycle(planned: PlannedCycle, { axes, box }: Operator): Partial<IterationAnalysis> {
  const { step, chosen } = planned;
  const { restriction, interpolation } = transfers(rationals, axes.length, chosen.axes);
  return {
    choices: planned.choices().map((choice) => ({
      smoother: describeStep(choice.smoother, axes),
      coarsens: choice.axes.map((axis) => axes[axis]).join(", "),
      smoothingFactor: choice.smoothingFactor ?? null,
      workForDigit: choice.workForDigit,
    })),
    grids: step.grids,
    ...((box || step.coarse !== "operator") && {
      restriction: written(restriction),
      interpolation: written(interpolation),
    }),
    coarseStencil: box && coarseStencilOf(box, planned),
  };
}

function parametersOf({ step }: Solver): Pick<IterationAnalysis, "omega" | "weights" | "shifts"> {
  const steps = stepsIn(cycleIn(step)?.before ?? step).concat(stepsIn(cycleIn(step)?.after));
  const omegas = [...new Set(steps.flatMap((own) => ("omega" in own ? own.omega : [])))];
  const polynomial = steps.find((own) => own.kind === "polynomial");
  return {
    omega: polynomial || omegas.length > 1 ? steps.find((own) => own.kind === "damped")?.omega : omegas[0],
    weights: polynomial
      ? chebyshevWeights(polynomial.low, polynomial.high, polynomial.degree)
      : omegas.length > 1 && steps.every(({ kind }) => kind === "jacobi" || kind === "product")
        ? omegas
        : undefined,
    shifts: steps.find((own) => own.kind === "adi")?.shifts,
  };
}

const cycleSpecIn = (spec: IterationSpec): IterationSpec | undefined =>
  ["multigrid", "two-grid"].includes(spec.name) ? spec : spec.parts.map(cycleSpecIn).find(Boolean);

/** The nonlinear cycle is predicted by the linear one that it becomes near the solution. */
export function linearised(spec: IterationSpec, operator: Operator): IterationSpec {
  if (spec.name !== "fas") return spec;
  return {
    ...FAS_DEFAULTS,
    ...spec,
    name: "multigrid",
    coarse: operator.box ? "rediscretised" : "galerkin",
    parts: [{ name: "gauss-seidel", ordering: "red-black", parts: [] }],
  };
}

export function plannedCycleOf(spec: IterationSpec, solver: Solver, operator: Operator): PlannedCycle | undefined {
  const [cycleSpec, cycle] = [cycleSpecIn(linearised(spec, operator)), cycleIn(solver.step)];
  return cycle && { ...planCycle({ ...cycleSpec!, coarse: cycle.coarse }, operator, false, planStep), step: cycle };
}

export function analyzeSolver(spec: IterationSpec, solver: Solver, operator: Operator): IterationAnalysis {
  const planned = plannedCycleOf(spec, solver, operator);
  const factors = planned && cycleFactors(planned, operator);
  // Only on a constant stencil do the linear cycle and the nonlinear one have the same coarse equations.
  const predicted = spec.name === "fas" && !operator.box ? undefined : predictedRate(solver, operator, factors);
  const matrix = operator.facts();
  const theorem = convergenceTheorem(solver, matrix);
  const extremes = extremesOf(operator, IDENTITY);
  const isIndefinite =
    predicted?.basis === "Fourier analysis" && !matrix.singular && extremes && extremes.low < 0 && extremes.high > 0;
  const rate = isIndefinite ? undefined : predicted;
  return {
    description: spec.name === "fas" ? describeFas(spec) : describeSolver(solver, operator.axes),
    converges: theorem?.converges ?? (rate && Math.abs(rate.factor - 1) > 1e-12 ? rate.factor < 1 : null),
    convergenceFactor: rate?.factor ?? null,
    basis: rate?.basis,
    isBound: rate?.isBound,
    symmetric: solver.step && isSymmetricStep(solver.step),
    ...parametersOf(solver),
    conditionNumber: rate?.condition,
    ...factors,
    matrix,
    spectrum: extremes && {
      ...extremes,
      conditionNumber: extremes.low > 0 && matrix.symmetric ? extremes.high / extremes.low : null,
    },
    ...(planned && describeCycle(planned, operator)),
    findings: [
      ...(theorem
        ? [
            (theorem.converges ? note : warning)(
              "theorem",
              `it ${theorem.converges ? "converges" : "cannot converge"}, as ${theorem.reason}`,
            ),
          ]
        : []),
      ...(isIndefinite
        ? [
            warning(
              "indefinite",
              "the operator is indefinite, so the rate turns on the coarsest grids, which Fourier analysis does not see; `verify` measures it",
            ),
          ]
        : []),
      ...(matrix.singular
        ? [note("singular", "constants solve the homogeneous problem, and the figures leave them out")]
        : []),
    ],
  };
}

export function steadyProblem(problemLike: GridProblemLike, options: GridOptions): GridProblem {
  const problem = adjusted(loadGridProblem(problemLike), options);
  if (!problem.isSteady)
    throw new InputError(
      "an iteration solves a steady problem, and this one has a derivative in time",
      problem.draft.place,
    );
  return problem;
}

/** Derives the method's parameters for a steady problem or a matrix, and predicts its rate. */
export function analyzeIteration(
  methodLike: MethodLike,
  problemLike: GridProblemLike | MatrixProblem,
  options: GridOptions = {},
): IterationAnalysis {
  const given = loadAnyProblem(problemLike);
  if (given.kind === "matrix") {
    const [{ spec }, own] = [loadIteration(methodLike), matrixOperator(squareSystem(given))];
    return analyzeSolver(spec, planSolver(spec, own), own);
  }
  const problem = steadyProblem(given as GridProblem, options);
  const discretisation = new Discretisation(problem);
  const operator = gridOperator(discretisation);
  if (!operator.box) refuseIfTooLarge(problem, 40);
  const { spec } = steadyMethod(methodLike, problem);
  const analysis = analyzeSolver(spec, planSolver(linearised(spec, operator), operator), operator);
  return {
    ...analysis,
    findings: [
      ...convectionWarnings(problem).map((text) => warning("grid", text)),
      ...analysis.findings,
      ...(discretisation.isLinear
        ? []
        : [note("linearised", "the figures are for the equation linearised at the first guess")]),
    ],
  };
}
