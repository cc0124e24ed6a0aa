import type { Rational } from "../../algebra/rational.js";
import { maximum, range } from "../../common/arrays.js";
import { at, InputError, Refusal } from "../../common/errors.js";
import { isZero, type Expression } from "../../expression/graph.js";
import { dependsOn, isAffineIn, reachable, substituted } from "../../expression/traverse.js";
import type { GridProblem } from "../grid/problem.js";
import { Differences } from "./differences.js";
import { Galerkin } from "./galerkin.js";
import { ghostWeights } from "./line-weights.js";
import { polarLimits } from "./polar.js";
import { combination, GridTaps } from "./taps.js";

/** Past this, the matrices with one-sided closures have eigenvalues off the axis on which an undamped wave needs them. */
const HIGHEST_WAVE_ORDER = 5;

/** A grid problem as one formula for each field, and the weights that carry those formulas up to the boundary. */
export class Discretisation {
  readonly problem: GridProblem;
  readonly taps: GridTaps;
  readonly formulas: readonly Expression[];
  /** Absent for the identity. */
  readonly mass: readonly Expression[] | undefined;
  /** What the error should fall as. */
  readonly order: number;
  readonly description: string;
  /** Whether the formulas are linear, with coefficients that do not change in time. */
  readonly isLinear: boolean;
  /** Whether those are also the same at every node. */
  readonly isUniform: boolean;
  /** The layers of nodes that each axis needs beyond its sides. */
  readonly ghosts: readonly number[];
  private readonly differences: Differences;
  private readonly galerkin: Galerkin | undefined;

  constructor(problem: GridProblem) {
    const { graph, calculus, fields, axes, time, upwind, draft } = problem;
    this.problem = problem;
    this.taps = new GridTaps(graph);
    this.differences = new Differences(problem, this.taps);
    const galerkin =
      problem.elements === undefined ? undefined : at(draft.place, "", () => new Galerkin(problem, this.differences));
    this.galerkin = galerkin;
    this.formulas = at(draft.place, "", () => fields.map(({ equation }, field) => this.formulaFor(field, equation)));
    this.mass =
      galerkin && !problem.lumped ? fields.map((_, field) => galerkin.mass(calculus.derivative(field))) : undefined;

    const slopes = [...this.formulas, ...(this.mass ?? [])].flatMap((formula) => this.taps.slopes(formula));
    const vary = (isVariable: (node: Expression) => boolean) =>
      reachable(slopes.map(({ slope }) => slope)).some(isVariable);
    this.isLinear =
      this.formulas.every((formula) => isAffineIn(formula, this.taps.has)) && !vary((node) => node === time);
    this.isUniform = this.isLinear && !vary(calculus.isCoordinate);
    this.ghosts = axes.map(({ isPeriodic }, axis) => {
      // A formula stands on a side only where that is not a Dirichlet side.
      const isInset = !isPeriodic && fields.every(({ sides }) => sides[axis].every(({ kind }) => kind === "value"));
      const reach = maximum(
        slopes.map(({ offset }) => Math.abs(offset[axis])),
        0,
      );
      return Math.max(0, reach - Number(isInset));
    });

    const isUpwinded =
      upwind > 0 &&
      new Discretisation({ ...problem, upwind: 0 }).formulas.some((formula, k) => formula !== this.formulas[k]);
    this.order = galerkin
      ? galerkin.element.degree + 1
      : Math.min(this.differences.order, isUpwinded ? upwind : Infinity);
    this.description = galerkin
      ? `${galerkin.element.name} elements with ${problem.lumped ? "lumped" : "consistent"} mass`
      : `central differences of order ${this.differences.order}${isUpwinded ? `, and upwind ones of order ${upwind}` : ""}`;
    axes.forEach(({ name, intervals, isPeriodic }, axis) => {
      const equations = fields.map(({ equation }) => equation);
      const carriesWaves = fields.some(
        ({ rateOf }, field) => rateOf !== undefined || calculus.highestOrder(equations, field, axis) === 1,
      );
      if (carriesWaves && !problem.isSteady && !isPeriodic && !galerkin && this.order > HIGHEST_WAVE_ORDER)
        throw new Refusal(
          `above order ${HIGHEST_WAVE_ORDER} the closures at the sides make waves grow: lower the accuracy, or make ${name} periodic`,
        );
      const depths = fields.flatMap(({ sides }, field) =>
        sides[axis].flatMap((_, end) => this.closure(field, axis, end)),
      );
      const least = maximum(
        depths.map(({ length }) => length - 2),
        this.ghosts[axis],
      );
      if (intervals < least)
        throw new InputError(`this accuracy needs at least ${least} intervals along ${name}`, draft.place);
    });
  }

  /**
   * The degree of the polynomials that give values beyond the boundary. One order may be lost there without harm. At
   * order 2 that gives the classical closures, and for advection it is what keeps them stable.
   */
  closureDegree(highestDerivative: number): number {
    const { order } = this.differences;
    return highestDerivative < 2 ? Math.min(order, Math.max(2, this.order)) - 1 : order === 2 ? 2 : order + 1;
  }

  /** For each layer of ghost nodes, as `ghostWeights` gives them. */
  closure(field: number, axis: number, end: number): Rational[][] {
    const { calculus, fields } = this.problem;
    const { kind } = fields[field].sides[axis][end];
    const equations = fields.map(({ equation }) => equation);
    const highest = calculus.highestOrder(equations, field, axis);
    const degree = this.galerkin ? Math.min(2, Math.max(highest, 1)) : this.closureDegree(highest);
    return range(1, this.ghosts[axis] + 1).map((layer) =>
      ghostWeights(kind === "slope" ? Math.max(2, degree) : degree, layer, kind === "slope"),
    );
  }

  /** For each axis, the formulas of the terms that differentiate along it. Terms without a derivative go with the first. */
  directions(): Expression[][] {
    const { graph, calculus, fields, axes } = this.problem;
    const axesOf = (node: Expression) =>
      range(0, axes.length).filter(
        (axis) => calculus.isUnknown(node) && fields.some((_, field) => calculus.highestOrder([node], field, axis) > 0),
      );
    const isSeparable = fields.every(({ equation }) =>
      calculus.slopes(equation).every(([symbol, slope]) => {
        const [own, other] = axesOf(symbol);
        return (
          other === undefined &&
          (own === undefined || !dependsOn(slope, (node) => axesOf(node).some((axis) => axis !== own)))
        );
      }),
    );
    if (
      !isSeparable ||
      this.mass ||
      (this.galerkin?.element.shape === "Q" && axes.length > 1) ||
      fields.some(({ rateOf }) => rateOf !== undefined)
    )
      throw new Refusal(
        "alternating directions need an equation of first order in time, in which no term couples two axes",
      );
    return axes.map((_, axis) =>
      fields.map(({ equation }, field) => {
        const keeping = (kept: number) =>
          substituted(graph, equation, (symbol) =>
            axesOf(symbol).some((own) => own !== kept) ? graph.zero : undefined,
          );
        const own = calculus.slopes(equation).filter(([symbol]) => axesOf(symbol)[0] === axis);
        const isLinear = isAffineIn(equation, (node) => axesOf(node)[0] === axis);
        const terms = isLinear
          ? graph.sum(own.map(([symbol, slope]) => graph.mul(slope, symbol)))
          : graph.sub(keeping(axis), keeping(-1));
        return this.formulaFor(field, axis === 0 ? keeping(0) : terms);
      }),
    );
  }

  /** The terms with second or higher derivatives, and the others. Nothing, unless the equations are such a sum. */
  stiffParts(): { stiff: Expression[]; rest: Expression[]; isLinear: boolean } | undefined {
    const { graph, calculus, fields, time } = this.problem;
    const isStiff = (node: Expression) =>
      calculus.isUnknown(node) && reachable([calculus.expanded(node)]).some((own) => calculus.orderOf(own) > 1);
    const equations = fields.map(({ equation }) => equation);
    const stiff = equations.map((equation) =>
      graph.sum(
        calculus.slopes(equation).flatMap(([symbol, slope]) => (isStiff(symbol) ? graph.mul(slope, symbol) : [])),
      ),
    );
    if (
      this.mass ||
      stiff.every(isZero) ||
      fields.some(({ rateOf }) => rateOf !== undefined) ||
      !equations.every((equation) => isAffineIn(equation, isStiff))
    )
      return undefined;
    const formulas = stiff.map((terms, field) => this.formulaFor(field, terms));
    const slopes = formulas.flatMap((formula) => this.taps.slopes(formula));
    return {
      stiff: formulas,
      rest: equations.map((equation, field) =>
        this.formulaFor(
          field,
          substituted(graph, equation, (symbol) => (isStiff(symbol) ? graph.zero : undefined)),
        ),
      ),
      isLinear: slopes.every(({ slope }) => !dependsOn(slope, (node) => node === time || this.taps.has(node))),
    };
  }

  /** A formula with the same weights at every node is written as one product for each weight. */
  private formulaFor(field: number, equation: Expression): Expression {
    const { graph, calculus } = this.problem;
    const formula =
      this.galerkin?.formula(equation) ??
      polarLimits(this.problem, field, equation).reduce(
        (elsewhere, { isOnAxis, limit }) => graph.select(isOnAxis, this.differences.formula(field, limit), elsewhere),
        this.differences.formula(field, equation),
      );
    const slopes = this.taps.slopes(formula);
    if (!isAffineIn(formula, this.taps.has) || slopes.some(({ slope }) => dependsOn(slope, calculus.isCoordinate)))
      return formula;
    const source = substituted(graph, formula, (symbol) => (this.taps.has(symbol) ? graph.zero : undefined));
    return graph.add(
      combination(
        graph,
        slopes.map(({ slope, symbol }) => [slope, symbol]),
      ),
      source,
    );
  }
}
