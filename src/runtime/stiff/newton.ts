// The stage equations of an implicit Runge-Kutta method, M·Z = h·A·F(y + Z), by simplified Newton iteration as Hairer
// and Wanner describe it (Solving ODEs II, IV.8). Emitted code supplies all that depends on the tableau.
import { Point, sameValues } from "../ode/kernel.js";
import type { Shift, ShiftedSolver } from "../ode/linearisation.js";
import { NOT_FINITE } from "../ode/step-control.js";
import { type Equations, SINGULAR } from "./equations.js";
import { JacobianProbe } from "./jacobian-probe.js";
import { StagePolynomial } from "./stage-polynomial.js";

/** The arrays on which emitted code works. */
export interface Stages {
  /** Each stage's time, value and F. */
  readonly points: readonly Point[];
  /** In an additive method, each stage's value of the part that is not stiff. */
  readonly rests: readonly Float64Array[];
  /** Each stage's value less the state, and M times that. */
  readonly z: readonly Float64Array[];
  readonly mz: readonly Float64Array[];
  /** The right side of each of a block's linear systems, and then its solution. */
  readonly systems: readonly Float64Array[];
  /** The correction for each of a block's stages. */
  readonly corrections: readonly Float64Array[];
}

/** Stages that depend on each other. */
export interface Block {
  readonly stages: readonly number[];
  /** For each linear system, the eigenvalue of A⁻¹ that it has, by its place in the method's list. */
  readonly shifts: readonly number[];
  /** Fills `systems`. */
  readonly residual: (stages: Stages, from: Point, to: Point) => void;
  /** Fills `corrections`. */
  readonly correction: (stages: Stages) => void;
}

export interface ImplicitMethod {
  readonly nodes: readonly number[];
  readonly shifts: readonly Shift[];
  readonly blocks: readonly Block[];
  /** The stages, with nodes inside the step, that lie on a polynomial as accurate as the error estimate. */
  readonly knots: readonly number[];
  readonly hasRest?: boolean;
}

const DIVERGES = "Newton's method does not converge on the stage equations";
/** An adaptive step that needs more iterations is better made shorter. */
const MOST_ITERATIONS = 8;
/** Failures in a row after which damping is tried. */
const FAILURES_BEFORE_DAMPING = 3;
const FAILURES_BEFORE_TRUST = 8;
const LEAST_DAMPING = 1e-4;
const FROZEN_SHARE = 0.1;
const SLIVER = 1e-6;

export class Newton implements Stages {
  readonly points: readonly Point[];
  readonly rests: readonly Float64Array[];
  readonly z: readonly Float64Array[];
  readonly mz: readonly Float64Array[];
  readonly systems: readonly Float64Array[];
  readonly corrections: readonly Float64Array[];
  readonly polynomial: StagePolynomial;
  private readonly equations: Equations;
  private readonly method: ImplicitMethod;
  private readonly solvers: readonly ShiftedSolver[];
  private readonly knotChanges: readonly Float64Array[];
  /** The step for which each solver holds factors of the present Jacobian. */
  private readonly factoredFor: Float64Array;
  private readonly jacobianPoint: Point;
  private readonly probe: JacobianProbe;
  private readonly weights: Float64Array;
  private readonly saved: readonly Float64Array[];
  /** The iteration stops when its remaining error, in tolerances, is below this. */
  private readonly goal: number;
  private readonly mostIterations: number;
  private wantsJacobian = true;
  private failures = 0;
  /** The size of the last correction, in tolerances. */
  private length = NaN;
  private filteredFrom = NaN;
  /** The last step of a useful length, and the time since spent in far shorter ones. */
  private properStep = NaN;
  private slivers = NaN;

  constructor(equations: Equations, method: ImplicitMethod) {
    const { size, rtol, hasFixedSteps } = equations.context;
    const widest = Math.max(...method.blocks.map(({ stages }) => stages.length));
    const vectors = (count: number, length = size) => Array.from({ length: count }, () => new Float64Array(length));
    this.equations = equations;
    this.method = method;
    this.points = method.nodes.map(() => new Point(size));
    this.rests = vectors(method.hasRest ? method.nodes.length : 0);
    this.z = vectors(method.nodes.length);
    this.mz = equations.hasMass ? vectors(method.nodes.length) : this.z;
    this.systems = vectors(widest, widest > 1 ? 2 * size : size);
    this.corrections = vectors(widest);
    this.saved = vectors(widest);
    this.polynomial = new StagePolynomial(
      size,
      method.knots.map((i) => method.nodes[i]),
    );
    this.knotChanges = method.knots.map((i) => this.z[i]);
    this.solvers = method.shifts.map(({ im }) => equations.createSolver(im !== 0));
    this.factoredFor = new Float64Array(method.shifts.length);
    this.jacobianPoint = new Point(size);
    this.probe = new JacobianProbe(equations, FROZEN_SHARE);
    this.weights = new Float64Array(size);

    const tightest = rtol.reduce((least, value) => Math.min(least, value));
    const rounding = Number.EPSILON / tightest;
    // A fixed step has no tolerance, and should give the method's own result.
    this.goal = hasFixedSteps ? rounding : Math.max(10 * rounding, Math.min(0.03, Math.sqrt(tightest)));
    this.mostIterations = hasFixedSteps ? Math.ceil(-Math.log2(Number.EPSILON)) : MOST_ITERATIONS + widest;
  }

  /** Sets the stages' times, and guesses their values. */
  begin(from: Point, to: Point): void {
    const { points, z, weights, equations } = this;
    const { rtol, atol } = equations.context;
    const { nodes } = this.method;
    const h = to.t - from.t;
    for (let i = 0; i < nodes.length; i++) {
      points[i].t = from.t + nodes[i] * h;
      if (nodes[i] === 1) points[i].t = to.t;
      this.polynomial.changeBetween(from, points[i], z[i]);
    }
    const end = z[nodes.length - 1];
    for (let i = 0; i < weights.length; i++)
      weights[i] = 1 / (atol[i] + rtol[i] * (Math.abs(from.y[i]) + Math.abs(end[i])) + 1e-100);
    this.scaleIndexTwo(from, to, weights);
    // An explicit first stage would hand on what the algebraic equations miss, undamped, from step to step.
    for (let k = 0; k < equations.algebraicRows.length; k++) from.dy[equations.algebraicRows[k]] = 0;
    if (this.wantsJacobian && !this.hasJacobianOf(from)) this.renewJacobian(from);
  }

  /** Solves for a block's stages, or sets `to.trouble`. */
  solve(block: Block, from: Point, to: Point): boolean {
    let trouble = this.iterate(block, from, to);
    if (trouble !== undefined && !this.hasJacobianOf(from)) {
      this.renewJacobian(from);
      trouble = this.iterate(this.unguessed(block), from, to);
    }
    const isLastResort = this.equations.context.hasFixedSteps || this.failures + 1 >= FAILURES_BEFORE_DAMPING;
    if (trouble !== undefined && isLastResort) trouble = this.iterateRenewing(this.unguessed(block), from, to, true);
    // Damping stalls at a kink in f, which a full correction leaps over.
    if (trouble !== undefined && isLastResort) trouble = this.iterateRenewing(this.unguessed(block), from, to, false);
    if (trouble === undefined) return true;
    this.failures++;
    this.polynomial.forget();
    to.trouble = trouble;
    return false;
  }

  /** Sets a stage's value from its z, and evaluates F there. */
  evaluate(stage: number, from: Point): void {
    this.place(stage, from);
    this.equations.evaluate(this.points[stage]);
  }

  /** To be called once `to.y` is known. */
  finish(from: Point, to: Point): void {
    const { indexTwo } = this.equations;
    const size = Math.abs(to.t - from.t);
    this.slivers += size;
    // Variables of index 2 have a rounding error in proportion to 1/h, so over a sliver they are better left alone.
    if (this.slivers < SLIVER * this.properStep)
      for (let k = 0; k < indexTwo.length; k++) to.y[indexTwo[k]] = from.y[indexTwo[k]];
    else {
      this.properStep = size;
      this.slivers = 0;
    }
    this.failures = 0;
    this.polynomial.record(from, to, this.knotChanges);
  }

  /** Fills `error` with the difference of two stages at the end of the step, which needs no filter. */
  compare(stage: number, other: number, error: Float64Array): void {
    const { z } = this;
    for (let i = 0; i < error.length; i++) error[i] = z[stage][i] - z[other][i];
  }

  /**
   * Turns Σ eᵢFᵢ in `error` into (M − hJ/λ)⁻¹·h·Σ eᵢFᵢ, which stays bounded for stiff components. A step that is
   * tried again is filtered twice, as the error that it started with would otherwise keep it from passing.
   */
  filter(shift: number, from: Point, to: Point, error: Float64Array): void {
    const solver = this.solvers[shift];
    const { re } = this.method.shifts[shift];
    if (!this.factorFor(shift, from, to)) {
      to.trouble = SINGULAR;
      return;
    }
    for (let i = 0; i < error.length; i++) error[i] *= re;
    solver.solve(error);
    if (this.filteredFrom === from.t) {
      const product = this.saved[0];
      this.equations.massTimes(error, product);
      for (let i = 0; i < error.length; i++) error[i] = solver.re * product[i];
      solver.solve(error);
    }
    this.filteredFrom = from.t;
    this.scaleIndexTwo(from, to, error);
  }

  /** Variables of index 2 are one order less accurate, and feed back into the others only through a factor h. */
  private scaleIndexTwo(from: Point, to: Point, values: Float64Array): void {
    const { indexTwo } = this.equations;
    for (let k = 0; k < indexTwo.length; k++) values[indexTwo[k]] *= Math.min(1, Math.abs(to.t - from.t));
  }

  private hasJacobianOf(point: Point): boolean {
    return this.jacobianPoint.t === point.t && sameValues(this.jacobianPoint.y, point.y);
  }

  private renewJacobian(at: Point): void {
    this.jacobianPoint.t = at.t;
    this.jacobianPoint.y.set(at.y);
    this.equations.linearise(this.jacobianPoint);
    this.factoredFor.fill(0);
    this.wantsJacobian = false;
  }

  private factorFor(shift: number, from: Point, to: Point): boolean {
    const h = to.t - from.t;
    if (Math.abs(this.factoredFor[shift] - h) <= 1e-6 * Math.abs(h)) return true;
    const solver = this.solvers[shift];
    solver.re = this.method.shifts[shift].re / h;
    solver.im = this.method.shifts[shift].im / h;
    const isRegular = this.equations.factor(solver);
    this.factoredFor[shift] = isRegular ? h : 0;
    return isRegular;
  }

  private unguessed(block: Block): Block {
    for (const stage of block.stages) this.z[stage].fill(0);
    return block;
  }

  private place(stage: number, from: Point): void {
    const z = this.z[stage];
    const { y } = this.points[stage];
    for (let i = 0; i < y.length; i++) y[i] = from.y[i] + z[i];
    if (this.equations.hasMass) this.equations.massTimes(z, this.mz[stage]);
  }

  /** Fills `corrections` and `length` for the present z. Returns false if a matrix is singular. */
  private correct(block: Block, from: Point, to: Point): boolean {
    const { stages, shifts } = block;
    const { weights } = this;
    for (let k = 0; k < stages.length; k++) this.evaluate(stages[k], from);
    block.residual(this, from, to);
    for (let k = 0; k < shifts.length; k++) {
      if (!this.factorFor(shifts[k], from, to)) return false;
      this.solvers[shifts[k]].solve(this.systems[k]);
    }
    block.correction(this);
    let squares = 0;
    for (let k = 0; k < stages.length; k++) {
      const correction = this.corrections[k];
      for (let i = 0; i < weights.length; i++) squares += correction[i] * weights[i] * (correction[i] * weights[i]);
    }
    this.length = Math.sqrt(squares / (stages.length * weights.length));
    return true;
  }

  private applyCorrections({ stages }: Block): void {
    for (let k = 0; k < stages.length; k++) {
      const z = this.z[stages[k]];
      const correction = this.corrections[k];
      for (let i = 0; i < z.length; i++) z[i] += correction[i];
    }
  }

  /** At a kink in f the probe may never be content, so it is overruled once shorter steps have not helped. */
  private isFrozen(block: Block): boolean {
    const { blocks } = this.method;
    if (block !== blocks[blocks.length - 1] || this.failures >= FAILURES_BEFORE_TRUST) return false;
    const last = block.stages.length - 1;
    return this.probe.findsFrozen(
      this.points[block.stages[last]],
      this.corrections[last],
      this.solvers[block.shifts[0]],
    );
  }

  /** Returns why it failed, if it did. */
  private iterate(block: Block, from: Point, to: Point): string | undefined {
    const { goal, mostIterations } = this;
    let previous = NaN;
    for (let iteration = 1; iteration <= mostIterations; iteration++) {
      if (!this.correct(block, from, to)) return SINGULAR;
      const { length } = this;
      if (!(length < Infinity)) return NOT_FINITE;
      this.applyCorrections(block);
      // One small correction proves nothing, as an old Jacobian may have shrunk it: only a rate does.
      const rate = length / previous;
      const isRounding = rate > 0.5 && length < Math.max(goal, 1e-3);
      const { isLinear } = this.equations;
      if (length === 0 || isLinear || isRounding || (rate < 1 && rate * length <= goal * (1 - rate))) {
        if (rate > (this.equations.isCheap ? 1e-3 : 0.05) && !isRounding) this.wantsJacobian = true;
        for (let k = 0; k < block.stages.length; k++) this.place(block.stages[k], from);
        return !isLinear && this.isFrozen(block) ? DIVERGES : undefined;
      }
      if (rate >= 1 || (iteration > 2 && length * Math.pow(rate, mostIterations - iteration + 1) > goal * (1 - rate)))
        break;
      previous = length;
    }
    return DIVERGES;
  }

  /** Renews the Jacobian at each iterate. Damping shortens each correction until the next one is smaller. */
  private iterateRenewing(block: Block, from: Point, to: Point, isDamped: boolean): string | undefined {
    const { stages } = block;
    const middle = stages[stages.length >> 1];
    for (let iteration = 0; iteration < 2 * this.mostIterations; iteration++) {
      this.place(middle, from);
      this.renewJacobian(this.points[middle]);
      this.wantsJacobian = true;
      if (!this.correct(block, from, to)) return SINGULAR;
      const { length } = this;
      if (length < 1) return this.iterate(block, from, to);
      stages.forEach((_, k) => this.saved[k].set(this.corrections[k]));
      this.applyCorrections(block);
      for (let damping = 0.5; isDamped && !(this.correct(block, from, to) && this.length < length); damping /= 2) {
        if (damping < LEAST_DAMPING) return DIVERGES;
        stages.forEach((stage, k) => this.saved[k].forEach((full, i) => (this.z[stage][i] -= damping * full)));
      }
    }
    return DIVERGES;
  }
}
