import type { DenseOutput } from "./dense-output.js";
import { EventFinder } from "./events.js";
import { Point, type EmittedProblem } from "./kernel.js";
import { OptionError, type Settings } from "./options.js";
import type { EventSample, Sample } from "./types.js";

function finderFor(
  problem: EmittedProblem | undefined,
  { events, constants, size }: Settings,
): EventFinder | undefined {
  if (!events) {
    const own = problem?.events;
    return own && new EventFinder(own.rules, (at, values) => own.values(constants, at, values), size);
  }
  const evaluate = (at: Point, values: Float64Array) => {
    for (let index = 0; index < events.length; index++) {
      const value = events[index].when(at.t, at.y);
      if (typeof value !== "number")
        throw new OptionError("`when` must return a number that changes sign at the event");
      values[index] = value;
    }
  };
  return events.length > 0 ? new EventFinder(events, evaluate, size) : undefined;
}

/** Looks into each accepted step, for events and for output times. */
export class Observer {
  readonly samples: Sample[] = [];
  readonly events: EventSample[];
  readonly finder: EventFinder | undefined;
  /** Whether there is anything to look for. */
  readonly isActive: boolean;
  /** The largest |H − H₀| at the ends of the steps, if that is tracked. */
  energyError: number | undefined;
  private readonly energy: ((at: Point) => number) | undefined;
  private firstEnergy = NaN;
  private readonly times: Float64Array;
  private readonly probe: Point;

  constructor(problem: EmittedProblem | undefined, settings: Settings, times: Float64Array) {
    this.times = times;
    this.finder = finderFor(problem, settings);
    this.events = this.finder?.found ?? [];
    const [energy, value] = [settings.trackEnergy ? problem?.energy : undefined, new Float64Array(1)];
    this.energy = energy && ((at) => (energy(settings.constants, at, value), value[0]));
    this.isActive = this.finder !== undefined || energy !== undefined || times.length > 0;
    this.probe = new Point(this.isActive ? settings.size : 0);
  }

  /** At a terminal event, `to` is moved back to it. */
  observe(from: Point, to: Point, dense: DenseOutput): "passed" | "terminal" | "unresolved" {
    const { times, samples, probe } = this;
    dense.cover(from, to);
    const outcome = from.t === to.t ? "passed" : (this.finder?.search(from, to, dense) ?? "passed");
    if (outcome === "unresolved") return outcome;
    const last = outcome === "terminal" ? this.events[this.events.length - 1] : to;
    while (samples.length < times.length) {
      probe.t = times[samples.length];
      if (Math.abs(probe.t - from.t) > Math.abs(last.t - from.t)) break;
      dense.evaluate(probe);
      samples.push({ t: probe.t, y: probe.y.slice() });
    }
    if (last !== to) {
      to.t = last.t;
      to.y.set(last.y);
      to.hasDerivative = false;
    }
    if (this.energy) {
      if (this.energyError === undefined) this.firstEnergy = this.energy(from);
      this.energyError = Math.max(this.energyError ?? 0, Math.abs(this.energy(to) - this.firstEnergy));
    }
    return outcome;
  }
}
