// A bank of vector lanes in WebAssembly. The emitted code steps all lanes until one of them needs care; this side then
// takes that member's results, and fills the lane with the next.

import type { Members } from "./members.js";

/** A method's loops for lanes. */
export interface EmittedLanes {
  /** A module in base 64 that exports `advance(cells)`, `march(cells, count)` and `memory`. */
  readonly binary: string;
  /** The address of the cells. */
  readonly address: number;
  /** These are for `advance`, and then for `march`. */
  readonly widths: readonly number[];
  readonly evaluations: readonly number[];
  readonly jacobians: readonly number[];
}

/** The cells of a lane. After them come the state, its slope, rtol and atol, and then the constants. */
export const LANE_CELLS = {
  /** With fixed steps: the time from which they are counted. */
  t: 0,
  size: 1,
  steps: 2,
  target: 3,
  /** Until the lane next needs care. */
  attemptsLeft: 4,
  /** How many more steps may find their linear algebra unsound. */
  doubtsLeft: 5,
  maxStep: 6,
  previousLogError: 7,
  previousSize: 8,
  greatestLogFactor: 9,
  state: 10,
} as const;

interface LaneExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  advance(cells: number): void;
  march(cells: number, count: number): void;
}

interface WasmHost {
  atob(text: string): string;
  WebAssembly: {
    Module: new (bytes: Uint8Array) => object;
    Instance: new (module: object, imports: object) => { exports: LaneExports };
  };
}

const laneInstances = /* @__PURE__ */ new WeakMap<EmittedLanes, LaneExports | undefined>();

/** Nothing, on a host that has no WebAssembly, or none with vectors, or that forbids it. */
export function instanceOf(lanes: EmittedLanes): LaneExports | undefined {
  if (laneInstances.has(lanes)) return laneInstances.get(lanes);
  try {
    const host = globalThis as unknown as WasmHost;
    const text = host.atob(lanes.binary);
    const bytes = new Uint8Array(text.length);
    for (let k = 0; k < bytes.length; k++) bytes[k] = text.charCodeAt(k);
    laneInstances.set(lanes, new host.WebAssembly.Instance(new host.WebAssembly.Module(bytes), { Math }).exports);
  } catch {
    laneInstances.set(lanes, undefined);
  }
  return laneInstances.get(lanes);
}

/** What is known of the member in a lane, besides its cells. */
export class Lane {
  readonly index: number;
  /** −1 while it is empty. */
  member = -1;
  end = NaN;
  times: Float64Array = new Float64Array(0);
  places: readonly number[] = [];
  sampled = 0;

  constructor(index: number) {
    this.index = index;
  }
}

export abstract class Bank<L extends Lane> {
  protected readonly members: Members;
  protected readonly emitted: EmittedLanes;
  protected readonly code: LaneExports;
  protected readonly width: number;
  /** Cell c of lane l is at c·width + l. */
  protected readonly cells: Float64Array;
  private readonly lanes: readonly L[];
  private readonly mode: number;

  /** `mode` is 0 for adaptive steps, and 1 for fixed ones. */
  constructor(members: Members, emitted: EmittedLanes, mode: number, createLane: (index: number) => L) {
    this.members = members;
    this.emitted = emitted;
    this.mode = mode;
    this.code = instanceOf(emitted)!;
    this.width = emitted.widths[mode];
    const count = LANE_CELLS.state + 4 * members.size + members.settings.constants.length;
    this.cells = new Float64Array(this.code.memory.buffer, emitted.address, count * this.width);
    this.lanes = Array.from({ length: this.width }, (_, index) => createLane(index));
  }

  /** Starts the member that was just loaded. Returns whether it can run here. */
  protected abstract start(lane: L): boolean;
  /** Looks after a lane, if that is due. It may end the member. */
  protected abstract attend(lane: L): void;
  protected abstract step(lanes: readonly L[]): void;

  /** Runs members until `next` gives −1. */
  run(next: () => number): void {
    const { lanes } = this;
    for (const lane of lanes) this.empty(lane);
    for (let isDrained = false; ; this.step(lanes)) {
      let isBusy = false;
      for (let k = 0; k < lanes.length; k++) {
        const lane = lanes[k];
        if (lane.member >= 0) this.attend(lane);
        while (lane.member < 0 && !isDrained) isDrained = !this.refill(lane, next());
        if (lane.member >= 0) isBusy = true;
        else this.empty(lane);
      }
      if (!isBusy) return;
    }
  }

  /** Takes the samples that are due at `t` from the lane's state. */
  protected sample(lane: L, t: number): void {
    const { members } = this;
    while (lane.sampled < lane.times.length && lane.times[lane.sampled] === t)
      this.copyOut(
        lane,
        LANE_CELLS.state,
        members.result.samples,
        members.sampleStart(lane.member, lane.places[lane.sampled++]),
      );
  }

  protected finish(lane: L): void {
    const { result, size } = this.members;
    result.t[lane.member] = lane.end;
    this.copyOut(lane, LANE_CELLS.state, result.y, lane.member * size);
    result.stats.inLanes++;
    lane.member = -1;
  }

  /** The ordinary path has more means than lanes have, and can say why a member fails. */
  protected handOver(lane: L): void {
    this.members.solveAlone(lane.member);
    lane.member = -1;
  }

  protected count(steps: number, attempts: number): void {
    const { stats } = this.members.result;
    stats.steps += steps;
    stats.evaluations += attempts * this.emitted.evaluations[this.mode];
    stats.jacobians += attempts * this.emitted.jacobians[this.mode];
    stats.factorizations += attempts * this.emitted.jacobians[this.mode];
  }

  protected copyIn(lane: L, cell: number, values: Float64Array): void {
    const { cells, width } = this;
    for (let i = 0; i < values.length; i++) cells[(cell + i) * width + lane.index] = values[i];
  }

  protected copyOut(lane: L, cell: number, values: Float64Array, start = 0): void {
    const { cells, width } = this;
    for (let i = 0; i < this.members.size; i++) values[start + i] = cells[(cell + i) * width + lane.index];
  }

  private refill(lane: L, member: number): boolean {
    if (member < 0) return false;
    const { members } = this;
    const isLoaded = members.load(member);
    lane.member = member;
    lane.end = members.span[1];
    lane.times = members.times;
    lane.places = members.places;
    lane.sampled = 0;
    this.copyIn(lane, LANE_CELLS.state, members.settings.y0);
    this.copyIn(lane, LANE_CELLS.state + 4 * members.size, members.settings.constants);
    if (!(isLoaded && members.span[0] !== lane.end && this.start(lane))) this.handOver(lane);
    return true;
  }

  /** No comparison holds for NaN, so such a lane never asks for care. */
  private empty(lane: L): void {
    const { cells, width } = this;
    for (let k = lane.index; k < cells.length; k += width) cells[k] = NaN;
  }
}
