// Derivatives of unknown fields, as symbols of an expression graph. The derivative of anything more than a linear
// combination of them stays whole, as a flux, so that its differences can conserve what the equation conserves.
import { total } from "../../common/arrays.js";
import { gradients, partial } from "../../expression/differentiate.js";
import type { Expression, Graph } from "../../expression/graph.js";
import { dependsOn, isAffineIn, reachable, substituted } from "../../expression/traverse.js";

export interface FieldDerivative {
  readonly field: number;
  /** How often along each axis. */
  readonly orders: readonly number[];
}

export interface Flux {
  readonly axis: number;
  readonly inner: Expression;
}

export class Calculus {
  readonly derivatives = new Map<Expression, FieldDerivative>();
  readonly fluxes = new Map<Expression, Flux>();
  private readonly graph: Graph;
  private readonly coordinates: readonly Expression[];

  constructor(graph: Graph, coordinates: readonly Expression[]) {
    this.graph = graph;
    this.coordinates = coordinates;
  }

  readonly isUnknown = (node: Expression): boolean => this.derivatives.has(node) || this.fluxes.has(node);
  readonly isCoordinate = (node: Expression): boolean => this.coordinates.includes(node);

  /** The field itself, without `orders`. No user's name has a colon. */
  derivative(field: number, orders: readonly number[] = this.coordinates.map(() => 0)): Expression {
    const symbol = this.graph.symbol(`${field}:${orders.join()}`);
    this.derivatives.set(symbol, { field, orders });
    return symbol;
  }

  orderOf(symbol: Expression): number {
    return total(this.derivatives.get(symbol)?.orders ?? []);
  }

  /** The unknown symbols that an expression holds, each with its coefficient. */
  slopes(expression: Expression): [symbol: Expression, slope: Expression][] {
    const symbols = reachable([expression]).filter(this.isUnknown);
    return [...gradients(this.graph, [expression], symbols)[0]].map(([k, slope]) => [symbols[k], slope]);
  }

  /** Whether it is linear in the unknown symbols, with coefficients that are the same everywhere. */
  hasConstantSlopes(expression: Expression): boolean {
    const isVariable = (node: Expression) => this.isUnknown(node) || this.isCoordinate(node);
    return (
      isAffineIn(expression, this.isUnknown) &&
      this.slopes(expression).every(([, slope]) => !dependsOn(slope, isVariable))
    );
  }

  along(axis: number, inner: Expression): Expression {
    if (this.hasConstantSlopes(inner) && !dependsOn(inner, (node) => this.fluxes.has(node)))
      return this.chainRule(axis, inner);
    const symbol = this.graph.symbol(`flux:${axis},${inner.id}`);
    this.fluxes.set(symbol, { axis, inner });
    return symbol;
  }

  /** Without fluxes, by the chain rule. */
  expanded(expression: Expression): Expression {
    return substituted(this.graph, expression, (symbol) => {
      const flux = this.fluxes.get(symbol);
      return flux && this.chainRule(flux.axis, this.expanded(flux.inner));
    });
  }

  /** With formulas in place of the fields. */
  appliedTo(expression: Expression, formulas: readonly Expression[]): Expression {
    return substituted(this.graph, this.expanded(expression), (symbol) => {
      const { field = -1, orders = [] } = this.derivatives.get(symbol) ?? {};
      const axes = orders.flatMap((times, axis) => Array<number>(times).fill(axis));
      return axes.reduce((formula, axis) => this.chainRule(axis, formula), formulas[field]);
    });
  }

  /** The highest derivative of a field along an axis. */
  highestOrder(expressions: readonly Expression[], field: number, axis: number): number {
    const held = reachable(expressions.map((expression) => this.expanded(expression))).flatMap(
      (node) => this.derivatives.get(node) ?? [],
    );
    return Math.max(0, ...held.map((derivative) => (derivative.field === field ? derivative.orders[axis] : 0)));
  }

  private chainRule(axis: number, expression: Expression): Expression {
    const { graph } = this;
    const terms = this.slopes(expression).map(([symbol, slope]) => {
      const { field, orders } = this.derivatives.get(symbol)!;
      return graph.mul(slope, this.derivative(field, orders.with(axis, orders[axis] + 1)));
    });
    return graph.sum([...terms, partial(graph, expression, this.coordinates[axis])]);
  }
}
