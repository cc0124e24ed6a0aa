import type { Kernel, KernelContext, Point } from "../ode/kernel.js";
import type { Stats } from "../ode/types.js";
import type { RowFunction } from "./emitted.js";
import type { MethodOfLines } from "./lines.js";

/** An explicit method in which each sweep also forms the next stage. Its arrays hold nothing between steps. */
export interface FusedScheme {
  /** Padded. The last sweep leaves the new state in `result`, which is the same array if there are two or more. */
  readonly state: Float64Array;
  readonly result: Float64Array;
  readonly stages: readonly {
    readonly node: number;
    readonly input: Float64Array;
    /** One for each field. */
    readonly sweeps: readonly RowFunction[];
  }[];
  /** Stands for the first sweep, given its slope. */
  readonly begin: readonly RowFunction[];
  readonly endsOnLastStage: boolean;
  readonly estimate?: (from: Point, to: Point, error: Float64Array) => void;
}

export class FusedGridKernel implements Kernel {
  private readonly lines: MethodOfLines;
  private readonly scheme: FusedScheme;
  private readonly stats: Stats;

  constructor(context: KernelContext, lines: MethodOfLines, scheme: FusedScheme) {
    this.lines = lines;
    this.scheme = scheme;
    this.stats = context.stats;
  }

  derivative(at: Point): void {
    this.stats.evaluations++;
    this.lines.rates(at.t, at.y, at.dy);
  }

  step(from: Point, to: Point, error: Float64Array): void {
    const { grid } = this.lines;
    const { state, result, begin, endsOnLastStage, estimate } = this.scheme;
    grid.scatter(from.y, state);
    grid.row.h = to.t - from.t;
    grid.sweep(begin, from.dy);
    this.sweepStages(1, from.t, from.dy);
    grid.gather(result, to.y);
    if (endsOnLastStage) this.derivative(to);
    to.hasDerivative = endsOnLastStage;
    estimate?.(from, to, error);
  }

  march(from: Point, to: Point, count: number): void {
    const { grid } = this.lines;
    const { state, result } = this.scheme;
    grid.scatter(from.y, state);
    grid.row.h = (to.t - from.t) / count;
    for (let n = 0; n < count; n++) {
      this.sweepStages(0, from.t + n * grid.row.h, from.dy);
      if (result !== state) state.set(result);
    }
    grid.gather(state, to.y);
  }

  private sweepStages(first: number, t: number, unused: Float64Array): void {
    const { grid } = this.lines;
    const { stages } = this.scheme;
    for (let i = first; i < stages.length; i++) {
      const { node, input, sweeps } = stages[i];
      grid.row.t = t + node * grid.row.h;
      grid.closure.fill(input, input, grid.row.t);
      grid.sweep(sweeps, unused);
      this.stats.evaluations++;
    }
  }
}
