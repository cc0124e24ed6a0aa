// The factor by which an iteration shrinks the error in each step, in the long run, and why it converges at all.
import { modulus } from "../../algebra/complex.js";
import { maximum, sortedBy, tabulate } from "../../common/arrays.js";
import { cycleFactor, smoothingFactor } from "./fourier.js";
import { hasSymbol } from "./harmonics.js";
import type { MatrixFacts } from "./matrix-facts.js";
import { levelsOf, type PlannedCycle } from "./multigrid-plan.js";
import { extremesOf, IDENTITY, jacobiEigenvalue, type Labelled, type Operator } from "./operator.js";
import { chebyshevFactor, sorFactor } from "./parameters.js";
import { product, stepsIn, type Solver, type Step } from "./step.js";

export type Rate = Labelled<{
  readonly factor: number;
  /** Whether the method may well be faster. */
  readonly isBound: boolean;
  /** Of B·A, where the rate follows from it. */
  readonly condition?: number;
}>;

const ADI_SAMPLES = 60;

function adiFactor(parts: readonly number[][], shifts: readonly number[]): number {
  const spread = (values: number[]) =>
    values.length <= ADI_SAMPLES
      ? values
      : tabulate(ADI_SAMPLES, (k) => values[Math.round(values.length ** (k / (ADI_SAMPLES - 1))) - 1]);
  const points = parts.reduce(
    (all: number[][], values) => all.flatMap((point) => spread(values).map((value) => [...point, value])),
    [[]],
  );
  const factorAt = (point: number[]) =>
    shifts.reduce(
      (all, shift) =>
        all *
        (1 -
          point.reduce(
            (share, value) => (share * shift) / (shift + value),
            (2 * point.reduce((a, b) => a + b)) / shift,
          )),
      1,
    );
  return maximum(points.map((point) => Math.abs(factorAt(point)))) ** (1 / shifts.length);
}

export function stationaryRate(step: Step, operator: Operator): Rate {
  const spectrum = operator.box?.spectrum;
  const extremes = extremesOf(operator, step);
  if (extremes)
    return {
      factor: Math.max(Math.abs(1 - extremes.low), Math.abs(1 - extremes.high)),
      isBound: false,
      basis: extremes.basis,
    };
  const mu = step.kind === "jacobi" && spectrum?.jacobiEigenvalue([]);
  if (mu)
    return {
      factor: maximum(
        [-1, 1].map((sign) => modulus({ re: 1 - step.omega * (1 + sign * mu.re), im: step.omega * mu.im })),
      ),
      isBound: false,
      basis: "closed form",
    };
  if (step.kind === "sweep" && operator.facts().consistentlyOrdered) {
    const own = jacobiEigenvalue(operator, step.block);
    if (own.basis !== "power-method estimate")
      return { factor: sorFactor(own, step.omega), isBound: false, basis: own.basis };
  }
  if (step.kind === "adi" && spectrum?.isStar && spectrum.isReal)
    return { factor: adiFactor(spectrum.partEigenvalues(), step.shifts), isBound: false, basis: "closed form" };
  return {
    factor: operator.power(step) ** (step.kind === "adi" ? 1 / step.shifts.length : 1),
    isBound: false,
    basis: "power-method estimate",
  };
}

export interface CycleFactors {
  readonly smoothingFactor: number;
  readonly twoGridFactor: number;
  /** For a V-cycle, whose coarse problems are solved less well than two grids assume. */
  readonly threeGridFactor?: number;
}

/** At the point where smoothing is the worst. Nothing, where there is no Fourier symbol. */
export function cycleFactors(planned: PlannedCycle, operator: Operator): CycleFactors | undefined {
  const { step, chosen, sweeps } = planned;
  const smoothing = product(step.after, step.before);
  if (chosen.smoothingFactor === undefined) return undefined;
  const [worst] = sortedBy(
    operator.stencils(),
    (weights) => -smoothingFactor(smoothing, sweeps, { weights, axes: chosen.axes }, true),
  );
  const [two, three] = [1, 2].map((depth) => levelsOf(planned, operator.box, worst, depth));
  const hasThree = step.cycle === "V" && three.levels.length > 1 && hasSymbol(smoothing, three.levels[1].weights);
  return {
    smoothingFactor: smoothingFactor(smoothing, sweeps, two.levels[0]),
    twoGridFactor: cycleFactor(step, two.levels, two.coarsest),
    threeGridFactor: hasThree ? cycleFactor(step, three.levels, three.coarsest) : undefined,
  };
}

/** Nothing, for a Krylov method on a matrix that gives no bound. */
export function predictedRate(solver: Solver, operator: Operator, factors?: CycleFactors): Rate | undefined {
  if (solver.kind === "direct") return undefined;
  const ofCycle = solver.step?.kind === "cycle" && factors && (factors.threeGridFactor ?? factors.twoGridFactor);
  if (solver.kind === "stationary")
    return typeof ofCycle === "number"
      ? { factor: ofCycle, isBound: false, basis: "Fourier analysis" }
      : stationaryRate(solver.step, operator);
  const extremes =
    solver.kind === "chebyshev" || operator.facts().symmetric
      ? extremesOf(operator, solver.step ?? IDENTITY)
      : undefined;
  if (!extremes) return undefined;
  const { low, high, basis } = extremes;
  if (solver.kind === "chebyshev") {
    // Past the ends of its interval the polynomial grows like the larger root of its recurrence.
    const growth = (value: number) => {
      const x = Math.abs((solver.high + solver.low - 2 * value) / (solver.high - solver.low));
      return x > 1 + 1e-12 ? x + Math.sqrt(x * x - 1) : 1;
    };
    return { factor: Math.max(growth(low), growth(high)) / growth(0), isBound: false, condition: high / low, basis };
  }
  if (!(low * high > 0)) return undefined;
  const condition = Math.max(high / low, low / high);
  const rate = chebyshevFactor(condition);
  const restarted = ((2 * rate ** solver.restart) / (1 + rate ** (2 * solver.restart))) ** (1 / solver.restart);
  const isSlow = solver.name === "steepest-descent" || solver.name === "lsqr";
  return {
    factor: isSlow
      ? (condition - 1) / (condition + 1)
      : solver.name === "gmres" || solver.name === "gcr"
        ? restarted
        : rate,
    isBound: true,
    condition,
    basis,
  };
}

/** What a theorem says of the method on such a matrix, if one applies. */
export function convergenceTheorem(
  solver: Solver,
  facts: MatrixFacts,
): { converges: boolean; reason: string } | undefined {
  const { dominance, positiveDefinite, mMatrix, symmetric, singular } = facts;
  const yes = (reason: string) => ({ converges: true, reason });
  if (solver.kind === "krylov") {
    const needsSymmetry = ["steepest-descent", "cg", "cr", "minres"].includes(solver.name);
    if (needsSymmetry && !symmetric) return { converges: false, reason: "the matrix is not symmetric" };
    return needsSymmetry && positiveDefinite && !solver.step
      ? yes("the matrix is symmetric and positive definite")
      : undefined;
  }
  if (solver.kind !== "stationary" || singular) return undefined;
  const steps = stepsIn(solver.step).filter(({ kind }) => kind !== "product");
  const all = (kinds: readonly string[], isAllowed: (omega: number) => boolean) =>
    steps.every((step) => kinds.includes(step.kind) && "omega" in step && isAllowed(step.omega));
  if (steps.length === 1 && all(["sweep"], (omega) => omega >= 2))
    return { converges: false, reason: "ω is at least 2 (Kahan)" };
  if (positiveDefinite && all(["sweep"], (omega) => omega < 2))
    return yes("the matrix is positive definite and 0 < ω < 2 (Ostrowski and Reich)");
  const isRegular = positiveDefinite || mMatrix || dominance === "strict" || dominance === "chained";
  if (isRegular && all(["kaczmarz"], (omega) => omega < 2)) return yes("the matrix is regular and 0 < ω < 2 (Tanabe)");
  if (mMatrix && steps.every((step) => step.kind === "incomplete" && step.moved === 0))
    return yes("the matrix is an M-matrix (Meijerink and van der Vorst)");
  if (!all(["sweep", "jacobi"], (omega) => omega <= 1)) return undefined;
  if (dominance === "strict" || dominance === "chained")
    return yes(`the matrix is ${dominance === "strict" ? "strictly" : "weakly chained"} diagonally dominant and ω ≤ 1`);
  return mMatrix ? yes("the matrix is an M-matrix, and the splitting is regular (Varga)") : undefined;
}
