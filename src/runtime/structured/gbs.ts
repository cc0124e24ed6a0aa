// Gragg, Bulirsch and Stoer's method, with Deuflhard's choice of order and step as in Hairer, Nørsett and Wanner, II.9.
import { HermiteOutput } from "../ode/dense-output.js";
import { Extrapolation } from "../ode/extrapolation.js";
import {
  derivativeOf,
  Point,
  type EmittedFunction,
  type Kernel,
  type KernelContext,
  type Pacer,
} from "../ode/kernel.js";

const MOST_COLUMNS = 9;

/** The evaluations of f in a step with this many columns. */
const workOfColumns = (columns: number) => columns * columns + 1;

/** The midpoint rule over 2, 4, 6, … steps, extrapolated over a set number of columns. */
class MidpointColumns implements Kernel {
  columns = 0;
  readonly derivative: (at: Point) => void;
  private readonly table: Extrapolation;
  private readonly point: Point;
  private readonly older: Float64Array;

  constructor(context: KernelContext, rightHandSide: EmittedFunction | undefined) {
    this.derivative = derivativeOf(context, rightHandSide);
    this.table = new Extrapolation(context.size, MOST_COLUMNS, 2);
    this.point = new Point(context.size);
    this.older = new Float64Array(context.size);
  }

  step(from: Point, to: Point): void {
    for (let column = 1; column <= this.columns; column++) this.addColumn(column, from, to);
  }

  /** Makes `to.y` the best result so far. Only changes are extrapolated, which keeps the state's digits out of it. */
  addColumn(column: number, from: Point, to: Point): void {
    const { point, older } = this;
    const change = to.y;
    const h = (to.t - from.t) / (2 * column);
    older.fill(0);
    for (let i = 0; i < change.length; i++) change[i] = h * from.dy[i];
    for (let n = 1; n < 2 * column; n++) {
      point.t = from.t + n * h;
      for (let i = 0; i < change.length; i++) point.y[i] = from.y[i] + change[i];
      this.derivative(point);
      for (let i = 0; i < change.length; i++) {
        const next = older[i] + 2 * h * point.dy[i];
        older[i] = change[i];
        change[i] = next;
      }
    }
    this.table.improve(column, change);
    for (let i = 0; i < change.length; i++) change[i] += from.y[i];
  }
}

export class GbsKernel implements Kernel, Pacer {
  readonly pacer: Pacer = this;
  readonly derivative: (at: Point) => void;
  size = NaN;
  private readonly context: KernelContext;
  private readonly main: MidpointColumns;
  private readonly helper: MidpointColumns;
  private readonly previous: Float64Array;
  /** For each number of columns: the step that it would allow, and its interpolant. */
  private readonly sizes = new Float64Array(MOST_COLUMNS + 1);
  private readonly outputs: HermiteOutput[] = [];
  private output: HermiteOutput | undefined;
  private target: number;
  private isAccepted = false;
  private wasRejected = false;

  constructor(context: KernelContext, rightHandSide?: EmittedFunction) {
    this.context = context;
    this.main = new MidpointColumns(context, rightHandSide);
    this.helper = new MidpointColumns(context, rightHandSide);
    this.derivative = this.main.derivative;
    this.previous = new Float64Array(context.size);
    const digits = -Math.log10(context.rtol.reduce((least, value) => Math.min(least, value)));
    this.target = Math.max(3, Math.min(MOST_COLUMNS - 1, Math.floor(0.5 * digits + 1.5)));
  }

  step(from: Point, to: Point): void {
    const { main, previous, sizes, target } = this;
    const { rtol, atol, hasFixedSteps } = this.context;
    const h = Math.abs(to.t - from.t);
    this.output = undefined;
    this.isAccepted = false;
    for (main.columns = 1; ; main.columns++) {
      const { columns } = main;
      previous.set(to.y);
      main.addColumn(columns, from, to);
      if (columns === 1) continue;
      // The change from the last diagonal entry is a safer estimate than the usual one, which is columns² times less.
      let squares = 0;
      for (let i = 0; i < previous.length; i++)
        squares +=
          ((to.y[i] - previous[i]) / (atol[i] + rtol[i] * Math.max(Math.abs(from.y[i]), Math.abs(to.y[i])) + 1e-300)) **
          2;
      const error = Math.sqrt(squares / previous.length);
      sizes[columns] = h * Math.min(4, Math.max(0.05, 0.94 * (0.65 / error) ** (1 / (2 * columns - 1))));
      this.isAccepted = error <= 1 && columns >= Math.max(3, target - 1);
      const isHopeless = !hasFixedSteps && columns >= target && (columns > target || error > (columns + 1) ** 2);
      if (this.isAccepted || isHopeless || columns === MOST_COLUMNS || !(error < Infinity)) {
        if (!(error < Infinity)) sizes[columns] = NaN;
        return;
      }
    }
  }

  judge(): boolean {
    const { sizes, isAccepted } = this;
    const { columns } = this.main;
    const cost = (own: number) => workOfColumns(own) / sizes[own];
    const kept = Math.max(3, Math.min(columns, MOST_COLUMNS - 1, isAccepted ? columns : this.target));
    if (kept > 3 && cost(kept - 1) < 0.8 * cost(kept)) this.target = kept - 1;
    else
      this.target =
        isAccepted &&
        !this.wasRejected &&
        kept === columns &&
        kept + 1 < MOST_COLUMNS &&
        cost(kept) < 0.9 * cost(kept - 1)
          ? kept + 1
          : kept;
    this.size =
      this.target > columns
        ? (sizes[columns] * workOfColumns(this.target)) / workOfColumns(columns)
        : sizes[this.target];
    if (!isAccepted) this.size = Math.min(this.size, sizes[columns]);
    this.wasRejected = !isAccepted;
    return isAccepted;
  }

  interpolate(from: Point, to: Point, at: Point): void {
    if (!this.output) {
      const columns = (this.helper.columns = this.main.columns);
      this.output = this.outputs[columns] ??= new HermiteOutput(this.helper, this.context.size, 2 * columns);
      this.output.cover(from, to);
    }
    this.output.evaluate(at);
  }
}
