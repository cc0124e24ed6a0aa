// Kicks and drifts in turn, for q′ = f(p), p′ = g(t, q), on arrays.
import { Point, type EmittedFunction, type Kernel, type KernelContext } from "../ode/kernel.js";
import { Compensation } from "./compensation.js";

export interface EmittedSplitting {
  /** There is one kick more. The times are those at which the drifts end, as shares of the step. */
  readonly kicks: readonly number[];
  readonly drifts: readonly number[];
  readonly times: readonly number[];
  readonly positions: readonly number[];
  readonly momenta: readonly number[];
  /** Each fills its own components of dy. */
  readonly velocities: EmittedFunction;
  readonly forces: EmittedFunction;
}

function moveAlong(indices: readonly number[], factor: number, { y, dy }: Point, carry: Float64Array): void {
  for (let k = 0; k < indices.length; k++) {
    const i = indices[k];
    const change = factor * dy[i] + carry[i];
    const sum = y[i] + change;
    carry[i] = change - (sum - y[i]);
    y[i] = sum;
  }
}

export class SplittingKernel implements Kernel {
  readonly hasHistory = true;
  private readonly context: KernelContext;
  private readonly method: EmittedSplitting;
  private readonly compensation: Compensation;

  constructor(context: KernelContext, method: EmittedSplitting) {
    this.context = context;
    this.method = method;
    this.compensation = new Compensation(context);
  }

  derivative(at: Point): void {
    this.context.stats.evaluations++;
    this.method.velocities(this.context.constants, at, at.dy);
    this.method.forces(this.context.constants, at, at.dy);
  }

  step(from: Point, to: Point): void {
    const { kicks, drifts, times, positions, momenta, velocities, forces } = this.method;
    const { constants, stats } = this.context;
    const carry = this.compensation.carriedInto(from);
    const end = to.t;
    const h = end - from.t;
    to.y.set(from.y);
    to.dy.set(from.dy);
    for (let s = 0; s < kicks.length; s++) {
      moveAlong(momenta, h * kicks[s], to, carry);
      velocities(constants, to, to.dy);
      if (s === drifts.length) break;
      moveAlong(positions, h * drifts[s], to, carry);
      to.t = s + 1 === drifts.length ? end : from.t + times[s] * h;
      forces(constants, to, to.dy);
    }
    to.hasDerivative = true;
    stats.evaluations += drifts.length;
    this.compensation.remember(to);
  }
}
