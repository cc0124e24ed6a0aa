import { Point, sameValues, type KernelContext } from "../ode/kernel.js";

/**
 * Kahan's summation from step to step: what rounding takes from an increment is added to the next one. That holds
 * only while each step starts where the last one ended, so adaptive runs, which try steps out, do without.
 */
export class Compensation {
  private readonly carry: Float64Array;
  private readonly last: Point;
  private readonly isActive: boolean;

  constructor({ size, hasFixedSteps }: KernelContext) {
    this.carry = new Float64Array(size);
    this.last = new Point(size);
    this.isActive = hasFixedSteps;
  }

  /** What is carried into a step from here. The caller updates it, and then calls `remember`. */
  carriedInto(from: Point): Float64Array {
    if (!(this.isActive && from.t === this.last.t && sameValues(from.y, this.last.y))) this.carry.fill(0);
    return this.carry;
  }

  remember(to: Point): void {
    this.last.t = to.t;
    this.last.y.set(to.y);
  }

  /** `to.y` holds the increment, and becomes the sum. */
  add(from: Point, to: Point): void {
    const carry = this.carriedInto(from);
    for (let i = 0; i < carry.length; i++) {
      const change = to.y[i] + carry[i];
      to.y[i] = from.y[i] + change;
      carry[i] = change - (to.y[i] - from.y[i]);
    }
    this.remember(to);
  }
}
