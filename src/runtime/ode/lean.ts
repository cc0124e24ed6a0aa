// A run for small bundles: one explicit method, with no events and no watch for stiffness. It takes the same steps as
// the full one, and reaches each output time by a step of its own.
import { stepsAcross } from "./fixed-run.js";
import { allFinite, ensureDerivative, Point, takeStep, type System } from "./kernel.js";
import {
  checkKeys,
  numericSettings,
  OPTION_NAMES,
  OptionError,
  outputTimes,
  type AnyOptions,
  type Settings,
} from "./options.js";
import { RunStepper, type SteppedRun } from "./solve.js";
import { StepControl } from "./step-control.js";
import type { Sample, Solution, Status, Stepper } from "./types.js";

function leanSettings({ problem }: System, options: AnyOptions): Settings {
  checkKeys(options, OPTION_NAMES, "an option without lean: false");
  return numericSettings(problem, options);
}

function leanRun({ scheme }: System, settings: Settings, times: ArrayLike<number>, samples: Sample[]): SteppedRun {
  const { size, stats, step, maxStep, maxSteps } = settings;
  const kernel = scheme.createKernel(settings);
  const control = new StepControl(settings, scheme);
  const [error, probe] = [new Float64Array(size), new Point(size)];
  let next = new Point(size);
  const state: SteppedRun = {
    now: new Point(size, settings.y0.slice()),
    target: NaN,
    reason: undefined,
    isNew: true,
    run(): Status {
      state.reason = advance();
      return state.reason ? "failed" : "ok";
    },
  };
  state.now.t = settings.span?.[0] ?? 0;

  function sample(from: Point, to: Point): void {
    while (Math.abs(times[samples.length] - from.t) <= Math.abs(to.t - from.t)) {
      probe.t = times[samples.length];
      if (probe.t !== to.t) takeStep(kernel, from, probe, error);
      samples.push({ t: probe.t, y: (probe.t === to.t ? to : probe).y.slice() });
    }
  }

  /** Returns why it failed, if it did. */
  function advance(): string | undefined {
    const { target, now: first } = state;
    const start = first.t;
    const h = target > start ? step : -step;
    const count = stepsAcross(start, target, h);
    if (times.length > 0) sample(first, first);
    for (let attempt = 1; state.now.t !== target; attempt++) {
      const { now } = state;
      const remaining = target - now.t;
      if (attempt > maxSteps) return `the limit of ${maxSteps} steps was reached; if the problem is stiff, use auto`;
      ensureDerivative(kernel, now);
      next.t = target;
      if (!step && !control.size) control.chooseFirstStep(kernel, now, next);
      const length = control.size < maxStep ? control.size : maxStep;
      if (step) next.t = attempt < count ? start + attempt * h : target;
      else if (Math.abs(remaining) <= length) next.t = target;
      else next.t = now.t + (Math.abs(remaining) < 2 * length ? remaining / 2 : Math.sign(remaining) * length);
      const isTooShort = step
        ? !count
        : next.t !== target && !(length >= 4 * Number.EPSILON * Math.abs(now.t) + 1e-300);
      takeStep(kernel, now, next, error);
      if (isTooShort || (step && !allFinite(next.y))) {
        control.size = 0;
        return "the solution blows up or is undefined here, or the step is unusable";
      }
      if (step || control.judge(now, next, error)) {
        stats.steps++;
        if (times.length > 0) sample(now, next);
        state.now = next;
        next = now;
      } else stats.rejected++;
    }
    return undefined;
  }
  return state;
}

export function solveLean(system: System, options: AnyOptions): Solution {
  const settings = leanSettings(system, options);
  const { span, stats } = settings;
  if (!span) throw new OptionError("span must be [start, end], as there is no default");
  const samples: Sample[] = [];
  const run = leanRun(system, settings, outputTimes(options.at ?? [], span), samples);
  run.target = span[1];
  const status = run.run();
  const { now, reason } = run;
  return { status, t: now.t, y: now.y, samples, events: [], stats, ...(reason && { reason }) };
}

export function leanStepper(system: System, options: AnyOptions): Stepper<string> {
  const settings = leanSettings(system, options);
  return new RunStepper(system, settings, leanRun(system, settings, [], []), []);
}
