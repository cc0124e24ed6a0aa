// Screens sets of entries, in doubles: can moving just these make the conditions hold, and to which order?
import { leastNormSolver } from "../../../algebra/least-norm.js";
import { maximum, tabulate } from "../../../common/arrays.js";
import { cached } from "../../../common/lazy.js";
import { addMultiple, dotProduct, euclideanNorm, largestMagnitude } from "../../../runtime/linear/vectors.js";
import type { ConditionsJudge } from "../conditions-judge.js";
import { flatten, slotOf, toDoubles, type Entry, type Weights } from "../tableau.js";
import { flatWeightsFor, type FlatWeights } from "../theory.js";

export interface Fit {
  readonly entries: readonly Entry[];
  /** The change of each entry. */
  readonly moves: readonly number[];
  readonly order: number;
}

/** Below this a move is lost in the rounding of the entry itself, but then the conditions are linear in it. */
const LINEAR_MOVE = 1e-7;
/** A repair must remove all but this share of the residual. */
const LEFT_OVER = 1e-3;
const MOST_ITERATIONS = 25;

export class Fitter {
  /** The first order that fails, and the last that is tried. */
  readonly firstFailing: number;
  readonly cap: number;
  /** The number of trees up to each order. */
  private readonly counts: readonly number[];
  private readonly stages: number;
  private readonly values: Float64Array;
  /** These are divided by each condition's scale. */
  private readonly residuals: Float64Array;
  private readonly gradients: Float64Array[];
  private readonly tolerances: Float64Array;
  private readonly scales: Float64Array;
  private readonly weights: FlatWeights;
  private readonly targets: Float64Array;
  private readonly columns = new Map<number, Float64Array>();
  private readonly slopes = new Map<number, Float64Array>();
  private readonly rankingWeights: Float64Array;

  constructor(judge: ConditionsJudge, row: Weights, firstFailing: number, cap: number) {
    const { forest } = judge.theory;
    const trees = forest.upTo(cap);
    this.firstFailing = firstFailing;
    this.cap = cap;
    this.counts = tabulate(cap + 1, (order) => forest.count(order));
    this.stages = judge.method.b.length;
    this.values = flatten(toDoubles(judge.method));
    this.weights = flatWeightsFor(judge.theory, judge.method, row, trees);
    this.targets = Float64Array.from(trees, ({ density }) => 1 / Number(density));
    this.scales = Float64Array.from(trees, (tree) => judge.sensitivity.scale(row, tree));
    this.residuals = Float64Array.from(trees, (tree, k) => {
      const { sign, log } = judge.residual(row, tree);
      return (sign * 10 ** log) / this.scales[k];
    });
    const gradients = trees.map((tree) => judge.sensitivity.gradient(row, tree));
    this.gradients = gradients.map((gradient, k) => gradient.map((slope) => slope / this.scales[k]));
    const worst = maximum(this.residuals.map(Math.abs));
    this.tolerances = Float64Array.from(trees, (tree, k) => {
      const { tight, loose } = judge.tolerances(row, tree, gradients[k]);
      return (2 * 10 ** tight + Math.min(10 ** loose, LEFT_OVER * worst * this.scales[k])) / this.scales[k];
    });
    // What holds must go on holding; and the lowest failing order is the most nearly linear in a large move.
    const nearlyRight = worst < LINEAR_MOVE;
    this.rankingWeights = Float64Array.from(trees, ({ order }) =>
      nearlyRight ? 1 / worst : (order < firstFailing ? 100 : 0.2 ** (order - firstFailing)) / worst,
    );
  }

  /** The share of the residual that one or two entries leave in the linearised conditions up to an order. */
  linearMisfit(entries: readonly Entry[], order: number): number {
    const count = this.counts[Math.min(order, this.cap)];
    const [u, v] = entries.map((entry) => this.column(slotOf(entry, this.stages)));
    const r = this.column(-1);
    let [uu, uv, vv, ur, vr, rr] = [0, 0, 0, 0, 0, 0];
    for (let k = 0; k < count; k++) {
      const second = v ? v[k] : 0;
      uu += u[k] * u[k];
      uv += u[k] * second;
      vv += second * second;
      ur += u[k] * r[k];
      vr += second * r[k];
      rr += r[k] * r[k];
    }
    const determinant = uu * vv - uv * uv;
    const alone = Math.max((ur * ur) / uu || 0, (vr * vr) / vv || 0);
    const explained =
      determinant > 1e-14 * uu * vv ? (vv * ur * ur - 2 * uv * ur * vr + uu * vr * vr) / determinant : alone;
    return Math.sqrt(Math.max(0, 1 - explained / rr));
  }

  /** No entries with a larger `linearMisfit` can meet the tolerances. That is known only of conditions that very nearly hold. */
  mostMisfit(order: number): number {
    const [tolerances, residuals] = [this.tolerances, this.residuals].map((all) =>
      all.subarray(0, this.counts[Math.min(order, this.cap)]),
    );
    return largestMagnitude(this.residuals) < LINEAR_MOVE ** 1.5
      ? (2 * euclideanNorm(tolerances)) / euclideanNorm(residuals)
      : Infinity;
  }

  /** A weighted column of the Jacobian, or the residuals for −1. */
  private column(slot: number): Float64Array {
    return cached(this.columns, slot, () =>
      this.rankingWeights.map((weight, k) => weight * (slot < 0 ? this.residuals[k] : this.gradients[k][slot])),
    );
  }

  /** Raises the order one at a time, for as long as the entries can follow. */
  fit(entries: readonly Entry[], start: readonly number[] = entries.map(() => 0)): Fit | undefined {
    const slots = entries.map((entry) => slotOf(entry, this.stages));
    let best: Fit | undefined;
    for (let order = this.firstFailing; order <= this.cap; order++) {
      const count = this.counts[order];
      const moves = this.solve(slots, best?.moves ?? start, count) ?? (best && this.solve(slots, start, count));
      if (!moves) break;
      best = { entries, moves, order };
    }
    return best;
  }

  /** Gauss-Newton on the first `count` conditions. */
  private solve(slots: readonly number[], start: readonly number[], count: number): readonly number[] | undefined {
    let moves = start;
    for (let iteration = 0, previous = Infinity, setbacks = 0; iteration < MOST_ITERATIONS; iteration++) {
      const isLinear = moves.every((move) => Math.abs(move) < LINEAR_MOVE);
      const residuals = isLinear ? this.linearised(slots, moves, count) : this.evaluate(slots, moves, count);
      const noise = isLinear ? 0 : 1e-13;
      let misfit = 0;
      for (let k = 0; k < count; k++) misfit = Math.max(misfit, Math.abs(residuals[k]) / (this.tolerances[k] + noise));
      if (misfit <= 1) return moves;
      if (!(misfit < 0.7 * previous) && ++setbacks > 1) return undefined;
      previous = misfit;

      const columns = slots.map((slot, e) => {
        if (isLinear) return this.slopesBy(slot).subarray(0, count);
        const nudge = 1e-7 * (1 + Math.abs(this.values[slot] + moves[e]));
        return this.evaluate(slots, moves.with(e, moves[e] + nudge), count).map(
          (value, k) => (value - residuals[k]) / nudge,
        );
      });
      const normal = columns.map((u) => Float64Array.from(columns, (v) => dotProduct(u, v)));
      const solver = leastNormSolver(normal, 1e-13 * maximum(normal.map((row, e) => row[e])));
      const step = solver.solve(solver.rows.map((e) => -dotProduct(columns[e], residuals)));
      moves = moves.map((move, e) => move + step[e]);
    }
    return undefined;
  }

  private linearised(slots: readonly number[], moves: readonly number[], count: number): Float64Array {
    const residuals = this.residuals.slice(0, count);
    slots.forEach((slot, e) => addMultiple(residuals, moves[e], this.slopesBy(slot)));
    return residuals;
  }

  private slopesBy(slot: number): Float64Array {
    return cached(this.slopes, slot, () => this.residuals.map((_, k) => this.gradients[k][slot]));
  }

  private evaluate(slots: readonly number[], moves: readonly number[], count: number): Float64Array {
    const { values } = this;
    const saved = slots.map((slot) => values[slot]);
    slots.forEach((slot, e) => (values[slot] += moves[e]));
    const weights = this.weights(values, count);
    slots.forEach((slot, e) => (values[slot] = saved[e]));
    return weights.map((weight, k) => (weight - this.targets[k]) / this.scales[k]);
  }
}
