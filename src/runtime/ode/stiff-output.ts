import { HermiteOutput, type DenseOutput } from "./dense-output.js";
import { Point, takeStep, type Kernel, type KernelContext } from "./kernel.js";

/** Where the interpolant is tested: no node of it lies here. */
const TEST_FRACTION = 0.4;
/** How many tolerances it may be off by. */
const ALLOWED_ERROR = 2;
const MOST_PIECES = 16;

/**
 * Output for implicit methods. A stiff or algebraic component is accurate at the end of a step however long the step,
 * so no interpolant can be trusted for it. One extra step tests the interpolant, and if it fails, the method steps to
 * each time that is asked for.
 */
export class StiffOutput implements DenseOutput {
  private readonly main: Kernel;
  /** Takes the extra steps, so that the main kernel keeps its stages and its factors. */
  private readonly helper: Kernel;
  private readonly hermite: HermiteOutput;
  private readonly context: KernelContext;
  private readonly points: readonly Point[];
  private readonly unusedError: Float64Array;
  private isTrusted: boolean | undefined;
  private from: Point;
  private to: Point;

  constructor(main: Kernel, helper: Kernel, context: KernelContext, order: number) {
    this.main = main;
    this.helper = helper;
    this.hermite = new HermiteOutput(helper, context.size, order);
    this.context = context;
    this.points = Array.from({ length: 4 }, () => new Point(context.size));
    this.unusedError = new Float64Array(context.size);
    this.from = this.to = this.points[0];
  }

  cover(from: Point, to: Point): void {
    this.from = from;
    this.to = to;
    this.hermite.cover(from, to);
    // With fixed steps there is no tolerance to test against.
    this.isTrusted = this.context.hasFixedSteps ? false : undefined;
  }

  evaluate(at: Point): void {
    const { from, to } = this;
    if (at.t === from.t || at.t === to.t) return at.y.set(at.t === to.t ? to.y : from.y);
    // A very short step would magnify rounding errors in variables of index 2.
    const isNearStart = this.main.interpolate !== undefined && (at.t - from.t) / (to.t - from.t) < 1e-6;
    if (isNearStart || (this.isTrusted ??= this.test()) || !this.stepTo(at)) this.interpolate(at);
  }

  private interpolate(at: Point): void {
    if (this.main.interpolate) this.main.interpolate(this.from, this.to, at);
    else this.hermite.evaluate(at);
  }

  private test(): boolean {
    const { from, to, points } = this;
    const { rtol, atol } = this.context;
    const stepped = points[2];
    const interpolated = points[3];
    stepped.t = interpolated.t = from.t + TEST_FRACTION * (to.t - from.t);
    if (!this.stepTo(stepped)) return true;
    this.interpolate(interpolated);
    for (let i = 0; i < rtol.length; i++) {
      const scale = atol[i] + rtol[i] * Math.max(Math.abs(from.y[i]), Math.abs(to.y[i]));
      if (!(Math.abs(stepped.y[i] - interpolated.y[i]) <= ALLOWED_ERROR * scale)) return false;
    }
    return true;
  }

  /** In one step, or in several if Newton's method needs them. */
  private stepTo(at: Point): boolean {
    const { from, points } = this;
    for (let pieces = 1; pieces <= MOST_PIECES; pieces *= 4) {
      let done = 0;
      for (let start = from; done < pieces; done++) {
        const end = done + 1 === pieces ? at : points[done % 2];
        if (end !== at) end.t = from.t + ((at.t - from.t) * (done + 1)) / pieces;
        if (!takeStep(this.helper, start, end, this.unusedError)) break;
        start = end;
      }
      if (done === pieces) return true;
    }
    return false;
  }
}
