// Fixed steps in lanes. The last step has its own size, and so has a step aside to an output time, which is then undone.

import { stepsAcross } from "../ode/fixed-run.js";
import { Bank, type EmittedLanes, Lane, LANE_CELLS } from "./bank.js";
import type { Members } from "./members.js";

/** Steps in one call. V8 swaps in its optimised code only between calls. */
const MOST_MARCHED = 512;

class FixedLane extends Lane {
  start = NaN;
  h = NaN;
  total = 0;
  done = 0;
  /** The steps until it needs care, and what they are for. */
  left = 0;
  purpose: "march" | "sample" | "end" = "march";
  readonly state: Float64Array;

  constructor(index: number, size: number) {
    super(index);
    this.state = new Float64Array(size);
  }
}

export class FixedBank extends Bank<FixedLane> {
  constructor(members: Members, emitted: EmittedLanes) {
    super(members, emitted, 1, (index) => new FixedLane(index, members.size));
  }

  protected start(lane: FixedLane): boolean {
    const { span, settings } = this.members;
    lane.start = span[0];
    lane.h = lane.end > lane.start ? settings.step : -settings.step;
    lane.total = stepsAcross(lane.start, lane.end, lane.h);
    lane.done = 0;
    if (lane.total === 0 || lane.total > settings.maxSteps) return false;
    this.plan(lane);
    return true;
  }

  protected step(lanes: readonly FixedLane[]): void {
    let count = MOST_MARCHED;
    for (const { member, left } of lanes) if (member >= 0 && left < count) count = left;
    this.code.march(this.emitted.address, count);
    for (const lane of lanes) lane.left -= count;
  }

  protected attend(lane: FixedLane): void {
    // What is not finite stays so, and can wait until the lane needs care.
    if (lane.left > 0) return;
    for (let i = 0; i < lane.state.length; i++)
      if (!Number.isFinite(this.cells[(LANE_CELLS.state + i) * this.width + lane.index])) return this.handOver(lane);
    if (lane.purpose === "end") {
      this.sample(lane, lane.end);
      this.count(lane.total, lane.total);
      return this.finish(lane);
    }
    if (lane.purpose === "sample") {
      this.sample(lane, lane.times[lane.sampled]);
      this.copyIn(lane, LANE_CELLS.state, lane.state);
    }
    this.plan(lane);
  }

  private plan(lane: FixedLane): void {
    const { start, h, done, total } = lane;
    const now = start + done * h;
    this.sample(lane, now);
    const wanted = lane.sampled < lane.times.length ? lane.times[lane.sampled] : lane.end;
    const isLast = done + 1 === total;
    const isAside = wanted !== lane.end && (isLast || (wanted - (start + (done + 1) * h)) / h < 0);
    lane.purpose = isAside ? "sample" : isLast ? "end" : "march";
    if (isAside) this.copyOut(lane, LANE_CELLS.state, lane.state);
    const isMarch = lane.purpose === "march";
    lane.left = isMarch ? Math.max(1, Math.min(total - 1, Math.floor((wanted - start) / h)) - done) : 1;
    if (isMarch) lane.done += lane.left;
    const { cells, width } = this;
    cells[LANE_CELLS.t * width + lane.index] = isMarch ? start : now;
    cells[LANE_CELLS.size * width + lane.index] = isMarch ? h : wanted - now;
    cells[LANE_CELLS.steps * width + lane.index] = isMarch ? done : 0;
  }
}
