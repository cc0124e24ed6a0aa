// The contract between emitted code and the runtime. Times and states travel in fields and arrays, because V8
// allocates a box for each double that is passed to, or returned from, a call that it has not inlined.
import type { Matrices, ShiftedSolver } from "./linearisation.js";
import type { EventRule, ImplicitProblem, RightHandSide, SplitProblem, Stats } from "./types.js";

/** A time, the state there, and the right-hand side. */
export class Point {
  t = NaN;
  readonly y: Float64Array;
  readonly dy: Float64Array;
  /** Whether `dy` belongs to `t` and `y`. */
  hasDerivative = false;
  /** Why the step to this point gave no result. */
  trouble: string | undefined = undefined;

  constructor(size: number, y: Float64Array = new Float64Array(size), dy: Float64Array = new Float64Array(size)) {
    this.y = y;
    this.dy = dy;
  }
}

export interface Kernel {
  /** Fills `at.dy`. */
  derivative(at: Point): void;
  /**
   * One step from `from`, whose derivative is known, to the time `to.t`. Fills `to.y`; `error`, if the method has an
   * estimate; and `to.dy`, with `to.hasDerivative`, if that comes free. Or else it sets `to.trouble`.
   */
  step(from: Point, to: Point, error: Float64Array): void;
  /** `count` equal steps to the time `to.t`, with the state held in registers. Fills `to.y`. */
  march?(from: Point, to: Point, count: number): void;
  /** Fills `at.y` for a time within the step that was last taken. */
  interpolate?(from: Point, to: Point, at: Point): void;
  /** Makes `at.y` meet the algebraic equations, or says why it cannot. `toward.t` is where the run goes. */
  start?(at: Point, toward: Point): string | undefined;
  /** Set if a step depends on those before it, so that steps for output must be left to another kernel. */
  readonly hasHistory?: boolean;
  /** Drops what it remembers of earlier steps. */
  forget?(): void;
  /** Present if it chooses its own steps. It then gives no `error`, and has `interpolate`. */
  readonly pacer?: Pacer;
}

export interface Pacer {
  /** Whether to accept the step that was last taken. */
  judge(to: Point): boolean;
  /** Then the size of the next one to try, or NaN if that step was not finite. */
  readonly size: number;
}

export interface KernelContext {
  readonly size: number;
  /** The parameters, then the values that depend on them alone. */
  readonly constants: Float64Array;
  readonly f?: RightHandSide | undefined;
  readonly stiff?: SplitProblem["stiff"];
  readonly jacobian?: ImplicitProblem["jacobian"];
  readonly mass?: ImplicitProblem["mass"];
  readonly bandwidth?: ImplicitProblem["bandwidth"];
  readonly createEquations?: System["createEquations"];
  readonly span: readonly number[] | undefined;
  readonly rtol: Float64Array;
  readonly atol: Float64Array;
  /** Set if a step cannot be tried again with another size. */
  readonly hasFixedSteps: boolean;
  readonly stats: Stats;
}

/** A method, as the runtime needs to know it. */
export interface Scheme {
  readonly order: number;
  /** The power of h in the kernel's error estimate. Without one, the runtime doubles steps. */
  readonly estimateOrder?: number;
  /** The real stability interval of an explicit method. An implicit one has none, and 0 stands for an unknown one. */
  readonly stabilityLimit?: number;
  /** The highest index of M·y′ = f that it solves. Absent if it takes no mass matrix. */
  readonly highestIndex?: number;
  /** Whether it treats a stiff part by itself. */
  readonly isSplit?: boolean;
  readonly createKernel: (context: KernelContext) => Kernel;
}

/** Fills `values` with functions of a point. */
export type EmittedFunction = (constants: Float64Array, at: Point, values: Float64Array) => void;

export interface EmittedEquations {
  /** The pattern of J and M together, by compressed columns. */
  readonly starts: ArrayLike<number>;
  readonly rows: ArrayLike<number>;
  /** Set if J never changes, so that one Newton iteration solves. */
  readonly isLinear?: boolean;
  readonly rightHandSide: EmittedFunction;
  /** Fills J on the pattern, then f, then ∂f/∂t, and leaves alone what is always zero. */
  readonly linearise: EmittedFunction;
  /** Fills M on the pattern. Absent for the identity. */
  readonly mass?: EmittedFunction;
  /** y = J·x, if J is not on the pattern. */
  readonly jacobianTimes?: (x: Float64Array, y: Float64Array) => void;
  /** Absent if nothing is solved. */
  readonly createSolver?: (matrices: Matrices, isComplex: boolean) => ShiftedSolver;
}

/** What a problem's text fixes, given its parameters. */
export interface Defaults {
  readonly y0: ArrayLike<number>;
  readonly span?: readonly number[];
}

export interface EmittedProblem {
  readonly parameters: ReadonlyMap<string, number>;
  readonly constantCount: number;
  /** Fills the constants that follow the parameters. */
  readonly prepare?: (constants: Float64Array) => void;
  readonly defaults: (constants: Float64Array) => Defaults;
  readonly events?: { readonly rules: readonly EventRule[]; readonly values: EmittedFunction };
  /** The Hamiltonian, if there is one. */
  readonly energy?: EmittedFunction;
  /** Functions of t alone that change sign where a piecewise term switches. */
  readonly switches?: { readonly count: number; readonly values: EmittedFunction };
}

/** All that an emitted module hands to the runtime. */
export interface System {
  readonly scheme: Scheme;
  /** Takes over while the problem is stiff. */
  readonly stiffScheme?: Scheme;
  readonly problem?: EmittedProblem;
  /** These two are for equations that come as a function, but of which more is known. */
  readonly createEquations?: () => EmittedEquations;
  readonly switches?: EmittedProblem["switches"];
}

/** Fills `at.dy` by the emitted function, or else by the user's. */
export function derivativeOf(
  { f, constants, stats }: KernelContext,
  rightHandSide?: EmittedFunction,
): (at: Point) => void {
  return (at) => {
    stats.evaluations++;
    if (rightHandSide) rightHandSide(constants, at, at.dy);
    else f!(at.t, at.y, at.dy);
  };
}

export function ensureDerivative(kernel: Kernel, at: Point): void {
  if (at.hasDerivative) return;
  kernel.derivative(at);
  at.hasDerivative = true;
}

/** Returns whether the step gave a result. */
export function takeStep(kernel: Kernel, from: Point, to: Point, error: Float64Array): boolean {
  ensureDerivative(kernel, from);
  to.hasDerivative = false;
  to.trouble = undefined;
  kernel.step(from, to, error);
  return to.trouble === undefined;
}

export function sameValues(a: Float64Array, b: Float64Array): boolean {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

export function allFinite(values: Float64Array): boolean {
  let probe = 0;
  for (let i = 0; i < values.length; i++) probe += 0 * values[i];
  return probe === 0;
}
