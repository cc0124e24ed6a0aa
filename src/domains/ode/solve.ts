import { moduleSource } from "../../backends/typescript/module-files.js";
import { AUTO, type MethodLike } from "../../catalog/load.js";
import { maximum } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { dependsOn } from "../../expression/traverse.js";
import { loadProblem, type Problem, type ProblemLike } from "../../formats/load-problem.js";
import { type DaeIndex, daeIndexOf } from "../../problems/dae-index.js";
import { withSettings } from "../../problems/settings.js";
import { OptionError } from "../../runtime/ode/options.js";
import type { SolveOptions as RunOptions, Stats, Status } from "../../runtime/ode/types.js";
import { type Integrator, loadModule } from "../../verify/load.js";
import { integratorParts } from "./integrator-parts.js";
import { integratorModule } from "./module.js";

export interface SolveOptions extends Omit<RunOptions, "y0" | "parameters" | "events" | "trackEnergy"> {
  readonly method?: MethodLike;
  /** New values for parameters, or for the initial values of variables. */
  readonly set?: Readonly<Record<string, number>>;
  /** Goes ahead with a method that fails its check. */
  readonly force?: boolean;
}

export interface NamedSample {
  readonly t: number;
  readonly y: Readonly<Record<string, number>>;
}

/** It has the members of `DaeIndex` if the problem has a mass matrix. */
export interface SolveResult extends NamedSample, Partial<DaeIndex> {
  readonly status: Status;
  readonly reason?: string;
  readonly samples: readonly NamedSample[];
  readonly events: readonly (NamedSample & { readonly index: number })[];
  readonly stats: Stats;
  /** The first state, if it had to be changed to meet algebraic equations. */
  readonly consistentStart?: NamedSample["y"];
  /** The largest difference from the problem's `reference`, if it has one and was solved as written. */
  readonly referenceError?: number;
  /** For a Hamiltonian that does not depend on t: the largest |H − H₀| after any step. */
  readonly energyError?: number;
}

/** Emits a solver for the problem, loads it and runs it. */
export function solveInTime(problemLike: ProblemLike, options: SolveOptions = {}): SolveResult {
  const { method = AUTO, set = {}, force, ...run } = options;
  const problem = loadProblem(problemLike);
  const {
    parameters,
    y0,
    span = missingSpan(),
  } = { ...withSettings(problem, set), ...(run.span && { span: run.span }) };
  const integrator = loadModule<Integrator>(
    moduleSource(integratorModule(integratorParts(method, { problem, force }))),
  );
  const names = problem.variables.map(({ name }) => name);
  const byName = (y: Float64Array) => Object.fromEntries(names.map((name, i) => [name, y[i]]));
  return asInputErrors(() => {
    const { status, reason, t, y, samples, events, stats, consistentStart, energyError } = integrator.solve({
      ...run,
      trackEnergy: isConservative(problem) || undefined,
      parameters,
      y0,
      span,
    });
    const errors = problem.variables.flatMap(({ reference }, i) =>
      reference === undefined ? [] : Math.abs(y[i] - reference),
    );
    const asWritten = status === "ok" && !run.span && Object.keys(set).length === 0;
    return {
      status,
      reason,
      t,
      y: byName(y),
      samples: samples.map((sample) => ({ ...sample, y: byName(sample.y) })),
      events: events.map((event) => ({ ...event, y: byName(event.y) })),
      stats,
      energyError,
      ...daeIndexOf(problem),
      consistentStart: consistentStart && byName(consistentStart),
      referenceError: asWritten && errors.length > 0 ? maximum(errors) : undefined,
    };
  });
}

/** An option that an emitted module refuses is the caller's input. */
export function asInputErrors<T>(run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw error instanceof OptionError ? new InputError(error.message) : error;
  }
}

export const isConservative = ({ hamiltonian, time }: Problem) =>
  hamiltonian !== undefined && !dependsOn(hamiltonian, (node) => node === time);

export function missingSpan(): never {
  throw new InputError('the problem has no span: add "span" or a line t = 0..1, or give --span');
}
