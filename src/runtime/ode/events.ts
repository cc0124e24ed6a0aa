// Finds every sign change of the event functions within a step. Signs at the ends are not enough, as a long step
// can hold many. So a piece of the step is halved until its Chebyshev series leaves no room for an unseen root.
import type { DenseOutput } from "./dense-output.js";
import { Point } from "./kernel.js";
import type { EventRule, EventSample } from "./types.js";

export type EventValues = (at: Point, values: Float64Array) => void;

const DEGREE = 8;
const MAX_HALVINGS = 40;
const MAX_PIECES = 1_000_000;

/** cos(π·j·k/DEGREE) at j·(DEGREE + 1) + k. Row 1 holds the sample points, from 1 down to −1. */
const COSINES = /* @__PURE__ */ cosineTable(DEGREE);

function cosineTable(degree: number): Float64Array {
  const count = degree + 1;
  return new Float64Array(count * count).map((_, index) =>
    Math.cos((Math.PI * Math.floor(index / count) * (index % count)) / degree),
  );
}

export class EventFinder {
  readonly found: EventSample[] = [];
  private readonly rules: readonly EventRule[];
  private readonly evaluate: EventValues;
  /** No piece is longer, so that a narrow feature in a long, quiet step is still sampled. */
  longestPiece = Infinity;
  private dense: DenseOutput | undefined;
  /** The terminal event that the run carries on from. Rounding must not let it fire again on the spot. */
  private resumedFrom: EventSample | undefined;
  private readonly probe: Point;
  private readonly times = new Float64Array(DEGREE + 1);
  /** The value of each event at each of `times`. */
  private readonly values: Float64Array[];
  private readonly scratch: Float64Array;
  /** The far ends of the pieces that are still to be searched, nearest last. */
  private readonly ends = new Float64Array(MAX_HALVINGS + 1);

  constructor(rules: readonly EventRule[], evaluate: EventValues, size: number) {
    this.rules = rules;
    this.evaluate = evaluate;

    this.probe = new Point(size);
    this.values = Array.from(this.times, () => new Float64Array(rules.length));
    this.scratch = new Float64Array(rules.length);
  }

  /** Empties `found` for the next run. */
  restart(): void {
    if (this.found.length === 0) return;
    this.resumedFrom = this.found[this.found.length - 1];
    this.found.length = 0;
  }

  /**
   * Records the step's events, up to a terminal one, which is then the last of `found`. Functions of t alone need
   * no `dense`.
   */
  search(from: Point, to: Point, dense?: DenseOutput): "passed" | "terminal" | "unresolved" {
    this.dense = dense;
    const { times, values, ends, probe, rules } = this;
    times[0] = from.t;
    ends[0] = to.t;
    this.evaluate(from, values[0]);
    for (let depth = 0, pieces = 0; depth >= 0; pieces++) {
      if (pieces > MAX_PIECES) return "unresolved";
      while (Math.abs(ends[depth] - times[0]) > this.longestPiece && depth < MAX_HALVINGS) {
        ends[depth + 1] = times[0] + (ends[depth] - times[0]) / 2;
        depth++;
      }
      const width = ends[depth] - times[0];
      for (let k = 1; k <= DEGREE; k++) {
        probe.t = times[k] = k === DEGREE ? ends[depth] : times[0] + (width * (1 - COSINES[DEGREE + 1 + k])) / 2;
        dense?.evaluate(probe);
        this.evaluate(probe, values[k]);
      }
      let settled = true;
      for (let index = 0; index < rules.length; index++) settled &&= this.isSettled(index);
      const finest = Math.max(Math.abs(to.t - from.t) * 2 ** -MAX_HALVINGS, 64 * Number.EPSILON * Math.abs(times[0]));
      if (!settled && depth < MAX_HALVINGS && Math.abs(width) > finest) {
        ends[++depth] = times[0] + width / 2;
        continue;
      }
      if (this.recordCrossings()) return "terminal";
      times[0] = ends[depth--];
      values[0].set(values[DEGREE]);
    }
    return "passed";
  }

  /** Whether the samples show all of this event's roots: it keeps clear of zero, or it is monotonic. */
  private isSettled(index: number): boolean {
    const { values } = this;
    let mean = 0;
    let trend = 0;
    let swing = 0;
    let bend = 0;
    let tail = 0;
    for (let j = 0; j <= DEGREE; j++) {
      let sum = (values[0][index] + values[DEGREE][index] * COSINES[j * (DEGREE + 1) + DEGREE]) / 2;
      for (let k = 1; k < DEGREE; k++) sum += values[k][index] * COSINES[j * (DEGREE + 1) + k];
      const size = Math.abs(sum) * (j === 0 || j === DEGREE ? 1 / DEGREE : 2 / DEGREE);
      if (j === 0) mean = size;
      else swing += size;
      if (j === 1) trend = size;
      else bend += j * j * size;
      if (j > DEGREE - 3) tail += size;
    }
    if (mean + swing === 0) return true;
    // Where the function is defined in only a part of the piece, a root may lie in that part.
    if (!(swing < Infinity)) return !Number.isFinite(values[0][index]) && !Number.isFinite(values[DEGREE][index]);
    // The last terms stand for all that the samples miss, with a wide margin.
    return mean > swing + 20 * tail || trend > bend + 200 * tail;
  }

  /** Returns whether one of them is terminal. */
  private recordCrossings(): boolean {
    const { values, rules, found } = this;
    for (let k = 1; k <= DEGREE; k++) {
      const first = found.length;
      for (let index = 0; index < rules.length; index++) {
        const before = values[k - 1][index];
        const after = values[k][index];
        const { direction } = rules[index];
        const rises = before < 0 && after >= 0 && direction !== "falling";
        const falls = before > 0 && after <= 0 && direction !== "rising";
        if (rises || falls) this.record(this.locate(index, k));
      }
      if (found.length > first && this.orderFrom(first)) return true;
    }
    return false;
  }

  private record(event: EventSample): void {
    const last = this.resumedFrom;
    const isEcho =
      last?.index === event.index && Math.abs(event.t - last.t) <= 1000 * Number.EPSILON * Math.abs(last.t);
    if (!isEcho) this.found.push(event);
  }

  /** Sorts the newest events, and drops those after a terminal one. Returns whether there is one. */
  private orderFrom(first: number): boolean {
    const start = this.times[0];
    const newest = this.found.splice(first).sort((a, b) => Math.abs(a.t - start) - Math.abs(b.t - start));
    const stop = newest.find(({ index }) => this.rules[index].terminal);
    this.found.push(...newest.filter(({ t }) => !stop || Math.abs(t - start) <= Math.abs(stop.t - start)));
    return stop !== undefined;
  }

  /**
   * The root between samples k − 1 and k, by the Illinois method with bisection as a guard. The result lies on the
   * far side, so that a run which carries on from it does not meet it again.
   */
  private locate(index: number, k: number): EventSample {
    const { probe, scratch } = this;
    let [near, far] = [this.times[k - 1], this.times[k]];
    let [nearValue, farValue] = [this.values[k - 1][index], this.values[k][index]];
    const startsNegative = nearValue < 0;

    let movedNear: boolean | undefined;
    for (
      let round = 1;
      farValue !== 0 && Math.abs(far - near) > Number.EPSILON * Math.abs(far) && round < 300;
      round++
    ) {
      const fraction = nearValue / (nearValue - farValue);
      probe.t = near + (far - near) * fraction;
      if (round % 4 === 0 || !((probe.t - near) * (far - probe.t) > 0)) probe.t = near + (far - near) / 2;
      this.dense?.evaluate(probe);
      this.evaluate(probe, scratch);
      const value = scratch[index];
      const isNear = startsNegative ? value < 0 : value > 0;
      const damping = isNear === movedNear ? 0.5 : 1;
      if (isNear) [near, nearValue, farValue] = [probe.t, value, farValue * damping];
      else [far, farValue, nearValue] = [probe.t, value, nearValue * damping];
      movedNear = isNear;
    }
    probe.t = far;
    this.dense?.evaluate(probe);
    return { t: far, y: probe.y.slice(), index };
  }
}
