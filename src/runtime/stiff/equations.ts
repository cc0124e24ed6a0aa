// M·y′ = f as an implicit method sees it: with a Jacobian, from emitted code, from the user, or by differences.
import { PivotingSolver } from "../lu/shifted-solvers.js";
import { allFinite, type EmittedEquations, type KernelContext, Point } from "../ode/kernel.js";
import type { Matrices, Pattern, ShiftedSolver } from "../ode/linearisation.js";
import { OptionError } from "../ode/options.js";

export const SINGULAR = "the matrix of the linearised equations is singular";

function bandPattern(size: number, below: number, above: number): Pattern {
  const starts = new Int32Array(size + 1);
  const rows: number[] = [];
  for (let j = 0; j < size; j++) {
    for (let i = Math.max(0, j - above); i <= Math.min(size - 1, j + below); i++) rows.push(i);
    starts[j + 1] = rows.length;
  }
  return { starts, rows: Int32Array.from(rows) };
}

export class Equations implements Matrices {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  /** J on the pattern. Other values follow it. */
  readonly jacobian: Float64Array;
  readonly mass: Float64Array;
  readonly hasMass: boolean;
  readonly timeDerivative: Float64Array;
  /** Whether J costs about as much as f, so that there is no point in keeping an old one. */
  readonly isCheap: boolean;
  readonly isLinear: boolean;
  readonly context: KernelContext;
  /** The rows in which M is zero, and the variables of index 2, once the start has been examined. */
  algebraicRows: readonly number[] = [];
  indexTwo: readonly number[] = [];
  private linearisedAt: Point | undefined;
  private linearisedTime = NaN;
  private readonly emitted: EmittedEquations | undefined;
  private readonly nearby: Point;
  /** Columns this far apart share no row, so one difference gives them all. */
  private readonly stride: number;
  /** For the user's Jacobian. */
  private readonly square: Float64Array;

  constructor(context: KernelContext, emitted = context.createEquations?.()) {
    const { size, bandwidth: [below, above] = [size, size], mass } = context;
    const pattern = emitted
      ? { starts: Int32Array.from(emitted.starts), rows: Int32Array.from(emitted.rows) }
      : bandPattern(size, below, above);
    this.starts = pattern.starts;
    this.rows = pattern.rows;
    this.context = context;
    this.emitted = emitted;
    this.jacobian = new Float64Array(this.rows.length + 2 * size);
    this.timeDerivative = new Float64Array(size);
    this.hasMass = (emitted?.mass ?? mass) !== undefined;
    this.mass = new Float64Array(this.rows.length);
    this.isCheap = emitted !== undefined && size <= 20;
    this.isLinear = emitted?.isLinear ?? false;
    this.nearby = new Point(size);
    this.stride = Math.min(size, below + above + 1);
    this.square = new Float64Array(context.jacobian ? size * size : 0);
    for (let j = 0; j < size; j++) {
      for (let k = this.starts[j]; k < this.starts[j + 1]; k++) {
        this.mass[k] = mass ? mass[this.rows[k] * size + j] : this.rows[k] === j && !this.hasMass ? 1 : 0;
      }
    }
    const nonzeros = (values: ArrayLike<number>) => Array.from(values).filter((value) => value !== 0).length;
    if (mass && nonzeros(mass) > nonzeros(this.mass)) throw new OptionError("mass has entries outside the bandwidth");
  }

  /** Fills `at.dy`. */
  evaluate(at: Point): void {
    const { stats, constants, f } = this.context;
    stats.evaluations++;
    if (this.emitted) this.emitted.rightHandSide(constants, at, at.dy);
    else f!(at.t, at.y, at.dy);
  }

  /** Fills J and `at.dy`. */
  linearise(at: Point): void {
    const { emitted, jacobian, timeDerivative } = this;
    const { stats, constants, size } = this.context;
    stats.jacobians++;
    this.linearisedAt = at;
    this.linearisedTime = at.t;
    if (!emitted) {
      this.evaluate(at);
      return this.context.jacobian ? this.askUser(at) : this.difference(at);
    }
    stats.evaluations++;
    emitted.linearise(constants, at, jacobian);
    emitted.mass?.(constants, at, this.mass);
    for (let i = 0, first = this.rows.length; i < size; i++) {
      at.dy[i] = jacobian[first + i];
      timeDerivative[i] = jacobian[first + size + i];
    }
    // A derivative can be infinite where f is not, as that of a square root is at zero.
    if (allFinite(jacobian) || !allFinite(at.dy)) return;
    this.difference(at);
    for (let i = 0; i < size; i++) if (!Number.isFinite(timeDerivative[i])) timeDerivative[i] = 0;
  }

  /** Makes J and ∂f/∂t those at `from`. A difference in time stays between `from` and `to`. */
  lineariseForStep(from: Point, to: Point): void {
    if (this.linearisedAt !== from || this.linearisedTime !== from.t) this.linearise(from);
    if (this.emitted) return;
    const { nearby, timeDerivative } = this;
    const h = to.t - from.t;
    nearby.t = from.t + h * Math.min(1, Math.sqrt(Number.EPSILON * (1 + Math.abs(from.t / h))));
    nearby.y.set(from.y);
    this.evaluate(nearby);
    const nudge = nearby.t - from.t;
    for (let i = 0; i < timeDerivative.length; i++)
      timeDerivative[i] = nudge === 0 ? 0 : (nearby.dy[i] - from.dy[i]) / nudge;
  }

  /** Fills `product` with M·vector. */
  massTimes(vector: Float64Array, product: Float64Array): void {
    if (this.hasMass) this.times(this.mass, vector, product);
    else product.set(vector);
  }

  jacobianTimes(vector: Float64Array, product: Float64Array): void {
    if (this.emitted?.jacobianTimes) this.emitted.jacobianTimes(vector, product);
    else this.times(this.jacobian, vector, product);
  }

  createSolver(isComplex: boolean): ShiftedSolver {
    return this.emitted?.createSolver?.(this, isComplex) ?? new PivotingSolver(this, isComplex);
  }

  factor(solver: ShiftedSolver): boolean {
    this.context.stats.factorizations++;
    return solver.factor();
  }

  private times(values: Float64Array, vector: Float64Array, product: Float64Array): void {
    const { starts, rows } = this;
    product.fill(0);
    for (let j = 0; j < vector.length; j++) {
      for (let k = starts[j]; k < starts[j + 1]; k++) product[rows[k]] += values[k] * vector[j];
    }
  }

  private askUser(at: Point): void {
    const { starts, rows, jacobian, square } = this;
    const { size, jacobian: fill } = this.context;
    square.fill(0);
    fill!(at.t, at.y, square);
    for (let j = 0; j < size; j++)
      for (let k = starts[j]; k < starts[j + 1]; k++) jacobian[k] = square[rows[k] * size + j];
  }

  private difference(at: Point): void {
    const { starts, rows, jacobian, nearby, stride } = this;
    const { size, rtol, atol } = this.context;
    nearby.t = at.t;
    // An algebraic equation may add a tiny variable to a large one, and the nudge must survive that.
    let least = 0;
    for (let j = 0; j < size && this.hasMass; j++) least = Math.max(least, 1e4 * Number.EPSILON * Math.abs(at.y[j]));
    for (let first = 0; first < stride; first++) {
      nearby.y.set(at.y);
      for (let j = first; j < size; j += stride) {
        const scale = Math.max(Math.abs(at.y[j]), atol[j] / rtol[j]) || 1;
        nearby.y[j] += Math.max(least, Math.sqrt(Number.EPSILON) * scale);
      }
      this.evaluate(nearby);
      for (let j = first; j < size; j += stride) {
        const nudge = nearby.y[j] - at.y[j];
        for (let k = starts[j]; k < starts[j + 1]; k++) jacobian[k] = (nearby.dy[rows[k]] - at.dy[rows[k]]) / nudge;
      }
    }
  }
}
