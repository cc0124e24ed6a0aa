// An equation in derivatives as a formula in the values at neighbouring nodes. Positions are counted in intervals from
// the node, and are halves where a flux is needed between two nodes.
import { Rational } from "../../algebra/rational.js";
import { cached } from "../../common/lazy.js";
import { partial } from "../../expression/differentiate.js";
import { constantOf, isZero, type Expression } from "../../expression/graph.js";
import { dependsOn, reachable, substituted } from "../../expression/traverse.js";
import type { FieldDerivative, Flux } from "../grid/calculus.js";
import { spacingOf, type GridProblem } from "../grid/problem.js";
import { centralWeights, interfaceWeights, upwindWeights, type LineWeights } from "./line-weights.js";
import { combination, type GridTaps } from "./taps.js";

type Position = readonly number[];

export class Differences {
  /** Of the central differences, and so even. */
  readonly order: number;
  private readonly problem: GridProblem;
  private readonly taps: GridTaps;
  private readonly centre: Position;
  private readonly known = new Map<string, Expression>();

  constructor(problem: GridProblem, taps: GridTaps) {
    this.problem = problem;
    this.taps = taps;
    this.order = 2 * Math.ceil((problem.accuracy ?? Math.max(2, problem.upwind)) / 2);
    this.centre = problem.axes.map(() => 0);
  }

  /** For the equation of `field`, or for some of its terms. */
  formula(field: number, equation: Expression): Expression {
    const { graph, calculus, upwind } = this.problem;
    if (upwind === 0) return this.at(equation, this.centre);
    return substituted(graph, equation, (symbol) => {
      const coefficient = () => this.at(partial(graph, equation, symbol), this.centre);
      const flux = calculus.fluxes.get(symbol);
      if (flux) return this.upwindFlux(field, flux, coefficient());
      const derivative = calculus.derivatives.get(symbol);
      if (derivative?.field !== field || calculus.orderOf(symbol) !== 1) return this.symbolAt(symbol, this.centre);
      const [behind, ahead] = [-1, 1].map((side) =>
        this.differenced(
          derivative.orders.indexOf(1),
          upwindWeights(upwind, side),
          calculus.derivative(field),
          this.centre,
        ),
      );
      return this.bySign(coefficient(), behind, ahead);
    });
  }

  at(expression: Expression, position: Position): Expression {
    return cached(this.known, `${expression.id} ${position.join()}`, () =>
      substituted(this.problem.graph, expression, (symbol) => this.symbolAt(symbol, position)),
    );
  }

  private symbolAt(symbol: Expression, position: Position): Expression | undefined {
    const { graph, calculus, axes } = this.problem;
    const axis = axes.findIndex((candidate) => candidate.symbol === symbol);
    if (axis >= 0)
      return graph.add(symbol, graph.constant(spacingOf(axes[axis]).mul(Rational.fromNumber(position[axis]))));
    const derivative = calculus.derivatives.get(symbol);
    if (derivative) return this.derivativeAt(derivative, position);
    const flux = calculus.fluxes.get(symbol);
    if (!flux) return undefined;
    // A flux that holds a derivative is taken between the nodes, or the stencil would skip every other one.
    const isStaggered = this.isDiffusive(flux) || !Number.isInteger(position[flux.axis]);
    return this.differenced(flux.axis, centralWeights(1, this.order, isStaggered), flux.inner, position);
  }

  private isDiffusive({ axis, inner }: Flux): boolean {
    const { derivatives, fluxes } = this.problem.calculus;
    return dependsOn(
      inner,
      (node) => fluxes.get(node)?.axis === axis || (derivatives.get(node)?.orders[axis] ?? 0) > 0,
    );
  }

  private derivativeAt({ field, orders }: FieldDerivative, position: Position): Expression {
    const { graph, axes } = this.problem;
    let terms = [{ offset: [] as number[], weight: Rational.ONE }];
    orders.forEach((times, axis) => {
      const line = centralWeights(times, this.order, !Number.isInteger(position[axis]));
      const scale = spacingOf(axes[axis]).pow(-times);
      terms = terms.flatMap(({ offset, weight }) =>
        line.map(([step, own]) => ({ offset: [...offset, position[axis] + step], weight: weight.mul(own).mul(scale) })),
      );
    });
    return combination(
      graph,
      terms.map(({ offset, weight }) => [weight, this.taps.at(field, offset)]),
    );
  }

  private weighted(
    axis: number,
    weights: LineWeights,
    inner: Expression,
    position: Position,
    scale = Rational.ONE,
  ): Expression {
    return combination(
      this.problem.graph,
      weights.map(([step, weight]) => [weight.mul(scale), this.at(inner, position.with(axis, position[axis] + step))]),
    );
  }

  private differenced(axis: number, weights: LineWeights, inner: Expression, position: Position): Expression {
    return this.weighted(axis, weights, inner, position, spacingOf(this.problem.axes[axis]).inverse());
  }

  private bySign(value: Expression, ifNegative: Expression, otherwise: Expression): Expression {
    const { graph } = this.problem;
    const constant = constantOf(value);
    if (constant) return constant.sign < 0 ? ifNegative : otherwise;
    return graph.select(graph.logic("less", value, graph.zero), ifNegative, otherwise);
  }

  /** What is left of a flux where the fields are flat. */
  private convective({ inner }: Flux): Expression {
    const { graph, calculus } = this.problem;
    const isSlope = (symbol: Expression) => calculus.fluxes.has(symbol) || calculus.orderOf(symbol) > 0;
    return substituted(graph, inner, (symbol) => (isSlope(symbol) ? graph.zero : undefined));
  }

  /** A bound on the speeds: the flux's own slope, or where fluxes are coupled, Gershgorin's bound on them all. */
  private speed(field: number, flux: Flux): Expression {
    const { graph, calculus, fields } = this.problem;
    const bound = (one: Flux) =>
      graph.sum(calculus.slopes(this.convective(one)).map(([, slope]) => graph.call("abs", slope)));
    const isCoupled = calculus.slopes(this.convective(flux)).some(([symbol]) => symbol !== calculus.derivative(field));
    if (!isCoupled) return bound(flux);
    const all = reachable(fields.map(({ equation }) => equation)).flatMap((node) => calculus.fluxes.get(node) ?? []);
    return all
      .filter(({ axis }) => axis === flux.axis)
      .map(bound)
      .reduce((a, b) => graph.call("max", a, b));
  }

  /** Rusanov's flux: the mean of the two leaning stencils on f, and half their difference on u, times the speed. */
  private upwindFlux(field: number, flux: Flux, coefficient: Expression): Expression {
    const { graph, calculus, upwind, axes } = this.problem;
    const { axis } = flux;
    const convective = this.convective(flux);
    const speed = this.speed(field, flux);
    const weights = centralWeights(1, this.order, this.isDiffusive(flux));
    const whole = this.differenced(axis, weights, flux.inner, this.centre);
    if (isZero(speed)) return whole;
    const [low, high] = [-0.5, 0.5].map((half) => {
      const position = this.centre.with(axis, half);
      const leaning = (inner: Expression) =>
        [-1, 1].map((side) =>
          this.weighted(axis, interfaceWeights(upwindWeights(upwind, side)), inner, position, Rational.HALF),
        );
      const [[fBehind, fAhead], [uBehind, uAhead]] = [convective, calculus.derivative(field)].map(leaning);
      const speeds = [-0.5, 0.5].map((step) => this.at(speed, position.with(axis, half + step)));
      const damping = graph.mul(graph.call("max", speeds[0], speeds[1]), graph.sub(uBehind, uAhead));
      return graph.add(graph.add(fBehind, fAhead), this.bySign(coefficient, damping, graph.neg(damping)));
    });
    const rest =
      convective === flux.inner
        ? graph.zero
        : graph.sub(whole, this.differenced(axis, weights, convective, this.centre));
    return graph.add(rest, graph.mul(graph.constant(spacingOf(axes[axis]).inverse()), graph.sub(high, low)));
  }
}
