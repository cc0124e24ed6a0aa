// An equation by finite elements on the uniform mesh. Each row is divided by its lumped mass, so that it reads as a
// difference formula. Terms without a derivative are interpolated at the nodes, and weighted by the mass matrix.
import { rationals, sum } from "../../algebra/field.js";
import { Rational } from "../../algebra/rational.js";
import { range } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import type { Expression } from "../../expression/graph.js";
import { dependsOn, substituted } from "../../expression/traverse.js";
import { spacingOf, type GridProblem } from "../grid/problem.js";
import { assembled, deriveElement, MASS, type FiniteElement, type Form } from "../../theory/finite-element.js";
import type { Differences } from "./differences.js";
import { combination } from "./taps.js";

export class Galerkin {
  readonly element: FiniteElement;
  private readonly problem: GridProblem;
  private readonly differences: Differences;

  constructor(problem: GridProblem, differences: Differences) {
    const { axes, fields, elements, lumped, margin, upwind } = problem;
    this.element = deriveElement({ element: elements!, dimension: axes.length, lumped });
    this.problem = problem;
    this.differences = differences;
    const { degree, name } = this.element;
    if (margin || upwind > 0) throw new InputError("elements take neither a region nor upwinding");
    if (axes[0].intervals % degree !== 0)
      throw new InputError(
        `each ${name} element spans ${degree} intervals, so their number must be a multiple of that`,
      );
    if (degree > 1 && fields.some(({ sides }) => sides.flat().some(({ kind }) => kind !== "value")))
      throw new InputError(`${name} elements take Dirichlet or periodic sides only`);
  }

  formula(equation: Expression): Expression {
    const { graph, calculus, axes } = this.problem;
    const isSlope = (node: Expression) => calculus.fluxes.has(node) || calculus.orderOf(node) > 0;
    const terms = calculus
      .slopes(equation)
      .filter(([symbol]) => isSlope(symbol))
      .map(([symbol, coefficient]) => {
        const isVariable = dependsOn(coefficient, (node) => calculus.isUnknown(node) || calculus.isCoordinate(node));
        if (isVariable || calculus.fluxes.has(symbol) || calculus.orderOf(symbol) > 2)
          throw new InputError(
            "elements take first and second derivatives with constant coefficients; use differences for others",
          );
        const { field, orders } = calculus.derivatives.get(symbol)!;
        const along = orders.flatMap((times, axis) => Array<number>(times).fill(axis));
        // Integration by parts moves one of two derivatives to the test function.
        const scale = along.reduce(
          (product, axis) => product.div(spacingOf(axes[axis])),
          Rational.of(along.length === 2 ? -1 : 1),
        );
        return graph.mul(coefficient, this.applied([[along[1], along[0]]], calculus.derivative(field), scale));
      });
    const rest = substituted(graph, equation, (symbol) => (isSlope(symbol) ? graph.zero : undefined));
    return graph.sum([...terms, this.mass(rest)]);
  }

  mass(inner: Expression): Expression {
    return this.applied(MASS, inner, Rational.ONE);
  }

  private applied(forms: readonly Form[], inner: Expression, scale: Rational): Expression {
    const { element, differences } = this;
    const { graph, axes } = this.problem;
    const rows = range(0, element.degree).map((position) => {
      const share = sum(
        rationals,
        assembled(element, MASS, position).map(({ weight }) => weight),
      );
      const weights = assembled(element, forms, position);
      return combination(
        graph,
        weights.map(({ offset, weight }) => [weight.mul(scale).div(share), differences.at(inner, offset)]),
      );
    });
    const index = graph.call(
      "round",
      graph.div(graph.sub(axes[0].symbol, graph.constant(axes[0].start)), graph.constant(spacingOf(axes[0]))),
    );
    const degree = graph.constant(element.degree);
    const position = graph.sub(index, graph.mul(degree, graph.call("floor", graph.div(index, degree))));
    return rows.reduce((others, row, k) =>
      graph.select(graph.logic("equal", position, graph.constant(k)), row, others),
    );
  }
}
