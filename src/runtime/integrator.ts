import { allFinite, ensureDerivative, Point, takeStep, type Kernel, type System } from "./kernel.js";
import { Observer, type EventSet } from "./observer.js";
import type { Settings } from "./options.js";
import { StepControl } from "./step-control.js";
import { StepDoubling } from "./step-doubling.js";
import type { Stats, Status } from "./types.js";

/** Fixed steps are marched in blocks of this many, and a block that overflows is walked again step by step. */
const MARCH_BLOCK = 4096;

function eventSet({ problem }: System, { events, constants }: Settings): EventSet | undefined {
  if (events) {
    const values = (at: Point, out: Float64Array) => {
      for (let index = 0; index < events.length; index++) out[index] = events[index].when(at.t, at.y);
    };
    return events.length > 0 ? { rules: events, values } : undefined;
  }
  const own = problem?.events;
  return own && { rules: own.rules, values: (at, out) => own.values(constants, at, out) };
}

/** Drives a kernel from `now` to `target`. */
export class Integrator {
  now: Point;
  target = NaN;
  status: Status = "ok";
  reason: string | undefined;
  breakpoints: readonly number[];
  readonly stats: Stats = { steps: 0, rejected: 0, evaluations: 0 };
  readonly observer: Observer | undefined;
  private next: Point;
  /** Where the present smooth stretch ends. */
  private stop = NaN;
  private attemptsLeft = NaN;
  private readonly error: Float64Array;
  private readonly kernel: Kernel;
  private readonly control: StepControl;
  private readonly settings: Settings;

  constructor(system: System, settings: Settings, times: Float64Array) {
    const { constants, f, y0 } = settings;
    const size = y0.length;
    const kernel = system.createKernel({ size, constants, stats: this.stats, f });
    const doubles = settings.step === 0 && system.estimateOrder === undefined;
    this.kernel = doubles ? new StepDoubling(kernel, size) : kernel;
    this.control = new StepControl(settings, system.estimateOrder ?? system.order + 1);
    this.settings = settings;
    this.breakpoints = system.problem?.defaults(constants).breakpoints ?? [];
    this.now = new Point(size, y0);
    this.now.t = settings.span?.[0] ?? 0;
    this.next = new Point(size);
    this.error = new Float64Array(size);
    const events = eventSet(system, settings);
    if (events || times.length > 0) this.observer = new Observer(this.kernel, size, system.order, times, events);
  }

  run(): Status {
    this.status = "ok";
    this.reason = undefined;
    this.attemptsLeft = this.settings.maxSteps;
    this.observer?.observe(this.now, this.now);
    if (this.now.t === this.target) return this.status;
    if (this.settings.step > 0) this.runFixed();
    else this.runAdaptive();
    return this.status;
  }

  private runFixed(): void {
    const { kernel, target, settings } = this;
    const start = this.now.t;
    const h = target > start ? settings.step : -settings.step;
    // Ten steps of 0.1 reach 1 only up to rounding, and that rounding must not become an eleventh.
    const rounding = (4 * Number.EPSILON * Math.max(Math.abs(start), Math.abs(target))) / settings.step;
    if (rounding > 0.01) return this.fail(`a step of ${settings.step} is too small for doubles to resolve here`);
    const count = Math.max(1, Math.ceil((target - start) / h - rounding - 1e-9));
    if (count > 2 ** 31 && count > settings.maxSteps) return this.fail(`the span would take ${count} steps`);

    let marching = kernel.march !== undefined && this.observer === undefined;
    for (let done = 0; done < count;) {
      if (this.attemptsLeft < 1) return this.failAtStepLimit();
      const { now, next } = this;
      // The last step is never marched, as it has its own size and must end on the target.
      const block = marching ? Math.min(MARCH_BLOCK, count - 1 - done, Math.floor(this.attemptsLeft)) | 0 : 0;
      const steps = block > 1 ? block : 1;
      if (done + steps === count) next.t = target;
      else next.t = start + (done + steps) * h;
      if (steps > 1) {
        next.hasDerivative = false;
        kernel.march!(now, next, steps);
      } else takeStep(kernel, now, next, this.error);

      if (allFinite(next.y)) {
        done += steps;
        this.attemptsLeft -= steps;
        if (!this.accept(steps)) return;
      } else if (steps > 1) marching = false;
      else return this.fail("the next step is not finite: it is too long, or the solution blows up or is undefined");
    }
  }

  /** Piecewise terms are met with one step of a few rounding errors, so that no step straddles or skips a switch. */
  private runAdaptive(): void {
    const { target, breakpoints } = this;
    const direction = target > this.now.t ? 1 : -1;
    while (this.status === "ok" && this.now.t !== target) {
      let stop = target;
      let resume = target;
      for (let k = 0; k < breakpoints.length; k++) {
        const margin = direction * Math.max(8 * Number.EPSILON * Math.abs(breakpoints[k]), 1e-290);
        const before = breakpoints[k] - margin;
        const after = breakpoints[k] + margin;
        if (direction * (after - this.now.t) > 0 && direction * (stop - before) > 0) {
          stop = before;
          resume = direction * (target - after) > 0 ? after : target;
        }
      }
      this.stop = stop;
      if (direction * (stop - this.now.t) > 0) this.runSmoothStretch();
      if (this.status !== "ok" || stop === target) return;
      this.next.t = resume;
      takeStep(this.kernel, this.now, this.next, this.error);
      if (!allFinite(this.next.y))
        return this.fail("the right-hand side is not finite where a piecewise term switches");
      this.accept(1);
    }
  }

  private runSmoothStretch(): void {
    const { kernel, control, error, stop } = this;
    const { maxStep } = this.settings;
    ensureDerivative(kernel, this.now);
    if (!allFinite(this.now.dy)) return this.fail("the right-hand side is not finite (NaN or infinite)");
    this.next.t = stop;
    if (control.size === 0) control.chooseFirstStep(kernel, this.now, this.next);

    while (this.now.t !== stop) {
      if (this.attemptsLeft-- < 1) return this.failAtStepLimit();
      const { now, next } = this;
      const remaining = stop - now.t;
      const size = control.size < maxStep ? control.size : maxStep;
      if (Math.abs(remaining) <= size) next.t = stop;
      else if (size < 4 * Number.EPSILON * Math.abs(now.t) + 1e-300) return this.failAtUnderflow();
      // Two even steps are better than a full one and a sliver.
      else if (Math.abs(remaining) < 2 * size) next.t = now.t + remaining / 2;
      else next.t = remaining > 0 ? now.t + size : now.t - size;

      takeStep(kernel, now, next, error);
      if (!control.judge(now, next, error) || !this.canLeave(next)) this.stats.rejected++;
      else if (!this.accept(1)) return;
    }
  }

  /** A step that ends where the right-hand side is undefined is no good, however small its error. */
  private canLeave(point: Point): boolean {
    if (point.hasDerivative || point.t === this.target) return true;
    ensureDerivative(this.kernel, point);
    if (allFinite(point.dy)) return true;
    this.control.metNonFinite = true;
    return this.control.rejectOutright(this.now, point);
  }

  /** Moves on to `next`. Returns whether the run goes on. */
  private accept(steps: number): boolean {
    const { now, next, observer } = this;
    if (observer !== undefined) {
      const outcome = observer.observe(now, next);
      if (outcome === "terminal") this.status = "stopped";
      if (outcome === "unresolved") {
        this.fail("an event function changes sign too often to follow; it may be only rounding noise");
        return false;
      }
    }
    this.stats.steps += steps;
    this.now = next;
    this.next = now;
    return this.status === "ok";
  }

  private fail(reason: string): void {
    this.status = "failed";
    this.reason = reason;
  }

  private failAtStepLimit(): void {
    const advice = this.settings.step > 0 ? "" : "; the problem may be stiff, or the tolerance too tight";
    this.fail(`the limit of ${this.settings.maxSteps} steps was reached${advice}`);
  }

  private failAtUnderflow(): void {
    const cause = this.control.metNonFinite
      ? "the right-hand side is not finite (NaN or infinite) just beyond this point"
      : "the solution may blow up here, or the tolerance cannot be met";
    this.fail(`the step size fell below what doubles resolve: ${cause}`);
  }
}
