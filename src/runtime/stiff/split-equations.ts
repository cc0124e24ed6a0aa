import type { EmittedEquations, EmittedFunction, KernelContext, Point } from "../ode/kernel.js";
import { Equations } from "./equations.js";

/** y′ = stiff(t, y) + the rest. Where no part is marked, all is stiff. */
export class SplitEquations {
  readonly stiff: Equations;
  readonly hasRest: boolean;
  private readonly rest: EmittedFunction | undefined;
  private readonly values: Float64Array;

  constructor(context: KernelContext, stiff?: EmittedEquations, rest?: EmittedFunction) {
    const { f } = context;
    this.stiff = new Equations(context.stiff ? { ...context, f: context.stiff } : context, stiff);
    this.rest = context.stiff ? (_, at, values) => f!(at.t, at.y, values) : rest;
    this.hasRest = this.rest !== undefined;
    this.values = new Float64Array(context.size);
  }

  /** Leaves `values` alone if there is no rest. */
  evaluateRest(at: Point, values: Float64Array): void {
    if (!this.rest) return;
    this.stiff.context.stats.evaluations++;
    this.rest(this.stiff.context.constants, at, values);
  }

  /** Fills `at.dy` with the sum of both. */
  evaluate(at: Point): void {
    const { values } = this;
    this.stiff.evaluate(at);
    this.evaluateRest(at, values);
    for (let i = 0; this.hasRest && i < values.length; i++) at.dy[i] += values[i];
  }
}
