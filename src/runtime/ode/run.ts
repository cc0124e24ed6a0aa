import { Engine } from "./engine.js";
import { ensureDerivative, Point, type EmittedProblem, type Scheme } from "./kernel.js";
import { Observer } from "./observer.js";
import { OptionError, type Settings } from "./options.js";
import type { Status } from "./types.js";

/** Events are sampled on at least this many pieces of a run. */
const LEAST_PIECES = 32;

/** The state of an integration from `now` to `target`. The two kinds of run choose the steps. */
export abstract class Run {
  now: Point;
  target = NaN;
  status: Status = "ok";
  reason: string | undefined;
  /** Set when the state or the parameters are new, so that they are checked before the first step. */
  isNew = true;
  /** The first state, if it had to be changed to meet algebraic equations. */
  consistentStart: Float64Array | undefined;
  readonly observer: Observer;
  protected next: Point;
  protected engine: Engine;
  protected attemptsLeft = NaN;
  protected readonly error: Float64Array;
  protected readonly settings: Settings;

  constructor(scheme: Scheme, problem: EmittedProblem | undefined, settings: Settings, times: Float64Array) {
    this.settings = settings;
    this.engine = new Engine(scheme, settings);
    this.observer = new Observer(problem, settings, times);
    this.now = new Point(settings.size, settings.y0.slice());
    this.now.t = settings.span?.[0] ?? 0;
    this.next = new Point(settings.size);
    this.error = new Float64Array(settings.size);
  }

  protected abstract advance(): void;

  run(): Status {
    const { observer, now } = this;
    this.status = "ok";
    this.reason = undefined;
    this.attemptsLeft = this.settings.maxSteps;
    if (this.isNew) this.checkStart();
    if (observer.finder) {
      observer.finder.restart();
      observer.finder.longestPiece = Math.abs(this.target - now.t) / (this.settings.stats.steps > 0 ? 1 : LEAST_PIECES);
    }
    if (this.status === "ok" && observer.isActive) observer.observe(now, now, this.engine.output);
    if (this.status === "ok" && now.t !== this.target) this.advance();
    this.isNew = this.reason !== undefined;
    return this.status;
  }

  private checkStart(): void {
    const { now, next, settings } = this;
    const { own } = this.engine;
    own.forget?.();
    if (settings.f && now.t !== this.target) {
      // A value that no right-hand side gives shows which components f leaves unset.
      now.dy.fill(-Number.MAX_VALUE);
      ensureDerivative(own, now);
      const unset = now.dy.indexOf(-Number.MAX_VALUE);
      if (unset >= 0) throw new OptionError(`f must set every component of dy, but did not set dy[${unset}]`);
    }
    if (!own.start) return;
    next.t = this.target;
    next.y.set(now.y);
    const reason = own.start(now, next);
    if (reason !== undefined) this.fail(reason);
    else if (now.y.some((value, i) => value !== next.y[i])) this.consistentStart = now.y.slice();
  }

  /** Moves on to `next`. Returns whether the run goes on. */
  protected accept(steps: number): boolean {
    const { now, next, observer } = this;
    if (observer.isActive) {
      const outcome = observer.observe(now, next, this.engine.output);
      if (outcome === "terminal") this.status = "stopped";
      if (outcome === "unresolved") {
        this.fail("an event function changes sign too often to follow; it may be only rounding noise");
        return false;
      }
    }
    this.settings.stats.steps += steps;
    this.now = next;
    this.next = now;
    return this.status === "ok";
  }

  protected fail(reason: string): void {
    this.status = "failed";
    this.reason = reason;
  }
}
