// Least squares under constraints, by Levenberg and Marquardt's method in two phases. In the first, all constraints are
// penalties, which finds the set of methods from afar. In the second, each step is taken along that set and brought
// back onto it, as near coinciding nodes a penalty would be met by cheating. Bounds have an augmented Lagrangian.
import { leastNormSolver, orthogonalComplement, type LeastNormSolver } from "../algebra/least-norm.js";
import type { Expression } from "../expression/graph.js";
import { addMultiple, dotProduct, newVectors } from "../runtime/linear/vectors.js";
import { choleskyFactor, choleskySolve } from "../linalg/cholesky.js";
import { Tape } from "./tape.js";

export interface Program {
  readonly objective: readonly Expression[];
  readonly equalities: readonly Expression[];
  readonly bounds: readonly Expression[];
}

export interface Outcome {
  /** The norm of the objective. */
  readonly value: number;
  /** The worst of the constraints. */
  readonly violation: number;
}

export const FEASIBLE = 1e-11;
/** A step counts as back on the equalities below this, and a row as dependent on the others below the next. */
const RESTORED = 3e-12;
const DEPENDENT = 1e-8;
const ROUNDS = 16;
/** Heavier bounds would bar the way to the set of methods. */
const FIRST_BOUND_WEIGHT = 0.003;

export class Optimiser {
  private readonly tape: Tape;
  /** The equalities alone, which are evaluated most often. */
  private readonly equalities: Tape;
  private readonly firstEquality: number;
  private readonly firstBound: number;
  /** The multipliers, as shifts of the bounds. */
  private readonly shifts: Float64Array;
  private readonly jacobian: readonly Float64Array[];
  private readonly normal: Float64Array;
  private readonly factor: Float64Array;
  private objectiveWeight = 0;
  private boundWeight = 1;

  constructor(variables: readonly Expression[], { objective, equalities, bounds }: Program) {
    const outputs = [...objective, ...equalities, ...bounds];
    this.tape = new Tape(variables, outputs);
    this.equalities = new Tape(variables, equalities);
    this.firstEquality = objective.length;
    this.firstBound = objective.length + equalities.length;
    this.shifts = new Float64Array(outputs.length);
    this.jacobian = newVectors(outputs.length, variables.length);
    [this.normal, this.factor] = newVectors(2, variables.length ** 2);
  }

  measure(x: Float64Array): Outcome {
    const results = this.tape.evaluate(x);
    let violation = 0;
    for (let k = this.firstEquality; k < results.length; k++)
      violation = Math.max(violation, k < this.firstBound ? Math.abs(results[k]) : results[k]);
    return {
      value: Math.hypot(...results.subarray(0, this.firstEquality)),
      violation: Number.isNaN(violation) ? Infinity : violation,
    };
  }

  /** Moves x onto the equalities, and returns whether it got there. */
  project(x: Float64Array, steps = 200): boolean {
    this.weigh(0, 0);
    this.descend(x, steps, 1e-3, false);
    const restored = x.slice();
    if (!this.restore(restored, this.tangent(x))) return false;
    x.set(restored);
    return true;
  }

  /** From any x. `pull` is the objective's weight while the equalities are only penalties. */
  minimise(x: Float64Array, pull: number): Outcome {
    for (const share of [1, 0.1, 0]) {
      this.weigh(pull * share, FIRST_BOUND_WEIGHT);
      this.descend(x, 100, 1e-3, false);
    }
    if (!this.project(x)) return this.measure(x);
    const { shifts } = this;
    this.weigh(1, 0.3 * this.measure(x).value + 1e-6);
    let last: Outcome = { value: Infinity, violation: Infinity };
    for (let round = 0; round < ROUNDS; round++) {
      this.descend(x, 100, 1e-7, true);
      const now = this.measure(x);
      if (now.violation < 1e-9 && Math.abs(now.value - last.value) < 1e-7 * now.value) break;
      if (round > 3 && now.violation > Math.max(1e-3, 0.8 * last.violation)) return now;
      shifts.set(this.residuals(x, new Float64Array(shifts.length)));
      if (now.violation > 1e-9 && now.violation > 0.1 * last.violation) {
        this.boundWeight *= 4;
        for (let k = 0; k < shifts.length; k++) shifts[k] /= 4;
      }
      last = now;
    }
    this.weigh(0, 1);
    this.descend(x, 30, 1e-3, true);
    return this.measure(x);
  }

  private weigh(objective: number, bounds: number): void {
    this.objectiveWeight = objective;
    this.boundWeight = bounds;
    this.shifts.fill(0);
  }

  private weightOf(row: number): number {
    return row < this.firstEquality ? this.objectiveWeight : row < this.firstBound ? 1 : this.boundWeight;
  }

  private residuals(x: Float64Array, residuals: Float64Array): Float64Array {
    const { firstBound, shifts } = this;
    const results = this.tape.evaluate(x);
    for (let k = 0; k < results.length; k++)
      residuals[k] =
        k < firstBound ? this.weightOf(k) * results[k] : Math.max(0, this.boundWeight * results[k] + shifts[k]);
    return residuals;
  }

  private tangent(x: Float64Array): LeastNormSolver {
    const rows = this.jacobian.slice(this.firstEquality, this.firstBound);
    this.equalities.evaluate(x);
    return leastNormSolver(
      rows.map((row, k) => this.equalities.gradient(k, row)),
      DEPENDENT,
    );
  }

  /** Newton's method with the Jacobian of a point nearby. */
  private restore(x: Float64Array, tangent: LeastNormSolver): boolean {
    for (let iteration = 0, last = Infinity; iteration < 30; iteration++) {
      const results = this.equalities.evaluate(x);
      let worst = 0;
      for (let k = 0; k < results.length; k++) worst = Math.max(worst, Math.abs(results[k]));
      if (worst < RESTORED) return true;
      if (!(worst < (iteration < 3 ? 2 : 0.8) * last)) return false;
      last = worst;
      addMultiple(x, -1, tangent.solve(tangent.rows.map((k) => results[k])));
    }
    return false;
  }

  /** Fills the Jacobian and JᵀJ at the point last evaluated, within a tangent space if there is one. Returns the rows that count. */
  private linearise(residuals: Float64Array, directions: readonly Float64Array[] | undefined): number[] {
    const { normal, jacobian, firstEquality, firstBound } = this;
    const n = directions?.length ?? jacobian[0].length;
    const rows: number[] = [];
    normal.fill(0, 0, n * n);
    for (let k = 0; k < residuals.length; k++) {
      if (k >= firstBound ? residuals[k] === 0 : k < firstEquality ? this.objectiveWeight === 0 : directions) continue;
      const row = this.tape.gradient(k, jacobian[k], this.weightOf(k));
      if (directions) row.set(directions.map((direction) => dotProduct(direction, row)));
      rows.push(k);
      for (let i = 0; i < n; i++) {
        const entry = row[i];
        for (let j = 0, first = i * n; j <= i && entry !== 0; j++) normal[first + j] += entry * row[j];
      }
    }
    return rows;
  }

  /** Until the sum of squares stops falling by `leastGain` of itself. */
  private descend(x: Float64Array, steps: number, leastGain: number, staysFeasible: boolean): void {
    const { jacobian } = this;
    const [residuals, trial, bent] = newVectors(3, this.shifts.length);
    const next = new Float64Array(x.length);
    let cost = dotProduct(this.residuals(x, residuals), residuals);
    let damping = Math.min(1, Math.max(cost, 1e-12));
    for (let done = 0, idle = 0; done < steps && cost > 1e-27 && idle < 3; done++) {
      const tangent = staysFeasible ? this.tangent(x) : undefined;
      const directions = tangent && orthogonalComplement(tangent.basis, x.length);
      const rows = this.linearise(residuals, directions);
      const n = directions?.length ?? x.length;
      const [normal, factor] = [this.normal, this.factor].map((matrix) => matrix.subarray(0, n * n));
      const [step, correction] = newVectors(2, n);
      const move = (right: Float64Array, change: Float64Array) => {
        change.fill(0);
        for (const k of rows) addMultiple(change, -right[k], jacobian[k]);
        choleskySolve(factor, change);
        if (directions) directions.forEach((direction, j) => addMultiple(next, change[j], direction));
        else addMultiple(next, 1, change);
        return !tangent || this.restore(next, tangent) ? dotProduct(this.residuals(next, trial), trial) : Infinity;
      };
      let reached = Infinity;
      for (; !(reached < cost); damping *= 4) {
        if (damping > 1e8 * (cost + 1e-8) || n === 0) return;
        if (!choleskyFactor(normal, damping, factor)) continue;
        next.set(x);
        reached = move(residuals, step);
        if (reached === Infinity || (tangent && reached < cost)) continue;
        // The valleys are narrow and curved, so a second solve takes back what the first step's curvature added.
        for (const k of rows)
          bent[k] =
            k >= this.firstBound && trial[k] === 0 ? 0 : trial[k] - residuals[k] - dotProduct(step, jacobian[k]);
        reached = move(bent, correction);
      }
      idle = reached > cost * (1 - leastGain) ? idle + 1 : 0;
      cost = reached;
      x.set(next);
      residuals.set(trial);
      damping = Math.max(damping / 12, 1e-15);
    }
  }
}
