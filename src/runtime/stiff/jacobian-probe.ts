import { Point } from "../ode/kernel.js";
import type { ShiftedSolver } from "../ode/linearisation.js";
import type { Equations } from "./equations.js";

/** Far above rounding, as the answer need only be right to a digit. */
const PROBE_NUDGE = 1e-5;

/**
 * A Jacobian from where the problem was stiffer shrinks both the corrections and the error estimate, so that a component
 * seems solved while it is only frozen. No rate of convergence shows that if other components or stages converge. So
 * this puts a known error into a stage, and sees whether one correction would take it back.
 */
export class JacobianProbe {
  private readonly equations: Equations;
  private readonly leastShare: number;
  private readonly nearby: Point;
  private readonly nudge: Float64Array;
  private readonly moved: Float64Array;
  private readonly system: Float64Array;

  /** A component counts as frozen if a correction takes back less than `leastShare` of its error. */
  constructor(equations: Equations, leastShare: number) {
    this.leastShare = leastShare;
    const { size } = equations.context;
    this.equations = equations;
    this.nearby = new Point(size);
    this.nudge = new Float64Array(size);
    this.moved = new Float64Array(size);
    this.system = new Float64Array(2 * size);
  }

  /** `stage.dy` is F as it was before `correction` was added to `stage.y`. `solver` holds its factors. */
  findsFrozen(stage: Point, correction: Float64Array, solver: ShiftedSolver): boolean {
    // Beside a kink in f, the Jacobian holds on one side only.
    return this.isFrozenToward(1, stage, correction, solver) && this.isFrozenToward(-1, stage, correction, solver);
  }

  private isFrozenToward(side: number, stage: Point, correction: Float64Array, solver: ShiftedSolver): boolean {
    const { equations, nearby, nudge, moved, system } = this;
    const { rtol, atol, size } = equations.context;
    const parts = solver.im === 0 ? 1 : 2;
    nearby.t = stage.t;
    for (let i = 0; i < size; i++) {
      const before = stage.y[i] - correction[i];
      nearby.y[i] = before + (before < 0 ? -side : side) * PROBE_NUDGE * (Math.abs(before) + atol[i] / rtol[i]);
      nudge[i] = nearby.y[i] - before;
    }
    equations.evaluate(nearby);
    equations.massTimes(nudge, moved);
    for (let i = 0; i < size; i++) {
      system[parts * i] = solver.re * moved[i] - (nearby.dy[i] - stage.dy[i]);
      if (parts === 2) system[2 * i + 1] = solver.im * moved[i];
    }
    solver.solve(system);
    for (let i = 0; i < size; i++) {
      const takenBack = Math.abs(system[parts * i]) + (parts === 2 ? Math.abs(system[2 * i + 1]) : 0);
      if (takenBack < this.leastShare * Math.abs(nudge[i])) return true;
    }
    return false;
  }
}
