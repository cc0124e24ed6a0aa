// What the user of an ensemble sees. Types only, so that this file also serves as declarations.

import type { Stats, StepperOptions } from "../ode/types.js";

/** An ensemble is one problem solved many times. Each run is a member. */
export interface EnsembleOptions<Parameter extends string = never> extends Omit<StepperOptions, "parameters"> {
  /** The number of members. */
  count: number;
  /** One first state for all, or `count` states in a row. */
  y0?: ArrayLike<number>;
  /** Each is one number for all, or an array with one for each member. */
  parameters?: Partial<Record<Parameter, number | ArrayLike<number>>>;
  /** Times within the span at which to sample each member. */
  at?: ArrayLike<number>;
  /** Called now and then with the number of members that have ended. */
  onProgress?: (done: number, count: number) => void;
  /** An `AbortSignal`. Once it is aborted, the call throws its reason. */
  signal?: Cancellation;
}

export interface Cancellation {
  throwIfAborted(): void;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

export interface ThreadOptions {
  /** Default: as many as the machine has. */
  threads?: number;
}

export interface EnsembleStats extends Stats {
  /** The members that ran in vector lanes. The others ran one by one. */
  inLanes: number;
}

export interface EnsembleSolution {
  /** `ok` if no member failed. */
  status: "ok" | "failed";
  /** The time at which each member ended. */
  t: Float64Array;
  /** The state there: by member, then by variable. */
  y: Float64Array;
  /** By member, then by time in the order of `at`, then by variable. NaN for a time that a member did not reach. */
  samples: Float64Array;
  /** The indices of the members that failed, ascending, and the reason for each. */
  failed: number[];
  reasons: string[];
  /** The indices of those that a terminal event ended. */
  stopped: number[];
  /** Summed over the members. */
  stats: EnsembleStats;
}
