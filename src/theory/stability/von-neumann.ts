// The spectrum of a stencil on the modes exp(i·θ·j), and the longest step for which an integrator keeps them bounded.
import { complexDoubles, improveRoots, modulus } from "../../algebra/complex.js";
import { reversedCharacteristic } from "../../algebra/linear.js";
import { maximum, range, sortedBy, tabulate, total } from "../../common/arrays.js";
import { bisected, type ComplexNumber, real, type Response, scaledBy } from "./response.js";

export type Angles = readonly number[];

/** Angles from 0 to π along each axis, by the dimension. */
const ANGLE_SAMPLES = [128, 16, 6];
/** The longest waves decide for convection with little diffusion. */
const LEAST_ANGLE = 1e-4;
const ON_AXIS = 1e-9;

/** Σ weight·exp(i·θ·offset), with its digits kept near θ = 0. */
export function symbolAt(weights: readonly Pick<FrozenWeight, "offset" | "weight">[], angles: Angles): ComplexNumber {
  let [re, im, sum, size] = [0, 0, 0, 0];
  for (const { offset, weight } of weights) {
    let phase = 0;
    for (let axis = 0; axis < offset.length; axis++) phase += offset[axis] * angles[axis];
    re -= 2 * weight * Math.sin(phase / 2) ** 2;
    im += weight * Math.sin(phase);
    sum += weight;
    size += Math.abs(weight);
  }
  const noise = 8 * Number.EPSILON * size;
  return { re: re + (Math.abs(sum) <= noise ? 0 : sum), im: Math.abs(im) <= noise * Math.hypot(...angles) ? 0 : im };
}

function eigenvalues(matrix: readonly ComplexNumber[][]): ComplexNumber[] {
  if (matrix.length === 1) return matrix[0];
  const p = reversedCharacteristic(complexDoubles, matrix).reverse();
  if (matrix.length === 2) {
    const centre = scaledBy(p[1], -0.5);
    const square = complexDoubles.sub(complexDoubles.mul(centre, centre), p[0]);
    const [size, half] = [Math.sqrt(modulus(square)), Math.atan2(square.im, square.re) / 2];
    return [-size, size].map((r) => ({ re: centre.re + r * Math.cos(half), im: centre.im + r * Math.sin(half) }));
  }
  const radius = maximum(p.slice(0, -1).map((x, k) => modulus(x) ** (1 / (matrix.length - k)))) || 1;
  const roots = matrix.map((_, k) => ({ re: radius * Math.cos(2.4 * k + 0.4), im: radius * Math.sin(2.4 * k + 0.4) }));
  for (let sweep = 0; sweep < 60; sweep++) improveRoots(complexDoubles, p, roots);
  // A double root keeps half of its digits.
  return roots.map(({ re, im }) => ({
    re: Math.abs(re) < 1e-7 * radius ? 0 : re,
    im: Math.abs(im) < 1e-7 * radius ? 0 : im,
  }));
}

/** Half of the modes, as the others are their conjugates, and then the longest waves in each direction. */
export function sampleAngles(dimension: number, count = ANGLE_SAMPLES[dimension - 1]): Angles[] {
  const steps = range(1, dimension).reduce(
    (points) => points.flatMap((point) => range(1 - count, count + 1).map((k) => [...point, k])),
    tabulate(count + 1, (k) => [k]),
  );
  const outermost = steps.filter((point) => point.some((k) => k === count));
  const scaled = (points: number[][], size: number) => points.map((point) => point.map((k) => (size * k) / count));
  return [
    ...scaled(
      steps.filter((point) => point.some((k) => k !== 0)),
      Math.PI,
    ),
    ...scaled(outermost, LEAST_ANGLE),
  ];
}

/** A compass search for the least value near `start`, which is one of the samples. */
function refinedMinimum(
  valueAt: (angles: Angles) => number,
  start: Angles,
  spacing: number,
): { angles: Angles; value: number } {
  let best = { angles: start, value: valueAt(start) };
  const scale = Math.min(1, Math.hypot(...start));
  for (let step = spacing * scale, moves = 0; step > 1e-6 * scale && moves < 200; moves++) {
    const trials = best.angles
      .flatMap((angle, axis) => [-step, step].map((change) => best.angles.with(axis, angle + change)))
      .filter((angles) => Math.hypot(...angles) >= LEAST_ANGLE)
      .map((angles) => ({ angles, value: valueAt(angles) }));
    const [least] = sortedBy(trials, ({ value }) => value);
    if (least?.value < best.value - 1e-14 * Math.abs(best.value)) best = least;
    else step /= 2;
  }
  return best;
}

/** One frozen stencil, divided by its mass stencil. */
export class Spectrum {
  readonly dimension: number;
  /** The fastest growth that the equation itself has. No integrator is blamed for that. */
  readonly growthRate: number;
  readonly radius: number;
  private readonly blocks: readonly FrozenWeight[][][];
  private readonly mass: readonly FrozenWeight[] | undefined;

  constructor(weights: readonly FrozenWeight[], fields: number, dimension: number, mass?: readonly FrozenWeight[]) {
    this.dimension = dimension;
    this.blocks = tabulate(fields, (i) =>
      tabulate(fields, (j) => weights.filter(({ row, field }) => row === i && field === j)),
    );
    this.mass = mass?.filter(({ row }) => row === 0);
    const all = sampleAngles(dimension).flatMap((angles) => this.eigenvaluesAt(angles));
    this.radius = maximum(all.map(modulus), 0);
    this.growthRate = maximum(
      all.map((lambda) => (lambda.re > ON_AXIS * modulus(lambda) ? lambda.re : 0)),
      0,
    );
  }

  eigenvaluesAt(angles: Angles): ComplexNumber[] {
    const mass = this.mass ? symbolAt(this.mass, angles) : real(1);
    return eigenvalues(this.blocks.map((row) => row.map((block) => complexDoubles.div(symbolAt(block, angles), mass))));
  }

  /** Without the equation's own growth. */
  dampedAt(angles: Angles): ComplexNumber[] {
    return this.eigenvaluesAt(angles).map(({ re, im }) => ({
      re: Math.min(0, im === 0 ? re : re - this.growthRate),
      im,
    }));
  }
}

/** The longest k for which all steps up to k are stable for λ. Past `cap` it may say Infinity. */
export function stableStepFor(response: Response, lambda: ComplexNumber, cap: number): number {
  const size = modulus(lambda);
  if (size === 0 || (Math.atan2(Math.abs(lambda.im), -lambda.re) * 180) / Math.PI < response.alphaAngle)
    return Infinity;
  if (Math.abs(lambda.im) <= ON_AXIS * size) return response.realStabilityInterval / size;
  if (Math.abs(lambda.re) <= ON_AXIS * size) return response.imaginaryStabilityInterval / size;
  const fails = (k: number) => !response.isStable(scaledBy(lambda, k));
  const trials =
    cap < Infinity ? tabulate(4, (n) => (cap * (n + 1)) / 4) : tabulate(160, (n) => (0.01 * 1.1 ** n) / size);
  const first = trials.findIndex(fails);
  return first < 0 ? Infinity : bisected(trials[first - 1] ?? 0, trials[first], fails);
}

export interface StepLimit {
  readonly step: number;
  readonly spectrum: Spectrum;
  /** The mode that is the first to grow. */
  readonly angles: Angles;
}

export function stepLimit(response: Response, spectra: readonly Spectrum[]): StepLimit {
  const { dimension } = spectra[0];
  const samples = sampleAngles(dimension).sort((a, b) => total(b.map(Math.abs)) - total(a.map(Math.abs)));
  let least: StepLimit = { step: Infinity, spectrum: spectra[0], angles: samples[0] };
  for (const spectrum of sortedBy(spectra, ({ radius }) => -radius)) {
    const stepAt = (angles: Angles) =>
      Math.min(...spectrum.dampedAt(angles).map((lambda) => stableStepFor(response, lambda, 1.1 * least.step)));
    const found = samples.map((angles) => {
      const own = { step: stepAt(angles), spectrum, angles };
      if (own.step < least.step) least = own;
      return own;
    });
    const near = sortedBy(found, ({ step }) => step)
      .slice(0, 3)
      .filter(({ step }) => step > 0 && step < 1.1 * least.step);
    for (const start of near) {
      const { angles, value } = refinedMinimum(stepAt, start.angles, Math.PI / ANGLE_SAMPLES[dimension - 1]);
      if (value < least.step) least = { step: value, spectrum, angles };
    }
  }
  return least;
}

export interface FrozenWeight {
  readonly row: number;
  readonly field: number;
  readonly offset: readonly number[];
  readonly weight: number;
}
