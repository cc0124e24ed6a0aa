import { Point, type Kernel, type KernelContext } from "../ode/kernel.js";

/**
 * Rannacher's start for the trapezoidal rule: the first step is two implicit Euler half steps, which damp what is
 * rough in the data. Each is a trapezoidal step whose first slope is zero, so they use the same factors.
 */
export class DampedStart implements Kernel {
  private readonly trapezoidal: Kernel;
  private readonly halves: readonly Point[];
  private readonly startTime: number;

  constructor(context: KernelContext, trapezoidal: Kernel) {
    this.trapezoidal = trapezoidal;
    this.halves = [new Point(context.size), new Point(context.size)];
    this.startTime = context.span?.[0] ?? 0;
  }

  derivative(at: Point): void {
    this.trapezoidal.derivative(at);
  }

  step(from: Point, to: Point, error: Float64Array): void {
    if (from.t !== this.startTime) return this.trapezoidal.step(from, to, error);
    const [before, middle] = this.halves;
    const half = (to.t - from.t) / 2;
    middle.t = from.t + half;
    middle.trouble = undefined;
    for (const [start, end] of [
      [from, middle],
      [middle, to],
    ]) {
      before.t = start.t - half;
      before.y.set(start.y);
      this.trapezoidal.step(before, end, error);
    }
    to.trouble ??= middle.trouble;
  }
}
