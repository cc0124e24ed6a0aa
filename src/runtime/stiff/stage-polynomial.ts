import type { Point } from "../ode/kernel.js";

/** Extrapolating further than this many steps is worse than not predicting. */
const FARTHEST = 12;

/** The polynomial through the start, some stages and the end of the last step. It predicts the next step's stages. */
export class StagePolynomial {
  /** As fractions of the step. The last is 1, and 0 is implied. */
  private readonly knots: readonly number[];
  /** The change of the state at each knot. */
  private readonly changes: readonly Float64Array[];
  private start = NaN;
  private length = NaN;

  constructor(size: number, knots: readonly number[]) {
    this.knots = [...knots, 1];
    this.changes = this.knots.map(() => new Float64Array(size));
  }

  /** `inner` holds the change at each knot but the last. */
  record(from: Point, to: Point, inner: readonly Float64Array[]): void {
    const last = this.changes[inner.length];
    for (let k = 0; k < inner.length; k++) this.changes[k].set(inner[k]);
    for (let i = 0; i < last.length; i++) last[i] = to.y[i] - from.y[i];
    this.start = from.t;
    this.length = to.t - from.t;
  }

  forget(): void {
    this.start = NaN;
  }

  /** Fills `change` with how far the state moves from `from.t` to `to.t`: zero, if that is out of reach. */
  changeBetween(from: Point, to: Point, change: Float64Array): void {
    const { knots, changes } = this;
    const first = (from.t - this.start) / this.length;
    const second = (to.t - this.start) / this.length;
    for (let i = 0; i < change.length; i++) change[i] = 0;
    if (!(Math.abs(first - 0.5) < 0.51 && Math.abs(second) < FARTHEST)) return;
    for (let k = 0; k < knots.length; k++) {
      let atFirst = first;
      let atSecond = second;
      let atKnot = knots[k];
      for (let other = 0; other < knots.length; other++) {
        if (other === k) continue;
        atFirst *= first - knots[other];
        atSecond *= second - knots[other];
        atKnot *= knots[k] - knots[other];
      }
      const weight = (atSecond - atFirst) / atKnot;
      const known = changes[k];
      for (let i = 0; i < change.length; i++) change[i] += weight * known[i];
    }
  }
}
