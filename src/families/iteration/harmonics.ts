// How a step changes an error on an unbounded grid. Colours and coarse grids couple a wave only with its harmonics:
// along an axis with n of them, the angles (φ + 2πk)/n. An error is their complex amplitudes, real part first.
import { complexDoubles, type Complex } from "../../algebra/complex.js";
import { range, tabulate, total } from "../../common/arrays.js";
import { colourOf } from "../../runtime/linear/geometry.js";
import { symbolAt, type Angles } from "../../theory/stability/von-neumann.js";
import { chebyshevWeights } from "./parameters.js";
import { product, stepsIn, type Step, type SweepStep } from "./step.js";
import { distanceOf, incompleteLimit, sideOf, type Taps } from "./weights.js";

export type Propagator = (error: Float64Array) => void;

type Scalar = Complex<number>;

const { add, sub, mul, div } = complexDoubles;
const real = (re: number): Scalar => ({ re, im: 0 });

export class Harmonics {
  readonly angles: readonly Angles[];
  /** Powers of 2, so that adding π along an axis flips one bit of a harmonic's number. */
  readonly counts: readonly number[];
  readonly phases: Angles;

  constructor(counts: readonly number[], phases: Angles) {
    this.counts = counts;
    this.phases = phases;
    const size = counts.reduce((all, count) => all * count);
    this.angles = tabulate(size, (n) =>
      this.placeOf(n).map((k, axis) => (phases[axis] + 2 * Math.PI * k) / counts[axis]),
    );
  }

  placeOf(n: number): number[] {
    return this.counts.map((count, axis) => Math.floor(n / this.stride(axis)) % count);
  }

  numberOf(place: readonly number[]): number {
    return total(place.map((k, axis) => (k % this.counts[axis]) * this.stride(axis)));
  }

  private stride(axis: number): number {
    return this.counts.slice(0, axis).reduce((all, count) => all * count, 1);
  }
}

export function scaling(factors: readonly Scalar[]): Propagator {
  return (error) => {
    for (let n = 0; n < factors.length; n++) {
      const { re, im } = factors[n];
      const first = error[2 * n];
      error[2 * n] = re * first - im * error[2 * n + 1];
      error[2 * n + 1] = re * error[2 * n + 1] + im * first;
    }
  };
}

const inTurn =
  (parts: readonly Propagator[]): Propagator =>
  (error) => {
    for (const part of parts) part(error);
  };

/** Colours must repeat after two nodes. Other splittings must be stencils themselves. */
export function hasSymbol(step: Step, weights: Taps): boolean {
  const isNear = weights.every(({ offset }) => offset.every((own) => Math.abs(own) <= 1));
  const isStar = weights.every(({ offset }) => distanceOf(offset) <= 1);
  return stepsIn(step).every(
    (own) =>
      own.kind !== "cycle" && (own.kind !== "adi" || isStar) && (own.kind !== "sweep" || !own.isColoured || isNear),
  );
}

/** For each colour in turn: its indicator as a sum of waves, each [the bits that it flips, its amplitude]. */
function colourWaves(
  { block, isBackward }: SweepStep,
  weights: Taps,
  { counts }: Harmonics,
  flip: (parity: number[]) => number,
): number[][][] {
  const parities = tabulate(2 ** counts.length, (bits) => counts.map((_, axis) => (bits >> axis) & 1));
  const isBipartite =
    block.length > 0 || weights.every(({ offset }) => distanceOf(offset) % 2 === 1 || distanceOf(offset) === 0);
  const colours = parities.map((parity) => {
    const [i, j = 0, k = 0] = parity.map((bit, axis) => (block.includes(axis) ? 0 : bit));
    return colourOf(isBipartite ? 0 : 2, i, j, k);
  });
  return [...new Set(colours)]
    .sort((a, b) => (isBackward ? b - a : a - b))
    .map((colour) => {
      const members = parities.filter((_, n) => colours[n] === colour);
      const amplitude = (wave: number[]) =>
        total(members.map((parity) => (-1) ** total(parity.map((bit, axis) => bit * wave[axis])))) / parities.length;
      return parities.map((wave) => [flip(wave), amplitude(wave)]).filter(([, share]) => share !== 0);
    });
}

/** Prepares a step for any harmonics. `unit` is this grid's norm over the finest's, by which absolute parameters scale. */
export function propagatorOf(step: Step, weights: Taps, unit = 1): (harmonics: Harmonics) => Propagator {
  const part = (isIn: (offset: readonly number[]) => boolean, all = weights) =>
    all.filter(({ offset }) => isIn(offset));
  const centre = part((offset) => sideOf(offset) === 0)[0]?.weight ?? 0;
  const by =
    (inverse: (angles: Angles) => Scalar) =>
    ({ angles }: Harmonics) =>
      scaling(angles.map((own) => sub(real(1), mul(inverse(own), symbolAt(weights, own)))));
  switch (step.kind) {
    case "richardson":
      return by(() => real(step.omega / unit));
    case "jacobi":
      return by(() => real(step.omega / centre));
    case "sweep": {
      const isInside = (offset: readonly number[]) =>
        offset.every((own, axis) => own === 0 || step.block.includes(axis));
      const isKnown = (offset: readonly number[]) =>
        sideOf(offset.map((own, axis) => (step.block.includes(axis) ? 0 : own))) === (step.isBackward ? 1 : -1);
      const [inside, known] = [part(isInside), step.isColoured ? [] : part(isKnown)];
      const inverse = (angles: Angles) =>
        div(real(step.omega), add(symbolAt(inside, angles), mul(real(step.omega), symbolAt(known, angles))));
      if (!step.isColoured) return by(inverse);
      let waves: number[][][] | undefined;
      return (harmonics) => {
        const colours = (waves ??= colourWaves(step, weights, harmonics, (wave) =>
          harmonics.numberOf(wave.map((bit, axis) => (bit * harmonics.counts[axis]) / 2)),
        ));
        const correct = scaling(harmonics.angles.map((own) => mul(inverse(own), symbolAt(weights, own))));
        const change = new Float64Array(2 * harmonics.angles.length);
        return (error) => {
          for (const colour of colours) {
            for (let n = 0; n < change.length; n++) change[n] = error[n];
            correct(change);
            for (const wave of colour)
              for (let n = 0, bits = 2 * wave[0]; n < change.length; n++) error[n] -= wave[1] * change[n ^ bits];
          }
        };
      };
    }
    case "kaczmarz": {
      // It is Gauss-Seidel on A·Aᵀ.
      const pairs = weights.flatMap((a) =>
        weights.map((b) => ({
          offset: a.offset.map((own, axis) => own - b.offset[axis]),
          weight: a.weight * b.weight,
        })),
      );
      return propagatorOf({ ...step, kind: "sweep", isColoured: false, block: [] }, pairs);
    }
    case "incomplete": {
      const factors = incompleteLimit(weights, step.moved);
      const [lower, pivot, upper] = [
        (side: number) => side <= 0,
        (side: number) => side === 0,
        (side: number) => side >= 0,
      ].map((isIn) => part((offset) => isIn(sideOf(offset)), factors));
      return by((angles) => div(symbolAt(pivot, angles), mul(symbolAt(lower, angles), symbolAt(upper, angles))));
    }
    case "adi": {
      const axes = range(0, weights[0].offset.length);
      const rest = total(weights.map(({ weight }) => weight)) / axes.length;
      const along = (axis: number, angles: Angles, shift: number) => {
        const arms = part((offset) => offset[axis] !== 0);
        return add(symbolAt(arms, angles), real(shift + rest - total(arms.map(({ weight }) => weight))));
      };
      const steps = step.shifts
        .map((own) => own * unit)
        .map((shift) =>
          by((angles) =>
            axes.reduce((all, axis) => div(all, along(axis, angles, shift)), real(2 * shift ** (axes.length - 1))),
          ),
        );
      return (harmonics) => inTurn(steps.map((own) => own(harmonics)));
    }
    case "product": {
      const steps = step.steps.map((own) => propagatorOf(own, weights, unit));
      return (harmonics) => inTurn(steps.map((own) => own(harmonics)));
    }
    case "damped": {
      const inner = propagatorOf(step.step, weights, unit);
      return (harmonics) => {
        const [whole, old] = [inner(harmonics), new Float64Array(2 * harmonics.angles.length)];
        return (error) => {
          old.set(error);
          whole(error);
          for (let n = 0; n < old.length; n++) error[n] = old[n] + step.omega * (error[n] - old[n]);
        };
      };
    }
    case "polynomial":
      return propagatorOf(
        product(
          ...chebyshevWeights(step.low, step.high, step.degree).map((omega): Step => ({
            kind: "damped",
            step: step.step,
            omega,
          })),
        ),
        weights,
        unit,
      );
    case "cycle":
      throw new RangeError("a cycle has no symbol on one grid");
  }
}
