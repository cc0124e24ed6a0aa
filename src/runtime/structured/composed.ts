// Kernels that are made of another kernel's steps.
import { Point, sameValues, takeStep, type Kernel, type KernelContext } from "../ode/kernel.js";

/** Steps in turn, which end at these shares of h. */
export class ComposedKernel implements Kernel {
  readonly hasHistory = true;
  private readonly kernel: Kernel;
  private readonly times: readonly number[];
  private readonly points: readonly Point[];

  constructor({ size }: KernelContext, kernel: Kernel, times: readonly number[]) {
    this.kernel = kernel;
    this.times = times;
    this.points = [new Point(size), new Point(size)];
  }

  derivative(at: Point): void {
    this.kernel.derivative(at);
  }

  step(from: Point, to: Point, error: Float64Array): void {
    const { kernel, times, points } = this;
    for (let s = 0, start = from; s < times.length; s++) {
      const end = s + 1 === times.length ? to : points[s % 2];
      if (end !== to) end.t = from.t + times[s] * (to.t - from.t);
      if (!takeStep(kernel, start, end, error)) {
        to.trouble = end.trouble;
        return;
      }
      start = end;
    }
  }
}

/**
 * Richardson's extrapolation from a whole step and two halves. A method with a past keeps two runs of its own, and only
 * their combination is handed out.
 */
export class RichardsonKernel implements Kernel {
  readonly hasHistory: boolean;
  private readonly coarse: Kernel;
  private readonly fine: Kernel;
  private readonly share: number;
  private readonly keepsRuns: boolean;
  /** Where each run stands, where it goes, the middle, and the last result. */
  private readonly points: readonly Point[];

  constructor({ size }: KernelContext, create: () => Kernel, order: number, keepsRuns: boolean) {
    this.coarse = create();
    this.fine = create();
    this.hasHistory = this.fine.hasHistory ?? false;
    this.share = 1 / ((1 << order) - 1);
    this.keepsRuns = keepsRuns;
    this.points = Array.from({ length: 6 }, () => new Point(size));
  }

  derivative(at: Point): void {
    this.fine.derivative(at);
  }

  start(at: Point, toward: Point): string | undefined {
    return this.coarse.start?.(at, toward) ?? this.fine.start?.(at, toward);
  }

  forget(): void {
    this.coarse.forget?.();
    this.fine.forget?.();
    this.points[5].t = NaN;
  }

  step(from: Point, to: Point, error: Float64Array): void {
    const [coarseStart, fineStart, whole, halves, middle, last] = this.points;
    const goesOn = this.keepsRuns && from.t === last.t && sameValues(from.y, last.y);
    copyPoint(goesOn ? whole : from, coarseStart);
    copyPoint(goesOn ? halves : from, fineStart);
    whole.t = halves.t = to.t;
    middle.t = from.t + (to.t - from.t) / 2;
    if (!takeStep(this.coarse, coarseStart, whole, error)) to.trouble = whole.trouble;
    else if (!takeStep(this.fine, fineStart, middle, error)) to.trouble = middle.trouble;
    else if (!takeStep(this.fine, middle, halves, error)) to.trouble = halves.trouble;
    for (let i = 0; i < error.length; i++) {
      error[i] = this.share * (halves.y[i] - whole.y[i]);
      to.y[i] = halves.y[i] + error[i];
    }
    copyPoint(to, last);
  }
}

function copyPoint(source: Point, target: Point): void {
  target.t = source.t;
  target.y.set(source.y);
  target.dy.set(source.dy);
  target.hasDerivative = source.hasDerivative;
}
