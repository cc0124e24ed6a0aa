// What Adams and BDF methods of variable step and order share: a table of modified divided differences, and the choice
// of step and order from it. Emitted code supplies the coefficients, as functions of the recent steps.
import { Point, sameValues, type KernelContext, type Pacer } from "../ode/kernel.js";
import { roughExp2, roughLog2 } from "../ode/step-control.js";

type Doubles = Float64Array;

/** What is emitted for each order. */
export interface StepFormula {
  /** `errors` takes the factor of the local error, and those of the forecasts for the order below, this one, and above. */
  readonly coefficients: (steps: Doubles, scales: Doubles, weights: Doubles, errors: Doubles) => void;
  /** Sums the scaled differences, as they are and with the weights. */
  readonly predict: (table: Doubles, scales: Doubles, weights: Doubles, plain: Doubles, weighted: Doubles) => void;
  /** Takes new values into the table. `squares` takes the squared norms of the differences that the forecasts need. */
  readonly update: (
    table: Doubles,
    scales: Doubles,
    values: Doubles,
    inverseTolerances: Doubles,
    squares: Doubles,
  ) => void;
}

/** A step aims at this share of the tolerance. A change of order must promise a little more. */
const LOG2_AIM = -3;
const LOG2_RELUCTANCE = 0.4;
const STARTING_STEPS = 40;

export abstract class VariableOrderKernel implements Pacer {
  readonly pacer: Pacer = this;
  size = NaN;
  protected order = 1;
  /** The predictor has this many more terms than the order. */
  protected readonly extraTerms: number;
  /** Each component's differences stand together, `stride` apart. */
  protected readonly table: Float64Array;
  protected readonly stride: number;
  /** The step being tried, and then those before it. */
  protected readonly steps: Float64Array;
  protected readonly scales: Float64Array;
  protected readonly weights: Float64Array;
  /** By how much the predictor missed. */
  protected readonly miss: Float64Array;
  protected readonly inverseTolerances: Float64Array;
  /** The order of the last step that was accepted. */
  protected lastOrder = 1;
  /** Growth below this is forgone. */
  protected leastLogGrowth = 0;
  protected readonly context: KernelContext;
  protected readonly formulas: readonly StepFormula[];
  private readonly errors = new Float64Array(4);
  private readonly squares = new Float64Array(3);
  private readonly end: Point;
  /** How many differences are known. */
  private depth = 0;
  private stepsAtOrder = 0;
  private rejections = 0;
  private sinceStart = 0;

  constructor(context: KernelContext, formulas: readonly StepFormula[], extraTerms: number) {
    this.context = context;
    this.formulas = formulas;
    this.extraTerms = extraTerms;
    this.stride = formulas.length + extraTerms + 2;
    this.table = new Float64Array(context.size * this.stride);
    this.steps = new Float64Array(this.stride);
    this.scales = new Float64Array(this.stride);
    this.weights = new Float64Array(this.stride);
    this.miss = new Float64Array(context.size);
    this.inverseTolerances = new Float64Array(context.size);
    this.end = new Point(context.size);
  }

  /** Fills the table for a first step, of order 1. */
  protected abstract begin(from: Point): void;
  /** Fills `to.y` and `miss`, or sets `to.trouble`. */
  protected abstract attempt(from: Point, to: Point): void;
  /** What the table holds differences of, at a point that has passed the error test. Nothing, if that is not finite. */
  protected abstract newest(to: Point): Float64Array | undefined;
  /** How many steps must be taken at this order before it may rise. */
  protected abstract patience(): number;

  forget(): void {
    this.end.t = NaN;
  }

  step(from: Point, to: Point): void {
    const { steps, end, inverseTolerances } = this;
    const { rtol, atol, hasFixedSteps } = this.context;
    steps[0] = to.t - from.t;
    if (from.t !== end.t || steps[0] > 0 !== steps[1] > 0 || !sameValues(from.y, end.y)) {
      steps.fill(steps[0]);
      this.forget();
      this.order = 1;
      this.sinceStart = 0;
      this.depth = 1 + this.extraTerms;
      this.stepsAtOrder = 0;
      this.begin(from);
    }
    for (let i = 0; i < rtol.length; i++) inverseTolerances[i] = 1 / (atol[i] + rtol[i] * Math.abs(from.y[i]) + 1e-100);
    this.formulas[this.order - 1].coefficients(steps, this.scales, this.weights, this.errors);
    this.attempt(from, to);
    if (hasFixedSteps && to.trouble === undefined) this.accept(to);
  }

  judge(to: Point): boolean {
    const { miss } = this;
    const { rtol, atol } = this.context;
    let squares = 0;
    for (let i = 0; i < miss.length; i++) {
      // A component that starts from zero has no size of its own yet.
      if (atol[i] === 0)
        this.inverseTolerances[i] = Math.min(this.inverseTolerances[i], 1 / (rtol[i] * Math.abs(to.y[i])));
      const ratio = miss[i] * this.inverseTolerances[i] * this.errors[0];
      squares += ratio * ratio + 0 * to.y[i];
    }
    this.size = NaN;
    if (squares !== squares) return false;
    // Far from t = 0, the low orders can need steps that doubles do not resolve. The shortest that they do must serve
    // until the order has risen: it errs no more than rounding the time does.
    const shortest = this.sinceStart < STARTING_STEPS ? 8 * Number.EPSILON * Math.abs(to.t) : 0;
    const passes = squares <= miss.length || (Math.abs(this.steps[0]) <= 1.5 * shortest && squares < Infinity);
    if (passes && !this.accept(to)) return false;
    if (!passes) this.reject(squares / miss.length);
    if (this.size < shortest) this.size = shortest;
    return passes;
  }

  private reject(meanSquare: number): void {
    const logFactor = (LOG2_AIM - 0.5 * roughLog2(meanSquare)) / (this.order + 1);
    this.rejections++;
    this.size = Math.abs(this.steps[0]) * roughExp2(Math.max(-3, Math.min(logFactor, this.rejections > 2 ? -2 : 0)));
    // Past a sudden change, the older values only mislead.
    if (this.rejections > 1) this.order = this.rejections > 3 ? 1 : Math.max(1, this.order - 1);
    this.stepsAtOrder = 0;
  }

  private accept(to: Point): boolean {
    const values = this.newest(to);
    if (values === undefined) return false;
    const { stride, steps, errors, squares, order } = this;
    const terms = order + this.extraTerms;
    const knowsAbove = this.depth > terms;
    this.formulas[order - 1].update(this.table, this.scales, values, this.inverseTolerances, squares);
    for (let j = stride - 1; j > 0; j--) steps[j] = steps[j - 1];
    this.depth = knowsAbove ? terms + 2 : terms + 1;
    this.lastOrder = order;
    this.sinceStart++;
    this.end.t = to.t;
    for (let i = 0; i < values.length; i++) this.end.y[i] = to.y[i];

    const share = 1 / values.length;
    let logFactor = (LOG2_AIM - 0.5 * roughLog2(squares[1] * share * errors[2] * errors[2])) / (order + 1);
    if (order > 1) {
      const lower = (LOG2_AIM - 0.5 * roughLog2(squares[0] * share * errors[1] * errors[1])) / order;
      if (lower > logFactor) {
        logFactor = lower;
        this.order = order - 1;
      }
    }
    if (++this.stepsAtOrder >= this.patience() && knowsAbove && this.order === order && order < this.formulas.length) {
      const higher =
        (LOG2_AIM - LOG2_RELUCTANCE - 0.5 * roughLog2(squares[2] * share * errors[3] * errors[3])) / (order + 2);
      if (higher > logFactor) {
        logFactor = higher;
        this.order = order + 1;
      }
    }
    if (this.order !== order) this.stepsAtOrder = 0;
    // Steps that grow fast make these formulas unstable, but for the first.
    const greatest = this.rejections > 0 ? 0 : this.order === 1 ? 3 : 1;
    if (logFactor > greatest) logFactor = greatest;
    else if (logFactor < -1) logFactor = -1;
    else if (logFactor > 0 && logFactor < this.leastLogGrowth) logFactor = 0;
    this.size = Math.abs(steps[0]) * roughExp2(logFactor);
    this.rejections = 0;
    return true;
  }
}
