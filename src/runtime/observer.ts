import { DenseOutput } from "./dense-output.js";
import { EventFinder, type EventValues } from "./events.js";
import { Point, type Kernel } from "./kernel.js";
import type { EventRule, EventSample, Sample } from "./types.js";

export interface EventSet {
  readonly rules: readonly EventRule[];
  readonly values: EventValues;
}

/** Looks into each accepted step, for events and for output times. */
export class Observer {
  readonly samples: Sample[] = [];
  readonly events: EventSample[];
  private readonly times: Float64Array;
  private readonly dense: DenseOutput;
  private readonly finder: EventFinder | undefined;
  private readonly probe: Point;

  constructor(kernel: Kernel, size: number, order: number, times: Float64Array, events: EventSet | undefined) {
    this.times = times;
    this.dense = new DenseOutput(kernel, size, order);
    this.finder = events && new EventFinder(events.rules, events.values, this.dense, size);
    this.events = this.finder?.found ?? [];
    this.probe = new Point(size);
  }

  /** At a terminal event, `to` is moved back to it. */
  observe(from: Point, to: Point): "passed" | "terminal" | "unresolved" {
    const { dense, times, samples, probe } = this;
    dense.cover(from, to);
    const outcome = from.t === to.t ? "passed" : (this.finder?.search(from, to) ?? "passed");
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
    return outcome;
  }
}
