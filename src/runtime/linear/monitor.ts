// Decides when an iteration is over, and names what went wrong. Success is claimed only of the true residual.
import { Breakdown, type LinearSolver, type LinearSystem, type Supervisor } from "./system.js";
import { euclideanNorm, largestMagnitude, scaleVector } from "./vectors.js";

export interface Stopping {
  readonly rtol: number;
  /** If given, exactly this many. */
  readonly iterations?: number | undefined;
  readonly maxIterations: number;
  /** Set if there are more equations than unknowns, so that a residual may remain. */
  readonly allowsLeastSquares?: boolean;
}

/** Some Krylov methods recover from a residual that has grown a millionfold. */
const DIVERGED_GROWTH = 1e12;
/** A tolerance below this is never met, and one above it is met as well as rounding allows. */
const FINEST_LINEAR_RTOL = 1e-14;
/** A restarted method that has stalled still gains in the last digits. */
const LEAST_PROGRESS = 1e-9;
const MOST_RESTARTS = 5;
const FIRST_FORECAST = 16_384;

export class Monitor implements Supervisor {
  /** Relative residuals, as the method itself reckons them. */
  readonly history: number[] = [];
  reason: string | undefined;
  note: string | undefined;
  /** Relative, and true. */
  residual = NaN;
  minimises: "error" | "residual" | undefined;
  private readonly system: LinearSystem;
  private readonly stopping: Stopping;
  private readonly x: Float64Array;
  private scale: number;
  private limit: number;
  private isStationaryPoint = false;
  private best = Infinity;
  private bestAt = 0;
  private hasRestarted = false;
  private isLastTrue = false;

  /** Solves, and holds the outcome. Residuals are relative to what `scaleOf` gives, for x and b times a factor. */
  constructor(
    system: LinearSystem,
    create: () => LinearSolver,
    x: Float64Array,
    b: Float64Array,
    stopping: Stopping,
    scaleOf: (factor: number) => number = () => euclideanNorm(b),
  ) {
    this.system = system;
    this.stopping = stopping;
    this.x = x;
    this.scale = scaleOf(1);
    // The squares of very small or very large data leave the range of doubles.
    const largest = this.scale > 1e-120 && this.scale < 1e120 ? 1 : Math.max(largestMagnitude(x), largestMagnitude(b));
    const factor = largest > 0 && largest < Infinity ? 2 ** -Math.max(-1000, Math.round(Math.log2(largest))) : 1;
    const rescale = (by: number) => [x, b].forEach((vector) => by !== 1 && scaleVector(vector, by));
    rescale(factor);
    if (factor !== 1) this.scale = scaleOf(factor);
    this.limit = stopping.maxIterations;
    try {
      this.run(create(), b);
    } catch (error) {
      if (!(error instanceof Breakdown)) throw error;
      this.fail(error.message);
    }
    rescale(1 / factor);
  }

  private run(solver: LinearSolver, b: Float64Array): void {
    const { system, stopping, x } = this;
    for (let restarts = 0; ; restarts++) {
      solver(x, b, this);
      this.residual = this.isLastTrue ? this.history[this.iterations] : system.residual(x, b) / this.scale;
      if (this.residual <= stopping.rtol) this.reason = undefined;
      if (
        this.residual <= stopping.rtol ||
        this.isStationaryPoint ||
        (stopping.iterations !== undefined && !this.reason)
      )
        return;
      const isRounding = this.history[0] > this.residual && this.residual <= this.roundingLevel();
      if (this.reason && !isRounding) return;
      if (restarts === MOST_RESTARTS || (isRounding && (restarts > 0 || this.best > stopping.rtol)))
        return this.settle(isRounding);
      // A recurrence for the residual drifts from the true one, so the method starts again from where it is.
      this.reason = undefined;
      this.hasRestarted = true;
      this.best = Infinity;
    }
  }

  get iterations(): number {
    return Math.max(0, this.history.length - 1);
  }

  goesOn(norm: number, isTrue = false): boolean {
    this.isLastTrue = isTrue;
    const { history, stopping } = this;
    this.scale ||= norm || 1;
    const relative = norm / this.scale;
    if (this.hasRestarted) history.pop();
    this.hasRestarted = false;
    history.push(relative);
    const { iterations } = this;
    const isBetter = relative < this.best;
    if (relative < (1 - LEAST_PROGRESS) * this.best) this.bestAt = iterations;
    if (isBetter) this.best = relative;

    if (!(relative < Infinity)) this.fail("the iteration diverges: its residual is no longer finite");
    else if (stopping.iterations !== undefined) return iterations < stopping.iterations && relative > 0;
    else if (relative <= stopping.rtol || (!isBetter && relative <= this.roundingLevel())) return false;
    else if (relative > DIVERGED_GROWTH * history[0]) this.failByGrowth();
    else if (iterations >= this.limit) this.failToConverge(`in ${iterations} iterations`);
    else if (
      iterations - this.bestAt >
      100 + 2 * this.bestAt + 20 * (this.minimises === "error" ? this.system.size : Math.sqrt(this.system.size))
    )
      this.failToConverge(
        this.bestAt > 0 ? `as it stagnates after ${this.bestAt} iterations` : "as it stagnates from the start",
      );
    else if (isTrue && iterations >= FIRST_FORECAST && (iterations & (iterations - 1)) === 0) this.forecast();
    return this.reason === undefined;
  }

  fail(reason: string): void {
    this.reason = reason;
  }

  isLeastSquares(gradient: number): boolean {
    const { rtol, iterations, allowsLeastSquares } = this.stopping;
    if (gradient > (iterations === undefined && allowsLeastSquares ? rtol : 1e-15)) return false;
    this.isStationaryPoint = true;
    if (!allowsLeastSquares) this.fail("the matrix is singular, and the equations have no solution");
    return true;
  }

  attempt(patience: number, solve: () => void): boolean {
    const { history, stopping } = this;
    const before = history.length;
    const { limit } = this;
    this.limit = Math.min(limit, before + patience);
    try {
      solve();
      if (this.reason === undefined || this.iterations >= stopping.maxIterations) return true;
      [history.length, this.reason, this.best, this.bestAt] = [before, undefined, Infinity, before];
      return false;
    } finally {
      this.limit = limit;
    }
  }

  /** A stationary method keeps its rate, so one that is far too slow need not be waited for. */
  private forecast(): void {
    const { history, iterations, stopping } = this;
    const needed =
      ((iterations / 2) * Math.log(stopping.rtol / history[iterations])) /
      Math.log(history[iterations] / history[iterations / 2]);
    if (needed > 3 * this.limit)
      this.fail(`it converges too slowly: it would need about ${needed.toExponential(0)} iterations`);
  }

  private roundingLevel(): number {
    return (2 * Number.EPSILON * this.system.norm * euclideanNorm(this.x)) / this.scale;
  }

  private settle(isRounding: boolean): void {
    const level = `the relative residual stagnates at ${this.residual.toExponential(1)}`;
    const rounding = `${level}, which is as low as rounding lets it go`;
    const isGood = isRounding && this.stopping.rtol >= FINEST_LINEAR_RTOL && this.residual < 1e-5;
    this.note = isGood ? rounding : undefined;
    this.reason = isGood ? undefined : isRounding ? rounding : level;
  }

  private failByGrowth(): void {
    const { history, iterations } = this;
    if (this.minimises) {
      const causes = {
        residual: "it breaks down, as the matrix is singular or nearly so",
        error: "it does not converge, as the matrix is ill-conditioned; use a preconditioner",
      };
      return this.fail(causes[this.minimises]);
    }
    const span = Math.ceil(iterations / 2);
    const growth = (history[iterations] / history[iterations - span]) ** (1 / span);
    this.fail(`the iteration diverges: its residual grows by a factor of ${growth.toPrecision(4)} in each step`);
  }

  private failToConverge(how: string): void {
    const { history, iterations } = this;
    if (history[iterations] > 10 * history[0] && history[iterations] > 2 * history[iterations >> 1])
      this.failByGrowth();
    else this.fail(`it does not converge ${how}: the least relative residual was ${this.best.toExponential(1)}`);
  }
}
