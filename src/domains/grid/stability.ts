// Joins a stencil's spectrum with an integrator's stability.
import { parseCoefficient } from "../../algebra/coefficient.js";
import { Fractions } from "../../algebra/fractions.js";
import { Rational, simplestBetween } from "../../algebra/rational.js";
import { surds } from "../../algebra/surd.js";
import { maximum, tabulate } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import { type Expression, isZero } from "../../expression/graph.js";
import { familyOf, type Method, type Properties, roleOf } from "../../families/index.js";
import { symbolOf } from "../../families/stencil/analyze.js";
import { formatRationalFunction } from "../../formats/combination.js";
import { Discretisation } from "../../problems/discretisation/discretisation.js";
import { frozenWeights, timeDirection } from "../../problems/discretisation/frozen.js";
import type { CheckResult } from "../../theory/method.js";
import { rationalResponse, recurrenceResponse, type Response, scaledBy } from "../../theory/stability/response.js";
import { sampleAngles, Spectrum, stepLimit } from "../../theory/stability/von-neumann.js";
import { measuredRadius } from "../../verify/grid-radius.js";

export interface GridStability {
  /** By von Neumann's condition. Null for a method that takes no fixed steps, or that cannot be analysed here. */
  readonly maxStableStep: number | null;
  readonly notes: readonly string[];
}

export interface Amplification {
  /** λ(θ), for one field with constant coefficients. */
  readonly symbol?: string;
  /** In z = k·λ(θ). */
  readonly amplificationFactor: string;
  /** The largest |λ|. */
  readonly spectralRadius: number;
  /** The step for which the next two hold. */
  readonly step: number;
  readonly largestAmplification: number;
  /** [θ, |G|], for θ from 0 to π toward the mode that is the first to grow. */
  readonly amplification: readonly (readonly number[])[];
}

const CURVE_POINTS = 64;

export const rationalOf = (text: string): Rational => surds.approximate(parseCoefficient(text).value, 2000);

export function responseOf(method: Method, properties: Properties): Response | undefined {
  const { stabilityFunction: R, realStabilityInterval = 0, imaginaryStabilityInterval = 0, aStable } = properties;
  const limits = {
    realStabilityInterval,
    imaginaryStabilityInterval,
    alphaAngle: aStable ? 91 : (properties.alphaAngle ?? 0),
  };
  const recurrence = roleOf(method, "integrator")?.characteristic?.();
  if (recurrence) return { ...limits, formula: recurrence.formula, ...recurrenceResponse(recurrence.at) };
  if (!R) return undefined;
  return {
    ...limits,
    formula: `G = ${formatRationalFunction(R)}`,
    ...rationalResponse(R.numerator.map(rationalOf), R.denominator.map(rationalOf)),
  };
}

/** A grid problem's operator, as Fourier analysis sees it. */
export class GridSpectrum {
  readonly discretisation: Discretisation;
  /** One for each place at which the coefficients were frozen. */
  readonly spectra: readonly Spectrum[];
  readonly notes: string[] = [];
  /** How much larger the spectrum is than the Fourier modes say. */
  readonly excess: () => number;

  constructor(discretisation: Discretisation) {
    const { problem } = discretisation;
    const { fields, axes, margin, elements } = problem;
    // Elements of higher degree have several kinds of node, so only the shape of their spectrum is taken from P1.
    const isUneven = elements !== undefined && discretisation.order > 2;
    const even = isUneven ? new Discretisation({ ...problem, elements: "P1" }) : discretisation;
    const [mass] = even.mass ? frozenWeights(even, even.mass) : [];
    this.discretisation = discretisation;
    this.spectra = frozenWeights(even, even.formulas).map(
      (weights) =>
        new Spectrum(
          weights.map((tap) => ({ ...tap, weight: timeDirection(problem) * tap.weight })),
          fields.length,
          axes.length,
          mass,
        ),
    );
    if (this.spectra.length === 0)
      throw new InputError("the equation's coefficients are not finite at the start", problem.draft.place);
    if (!discretisation.isLinear)
      this.notes.push("the coefficients were frozen at the first state, so the limit may change as the solution does");
    const hasPlainSides = fields.every(({ sides }) =>
      sides.flat().every(({ coupling }) => isZero(coupling) && discretisation.order <= 2),
    );
    const isPlain = discretisation.isUniform && hasPlainSides && !margin;
    this.excess = lazy(() => {
      const ratio = isPlain ? 1 : measuredRadius(discretisation) / this.radius;
      if (!(ratio > 1.001)) return 1;
      this.notes.push(
        `on the whole grid the largest eigenvalue is about ${ratio.toPrecision(3)} times that of the Fourier modes, and the limit is lowered by as much`,
      );
      return ratio;
    });
  }

  get radius(): number {
    return maximum(this.spectra.map(({ radius }) => radius));
  }

  /** Whether the fastest modes decay, so that an implicit method need not follow them. */
  get isDissipative(): boolean {
    const { radius } = this;
    return this.spectra.some((spectrum) =>
      sampleAngles(spectrum.dimension, 4).some((angles) =>
        spectrum.eigenvaluesAt(angles).some(({ re }) => re < -0.5 * radius),
      ),
    );
  }

  private get isUndamped(): boolean {
    return this.spectra.every((spectrum) =>
      sampleAngles(spectrum.dimension, 4).every((angles) =>
        spectrum.eigenvaluesAt(angles).every(({ re }) => Math.abs(re) <= 1e-7 * spectrum.radius),
      ),
    );
  }

  get warnings(): string[] {
    const isIllPosed = this.spectra.some((spectrum) => {
      const [slowest, fastest] = [0.1, Math.PI].map((angle) =>
        maximum(spectrum.eigenvaluesAt(tabulate(spectrum.dimension, () => angle)).map(({ re }) => re)),
      );
      return fastest > 0.5 * spectrum.radius && fastest > 100 * Math.abs(slowest);
    });
    return isIllPosed
      ? ["the equation amplifies the shortest waves the most, so it is ill-posed: check the sign of its diffusion"]
      : [];
  }

  stability(method: Method, properties: Properties): GridStability {
    const { problem } = this.discretisation;
    const response = responseOf(method, properties);
    if (roleOf(method, "integrator")?.alternates) {
      // In three dimensions the factored scheme is not stable for every step once there is convection.
      const isReal = this.spectra.every((spectrum) =>
        sampleAngles(problem.axes.length, 3).every((angles) =>
          spectrum.eigenvaluesAt(angles).every(({ im }) => im === 0),
        ),
      );
      return {
        maxStableStep: problem.fields.length === 1 && (problem.axes.length < 3 || isReal) ? Infinity : null,
        notes: this.notes,
      };
    }
    // A method for positions and velocities has no region in the plane, but has an interval for undamped waves.
    const { imaginaryStabilityInterval: interval } = properties;
    const step = response
      ? stepLimit(response, this.spectra).step
      : interval !== undefined && this.isUndamped
        ? interval / this.radius
        : undefined;
    const maxStableStep = step === undefined ? null : step > 0 && step < Infinity ? step / this.excess() : step;
    return { maxStableStep, notes: this.notes };
  }

  amplification(method: Method, properties: Properties, given?: number): Amplification | undefined {
    const { problem, formulas, isUniform, mass } = this.discretisation;
    const response = responseOf(method, properties);
    if (!response || roleOf(method, "integrator")?.alternates) return undefined;
    const { step: limit, spectrum, angles } = stepLimit(response, this.spectra);
    const step = given ?? (limit > 0 && limit < Infinity ? limit / this.excess() : 1 / this.radius);
    const growthAt = (own: Spectrum, theta: readonly number[]) =>
      maximum(own.eigenvaluesAt(theta).map((lambda) => response.growth(scaledBy(lambda, step))));
    const longest = maximum(angles.map(Math.abs));
    const amplification = tabulate(CURVE_POINTS + 1, (k) => {
      const theta = (Math.PI * k) / CURVE_POINTS;
      return [
        theta,
        growthAt(
          spectrum,
          angles.map((angle) => (angle * theta) / longest),
        ),
      ];
    });
    const others = this.spectra.flatMap((own) =>
      sampleAngles(own.dimension, own.dimension > 1 ? 4 : 32).map((theta) => growthAt(own, theta)),
    );
    const describe = (own: readonly Expression[]) => {
      const field = new Fractions([]);
      const near = (x: number) => {
        const [low, high] = [1 - 1e-13, 1 + 1e-13].map((factor) => Rational.fromNumber(x * factor));
        return field.from(x < 0 ? simplestBetween(high, low) : simplestBetween(low, high));
      };
      const taps = frozenWeights(this.discretisation, own)[0].map(({ offset, weight }) => ({
        offset: offset.map(near),
        weight: near(weight),
      }));
      return symbolOf({ field, dimension: problem.axes.length }, taps).replace(
        /\d{4,}\/\d{4,}/g,
        (fraction) => `${Number(rationalOf(fraction).toNumber().toPrecision(7))}`,
      );
    };
    return {
      symbol:
        isUniform && formulas.length === 1
          ? mass
            ? `(${describe(formulas)})/(${describe(mass)})`
            : describe(formulas)
          : undefined,
      amplificationFactor: response.formula,
      spectralRadius: this.radius,
      step,
      largestAmplification: maximum([growthAt(spectrum, angles), ...amplification.map(([, size]) => size), ...others]),
      amplification,
    };
  }
}

export function propertiesOf(method: Method, verdict: CheckResult): Properties {
  return familyOf(method).analyze(method, verdict);
}
