// Linear multistep methods on equal steps. Emitted code supplies the sums over the past.
import { Extrapolation } from "../ode/extrapolation.js";
import { Point, sameValues, type KernelContext } from "../ode/kernel.js";
import { OptionError } from "../ode/options.js";

/** Fills `target` from the past values and slopes, which run oldest first. */
export type PastSum = (
  y: readonly Float64Array[],
  f: readonly Float64Array[],
  from: Point,
  to: Point,
  target: Float64Array,
) => void;

export interface Recurrence {
  readonly steps: number;
  readonly order: number;
  /** The new value is `known` + h·`leading`·f. */
  readonly known: PastSum;
  readonly leading: number;
  readonly predict?: PastSum;
  /** Absent if it is corrected until it converges. */
  readonly corrections?: number;
  readonly keepsLastSlope?: boolean;
}

/** Keeps the past. Wherever there is none at this step size, as at the start or for a shorter last step, a starter steps. */
export abstract class KernelWithPast {
  readonly hasHistory = true;
  protected readonly pastValues: Float64Array[];
  protected readonly pastSlopes: Float64Array[];
  protected readonly known: Float64Array;
  protected readonly recurrence: Recurrence;
  private filled = 0;
  private lastStep = NaN;
  private readonly end: Point;

  constructor({ size, hasFixedSteps }: KernelContext, recurrence: Recurrence) {
    if (!hasFixedSteps)
      throw new OptionError("this multistep method needs a fixed step; adams and bdf choose their own");
    [this.pastValues, this.pastSlopes] = [0, 1].map(() =>
      Array.from({ length: recurrence.steps }, () => new Float64Array(size)),
    );
    this.known = new Float64Array(size);
    this.recurrence = recurrence;
    this.end = new Point(size);
  }

  protected abstract starterStep(from: Point, to: Point): void;
  protected abstract recur(from: Point, to: Point): void;

  forget(): void {
    this.end.t = NaN;
  }

  step(from: Point, to: Point): void {
    const { end } = this;
    const h = to.t - from.t;
    const isEven = Math.abs(h - this.lastStep) <= 8 * Number.EPSILON * (Math.abs(from.t) + Math.abs(h));
    if (!(isEven && from.t === end.t && sameValues(from.y, end.y))) this.filled = 0;
    rotate(this.pastValues).set(from.y);
    rotate(this.pastSlopes).set(from.dy);
    if (this.filled < this.recurrence.steps) this.filled++;
    if (this.filled < this.recurrence.steps) this.starterStep(from, to);
    else this.recur(from, to);
    this.lastStep = h;
    end.t = to.t;
    end.y.set(to.y);
  }
}

/** Makes the oldest array the newest, and returns it. No values move. */
function rotate(arrays: Float64Array[]): Float64Array {
  const oldest = arrays[0];
  for (let j = 1; j < arrays.length; j++) arrays[j - 1] = arrays[j];
  return (arrays[arrays.length - 1] = oldest);
}

/** Explicit methods, predictor-corrector pairs, and implicit methods by fixed-point iteration. */
export abstract class NonstiffMultistep extends KernelWithPast {
  private readonly context: KernelContext;
  private readonly extrapolation: Extrapolation;
  private readonly inner: Point;
  private readonly older: Float64Array;
  private readonly newer: Float64Array;
  /** The largest relative change in the last correction. */
  private change = NaN;

  constructor(context: KernelContext, recurrence: Recurrence) {
    super(context, recurrence);
    this.context = context;
    // Six orders to spare, so that the starting values are as good as exact.
    this.extrapolation = new Extrapolation(context.size, Math.ceil(recurrence.order / 2) + 3, 2);
    this.inner = new Point(context.size);
    this.older = new Float64Array(context.size);
    this.newer = new Float64Array(context.size);
  }

  abstract derivative(at: Point): void;

  /** Gragg's midpoint rule, extrapolated. It works on changes of the state, which round less. */
  protected starterStep(from: Point, to: Point): void {
    const { extrapolation, inner, older, newer } = this;
    for (let units = 1; units <= extrapolation.columns; units++) {
      const h = (to.t - from.t) / (2 * units);
      older.fill(0);
      for (let i = 0; i < newer.length; i++) newer[i] = h * from.dy[i];
      for (let done = 1; done < 2 * units; done++) {
        inner.t = from.t + done * h;
        for (let i = 0; i < newer.length; i++) inner.y[i] = from.y[i] + newer[i];
        this.derivative(inner);
        for (let i = 0; i < newer.length; i++) {
          const next = older[i] + 2 * h * inner.dy[i];
          older[i] = newer[i];
          newer[i] = next;
        }
      }
      extrapolation.improve(units, newer);
    }
    for (let i = 0; i < newer.length; i++) to.y[i] = from.y[i] + newer[i];
  }

  protected recur(from: Point, to: Point): void {
    const { known, predict, corrections, keepsLastSlope = false } = this.recurrence;
    if (!predict) return known(this.pastValues, this.pastSlopes, from, to, to.y);
    known(this.pastValues, this.pastSlopes, from, to, this.known);
    predict(this.pastValues, this.pastSlopes, from, to, to.y);
    if (corrections === undefined) return this.iterate(from, to);
    for (let done = 0; done < corrections; done++) this.correct(from, to);
    to.hasDerivative = keepsLastSlope;
  }

  private correct(from: Point, to: Point): void {
    const { known } = this;
    const { rtol, atol } = this.context;
    const factor = (to.t - from.t) * this.recurrence.leading;
    this.derivative(to);
    this.change = 0;
    for (let i = 0; i < known.length; i++) {
      const value = known[i] + factor * to.dy[i];
      const size = Math.abs(value) + Math.abs(known[i]) + atol[i] / rtol[i] + 1e-300;
      this.change = Math.max(this.change, Math.abs(value - to.y[i]) / size);
      to.y[i] = value;
    }
  }

  private iterate(from: Point, to: Point): void {
    let previous = Infinity;
    for (let left = Math.ceil(-4 * Math.log2(Number.EPSILON)); left > 0; left--) {
      this.correct(from, to);
      const isRounding = this.change >= previous && this.change < 1e4 * Number.EPSILON;
      to.hasDerivative = isRounding || this.change <= Number.EPSILON;
      if (to.hasDerivative) return;
      previous = this.change;
    }
    to.trouble = "fixed-point iteration does not converge, as happens if the problem is stiff";
  }
}
