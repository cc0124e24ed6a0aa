// The contract between emitted code and the runtime. Times and states travel in fields and arrays, because V8
// allocates a box for each double that is passed to, or returned from, a call that it has not inlined.
import type { EventRule, RightHandSide, Stats } from "./types.js";

/** A time, the state there, and its derivative. */
export class Point {
  t = NaN;
  readonly y: Float64Array;
  readonly dy: Float64Array;
  /** Whether `dy` belongs to `t` and `y`. */
  hasDerivative = false;

  constructor(size: number, y: Float64Array = new Float64Array(size)) {
    this.y = y;
    this.dy = new Float64Array(size);
  }
}

export interface Kernel {
  /** Fills `at.dy`. */
  derivative(at: Point): void;
  /**
   * One step from `from`, whose derivative is known, to the time `to.t`. Fills `to.y`; `error`, if the method has an
   * estimate; and `to.dy`, with `to.hasDerivative`, if that comes free.
   */
  step(from: Point, to: Point, error: Float64Array): void;
  /** `count` equal steps to the time `to.t`, with the state held in registers. Fills `to.y`. */
  march?(from: Point, to: Point, count: number): void;
}

export interface KernelContext {
  readonly size: number;
  /** The parameters, then the values that depend on them alone. */
  readonly constants: Float64Array;
  readonly stats: Stats;
  readonly f: RightHandSide | undefined;
}

/** What a problem's text fixes, given its parameters. */
export interface Defaults {
  readonly y0: ArrayLike<number>;
  readonly span?: readonly number[];
  /** Times at which a piecewise term switches. */
  readonly breakpoints?: readonly number[];
}

export interface EmittedProblem {
  readonly parameters: ReadonlyMap<string, number>;
  readonly constantCount: number;
  /** Fills the constants that follow the parameters. */
  readonly prepare?: (constants: Float64Array) => void;
  readonly defaults: (constants: Float64Array) => Defaults;
  readonly events?: {
    readonly rules: readonly EventRule[];
    readonly values: (constants: Float64Array, at: Point, values: Float64Array) => void;
  };
}

/** All that an emitted module hands to the runtime. */
export interface System {
  readonly order: number;
  /** The power of h in the kernel's error estimate. Without one, the runtime doubles steps. */
  readonly estimateOrder?: number;
  readonly createKernel: (context: KernelContext) => Kernel;
  readonly problem?: EmittedProblem;
}

export function ensureDerivative(kernel: Kernel, at: Point): void {
  if (at.hasDerivative) return;
  kernel.derivative(at);
  at.hasDerivative = true;
}

export function takeStep(kernel: Kernel, from: Point, to: Point, error: Float64Array): void {
  ensureDerivative(kernel, from);
  to.hasDerivative = false;
  kernel.step(from, to, error);
}

export function allFinite(values: Float64Array): boolean {
  let probe = 0;
  for (let i = 0; i < values.length; i++) probe += 0 * values[i];
  return probe === 0;
}
