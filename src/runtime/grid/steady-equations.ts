// F(u) = 0 on a grid. Its linear systems are A·δ = W·F with A = −W·∂F/∂u, where W holds a weight for each row.

import { factorSparse } from "../linear/direct.js";
import { MatrixSystem } from "../linear/system.js";
import { addMultiple, dotProduct } from "../linear/vectors.js";
import type { EmittedGrid } from "./emitted.js";
import { Grid } from "./grid.js";
import { GridOperator } from "./operator.js";
import { rowWeights } from "./row-weights.js";
import type { SteadyOptions, SteadySolution } from "./types.js";

export interface EmittedSteady extends EmittedGrid {
  /** For each field: 1 if F is the right side less the left, and −1 if it is the left less the right. */
  readonly signs: readonly number[];
}

export type SteadyOutcome = Pick<SteadySolution, "notes" | "residual" | "history" | "isSingular"> & {
  reason?: string | undefined;
};

export class SteadyEquations {
  readonly grid: Grid;
  readonly operator: GridOperator;
  /** A right side of the user's, and the problem's own that it replaces. Their difference could lose the first. */
  private readonly forcing: { readonly given: Float64Array; readonly own: Float64Array } | undefined;
  private weights: Float64Array | undefined;

  constructor(emitted: EmittedSteady, { parameters, rhs }: SteadyOptions<string>) {
    this.grid = new Grid(emitted, parameters);
    this.operator = new GridOperator(this.grid, emitted.formulas);
    this.forcing = rhs && this.forcingOf(rhs, emitted.signs);
  }

  /** W·F, once there is a system. */
  residual(u: Float64Array): Float64Array {
    const { weights, forcing } = this;
    const values = new Float64Array(u.length);
    this.operator.evaluate(0, u, values);
    for (let i = 0; forcing && i < values.length; i++) values[i] = values[i] - forcing.own[i] + forcing.given[i];
    for (let i = 0; weights && i < values.length; i++) values[i] *= weights[i];
    return values;
  }

  /** The first call chooses the weights. */
  system(u: Float64Array): MatrixSystem {
    const matrix = this.operator.jacobian(0, u);
    this.weights ??= rowWeights(this.grid, matrix);
    matrix.scaleRows(this.weights.map((weight) => -weight));
    const sums = new Float64Array(u.length);
    matrix.multiply(new Float64Array(u.length).fill(1), sums);
    const isSingular = sums.every((sum, i) => Math.abs(sum) <= 16 * Number.EPSILON * Math.abs(matrix.entry(i, i)));
    const { isLinear, region, fields } = this.grid.emitted;
    return new MatrixSystem(
      matrix,
      isSingular &&
        isLinear &&
        !region &&
        !fields.some(({ sides }) => sides.flat().some(({ kind }) => kind === "value")),
      () => this.grid.geometry(),
    );
  }

  /** Takes from b the constant source that keeps it out of the range. Returns that, and its share of all sources. */
  makeCompatible(system: MatrixSystem, b: Float64Array): { source: number; share: number } {
    const weights = this.weights!;
    // The left null vector.
    const left = new Float64Array(b.length).fill(system.isSymmetric ? 1 : 0);
    left[0] = 1;
    if (!system.isSymmetric) factorSparse(system.regularised().transposed())?.solve(left);
    const source = dotProduct(left, b) / dotProduct(left, weights);
    const share = Math.abs(dotProduct(left, b)) / (dotProduct(left.map(Math.abs), b.map(Math.abs)) || 1);
    addMultiple(b, -source, weights);
    return { source, share };
  }

  private forcingOf(rhs: ArrayLike<number>, signs: readonly number[]) {
    const { grid } = this;
    const { layout, emitted } = grid;
    const given = grid.fromNodes("rhs", rhs);
    if (emitted.mass) {
      const mass = emitted.mass;
      const nodes = rhs.length === grid.size ? grid.toNodes(given, 0) : rhs;
      const [values, results] = [0, 1].map(() => new Float64Array(mass[0].taps.length + 1));
      const within = (index: number, axis: number) => {
        const { intervals, isPeriodic } = layout.axes[axis];
        return isPeriodic ? (index + intervals) % intervals : intervals - Math.abs(intervals - Math.abs(index));
      };
      const weighted = grid.map((at, field, node) => {
        mass[field].taps.forEach(([, ...offset], tap) => {
          const [i, j, k] = offset.map((step, axis) => within(node[axis] + step, axis));
          values[tap] = nodes[layout.node(field, i, j, k)];
        });
        mass[field].local(grid.parameters, at, values, results);
        return results[0];
      });
      given.set(weighted);
    }

    for (const { field, q, count } of grid.stretches) for (let i = q; i < q + count; i++) given[i] *= signs[field];
    return { given, own: this.operator.sources() };
  }
}
