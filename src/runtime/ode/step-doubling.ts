import { Point, takeStep, type Kernel } from "./kernel.js";

/**
 * Gives an error estimate to a method that has none: two half steps, compared with one whole. The halves are kept
 * without extrapolating, so the result has the method's own stability and errs less than the estimate says.
 */
export class StepDoubling implements Kernel {
  private readonly kernel: Kernel;
  private readonly whole: Point;
  private readonly middle: Point;

  constructor(kernel: Kernel, size: number) {
    this.kernel = kernel;
    this.whole = new Point(size);
    this.middle = new Point(size);
  }

  derivative(at: Point): void {
    this.kernel.derivative(at);
  }

  step(from: Point, to: Point, error: Float64Array): void {
    const { kernel, whole, middle } = this;
    whole.t = to.t;
    middle.t = from.t + (to.t - from.t) / 2;
    if (!takeStep(kernel, from, whole, error)) to.trouble = whole.trouble;
    else if (!takeStep(kernel, from, middle, error)) to.trouble = middle.trouble;
    else takeStep(kernel, middle, to, error);
    for (let i = 0; i < error.length; i++) error[i] = to.y[i] - whole.y[i];
  }
}
