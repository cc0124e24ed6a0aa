// The two entry points behind an emitted module's `solve` and `createStepper`.
import { Integrator } from "./integrator.js";
import type { System } from "./kernel.js";
import { assignParameters, OptionError, outputTimes, settingsFor, type AnyOptions } from "./options.js";
import type { EventSample, Solution, Stats, Status, Stepper } from "./types.js";

export function solveSystem(system: System, options: AnyOptions): Solution {
  const settings = settingsFor(system, options);
  if (!settings.span) throw new OptionError("span must be [start, end]");
  const integrator = new Integrator(system, settings, outputTimes(options.at ?? [], settings.span));
  integrator.target = settings.span[1];
  const status = integrator.run();
  const { now, reason, observer, stats } = integrator;
  const solution = {
    status,
    t: now.t,
    y: now.y,
    samples: observer?.samples ?? [],
    events: observer?.events ?? [],
    stats,
  };
  return reason === undefined ? solution : { ...solution, reason };
}

export class SystemStepper implements Stepper<string> {
  readonly y: Float64Array;
  readonly events: EventSample[];
  readonly stats: Stats;
  private readonly system: System;
  private readonly constants: Float64Array;
  private readonly integrator: Integrator;

  constructor(system: System, options: AnyOptions) {
    const settings = settingsFor(system, options);
    this.system = system;
    this.constants = settings.constants;
    this.integrator = new Integrator(system, settings, new Float64Array(0));
    this.y = settings.y0.slice();
    this.events = this.integrator.observer?.events ?? [];
    this.stats = this.integrator.stats;
  }

  get t(): number {
    return this.integrator.now.t;
  }

  get reason(): string | undefined {
    return this.integrator.reason;
  }

  advance(dt: number): Status {
    if (!Number.isFinite(dt)) throw new OptionError(`dt must be a finite number, not ${dt}`);
    this.integrator.target = this.integrator.now.t + dt;
    return this.run();
  }

  advanceTo(t: number): Status {
    if (!Number.isFinite(t)) throw new OptionError(`t must be a finite number, not ${t}`);
    this.integrator.target = t;
    return this.run();
  }

  setParameters(parameters: Partial<Record<string, number>>): void {
    const { problem } = this.system;
    assignParameters(problem, this.constants, parameters);
    this.integrator.breakpoints = problem?.defaults(this.constants).breakpoints ?? [];
  }

  private run(): Status {
    const { integrator, y } = this;
    if (this.events.length > 0) this.events.length = 0;
    // The state, the parameters or what f reads may have changed since the last call.
    integrator.now.y.set(y);
    integrator.now.hasDerivative = false;
    const status = integrator.run();
    y.set(integrator.now.y);
    return status;
  }
}
