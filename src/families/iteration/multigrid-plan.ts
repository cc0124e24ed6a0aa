// Chooses the smoother, its weight and the coarsening that Fourier analysis expects to need the least work for a digit.
import { doubles } from "../../algebra/field.js";
import { maximum, range, sortedBy, tabulate, total } from "../../common/arrays.js";
import { InputError, Refusal } from "../../common/errors.js";
import { cached } from "../../common/lazy.js";
import { BoxSpectrum } from "./box-spectrum.js";
import type { BoxStencil } from "./box-stencil.js";
import { cycleFactor, smoothingFactor, type Level } from "./fourier.js";
import { hasSymbol } from "./harmonics.js";
import type { Operator } from "./operator.js";
import { leastAt, smoothingWeights } from "./parameters.js";
import type { IterationSpec } from "./spec.js";
import { jacobiStep, product, repeated, reversed, stepsIn, type CycleStep, type Solver, type Step } from "./step.js";
import { axesByStrength, galerkinStencil, sideOf, type Taps } from "./weights.js";

/** A cycle gains nothing from a smoother that is better than this, as its coarse correction then sets the rate. */
const AMPLE_SMOOTHING = 0.27;

/** Past this, a cycle of red-black sweeps gives way to one with a stronger smoother, which needs a matrix. */
const POOREST_FACTOR = 0.3;

/** A rediscretised grid is of use while its least eigenvalue is this near to the finest's. */
const EIGENVALUE_DRIFT = 0.3;

const OVER_RELAXED: IterationSpec = { name: "sor", ordering: "red-black", parts: [] };
const BOTH_WAYS: IterationSpec = { name: "gauss-seidel", ordering: "symmetric", parts: [] };
const INCOMPLETE: IterationSpec = { name: "ilu", parts: [] };

export interface Choice {
  /** One sweep, or for a polynomial those before the correction. */
  readonly smoother: Step;
  readonly axes: readonly number[];
  /** At the worst point. Absent where there is no Fourier symbol. */
  readonly smoothingFactor?: number;
  /** In sweeps over the finest grid. */
  readonly workForDigit: number;
}

export interface PlannedCycle {
  readonly step: CycleStep;
  readonly chosen: Choice;
  readonly sweeps: number;
  /** All that were open to it, the best first. */
  choices(): Choice[];
}

const normOf = (weights: Taps) => total(weights.map(({ weight }) => Math.abs(weight)));

/** Coarsening along k axes leaves 2^−k of the nodes. */
function workForDigit(smoother: Step, axes: readonly number[], factor: number): number {
  const sweeps = total(stepsIn(smoother).map(({ kind }) => (kind === "product" ? 0 : kind === "incomplete" ? 2.5 : 1)));
  // The residual and the transfers cost about as much as a sweep on each side.
  return factor < 1
    ? (sweeps + 1) / (1 - 2 ** -axes.length) / -Math.log10(Math.max(factor, AMPLE_SMOOTHING))
    : Infinity;
}

/** All the axes, and then fewer and fewer of the strongest. */
function coarsenings(weights: Taps, open: readonly number[]): number[][] {
  const ranked = axesByStrength(weights).filter((axis) => open.includes(axis));
  return ranked.map((_, dropped) => ranked.slice(0, ranked.length - dropped).sort());
}

/** A smoother may be any iteration, a cycle among them, so the planner of all is handed in. */
export type SmootherPlanner = (
  spec: IterationSpec,
  operator: Operator,
  role: { omega: number; isSmoother: true },
) => Step;

/** What a smoother is for a number of sweeps, given its weight. */
function smootherFamily(
  spec: IterationSpec,
  operator: Operator,
  planStep: SmootherPlanner,
): (sweeps: number, omega: number) => Step {
  const stencils = operator.stencils();
  if (spec.name === "chebyshev" && !(spec.low && spec.high)) {
    if (spec.parts.some(({ name }) => name !== "jacobi"))
      throw new InputError("a Chebyshev smoother of another iteration than Jacobi's needs low and high");
    const top = maximum(
      stencils.map((weights) => normOf(weights) / weights.find(({ offset }) => sideOf(offset) === 0)!.weight),
      2,
    );
    return (sweeps) =>
      product(...smoothingWeights(sweeps * (spec.degree ?? 1)).map((weight) => jacobiStep(weight / top)));
  }
  const unit = spec.name === "richardson" ? 2 / maximum(stencils.map(normOf), 1e-300) : 1;
  return (sweeps, omega) => repeated(planStep(spec, operator, { omega: omega * unit, isSmoother: true }), sweeps);
}

/** An axis with one unknown carries no waves. */
function gridsFor(
  box: BoxStencil,
  levels: number,
  choose: (weights: Taps, open: number[]) => readonly number[],
): number[][] {
  const grids = [[...box.intervals]];
  const finest = box.spectrum?.isReal ? box.spectrum.extremes.low : undefined;
  const chosen = new Map<string, readonly number[]>();
  for (let [fine] = grids; grids.length < levels; fine = grids.at(-1)!) {
    const open = range(0, fine.length).filter((axis) => fine[axis] > 2);
    const weights = box
      .weightsOn(fine)
      .filter(({ offset }) => offset.every((step, axis) => step === 0 || open.includes(axis)));
    const shape = weights.map(({ weight }) => (weight / normOf(weights)).toPrecision(3)).join();
    const axes = open.length > 0 ? cached(chosen, shape, () => choose(weights, open)) : [];
    if (axes.length === 0 || axes.some((axis) => fine[axis] % 2 === 1)) break;
    const coarse = fine.map((count, axis) => (axes.includes(axis) ? count / 2 : count));
    const spectrum = BoxSpectrum.of(box.weightsOn(coarse), coarse);
    if (
      finest !== undefined &&
      grids.length > 1 &&
      !(spectrum?.isReal && Math.abs(spectrum.extremes.low / finest - 1) < EIGENVALUE_DRIFT)
    )
      break;
    grids.push(coarse);
  }
  return grids;
}

/** Convection and waves need Galerkin's coarse equations, unless a smoother that was named says otherwise. */
function canRediscretise({ box }: Operator): boolean {
  return box !== undefined && box.isSymmetric && (box.spectrum?.extremes.low ?? 1) > 0;
}

export function planCycle(
  spec: IterationSpec,
  operator: Operator,
  isSymmetric: boolean,
  planStep: SmootherPlanner,
): PlannedCycle {
  const {
    pre = 1,
    post = 1,
    cycle = "V",
    parts: [named],
    levels = spec.name === "two-grid" ? 2 : Infinity,
  } = spec;
  const { box } = operator;
  const all = range(0, operator.axes.length);
  if (all.length === 0) throw new InputError("multigrid needs a grid problem");
  if (pre + post === 0) throw new InputError("multigrid needs a sweep before or after, but pre and post are both 0");
  const { coarse = (named ? box : canRediscretise(operator)) ? "rediscretised" : "operator" } = spec;
  if (coarse === "rediscretised" && !box)
    throw new Refusal(
      "only constant coefficients in a box with Dirichlet sides are rediscretised: take coarse=galerkin or coarse=operator, or fas",
    );
  const isSelective = spec.coarsening ? spec.coarsening === "semi" : !named;
  const stencils = operator.stencils();

  const smoothingOf = (family: ReturnType<typeof smootherFamily>, omega: number) => {
    const [before, after] = [pre, post].map((sweeps) => family(sweeps, omega));
    return { before, after: isSymmetric ? reversed(after) : after };
  };
  const factorOf = (step: Step, axes: readonly number[], own = stencils) =>
    maximum(own.map((weights) => smoothingFactor(step, pre + post, { weights, axes }, true)));
  const assess = (smootherSpec: IterationSpec, axes: readonly number[]) => {
    const family = smootherFamily(smootherSpec, operator, planStep);
    const both = (omega: number) => product(family(post, omega), family(pre, omega));
    const hasFactor = stencils.length > 0 && stencils.every((weights) => hasSymbol(both(1), weights));
    const isFree = JSON.stringify(both(1)) !== JSON.stringify(both(0.5));
    const [least, most, tolerance] = smootherSpec === OVER_RELAXED ? [1, 1.4, 0.03] : [0.05, 1.9, 2e-4];
    const best =
      isFree && hasFactor
        ? leastAt((omega) => factorOf(both(omega), axes), least, most, tolerance)
        : smootherSpec.name.endsWith("sor")
          ? 1
          : 2 / 3;
    const omega = Number(best.toFixed(smootherSpec === OVER_RELAXED ? 2 : 3));
    const factor = hasFactor ? factorOf(both(omega), axes) : undefined;
    const smoother = family(smootherSpec.name === "chebyshev" ? Math.max(pre, post) : 1, omega);
    return {
      smoother,
      axes,
      smoothingFactor: factor,
      workForDigit: workForDigit(smoother, axes, factor ?? 1),
      ...smoothingOf(family, omega),
    };
  };

  const smoothers = named
    ? [named]
    : coarse === "rediscretised"
      ? [OVER_RELAXED]
      : stencils.length === 0
        ? [INCOMPLETE]
        : [BOTH_WAYS, INCOMPLETE];
  const options = (isSelective && stencils.length > 0 ? coarsenings(stencils[0], all) : [all]).flatMap((axes) =>
    smoothers.map((own) => ({ own, axes })),
  );
  let chosen = assess(options[0].own, options[0].axes);
  for (const { own, axes } of options.slice(1)) {
    const bound = workForDigit(smootherFamily(own, operator, planStep)(1, 1), axes, 0);
    if (bound < chosen.workForDigit) [chosen] = sortedBy([chosen, assess(own, axes)], (choice) => choice.workForDigit);
  }

  const { smoother } = chosen;
  const axesFor = (weights: Taps, open: number[]) => {
    const sets = isSelective && hasSymbol(smoother, weights) ? coarsenings(weights, open) : [open];
    return sets.length === 1
      ? sets[0]
      : sortedBy(sets, (axes) =>
          workForDigit(smoother, axes, factorOf(repeated(smoother, pre + post), axes, [weights])),
        )[0];
  };
  const grids = coarse === "rediscretised" ? gridsFor(box!, levels, axesFor) : undefined;
  const byMatrix = () => planCycle({ ...spec, coarse: "operator" }, operator, isSymmetric, planStep);
  if (grids?.length === 1 && !spec.coarse) return byMatrix();
  if (grids?.length === 1)
    throw new Refusal(
      `${box!.intervals.join(" × ")} intervals cannot be halved: take coarse=galerkin or coarse=operator, which need no even number`,
    );
  let step: CycleStep = {
    kind: "cycle",
    cycle,
    before: chosen.before,
    after: chosen.after,
    levels,
    coarse,
    isSelective,
    grids,
  };
  if (grids && !named) {
    // More over-relaxation than is best for smoothing makes up for the coarse grids' own errors.
    const withOmega = (omega: number) => ({
      ...step,
      ...smoothingOf(smootherFamily(OVER_RELAXED, operator, planStep), omega),
    });
    const { levels: top, coarsest } = levelsOf({ step, chosen }, box, stencils[0], cycle === "V" ? 2 : 1);
    step = withOmega(
      Number(leastAt((omega) => cycleFactor(withOmega(omega), top, coarsest, true), 1, 1.5, 0.06).toFixed(2)),
    );
    if (
      !spec.coarse &&
      cycleFactor(step, top, coarsest, true) > POOREST_FACTOR ** Math.min(1, (pre + post) / 2) * (isSymmetric ? 1.5 : 1)
    )
      return byMatrix();
  }
  return {
    step,
    chosen,
    sweeps: pre + post,
    choices: () =>
      sortedBy(
        options.map(({ own, axes }) => assess(own, axes)),
        (choice) => choice.workForDigit,
      ),
  };
}

/** Whether nothing of the cycle was set, so that how it is used is open too. */
export const isPlain = (spec: IterationSpec): boolean =>
  spec.name === "multigrid" &&
  spec.parts.length === 0 &&
  Object.keys(spec).every((key) => ["name", "parts"].includes(key));

/** A cycle that suits its equation needs no help. Any other goes inside a Krylov method, which removes what it is slow on. */
export function plainMultigrid(
  spec: IterationSpec,
  operator: Operator,
  restart: number,
  planStep: SmootherPlanner,
): Solver {
  if (canRediscretise(operator)) {
    const { step } = planCycle(spec, operator, false, planStep);
    if (step.grids) return { kind: "stationary", step, isNested: true };
  }
  return {
    kind: "krylov",
    name: "accelerated",
    restart,
    step: planCycle({ ...spec, coarse: "operator" }, operator, true, planStep).step,
  };
}

/** The first `depth` levels of a cycle on this stencil, and the stencil below them. */
export function levelsOf(
  { step, chosen }: Pick<PlannedCycle, "step" | "chosen">,
  box: BoxStencil | undefined,
  finest: Taps,
  depth: number,
): { levels: Level[]; coarsest: Taps } {
  const { grids } = step;
  let weights = finest;
  const levels = tabulate(Math.min(depth, (grids?.length ?? step.levels) - 1), (n) => {
    const level = {
      weights,
      axes: grids ? range(0, grids[n].length).filter((axis) => grids[n + 1][axis] < grids[n][axis]) : chosen.axes,
    };
    weights = grids ? box!.weightsOn(grids[n + 1]) : galerkinStencil(doubles, weights, level.axes);
    return level;
  });
  return { levels, coarsest: weights };
}
