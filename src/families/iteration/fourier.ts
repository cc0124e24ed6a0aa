// Local Fourier analysis (Brandt, 1977): the worst that a smoother or a cycle does to any wave on an unbounded grid.
import { complexDoubles } from "../../algebra/complex.js";
import { range, sortedBy, tabulate, total } from "../../common/arrays.js";
import { fillIrregular } from "../../runtime/linear/vectors.js";
import { symbolAt, type Angles } from "../../theory/stability/von-neumann.js";
import { Harmonics, propagatorOf, scaling, type Propagator } from "./harmonics.js";
import type { CycleStep, Step } from "./step.js";
import type { Taps } from "./weights.js";

/** A grid's stencil, and the axes along which the next grid has half its nodes. */
export interface Level {
  readonly weights: Taps;
  readonly axes: readonly number[];
}

/** Phases from 0 to π along each axis, by the dimension. */
const PHASE_SAMPLES = [16, 4, 2];

/** The coarse equation is singular for a constant, so the phase stays this far from zero. */
const LEAST_PHASE = 1e-3;

/** By the power method. Its first half is not counted. */
function radiusOf(propagate: Propagator, size: number, iterations: number): number {
  const error = fillIrregular(new Float64Array(2 * size));
  let logarithm = 0;
  for (let n = -iterations; n < iterations; n++) {
    propagate(error);
    let squares = 0;
    for (let i = 0; i < error.length; i++) squares += error[i] * error[i];
    if (!(squares > 1e-28 && squares < Infinity)) return squares <= 1e-28 ? 0 : Infinity;
    for (let i = 0, factor = 1 / Math.sqrt(squares); i < error.length; i++) error[i] *= factor;
    if (n >= 0) logarithm += Math.log(squares) / 2;
  }
  return Math.exp(logarithm / iterations);
}

/** The largest radius among samples of the phases, and then by a compass search. `isRough` is for comparing choices. */
function supremum(
  counts: readonly number[],
  propagatorAt: (harmonics: Harmonics) => Propagator,
  isRough: boolean,
): number {
  const valueAt = (phases: Angles, iterations = isRough ? 6 : 24) => {
    const away = Math.hypot(...phases) < LEAST_PHASE ? phases.with(0, LEAST_PHASE) : phases;
    const harmonics = new Harmonics(counts, away);
    return radiusOf(propagatorAt(harmonics), harmonics.angles.length, iterations);
  };
  const count = PHASE_SAMPLES[counts.length - 1];
  const samples = range(1, counts.length)
    .reduce(
      (points) => points.flatMap((point) => range(-count, count + 1).map((k) => [...point, k])),
      tabulate(count + 1, (k) => [k]),
    )
    .map((point) => point.map((k) => (Math.PI * k) / count));
  const ranked = (points: readonly Angles[]) =>
    sortedBy(
      points.map((phases) => ({ phases, value: valueAt(phases) })),
      ({ value }) => -value,
    );
  const peaks = ranked(samples)
    .slice(0, isRough ? 1 : 3)
    .map((start) => {
      let best = start;
      for (let step = Math.PI / count / 2, moves = 0; step > (isRough ? 0.15 : 0.01) && moves < 40; moves++) {
        const { phases } = best;
        const [top] = ranked(
          phases.flatMap((phase, axis) =>
            [-step, step].map((change) => phases.with(axis, Math.max(-Math.PI, Math.min(Math.PI, phase + change)))),
          ),
        );
        if (top.value > best.value * (1 + 1e-9)) best = top;
        else step /= 2;
      }
      return valueAt(best.phases, isRough ? 48 : 2000);
    });
  return Math.max(...peaks);
}

/** What `sweeps` of smoothing, all in `step`, leave of the waves that the coarse grid cannot hold, for each sweep. */
export function smoothingFactor(step: Step, sweeps: number, { weights, axes }: Level, isRough = false): number {
  const smoother = propagatorOf(step, weights);
  const propagatorAt = (harmonics: Harmonics): Propagator => {
    const smooth = smoother(harmonics);
    const dropLong = scaling(
      harmonics.angles.map((_, n) => ({ re: Number(axes.some((axis) => harmonics.placeOf(n)[axis] === 1)), im: 0 })),
    );
    return (error) => (smooth(error), dropLong(error));
  };
  return (
    supremum(
      weights[0].offset.map(() => 2),
      propagatorAt,
      isRough,
    ) **
    (1 / sweeps)
  );
}

/** The factor of a cycle on these levels, which ends in an exact solve of `coarsest`. */
export function cycleFactor(
  { before, after, cycle }: CycleStep,
  levels: readonly Level[],
  coarsest: Taps,
  isRough = levels.length > 1,
): number {
  const stencils = [...levels.map(({ weights }) => weights), coarsest];
  const norms = stencils.map((weights) => total(weights.map(({ weight }) => Math.abs(weight))));
  const smoothers = levels.map(({ weights }, depth) =>
    [before, after].map((step) => propagatorOf(step, weights, norms[depth] / norms[0])),
  );

  function propagatorAt(fine: Harmonics, depth = 0): Propagator {
    if (depth === levels.length) return (error) => error.fill(0);
    const { axes } = levels[depth];
    const coarse = new Harmonics(
      fine.counts.map((count, axis) => (axes.includes(axis) ? count / 2 : count)),
      fine.phases,
    );
    const [first, last] = smoothers[depth].map((smoother) => smoother(fine));
    const inner = propagatorAt(coarse, depth + 1);
    const aliases = fine.angles.map((_, n) => coarse.numberOf(fine.placeOf(n)));
    const shares = fine.angles.map((angles) =>
      axes.reduce((share, axis) => share * Math.cos(angles[axis] / 2) ** 2, 1),
    );
    const toCoarse = scaling(
      fine.angles.map((angles, n) =>
        complexDoubles.div(symbolAt(stencils[depth], angles), symbolAt(stencils[depth + 1], coarse.angles[aliases[n]])),
      ),
    );
    const [residual, wanted, left] = [fine, coarse, coarse].map(({ angles }) => new Float64Array(2 * angles.length));
    return (error) => {
      first(error);
      residual.set(error);
      toCoarse(residual);
      wanted.fill(0);
      for (let i = 0; i < error.length; i++) wanted[2 * aliases[i >> 1] + (i & 1)] += shares[i >> 1] * residual[i];
      left.set(wanted);
      for (let visit = cycle === "V" ? 1 : 2; visit > 0; visit--) inner(left);
      for (let i = 0; i < error.length; i++) {
        const j = 2 * aliases[i >> 1] + (i & 1);
        error[i] -= shares[i >> 1] * (wanted[j] - left[j]);
      }
      last(error);
    };
  }

  const halvings = (axis: number) =>
    levels.filter(({ axes }, depth) => axes.includes(axis) || depth === levels.length - 1).length;
  return supremum(
    coarsest[0].offset.map((_, axis) => 2 ** halvings(axis)),
    propagatorAt,
    isRough,
  );
}
