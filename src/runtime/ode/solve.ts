// The two entry points behind an emitted module's `solve` and `createStepper`.
import { AdaptiveRun } from "./adaptive-run.js";
import { FixedRun } from "./fixed-run.js";
import type { System } from "./kernel.js";
import { assignParameters, OptionError, outputTimes, settingsFor, type AnyOptions, type Settings } from "./options.js";
import { Run } from "./run.js";
import type { EventSample, Solution, Stats, Status, Stepper } from "./types.js";

function createRun(system: System, settings: Settings, times: Float64Array): Run {
  // Fixed steps give no sign of stiffness, and a mass matrix needs an implicit method from the start.
  const scheme = ((settings.hasFixedSteps || settings.mass) && system.stiffScheme) || system.scheme;
  return settings.hasFixedSteps
    ? new FixedRun(scheme, system.problem, settings, times)
    : new AdaptiveRun(scheme, system, settings, times);
}

export function solveSystem(system: System, options: AnyOptions): Solution {
  const settings = settingsFor(system, options);
  if (!settings.span) throw new OptionError("span must be [start, end], as there is no default");
  const run = createRun(system, settings, outputTimes(options.at ?? [], settings.span));
  run.target = settings.span[1];
  const status = run.run();
  const { now, reason, observer, consistentStart } = run;
  const solution: Solution = {
    status,
    t: now.t,
    y: now.y,
    samples: observer.samples,
    events: observer.events,
    stats: settings.stats,
  };
  if (reason !== undefined) solution.reason = reason;
  if (observer.energyError !== undefined) solution.energyError = observer.energyError;
  if (consistentStart) solution.consistentStart = consistentStart;
  return solution;
}

export type SteppedRun = Pick<Run, "now" | "target" | "reason" | "isNew" | "run">;

export class RunStepper implements Stepper<string> {
  readonly y: Float64Array;
  readonly events: EventSample[];
  readonly stats: Stats;
  private readonly system: System;
  private readonly constants: Float64Array;
  private readonly run: SteppedRun;

  constructor(system: System, settings: Settings, run: SteppedRun, events: EventSample[]) {
    this.system = system;
    this.constants = settings.constants;
    this.run = run;
    this.y = settings.y0;
    this.events = events;
    this.stats = settings.stats;
  }

  get t(): number {
    return this.run.now.t;
  }

  get reason(): string | undefined {
    return this.run.reason;
  }

  advance(dt: number): Status {
    if (!Number.isFinite(dt)) throw new OptionError(`dt must be a finite number, not ${dt}`);
    this.run.target = this.run.now.t + dt;
    return this.carryOn();
  }

  advanceTo(t: number): Status {
    if (!Number.isFinite(t)) throw new OptionError(`t must be a finite number, not ${t}`);
    this.run.target = t;
    return this.carryOn();
  }

  setParameters(parameters: Partial<Record<string, number>>): void {
    assignParameters(this.system.problem, this.constants, parameters);
    this.run.isNew = true;
  }

  private carryOn(): Status {
    const { run, y } = this;
    for (let i = 0; i < y.length; i++) if (y[i] !== run.now.y[i]) run.isNew = true;
    run.now.y.set(y);
    // What f reads may have changed too, and nothing would tell us.
    run.now.hasDerivative = false;
    const status = run.run();
    y.set(run.now.y);
    return status;
  }
}

export class SystemStepper extends RunStepper {
  constructor(system: System, options: AnyOptions) {
    const settings = settingsFor(system, options);
    const run = createRun(system, settings, new Float64Array(0));
    super(system, settings, run, run.observer.events);
  }
}
