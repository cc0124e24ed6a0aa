// A stencil of reach 1 in a box with Dirichlet sides has products of sines as eigenvectors, if it is even along each
// axis. A star need not be even: scaling the unknowns replaces two opposite weights by their geometric mean.
import type { Complex } from "../../algebra/complex.js";
import { range, tabulate, total } from "../../common/arrays.js";
import { distanceOf, weightAt, type Taps } from "./weights.js";

export interface Extremes {
  readonly low: number;
  readonly high: number;
}

export class BoxSpectrum {
  readonly isStar: boolean;
  readonly centre: number;
  private readonly weights: Taps;
  private readonly intervals: readonly number[];

  private constructor(weights: Taps, intervals: readonly number[]) {
    this.weights = weights;
    this.intervals = intervals;
    this.isStar = weights.every(({ offset }) => distanceOf(offset) <= 1);
    this.centre = weightAt(
      weights,
      intervals.map(() => 0),
    );
  }

  /** Nothing, if there is no closed form. */
  static of(weights: Taps, intervals: readonly number[]): BoxSpectrum | undefined {
    const spectrum = new BoxSpectrum(weights, intervals);
    const isEven = weights.every(({ offset, weight }) =>
      offset.every((step, axis) => weightAt(weights, offset.with(axis, -step)) === weight),
    );
    return spectrum.centre > 0 && (isEven || spectrum.isStar) ? spectrum : undefined;
  }

  /** Of the real parts. */
  get extremes(): Extremes {
    const corners = tabulate(2 ** this.intervals.length, (bits) =>
      this.intervals.map((count, axis) => (bits & (1 << axis) ? -1 : 1) * Math.cos(Math.PI / count)),
    );
    const values = this.isStar
      ? [-1, 1].map((sign) => this.centre + sign * this.coupling(this.axes).re)
      : corners.map((cosines) =>
          total(
            this.weights.map(({ offset, weight }) =>
              offset.reduce((value, step, axis) => (step ? value * cosines[axis] : value), weight),
            ),
          ),
        );
    return { low: Math.min(...values), high: Math.max(...values) };
  }

  get isReal(): boolean {
    return !this.isStar || this.coupling(this.axes).im === 0;
  }

  /** For a star: the outermost eigenvalue of the Jacobi iteration, or of that on blocks along some axes. */
  jacobiEigenvalue(block: readonly number[]): Complex<number> | undefined {
    if (!this.isStar || (block.length > 0 && !this.isReal)) return undefined;
    const { re, im } = this.coupling(this.axes.filter((axis) => !block.includes(axis)));
    const pivot = this.centre - this.coupling(block).re;
    return pivot > 0 ? { re: re / pivot, im: im / pivot } : undefined;
  }

  /** For a real star: the eigenvalues of its part along each axis, as `partsByAxis` splits it. */
  partEigenvalues(): number[][] {
    const rest = total(this.weights.map(({ weight }) => weight)) / this.axes.length;
    return this.intervals.map((count, axis) => {
      const [low, high] = this.pair(axis);
      return range(1, count).map(
        (k) => rest - low - high - 2 * Math.sqrt(low * high) * Math.cos((k * Math.PI) / count),
      );
    });
  }

  private get axes(): number[] {
    return range(0, this.intervals.length);
  }

  private pair(axis: number): number[] {
    return [-1, 1].map((step) =>
      weightAt(
        this.weights,
        this.axes.map((own) => (own === axis ? step : 0)),
      ),
    );
  }

  /** The most that the neighbours along these axes add to an eigenvalue. */
  private coupling(axes: readonly number[]): Complex<number> {
    const part = (sign: number) =>
      total(
        axes.map(
          (axis) =>
            2 *
            Math.sqrt(Math.max(0, sign * this.pair(axis)[0] * this.pair(axis)[1])) *
            Math.cos(Math.PI / this.intervals[axis]),
        ),
      );
    return { re: part(1), im: part(-1) };
  }
}
