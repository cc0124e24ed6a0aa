// What the user of an emitted grid solver sees. A field holds a value for every node, those on the boundary included,
// with x running fastest. Coupled fields follow one another in one array. Nodes outside a region hold NaN.
import type { Stats, Status } from "../ode/types.js";

export interface GridAxis {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** There is one node more. */
  readonly intervals: number;
}

export interface SteadyOptions<Parameter extends string = never> {
  parameters?: Partial<Record<Parameter, number>>;
  /** The goal for ‖b − A·u‖/‖b‖. Default: 1e-10. */
  rtol?: number;
  /** Takes this many iterations, whatever the residual. */
  iterations?: number;
  /** Fails after this many. Default: a million, or 100 of Newton's. */
  maxIterations?: number;
  /** A field that stands on the right side, in place of the terms that hold no unknown. */
  rhs?: ArrayLike<number>;
  /** The first guess. Default: the problem's `initial`, or else zero. */
  u0?: ArrayLike<number>;
}

export interface SteadySolution {
  status: "ok" | "failed";
  reason?: string;
  /** What the user should know of a result that is `ok`. */
  notes: string[];
  u: Float64Array;
  iterations: number;
  /** Relative, and computed from `u` itself. */
  residual: number;
  /** The relative residual at the start and after each iteration. */
  history: number[];
  /** Set if the equations leave a constant free. It is chosen so that `u` has a mean of zero. */
  isSingular?: boolean;
}

export interface EvolutionOptions<Parameter extends string = never> {
  parameters?: Partial<Record<Parameter, number>>;
  /** The first state. Default: the problem's `initial`. */
  u0?: ArrayLike<number>;
  span?: readonly number[];
  rtol?: number;
  atol?: number;
  /** Takes steps of this size, with no error control. */
  step?: number;
  /** Goes ahead with a step past the limit of stability. */
  force?: boolean;
  firstStep?: number;
  maxStep?: number;
  maxSteps?: number;
}

export interface FieldSample {
  t: number;
  u: Float64Array;
}

export interface EvolutionSolution extends FieldSample {
  status: Status;
  reason?: string;
  samples: FieldSample[];
  stats: Stats;
}

/** Advances in place, for a frame loop. */
export interface FieldStepper {
  readonly t: number;
  /** Always the same array. It may be changed between calls. */
  readonly u: Float64Array;
  readonly reason: string | undefined;
  readonly stats: Stats;
  advance(dt: number): Status;
  advanceTo(t: number): Status;
}
