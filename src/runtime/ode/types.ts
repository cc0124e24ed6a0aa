// What the user of an emitted integrator sees. Types only, so that this file also serves as declarations.

/** `stopped` means that a terminal event ended the run. */
export type Status = "ok" | "stopped" | "failed";

/** Fills all of `dy` with the derivative at (t, y). Both arrays are reused: keep neither, and do not change `y`. */
export type RightHandSide = (t: number, y: Float64Array, dy: Float64Array) => void;

export interface EventRule {
  /** Which sign changes count, in the direction of integration. Default: both. */
  direction?: "rising" | "falling" | "both";
  /** Whether the run stops at the event. Default: no. */
  terminal?: boolean;
}

export interface EventFunction extends EventRule {
  /** The event happens where this changes sign. */
  when: (t: number, y: Float64Array) => number;
}

export interface StepperOptions<Parameter extends string = never> {
  /** The first state. */
  y0?: ArrayLike<number>;
  /** The first and the last time, in either order. A stepper uses only the first. */
  span?: readonly number[];
  parameters?: Partial<Record<Parameter, number>>;
  /** The relative tolerance: one, or one for each component. Default: 1e-6. */
  rtol?: number | ArrayLike<number>;
  /** The absolute tolerance: one, or one for each component. Default: a thousandth of `rtol`. */
  atol?: number | ArrayLike<number>;
  /** Takes steps of this size, with no error control. The last is shortened to fit. */
  step?: number;
  /** The first step of an adaptive run. Default: chosen from the problem. */
  firstStep?: number;
  /** The longest step of an adaptive run. */
  maxStep?: number;
  /** Fails after this many steps, rejected ones included. Default: a million if adaptive, else 2^31 − 1. */
  maxSteps?: number;
  /** Events to look for, in place of the problem's own. */
  events?: readonly EventFunction[];
}

export interface SolveOptions<Parameter extends string = never> extends StepperOptions<Parameter> {
  /** Times within the span at which to sample the solution. They do not change the steps. */
  at?: ArrayLike<number>;
  /** For a Hamiltonian problem: evaluates H after every step, for `energyError`. */
  trackEnergy?: boolean;
}

/** What a module emitted without a problem must be told. */
export interface FunctionProblem {
  f: RightHandSide;
  y0: ArrayLike<number>;
}

/** What an implicit method can be told besides, if it was emitted without a problem. */
export interface ImplicitProblem {
  /** Fills `matrix` by rows with ∂fᵢ/∂yⱼ. It starts as zeros. Default: finite differences. */
  jacobian?: (t: number, y: Float64Array, matrix: Float64Array) => void;
  /** The constant matrix M of M·y′ = f, by rows. It may be singular. */
  mass?: ArrayLike<number>;
  /** How many diagonals below and above the main one hold the Jacobian and the mass matrix. */
  bandwidth?: readonly number[];
}

/** What an additive or an exponential method can be told besides, if it was emitted without a problem. */
export interface SplitProblem {
  /** The equation is then y′ = f + stiff, and `jacobian` and `bandwidth` are those of this part. */
  stiff?: RightHandSide;
}

export interface Sample {
  t: number;
  y: Float64Array;
}

export interface EventSample extends Sample {
  /** The event's position in the list of events, from 0. */
  index: number;
}

export interface Stats {
  /** Accepted steps. */
  steps: number;
  rejected: number;
  /** Of the right-hand side. */
  evaluations: number;
  /** These two stay zero as long as the method is explicit. */
  jacobians: number;
  factorizations: number;
}

export interface Solution extends Sample {
  status: Status;
  /** Why the run failed. `t` and `y` are then the last good point. */
  reason?: string;
  /** The first state, if it had to be changed to meet algebraic equations. */
  consistentStart?: Float64Array;
  /** The largest |H − H₀|, if `trackEnergy` was set. */
  energyError?: number;
  /** In the order of integration. */
  samples: Sample[];
  /** In the order of integration. */
  events: EventSample[];
  stats: Stats;
}

/** Advances in place, for a frame loop. It allocates only to record an event. */
export interface Stepper<Parameter extends string = never> {
  readonly t: number;
  /** Always the same array. It may be changed between calls. */
  readonly y: Float64Array;
  /** Why the last call failed. */
  readonly reason: string | undefined;
  /** The events met in the last call. */
  readonly events: readonly EventSample[];
  readonly stats: Stats;
  /** Moves on by `dt`, in as many steps as that takes. After a terminal event, the next call carries on. */
  advance(dt: number): Status;
  advanceTo(t: number): Status;
  setParameters(parameters: Partial<Record<Parameter, number>>): void;
}
