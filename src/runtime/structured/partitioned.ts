// Methods that treat positions and momenta differently. Such problems are not stiff, so implicit stages are solved by
// fixed-point iteration, down to rounding: a symplectic method is symplectic only if its stages are exact.
import {
  derivativeOf,
  ensureDerivative,
  Point,
  type EmittedFunction,
  type Kernel,
  type KernelContext,
} from "../ode/kernel.js";
import { OptionError } from "../ode/options.js";
import { Compensation } from "./compensation.js";

/** The arrays on which emitted code works. */
export interface PartitionedStages {
  readonly points: readonly Point[];
  readonly positions: readonly number[];
  readonly momenta: readonly number[];
}

type StageSum = (stages: PartitionedStages, from: Point, to: Point, out: Float64Array) => void;

export interface EmittedPartitioned {
  /** Default: the first half of the components, and the rest. */
  readonly positions?: readonly number[];
  readonly momenta?: readonly number[];
  /** Each stage's node, and its value. A stage that is the state itself has no sum. */
  readonly stages: readonly { readonly node: number; readonly value?: StageSum }[];
  /** In the order in which they can be solved. */
  readonly blocks: readonly { readonly stages: readonly number[]; readonly isImplicit: boolean }[];
  readonly increment: StageSum;
  readonly estimate?: StageSum;
  /** Whether a position's partner is its derivative. */
  readonly isSecondOrder?: boolean;
}

/** Passes without progress after which only rounding is left. */
const IDLE_PASSES = 3;

export class PartitionedKernel implements Kernel, PartitionedStages {
  readonly hasHistory = true;
  readonly points: readonly Point[];
  readonly positions: readonly number[];
  readonly momenta: readonly number[];
  readonly derivative: (at: Point) => void;
  private readonly method: EmittedPartitioned;
  private readonly compensation: Compensation;
  private readonly before: Float64Array;

  constructor(context: KernelContext, method: EmittedPartitioned, rightHandSide?: EmittedFunction) {
    const { size } = context;
    if (!method.positions && size % 2 !== 0)
      throw new OptionError(
        `y0 must hold the positions and then as many ${method.isSecondOrder ? "velocities" : "momenta"}`,
      );
    const half = (first: number) => Array.from({ length: size >> 1 }, (_, k) => first + k);
    this.method = method;
    this.positions = method.positions ?? half(0);
    this.momenta = method.momenta ?? half(size >> 1);
    this.points = method.stages.map(() => new Point(size));
    this.derivative = derivativeOf(context, rightHandSide);
    this.compensation = new Compensation(context);
    this.before = new Float64Array(size);
  }

  /** A function cannot be read beforehand, so its form is tested. */
  start(at: Point): string | undefined {
    if (!this.method.isSecondOrder || this.method.positions) return undefined;
    ensureDerivative(this, at);
    return this.positions.every((i, k) => at.dy[i] === at.y[this.momenta[k]])
      ? undefined
      : "a Nyström method needs f to copy the second half of y into the first half of dy";
  }

  step(from: Point, to: Point, error: Float64Array): void {
    const { points, method } = this;
    for (let n = 0; n < method.blocks.length; n++) {
      const { stages, isImplicit } = method.blocks[n];
      for (let k = 0; k < stages.length; k++) {
        const { node, value } = method.stages[stages[k]];
        points[stages[k]].t = node === 1 ? to.t : from.t + node * (to.t - from.t);
        if (isImplicit || !value) points[stages[k]].dy.set(from.dy);
        else this.evaluate(stages[k], from, to);
      }
      if (isImplicit && !this.settle(stages, from, to)) {
        to.trouble = "the fixed-point iteration does not converge on the stage equations";
        return;
      }
    }
    method.increment(this, from, to, to.y);
    this.compensation.add(from, to);
    method.estimate?.(this, from, to, error);
  }

  private evaluate(stage: number, from: Point, to: Point): void {
    const point = this.points[stage];
    this.method.stages[stage].value!(this, from, to, point.y);
    this.derivative(point);
  }

  private settle(stages: readonly number[], from: Point, to: Point): boolean {
    const { before, points } = this;
    const h = to.t - from.t;
    for (let pass = 0, least = Infinity, idle = 0; pass < -4 * Math.log2(Number.EPSILON); pass++) {
      let change = 0;
      let size = 0;
      let isSettled = true;
      for (let k = 0; k < stages.length; k++) {
        const { y, dy } = points[stages[k]];
        before.set(dy);
        this.evaluate(stages[k], from, to);
        for (let i = 0; i < y.length; i++) {
          const own = Math.abs(h * (dy[i] - before[i]));
          const scale = Math.abs(y[i]) + Math.abs(h * dy[i]);
          if (!(own <= (Number.EPSILON / 64) * scale)) isSettled = false;
          change += own;
          size += scale;
        }
      }
      if (isSettled || !(change < Infinity)) return isSettled;
      idle = change < least ? 0 : idle + 1;
      least = Math.min(least, change);
      if (idle >= IDLE_PASSES && change <= 1000 * Number.EPSILON * size) return true;
      if (idle > 3 * IDLE_PASSES) break;
    }
    return false;
  }
}
