import type { Point } from "../ode/kernel.js";
import type { ShiftedSolver } from "../ode/linearisation.js";
import { NOT_FINITE } from "../ode/step-control.js";
import { type Equations, SINGULAR } from "../stiff/equations.js";
import { JacobianProbe } from "../stiff/jacobian-probe.js";
import { type StepFormula, VariableOrderKernel } from "./variable-order.js";

const CORRECTOR_DIVERGES = "Newton's method does not converge on the corrector";
/** The iteration stops when its remaining error, in tolerances, is below this. */
const CORRECTOR_GOAL = 0.05;
/** With fixed steps, there is no shorter one to fall back on. */
const MOST_CORRECTIONS = { adaptive: 4, fixed: 50 };
/** A rate of convergence is relied on for some steps, but taken to worsen by this factor in each. */
const RATE_DECAY = 1.5;
const LEAST_RATE = 1e-4;
/** Factors serve while the shift stays within this share of theirs. */
const SHIFT_SLACK = 0.2;
/** One correction often ends the iteration, so it must take back at least this share of an error. */
const LEAST_SHARE = 0.6;

/** Solves M·(P′ + shift·miss) = f(P + miss), where P is the polynomial through the past values. */
export abstract class Bdf extends VariableOrderKernel {
  protected readonly equations: Equations;
  private readonly solver: ShiftedSolver;
  private readonly probe: JacobianProbe | undefined;
  private readonly slope: Float64Array;
  private readonly correction: Float64Array;
  private readonly product: Float64Array;
  private rate = NaN;
  /** In attempts, or −1 if a new Jacobian is due. */
  private jacobianAge = -1;

  constructor(equations: Equations, formulas: readonly StepFormula[]) {
    super(equations.context, formulas, 1);
    const { size } = equations.context;
    this.equations = equations;
    this.solver = equations.createSolver(false);
    this.solver.im = 0;
    this.probe = equations.isCheap ? undefined : new JacobianProbe(equations, LEAST_SHARE);
    this.leastLogGrowth = equations.isCheap ? 0 : 0.15;
    this.slope = new Float64Array(size);
    this.correction = new Float64Array(size);
    this.product = equations.hasMass ? new Float64Array(size) : this.slope;
  }

  derivative(at: Point): void {
    this.equations.evaluate(at);
  }

  protected patience(): number {
    return this.order + 1;
  }

  /** With a mass matrix, f is not the slope. Taking that as zero only makes the first step short. */
  protected begin(from: Point): void {
    const { table, stride, steps } = this;
    for (let i = 0; i < from.y.length; i++) {
      table[i * stride] = from.y[i];
      table[i * stride + 1] = this.equations.hasMass ? 0 : steps[0] * from.dy[i];
    }
    this.rate = 1;
    this.jacobianAge = -1;
  }

  protected newest(to: Point): Float64Array {
    // Nothing reads it but a test that it is finite, for which that of the last iterate serves.
    to.hasDerivative = true;
    return to.y;
  }

  protected attempt(_from: Point, to: Point): void {
    if (this.equations.isCheap) this.jacobianAge = -1;
    else if (this.jacobianAge >= 0) this.jacobianAge++;
    for (;;) {
      this.formulas[this.order - 1].predict(this.table, this.scales, this.weights, to.y, this.slope);
      to.trouble = this.correct(to);
      if (to.trouble === undefined) return;
      const wasFresh = this.jacobianAge === 0;
      this.rate = 1;
      this.jacobianAge = -1;
      if (wasFresh) return;
    }
  }

  /** Returns why it failed, if it did. */
  private correct(to: Point): string | undefined {
    const { equations, solver, slope, product, correction, miss, inverseTolerances } = this;
    const { hasFixedSteps } = this.context;
    const { y, dy } = to;
    const shift = this.weights[this.order];
    let previous = NaN;
    for (let left = hasFixedSteps ? MOST_CORRECTIONS.fixed : MOST_CORRECTIONS.adaptive; left > 0; left--) {
      const renews = this.jacobianAge < 0 || (hasFixedSteps && previous > 1);
      if (renews) {
        this.jacobianAge = 0;
        equations.linearise(to);
      } else equations.evaluate(to);
      if (renews || !(Math.abs(shift - solver.re) <= SHIFT_SLACK * Math.abs(shift))) {
        solver.re = shift;
        if (!equations.factor(solver)) return SINGULAR;
      }
      if (equations.hasMass) equations.massTimes(slope, product);
      for (let i = 0; i < y.length; i++) correction[i] = dy[i] - product[i];
      solver.solve(correction);
      // Old factors err on stiff components or on the others, and this shares the error between them.
      const scale = solver.re === shift ? 1 : (2 * solver.re) / (solver.re + shift);
      const isFirst = Number.isNaN(previous);
      let squares = 0;
      for (let i = 0; i < y.length; i++) {
        const change = (correction[i] *= scale);
        y[i] += change;
        miss[i] = isFirst ? change : miss[i] + change;
        slope[i] += shift * change;
        squares += change * inverseTolerances[i] * (change * inverseTolerances[i]);
      }
      const length = Math.sqrt(squares / y.length);
      if (!(length < Infinity)) return NOT_FINITE;

      this.rate = previous > 0 ? Math.max(LEAST_RATE, length / previous) : Math.min(1, RATE_DECAY * this.rate);
      const rate = Math.min(1, this.rate + Math.abs(1 - scale));
      if (rate * length <= CORRECTOR_GOAL && (rate < 0.9 || length < 1e-3)) {
        const isProbed = this.jacobianAge > 0;
        return isProbed && this.probe?.findsFrozen(to, correction, solver) ? CORRECTOR_DIVERGES : undefined;
      }
      if (this.rate > 2 && !hasFixedSteps) break;
      previous = length;
    }
    return CORRECTOR_DIVERGES;
  }

  interpolate(_from: Point, to: Point, at: Point): void {
    const { table, stride, steps, lastOrder } = this;
    at.y.set(to.y);
    for (let j = 1, basis = 1, span = 0; j <= lastOrder; span += steps[j++]) {
      basis *= (at.t - to.t + span) / (span + steps[j]);
      for (let i = 0; i < at.y.length; i++) at.y[i] += basis * table[i * stride + j];
    }
  }
}
