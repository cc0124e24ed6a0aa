// Runge-Kutta-Chebyshev methods, by their three-term recurrence. Any number of stages needs the same few arrays.
import { derivativeOf, Point, type EmittedFunction, type Kernel, type KernelContext } from "../ode/kernel.js";
import { StiffnessProbe } from "../ode/stiffness.js";

/** A stage has μ, ν, μ̃, γ̃ and its node. */
export const RECURRENCE_WIDTH = 5;

/** Tⱼ and its first two derivatives at w₀ = 1 + shift, for each j. Differences keep the digits of a small shift. */
function chebyshevValues(stages: number, shift: number): number[][] {
  const values = [
    [1, 0, 0],
    [1 + shift, 1, 0],
  ];
  for (let j = 2, rises = [shift, 1, 0]; j <= Math.max(2, stages); j++) {
    const last = values[j - 1];
    rises = rises.map((rise, k) => rise + 2 * (shift * last[k] + (k > 0 ? k * last[k - 1] : 0)));
    values.push(last.map((value, k) => value + rises[k]));
  }
  return values;
}

/** The −z at which w₀ + w₁z is −1, up to which the method is stable. */
export function chebyshevReach(stages: number, order: number, damping: number): number {
  const last = chebyshevValues(stages, damping / (stages * stages))[stages];
  return ((2 + damping / (stages * stages)) * last[order]) / last[order - 1];
}

export function chebyshevRecurrence(stages: number, order: number, damping: number): Float64Array {
  const T = chebyshevValues(stages, damping / (stages * stages));
  const [w0, w1] = [T[1][0], T[stages][order - 1] / T[stages][order]];
  const b = T.map(([value], j) =>
    order === 1 ? 1 / value : T[Math.max(2, j)][2] / (T[Math.max(2, j)][1] * T[Math.max(2, j)][1]),
  );
  const rows = T.slice(1, stages + 1).flatMap((_, k) => {
    const node = w1 * b[k + 1] * T[k + 1][1];
    const ratio = (2 * b[k + 1]) / b[k];
    return k === 0
      ? [1, 0, node, 0, node]
      : [ratio * w0, -b[k + 1] / b[k - 1], ratio * w1, ratio * w1 * (b[k] * T[k][0] - 1), node];
  });
  return new Float64Array(rows);
}

export interface EmittedChebyshev {
  readonly order: number;
  readonly damping: number;
  /** Absent if each step chooses them. */
  readonly stages?: number;
  /** Absent if it is to be computed. */
  readonly recurrence?: readonly number[];
}

/** Rounding errors grow as the square of the stages. */
const MOST_CHOSEN_STAGES = 2000;
/** A run that meets that cap so often is held by it, and would go on for hours. */
const MOST_MEETINGS_OF_CAP = 1000;
const STEPS_FOR_A_RADIUS = 10;
const RADIUS_MARGIN = 1.2;

export class ChebyshevKernel implements Kernel {
  /** Steps for output would otherwise move the estimate of the radius. */
  readonly hasHistory = true;
  readonly derivative: (at: Point) => void;
  private readonly method: EmittedChebyshev;
  private readonly probe: StiffnessProbe;
  private readonly point: Point;
  private readonly older: Float64Array;
  private readonly recurrences = new Map<number, { values: Float64Array; reach: number }>();
  private stages: number;
  private untilProbe = 0;
  private meetingsOfCap = 0;
  private lastStart = NaN;

  constructor(context: KernelContext, method: EmittedChebyshev, rightHandSide?: EmittedFunction) {
    this.method = method;
    this.derivative = derivativeOf(context, rightHandSide);
    this.probe = new StiffnessProbe(context);
    this.point = new Point(context.size);
    this.older = new Float64Array(context.size);
    this.stages = method.stages ?? 2;
    if (method.recurrence)
      this.recurrences.set(this.stages, { values: new Float64Array(method.recurrence), reach: NaN });
  }

  forget(): void {
    this.untilProbe = this.meetingsOfCap = 0;
  }

  step(from: Point, to: Point, error: Float64Array): void {
    if (this.method.stages === undefined && !this.chooseStages(from, to)) {
      to.trouble = `the step would need more than ${MOST_CHOSEN_STAGES} stages, so use auto or an implicit method`;
      return;
    }
    const { point, older } = this;
    const { values } = this.recurrenceFor(this.stages);
    const h = to.t - from.t;
    // The recurrence runs on the changes from the state, whose rounding errors are the smaller.
    const change = to.y.fill(0);
    older.fill(0);
    point.dy.set(from.dy);
    for (let k = 0; k < values.length; k += RECURRENCE_WIDTH) {
      const mu = values[k];
      const nu = values[k + 1];
      const slope = h * values[k + 2];
      const first = h * values[k + 3];
      for (let i = 0; i < change.length; i++) {
        const next = mu * change[i] + nu * older[i] + slope * point.dy[i] + first * from.dy[i];
        older[i] = change[i];
        change[i] = next;
        point.y[i] = from.y[i] + next;
      }
      point.t = k + RECURRENCE_WIDTH === values.length ? to.t : from.t + values[k + 4] * h;
      this.derivative(point);
    }
    // Sommeijer, Shampine and Verwer's estimate, and its like for order 1.
    if (this.method.order === 2)
      for (let i = 0; i < error.length; i++) error[i] = 0.4 * h * (from.dy[i] + point.dy[i]) - 0.8 * change[i];
    else for (let i = 0; i < error.length; i++) error[i] = 0.4 * h * (point.dy[i] - from.dy[i]);
    to.y.set(point.y);
    to.dy.set(point.dy);
    to.hasDerivative = true;
  }

  private recurrenceFor(stages: number): { values: Float64Array; reach: number } {
    const { order, damping } = this.method;
    if (!this.recurrences.has(stages))
      this.recurrences.set(stages, {
        values: chebyshevRecurrence(stages, order, damping),
        reach: chebyshevReach(stages, order, damping),
      });
    return this.recurrences.get(stages)!;
  }

  private chooseStages(from: Point, to: Point): boolean {
    // A step that is tried again may have failed for want of stages.
    if (from.t === this.lastStart || --this.untilProbe <= 0) {
      for (let round = this.untilProbe < 0 ? 4 : 1; round > 0; round--) this.probe.measure(this, from);
      this.untilProbe = STEPS_FOR_A_RADIUS;
    }
    this.lastStart = from.t;
    const needed = RADIUS_MARGIN * this.probe.radius * Math.abs(to.t - from.t);
    // The reach grows as the square of the stages.
    this.stages = Math.max(2, Math.floor(this.stages * Math.sqrt(needed / this.recurrenceFor(this.stages).reach)));
    while (this.stages <= MOST_CHOSEN_STAGES && this.recurrenceFor(this.stages).reach < needed)
      this.stages += 1 + (this.stages >> 5);
    const isWithin = this.stages <= MOST_CHOSEN_STAGES;
    if (!isWithin) [this.stages, this.meetingsOfCap] = [2, this.meetingsOfCap + 1];
    if (this.recurrences.size > 200) this.recurrences.clear();
    return isWithin && this.meetingsOfCap < MOST_MEETINGS_OF_CAP;
  }
}
