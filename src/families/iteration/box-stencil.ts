import { cached } from "../../common/lazy.js";
import type { Expression } from "../../expression/graph.js";
import { valueAt, type GridProblem } from "../../problems/grid/problem.js";
import { Discretisation } from "../../problems/discretisation/discretisation.js";
import { BoxSpectrum } from "./box-spectrum.js";
import { distanceOf, weightAt, type Taps } from "./weights.js";

export function withIntervals(problem: GridProblem, intervals: readonly number[]): GridProblem {
  return { ...problem, axes: problem.axes.map((axis, k) => ({ ...axis, intervals: intervals[k] })) };
}

/** One field with constant coefficients and a reach of 1, in a box with Dirichlet sides. Its matrix is A = −∂F/∂u. */
export class BoxStencil {
  readonly problem: GridProblem;
  readonly intervals: readonly number[];
  /** The centre first. With each offset comes its opposite. */
  readonly offsets: readonly (readonly number[])[];
  readonly spectrum: BoxSpectrum | undefined;
  private readonly slopes = new Map<string, Map<string, Expression>>();

  private constructor({ problem, taps, formulas }: Discretisation) {
    const offsets = taps.slopes(formulas[0]).flatMap(({ offset }) => [offset, offset.map((step) => 0 - step)]);
    this.problem = problem;
    this.intervals = problem.axes.map(({ intervals }) => intervals);
    this.offsets = [
      this.intervals.map(() => 0),
      ...new Map(offsets.filter(distanceOf).map((offset) => [offset.join(), offset])).values(),
    ];
    this.spectrum = BoxSpectrum.of(this.weightsOn(this.intervals), this.intervals);
  }

  /** Nothing, for a problem of another kind. */
  static of(discretisation: Discretisation): BoxStencil | undefined {
    const { problem, isUniform, ghosts, mass } = discretisation;
    const isBox =
      problem.fields.length === 1 &&
      !problem.margin &&
      problem.fields[0].sides.every((ends) => ends.length > 0 && ends.every(({ kind }) => kind === "value"));
    const box =
      isBox && isUniform && !mass && ghosts.every((layers) => layers === 0)
        ? new BoxStencil(discretisation)
        : undefined;
    return box && box.weightsOn(box.intervals)[0].weight > 0 ? box : undefined;
  }

  get isSymmetric(): boolean {
    const weights = this.weightsOn(this.intervals);
    return weights.every(
      ({ offset, weight }) =>
        weight ===
        weightAt(
          weights,
          offset.map((step) => -step),
        ),
    );
  }

  /** The weight at each offset when the equation is discretised on these intervals. */
  slopesOn(intervals: readonly number[]): (offset: readonly number[]) => Expression {
    const { graph } = this.problem;
    const slopes = cached(this.slopes, intervals.join(), () => {
      const { taps, formulas } = new Discretisation(withIntervals(this.problem, intervals));
      return new Map(taps.slopes(formulas[0]).map(({ offset, slope }) => [offset.join(), graph.neg(slope)]));
    });
    return (offset) => slopes.get(offset.join()) ?? graph.zero;
  }

  weightsOn(intervals: readonly number[]): Taps {
    const slopeAt = this.slopesOn(intervals);
    return this.offsets.map((offset) => ({ offset, weight: valueAt(this.problem, slopeAt(offset), []) }));
  }
}
