import type { Equations } from "../stiff/equations.js";
import { Extrapolation } from "../ode/extrapolation.js";
import { Point } from "../ode/kernel.js";
import { KernelWithPast, type Recurrence } from "./multistep.js";
import { Newton, type Block } from "../stiff/newton.js";

/** An implicit multistep method, whose equation Newton's method solves as if it were one stage. */
export abstract class StiffMultistep extends KernelWithPast {
  protected readonly equations: Equations;
  private readonly newton: Newton;
  private readonly euler: Block;
  private readonly formula: Block;
  /** M·(known − y). */
  private readonly offset: Float64Array;
  private readonly extrapolation: Extrapolation;
  private readonly inner: readonly Point[];

  constructor(equations: Equations, recurrence: Recurrence) {
    super(equations.context, recurrence);
    const { size } = equations.context;
    const shifts = [1, 1 / recurrence.leading].map((re) => ({ re, im: 0 }));
    const offset = new Float64Array(size);
    const blocks = shifts.map(({ re }, shift): Block => ({
      stages: [0],
      shifts: [shift],
      residual({ points, mz, systems }, from, to) {
        const rate = re / (to.t - from.t);
        for (let i = 0; i < size; i++) systems[0][i] = points[0].dy[i] - rate * (mz[0][i] - offset[i]);
      },
      correction: ({ systems, corrections }) => corrections[0].set(systems[0]),
    }));
    this.equations = equations;
    this.newton = new Newton(equations, { nodes: [1], shifts, blocks, knots: [] });
    [this.euler, this.formula] = blocks;
    this.offset = offset;
    this.extrapolation = new Extrapolation(size, recurrence.order + 1, 1);
    this.inner = [new Point(size), new Point(size)];
  }

  derivative(at: Point): void {
    this.equations.evaluate(at);
  }

  /** The implicit Euler method, extrapolated, which damps stiff components as it does. */
  protected starterStep(from: Point, to: Point): void {
    const { extrapolation, inner } = this;
    this.offset.fill(0);
    for (let units = 1; units <= extrapolation.columns; units++) {
      let now = from;
      for (let done = 1; done <= units; done++) {
        const next = done === units ? to : inner[done & 1];
        if (next !== to) next.t = from.t + (done * (to.t - from.t)) / units;
        if (!this.solve(this.euler, now, next)) {
          to.trouble = next.trouble;
          return;
        }
        now = next;
      }
      extrapolation.improve(units, to.y);
    }
  }

  protected recur(from: Point, to: Point): void {
    const { known } = this;
    this.recurrence.known(this.pastValues, this.pastSlopes, from, to, known);
    for (let i = 0; i < known.length; i++) known[i] -= from.y[i];
    this.equations.massTimes(known, this.offset);
    this.solve(this.formula, from, to);
  }

  private solve(block: Block, from: Point, to: Point): boolean {
    const { newton } = this;
    newton.begin(from, to);
    if (!newton.solve(block, from, to)) return false;
    to.y.set(newton.points[0].y);
    newton.finish(from, to);
    return true;
  }
}
