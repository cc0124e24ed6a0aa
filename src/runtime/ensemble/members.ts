// The inputs and the results of an ensemble's members, and the ordinary path for one of them.

import { allFinite, type System } from "../ode/kernel.js";
import {
  type AnyOptions,
  checkKeys,
  OPTION_NAMES,
  OptionError,
  outputTimes,
  type Settings,
  settingsFor,
} from "../ode/options.js";
import { solveSystem } from "../ode/solve.js";
import type { Solution, Stats } from "../ode/types.js";
import type { EnsembleOptions, EnsembleSolution } from "./types.js";

export type AnyEnsembleOptions = EnsembleOptions<string>;

/** The arrays of the results must stay within what every host can allocate. */
const MOST_ENSEMBLE_VALUES = 2 ** 31 - 1;

function checkEach(name: string, values: ArrayLike<number>, lengths: readonly number[], wanted: string): void {
  if (typeof values !== "object" || !lengths.includes(values?.length))
    throw new OptionError(
      `${name} must be ${wanted}, but ${typeof values === "object" && values?.length >= 0 ? `it has ${values.length} values` : "it is no array"}`,
    );
  for (let i = 0; i < values.length; i++)
    if (!Number.isFinite(values[i]))
      throw new OptionError(
        `${name}[${i}] must be a finite number, not ${typeof values[i] === "string" ? "a string" : values[i]}`,
      );
}

export class Members {
  readonly count: number;
  readonly size: number;
  readonly result: EnsembleSolution;
  /** Its constants and first state are those of the member that was last loaded, as are the next three. */
  readonly settings: Settings;
  span: readonly number[];
  /** The output times in the order of integration, and the place of each in `at`. */
  times: Float64Array = new Float64Array(0);
  places: readonly number[] = [];
  private readonly system: System;
  private readonly options: AnyEnsembleOptions;
  private readonly shared: AnyOptions;
  private readonly varying: readonly { name: string; index: number; values: ArrayLike<number> }[];
  private readonly sampleCount: number;
  /** Whether the first state or the span is computed from parameters that vary. */
  private readonly hasOwnDefaults: boolean;

  /** `hasOwnSpans` says that the span is computed from parameters. */
  constructor(system: System, hasOwnSpans: boolean, options: AnyEnsembleOptions) {
    checkKeys(options ?? {}, ["count", ...OPTION_NAMES, "events", "onProgress", "signal"], "an option of an ensemble");
    const { count, y0, parameters = {}, onProgress, signal, ...rest } = options ?? {};
    signal?.throwIfAborted();
    if (!(Number.isInteger(count) && count >= 0))
      throw new OptionError(`count must be the number of members, not ${count}`);
    if (onProgress !== undefined && typeof onProgress !== "function")
      throw new OptionError("onProgress must be a function");
    const problem = system.problem!;
    const names = [...problem.parameters.keys()];
    const entries = Object.entries(parameters).filter(([, value]) => value !== undefined);
    const isList = (value: unknown): value is ArrayLike<number> => typeof value === "object";
    const common = Object.fromEntries(
      entries.map(([name, value]) => [name, isList(value) ? (problem.parameters.get(name) ?? 0) : value]),
    );
    this.varying = entries.flatMap(([name, values]) =>
      isList(values) ? { name, index: names.indexOf(name), values } : [],
    );
    this.hasOwnDefaults = this.varying.length > 0 && problem.defaults.length > 0;
    this.size = problem.defaults(new Float64Array(problem.constantCount)).y0.length;
    this.shared = { ...rest, parameters: common };
    this.settings = settingsFor(system, {
      ...this.shared,
      ...((y0 !== undefined || this.hasOwnDefaults) && { y0: new Float64Array(this.size) }),
    });
    for (const { name, values } of this.varying)
      checkEach(name, values, [count], `one number, or one for each of ${count} members`);
    if (y0 !== undefined)
      checkEach(
        "y0",
        y0,
        [this.size, count * this.size],
        `one state of ${this.size} values, or ${count} such in a row`,
      );
    if (!this.settings.span) throw new OptionError("span must be [start, end], as there is no default");
    if (options.at !== undefined) checkEach("at", options.at, [options.at?.length], "an array of numbers");
    this.sampleCount = options.at?.length ?? 0;
    if (count * this.size * Math.max(1, this.sampleCount) > MOST_ENSEMBLE_VALUES)
      throw new OptionError(`the results would have more than ${MOST_ENSEMBLE_VALUES} values, which is the limit`);
    this.system = system;
    this.options = options;
    this.count = count;
    this.span = [];
    // Where members have spans of their own, a time outside one of them fails that member alone.
    if (options.span || this.varying.length === 0 || !hasOwnSpans) this.setSpan(this.settings.span);
    this.result = {
      status: "ok",
      t: new Float64Array(count),
      y: new Float64Array(count * this.size),
      samples: new Float64Array(count * this.sampleCount * this.size),
      failed: [],
      reasons: [],
      stopped: [],
      stats: Object.assign(this.settings.stats, { inLanes: 0 }),
    };
  }

  /** Returns whether it has a first state, a span and output times that can be used. */
  load(member: number): boolean {
    const { settings, size } = this;
    const { y0, span } = this.options;
    this.loadConstants(member);
    const own = this.hasOwnDefaults ? this.system.problem!.defaults(settings.constants) : undefined;
    const first = y0 ?? own?.y0;
    for (let i = 0, start = y0 && y0.length > size ? member * size : 0; first && i < size; i++)
      settings.y0[i] = first[start + i];
    try {
      if (!span && own && (own.span![0] !== this.span[0] || own.span![1] !== this.span[1])) this.setSpan(own.span!);
    } catch {
      return false;
    }
    return allFinite(settings.y0) && Number.isFinite(this.span[1] - this.span[0]);
  }

  /** Where the values of a sample begin in the result. */
  sampleStart(member: number, place: number): number {
    return (member * this.sampleCount + place) * this.size;
  }

  /** On the ordinary path, from the start. */
  solveAlone(member: number): void {
    const { result, size, settings } = this;
    const isLoaded = this.load(member);
    const parameters = { ...this.shared.parameters };
    for (const { name, values } of this.varying) parameters[name] = values[member];
    result.samples.fill(NaN, this.sampleStart(member, 0), this.sampleStart(member + 1, 0));
    let solution: Solution;
    try {
      solution = solveSystem(this.system, { ...this.shared, parameters, y0: settings.y0 });
    } catch (error) {
      if (isLoaded || !(error instanceof OptionError)) throw error;
      solution = {
        status: "failed",
        reason: error.message,
        t: NaN,
        y: new Float64Array(size).fill(NaN),
        samples: [],
        events: [],
        stats: noStats(),
      };
    }
    result.t[member] = solution.t;
    result.y.set(solution.y, member * size);
    solution.samples.forEach(({ y }, k) => result.samples.set(y, this.sampleStart(member, this.places[k])));
    addStats(result.stats, solution.stats);
    if (solution.status === "stopped") result.stopped.push(member);
    if (solution.status === "failed") this.fail(member, solution.reason!);
  }

  /** The options for some of the members, in a form that can be sent to a thread. */
  part(first: number, end: number): AnyEnsembleOptions {
    const {
      size,
      options: { y0, at, rtol, atol },
    } = this;
    const copy = (values: ArrayLike<number>, from = 0, to = values.length) =>
      new Float64Array(to - from).map((_, k) => values[from + k]);
    const tolerance = (given: number | ArrayLike<number>) => (typeof given === "object" ? copy(given) : given);
    const parameters: AnyEnsembleOptions["parameters"] = { ...this.shared.parameters };
    for (const { name, values } of this.varying) parameters[name] = copy(values, first, end);
    const states = y0 && (y0.length > size ? copy(y0, first * size, end * size) : copy(y0));
    return {
      ...this.shared,
      count: end - first,
      parameters,
      ...(states && { y0: states }),
      ...(at && { at: copy(at) }),
      ...(rtol !== undefined && { rtol: tolerance(rtol) }),
      ...(atol !== undefined && { atol: tolerance(atol) }),
    };
  }

  /** Carries `sum` on over the inputs of these members, so that a change in them shows. */
  fingerprint(first: number, end: number, sum: number): number {
    const {
      size,
      varying,
      options: { y0 = [] },
    } = this;
    for (let member = first; member < end; member++) {
      for (let k = 0; k < varying.length; k++) sum += varying[k].values[member] * (1 + ((member + k) % 97));
      for (let i = 0; i < size && i < y0.length; i++)
        sum += y0[(member * size + i) % y0.length] * (1 + ((member + i) % 89));
    }
    return sum;
  }

  /** Takes in the results of such a part. */
  merge(first: number, part: EnsembleSolution): void {
    const { result } = this;
    result.t.set(part.t, first);
    result.y.set(part.y, first * this.size);
    result.samples.set(part.samples, this.sampleStart(first, 0));
    part.failed.forEach((member, k) => this.fail(first + member, part.reasons[k]));
    for (const member of part.stopped) result.stopped.push(first + member);
    addStats(result.stats, part.stats);
  }

  /** Members end in any order. */
  finished(): EnsembleSolution {
    const { failed, reasons, stopped } = this.result;
    const order = [...failed.keys()].sort((a, b) => failed[a] - failed[b]);
    stopped.sort((a, b) => a - b);
    return { ...this.result, failed: order.map((k) => failed[k]), reasons: order.map((k) => reasons[k]) };
  }

  private fail(member: number, reason: string): void {
    this.result.status = "failed";
    this.result.failed.push(member);
    this.result.reasons.push(reason);
  }

  private loadConstants(member: number): void {
    const {
      varying,
      settings: { constants },
    } = this;
    for (let k = 0; k < varying.length; k++) constants[varying[k].index] = varying[k].values[member];
    this.system.problem!.prepare?.(constants);
  }

  private setSpan(span: readonly number[]): void {
    const { at = [] } = this.options;
    this.times = outputTimes(at, span);
    this.places = Array.from(at, (_, k) => k).sort((a, b) => (span[0] < span[1] ? at[a] - at[b] : at[b] - at[a]));
    this.span = span;
  }
}

const noStats = (): Stats => ({ steps: 0, rejected: 0, evaluations: 0, jacobians: 0, factorizations: 0 });

function addStats(total: Stats, part: Stats): void {
  for (const key of Object.keys(part) as (keyof Stats)[]) total[key] += part[key];
}
