import { allFinite, type KernelContext, type Point } from "../ode/kernel.js";
import { VariableOrderKernel, type StepFormula } from "./variable-order.js";

/** Predicts, evaluates, corrects to one order more, and evaluates, as Shampine and Gordon (1975) do. */
export abstract class Adams extends VariableOrderKernel {
  private readonly moments: Float64Array;
  private readonly integrals: readonly Float64Array[];

  constructor(context: KernelContext, formulas: readonly StepFormula[]) {
    super(context, formulas, 0);
    this.moments = new Float64Array(this.stride);
    this.integrals = [new Float64Array(this.stride), new Float64Array(this.stride)];
  }

  abstract derivative(at: Point): void;

  protected patience(): number {
    return 1;
  }

  protected begin(from: Point): void {
    for (let i = 0; i < from.dy.length; i++) this.table[i * this.stride] = from.dy[i];
  }

  protected attempt(from: Point, to: Point): void {
    const { weights, miss, order } = this;
    this.formulas[order - 1].predict(this.table, this.scales, weights, miss, to.y);
    for (let i = 0; i < miss.length; i++) to.y[i] += from.y[i];
    this.derivative(to);
    for (let i = 0; i < miss.length; i++) {
      miss[i] = to.dy[i] - miss[i];
      to.y[i] += weights[order] * miss[i];
    }
  }

  protected newest(to: Point): Float64Array | undefined {
    this.derivative(to);
    to.hasDerivative = true;
    return allFinite(to.dy) ? to.dy : undefined;
  }

  /** Integrates the slopes' polynomial back from the end, and spreads what that misses of the start over the step. */
  interpolate(from: Point, to: Point, at: Point): void {
    const { table, stride, lastOrder } = this;
    const [partly, wholly] = this.integrals;
    const back = (to.t - at.t) / (to.t - from.t);
    this.integrate(-back, partly);
    this.integrate(-1, wholly);
    for (let i = 0; i < at.y.length; i++) {
      let change = back * (from.y[i] - to.y[i]);
      for (let j = lastOrder; j >= 0; j--) change += (partly[j] - back * wholly[j]) * table[i * stride + j];
      at.y[i] = to.y[i] + change;
    }
  }

  /** Each Newton polynomial, from the end of the step to `reach` steps past it. */
  private integrate(reach: number, integrals: Float64Array): void {
    const { moments, steps, lastOrder } = this;
    for (let q = 0, power = reach; q <= lastOrder; q++, power *= reach) moments[q] = power / (q + 1);
    for (let j = 0, span = 0; j <= lastOrder; j++) {
      integrals[j] = steps[1] * moments[0];
      const longer = span + steps[j + 1] / steps[1];
      for (let q = 0; q < lastOrder - j; q++) moments[q] = (moments[q + 1] + span * moments[q]) / longer;
      span = longer;
    }
  }
}
