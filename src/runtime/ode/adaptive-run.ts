import { Engine } from "./engine.js";
import { EventFinder } from "./events.js";
import { allFinite, ensureDerivative, Point, takeStep, type Scheme, type System } from "./kernel.js";
import type { Settings } from "./options.js";
import { Run } from "./run.js";
import { NOT_FINITE } from "./step-control.js";
import { StiffnessProbe } from "./stiffness.js";

/** A step counts as held back by stability from this share of the method's limit, and as free of it below the other. */
export const STIFF_SHARE = 0.6;
const SLACK_SHARE = 0.3;
/** Attempts between tests for stiffness: few while there is doubt, and ever more while there is none. */
const SHORTEST_INTERVAL = 8;
const LONGEST_INTERVAL = 256;
/** An explicit method is let crawl this long, in case the stiffness passes. */
const PATIENCE = 5000;

export class AdaptiveRun extends Run {
  private readonly system: System;
  /** The engine that is not at work, once the run has switched. */
  private resting: Engine | undefined;
  private probe: StiffnessProbe | undefined;
  private interval: number;
  private untilTest: number;
  /** How many tests in a row have said that the other kind of method is due. */
  private votes = 0;
  private readonly switches: EventFinder | undefined;

  constructor(scheme: Scheme, system: System, settings: Settings, times: Float64Array) {
    super(scheme, system.problem, settings, times);
    this.system = system;
    this.untilTest = this.interval = settings.mass
      ? Infinity
      : system.stiffScheme
        ? SHORTEST_INTERVAL
        : scheme.stabilityLimit
          ? 4 * LONGEST_INTERVAL
          : Infinity;
    const { count = 0, values } = (system.problem ?? system).switches ?? {};
    const rules = Array.from({ length: count }, () => ({ terminal: true }));
    this.switches = values && new EventFinder(rules, (at, out) => values(settings.constants, at, out), 0);
  }

  protected advance(): void {
    const { error, target, settings } = this;
    ensureDerivative(this.engine.kernel, this.now);
    if (!allFinite(this.now.dy)) return this.fail(NOT_FINITE);
    this.next.t = target;
    if (this.engine.control.size === 0) this.engine.control.chooseFirstStep(this.engine.kernel, this.now, this.next);

    while (this.now.t !== target) {
      if (--this.untilTest < 0 && !this.testStiffness()) return;
      if (this.attemptsLeft-- < 1) return this.failAtStepLimit();
      const { now, next } = this;
      const { kernel, control } = this.engine;
      const remaining = target - now.t;
      const size = control.size < settings.maxStep ? control.size : settings.maxStep;
      if (Math.abs(remaining) <= size) next.t = target;
      else if (size < 4 * Number.EPSILON * Math.abs(now.t) + 1e-300) return this.failAtUnderflow();
      // Two even steps are better than a full one and a sliver.
      else if (Math.abs(remaining) < 2 * size) next.t = now.t + remaining / 2;
      else next.t = remaining > 0 ? now.t + size : now.t - size;

      if (this.switches !== undefined && this.stopAtSwitch(this.switches)) {
        if (!this.crossSwitch()) return;
      } else if (
        !(takeStep(kernel, now, next, error)
          ? control.judge(now, next, error) && this.canLeave(next)
          : control.rejectOutright(now, next))
      ) {
        settings.stats.rejected++;
      } else if (!this.accept(1)) return;
    }
  }

  /** A step that ends where the right-hand side is undefined is no good, however small its error. */
  private canLeave(point: Point): boolean {
    if (point.hasDerivative || point.t === this.target) return true;
    ensureDerivative(this.engine.kernel, point);
    return allFinite(point.dy) || this.engine.control.rejectOutright(this.now, point);
  }

  /**
   * Shortens the step to end just before a piecewise term switches, so that no step straddles or skips a switch.
   * Returns whether the run stands there already, and the step is now the one across.
   */
  private stopAtSwitch(switches: EventFinder): boolean {
    const { now, next, target } = this;
    switches.found.length = 0;
    if (switches.search(now, next) !== "terminal") return false;
    const { t } = switches.found[0];
    const margin = Math.sign(target - now.t) * (8 * Number.EPSILON * Math.abs(t) + 1e-290);
    const isThere = (t - now.t) / margin <= 3;
    next.t = !isThere ? t - margin : (target - t) / margin > 1 ? t + margin : target;
    return isThere;
  }

  /** In a step of a few rounding errors the state stays as it is, unless algebraic variables jump. */
  private crossSwitch(): boolean {
    const { now, next } = this;
    next.y.set(now.y);
    next.hasDerivative = false;

    if (!this.accept(1)) return false;
    this.next.t = this.target;
    const reason = this.engine.own.start?.(this.now, this.next);
    if (reason !== undefined) this.fail(`where a piecewise term switches, ${reason}`);
    return reason === undefined;
  }

  /** Whether stability, and not accuracy, would set an explicit method's step here, by `share` of its limit. */
  private exceeds(share: number): boolean {
    const explicit = this.engine.scheme.stabilityLimit ? this.engine : this.resting!;
    (this.probe ??= new StiffnessProbe(this.settings)).measure(explicit.kernel, this.now);
    const size = Math.min(this.engine.control.size, this.settings.maxStep);
    return size * this.probe.radius > share * explicit.scheme.stabilityLimit!;
  }

  /** Switches methods if that is due, or ends a run that crawls. Returns whether the run goes on. */
  private testStiffness(): boolean {
    const { engine, system, settings } = this;
    const isExplicit = engine.scheme === system.scheme;
    const isDue = isExplicit ? this.exceeds(STIFF_SHARE) : !this.exceeds(SLACK_SHARE);
    const stepsLeft = Math.abs(this.target - this.now.t) / engine.control.size;
    this.votes = isDue ? this.votes + 1 : 0;
    if (system.stiffScheme) this.interval = isDue ? SHORTEST_INTERVAL : Math.min(2 * this.interval, LONGEST_INTERVAL);
    this.untilTest = this.interval;

    if (system.stiffScheme && this.votes >= (isExplicit ? 2 : 4)) {
      this.engine = this.resting ?? new Engine(system.stiffScheme, settings);
      this.engine.control.size = engine.control.size;
      this.resting = engine;
      this.votes = 0;
    } else if (this.votes * this.interval >= PATIENCE && stepsLeft > 10 * this.attemptsLeft) {
      this.fail(`${stiffAdvice(engine)}, and the span would take ${stepsLeft.toExponential(0)} more`);
    }
    return this.status === "ok";
  }

  private failAtStepLimit(): void {
    const isStiff = Boolean(this.engine.scheme.stabilityLimit) && this.exceeds(STIFF_SHARE);
    this.fail(
      `the limit of ${this.settings.maxSteps} steps was reached${isStiff ? `: ${stiffAdvice(this.engine)}` : ""}`,
    );
  }

  private failAtUnderflow(): void {
    // A stepper may go on from another state, of which this size says nothing.
    this.engine.control.size = 0;
    const cause = this.engine.control.trouble ?? "the solution may blow up here, or the tolerance cannot be met";
    const advice =
      this.engine.scheme.highestIndex && this.engine.control.trouble !== NOT_FINITE
        ? " (for a DAE, atol may be below the rounding noise: raise it)"
        : "";
    this.fail(`the step size fell below what doubles resolve: ${cause}${advice}`);
  }
}

function stiffAdvice({ control }: Engine): string {
  return `the problem is stiff, so use auto or an implicit method: stability holds this one to steps of ${control.size.toExponential(0)}`;
}
