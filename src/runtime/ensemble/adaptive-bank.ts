// Adaptive steps in lanes. Each member has its own step size, and lands on its output times.

import { STIFF_SHARE } from "../ode/adaptive-run.js";
import { allFinite, type Kernel, Point, type Scheme } from "../ode/kernel.js";
import { LOG2_GREATEST_FACTOR, LOG2_NEGLIGIBLE_ERROR, StepControl } from "../ode/step-control.js";
import { StiffnessProbe } from "../ode/stiffness.js";
import { Bank, type EmittedLanes, Lane, LANE_CELLS } from "./bank.js";
import type { Members } from "./members.js";

/** After so many steps whose fixed pivots were unsound, a member needs the row exchanges of the ordinary path. */
const MOST_DOUBTS = 16;
/** Attempts between looks at a member: at first and while stiffness is in doubt, and at most. */
const FIRST_LOOK = 32;
const LONGEST_LOOK = 1024;
/** A member that crawls is let do so this long. */
const LANE_PATIENCE = 5000;

class AdaptiveLane extends Lane {
  attempts = 0;
  interval = 0;
  wasStiff = false;
}

/** Where a member stood when it proved stiff. Its time and state are in the result. */
interface Handoff {
  readonly size: number;
  readonly sampled: number;
  readonly attempts: number;
}

export class AdaptiveBank extends Bank<AdaptiveLane> {
  /** The members that wait for the stiff method. */
  readonly stiff = new Map<number, Handoff>();
  private readonly scheme: Scheme;
  private readonly kernel: Kernel;
  private readonly control: StepControl;
  private readonly probe: StiffnessProbe | undefined;
  private readonly earlier: ReadonlyMap<number, Handoff> | undefined;
  private readonly point: Point;
  private readonly nearby: Point;

  /** With `watches`, members that prove stiff are set aside. `earlier` are those that another bank has set aside. */
  constructor(
    members: Members,
    emitted: EmittedLanes,
    scheme: Scheme,
    watches: boolean,
    earlier?: ReadonlyMap<number, Handoff>,
  ) {
    super(members, emitted, 0, (index) => new AdaptiveLane(index));
    const { settings, size } = members;
    this.scheme = scheme;
    this.kernel = scheme.createKernel(settings);
    this.control = new StepControl(settings, scheme);
    this.probe = watches ? new StiffnessProbe(settings) : undefined;
    this.earlier = earlier;
    this.point = new Point(size);
    this.nearby = new Point(size);
  }

  protected start(lane: AdaptiveLane): boolean {
    const { members, point, nearby, control, cells, width } = this;
    const { settings, size, result } = members;
    const handoff = this.earlier?.get(lane.member);
    point.t = handoff ? result.t[lane.member] : members.span[0];
    for (let i = 0; i < size; i++) point.y[i] = handoff ? result.y[lane.member * size + i] : settings.y0[i];
    this.kernel.derivative(point);
    if (!allFinite(point.dy)) return false;
    nearby.t = lane.end;
    control.size = handoff?.size ?? settings.firstStep;
    if (control.size === 0) control.chooseFirstStep(this.kernel, point, nearby);
    lane.sampled = handoff?.sampled ?? 0;
    lane.attempts = handoff?.attempts ?? 0;
    lane.wasStiff = false;

    this.copyIn(lane, LANE_CELLS.state, point.y);
    this.copyIn(lane, LANE_CELLS.state + size, point.dy);
    this.copyIn(lane, LANE_CELLS.state + 2 * size, settings.rtol);
    for (let i = 0; i < size; i++)
      cells[(LANE_CELLS.state + 3 * size + i) * width + lane.index] = settings.atol[i] + 1e-300;
    this.set(lane, LANE_CELLS.t, point.t);
    this.set(lane, LANE_CELLS.size, control.size);
    this.set(lane, LANE_CELLS.steps, 0);
    this.set(lane, LANE_CELLS.doubtsLeft, MOST_DOUBTS);
    this.set(lane, LANE_CELLS.maxStep, settings.maxStep);
    this.set(lane, LANE_CELLS.previousLogError, LOG2_NEGLIGIBLE_ERROR);
    this.set(lane, LANE_CELLS.previousSize, 0);
    this.set(lane, LANE_CELLS.greatestLogFactor, LOG2_GREATEST_FACTOR);
    this.lookAfter(lane, this.probe ? FIRST_LOOK : LONGEST_LOOK);
    this.aim(lane, point.t);
    return control.size > 0;
  }

  protected step(): void {
    this.code.advance(this.emitted.address);
  }

  protected attend(lane: AdaptiveLane): void {
    const t = this.get(lane, LANE_CELLS.t);
    const size = Math.min(this.get(lane, LANE_CELLS.size), this.members.settings.maxStep);
    if (t === this.get(lane, LANE_CELLS.target)) this.aim(lane, t);
    if (t === lane.end) {
      this.settle(lane);
      this.finish(lane);
    } else if (size < 4 * Number.EPSILON * Math.abs(t) + 1e-300 || this.get(lane, LANE_CELLS.doubtsLeft) < 1)
      this.handOver(lane);
    else if (this.get(lane, LANE_CELLS.attemptsLeft) < 1) this.look(lane, t, size);
  }

  /** Sees whether the member is stiff, or will never get there. */
  private look(lane: AdaptiveLane, t: number, size: number): void {
    const { settings, result } = this.members;
    this.settle(lane);
    const attemptsLeft = settings.maxSteps - lane.attempts;
    const isHopeless =
      lane.attempts >= LANE_PATIENCE &&
      Math.abs(lane.end - t) > 10 * attemptsLeft * size &&
      !this.earlier &&
      this.scheme.stabilityLimit;
    if (attemptsLeft < 1 || isHopeless) return this.handOver(lane);
    const isStiff =
      this.probe !== undefined && size * this.radiusAt(lane, this.probe) > STIFF_SHARE * this.scheme.stabilityLimit!;
    if (isStiff && lane.wasStiff) {
      this.stiff.set(lane.member, { size, sampled: lane.sampled, attempts: lane.attempts });
      result.t[lane.member] = t;
      this.copyOut(lane, LANE_CELLS.state, result.y, lane.member * settings.size);
      lane.member = -1;
      return;
    }
    lane.wasStiff = isStiff;
    this.lookAfter(lane, isStiff ? FIRST_LOOK / 2 : Math.min(2 * lane.interval, LONGEST_LOOK));
  }

  private radiusAt(lane: AdaptiveLane, probe: StiffnessProbe): number {
    const { point, members } = this;
    members.load(lane.member);
    point.t = this.get(lane, LANE_CELLS.t);
    this.copyOut(lane, LANE_CELLS.state, point.y);
    point.hasDerivative = false;
    // What it has learnt of another member would make this one depend on its neighbours.
    probe.forget();
    probe.measure(this.kernel, point);
    return probe.radius;
  }

  private lookAfter(lane: AdaptiveLane, attempts: number): void {
    lane.interval = Math.min(attempts, Math.ceil(this.members.settings.maxSteps - lane.attempts));
    this.set(lane, LANE_CELLS.attemptsLeft, lane.interval);
  }

  /** Counts the work since the last look. */
  private settle(lane: AdaptiveLane): void {
    const attempts = lane.interval - this.get(lane, LANE_CELLS.attemptsLeft);
    const steps = this.get(lane, LANE_CELLS.steps);
    this.count(steps, attempts);
    this.members.result.stats.rejected += attempts - steps;
    lane.attempts += attempts;
    this.set(lane, LANE_CELLS.steps, 0);
  }

  private aim(lane: AdaptiveLane, t: number): void {
    this.sample(lane, t);
    this.set(lane, LANE_CELLS.target, lane.sampled < lane.times.length ? lane.times[lane.sampled] : lane.end);
  }

  private get(lane: Lane, cell: number): number {
    return this.cells[cell * this.width + lane.index];
  }

  private set(lane: Lane, cell: number, value: number): void {
    this.cells[cell * this.width + lane.index] = value;
  }
}
