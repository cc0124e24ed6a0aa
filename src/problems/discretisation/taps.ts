import { Rational } from "../../algebra/rational.js";
import { cached } from "../../common/lazy.js";
import { gradients } from "../../expression/differentiate.js";
import { constantOf, type Expression, type Graph } from "../../expression/graph.js";
import { reachable } from "../../expression/traverse.js";

/** A field's value at a neighbouring node. */
export interface GridTap {
  readonly field: number;
  readonly offset: readonly number[];
  readonly symbol: Expression;
}

export class GridTaps {
  private readonly graph: Graph;
  private readonly bySymbol = new Map<Expression, GridTap>();

  constructor(graph: Graph) {
    this.graph = graph;
  }

  readonly has = (node: Expression): boolean => this.bySymbol.has(node);

  get(node: Expression): GridTap | undefined {
    return this.bySymbol.get(node);
  }

  at(field: number, offset: readonly number[]): Expression {
    const symbol = this.graph.symbol(`${field}@${offset.join()}`);
    return cached(this.bySymbol, symbol, () => ({ field, offset, symbol })).symbol;
  }

  /** Those that a formula reads, in the order of memory, each with the formula's derivative by it. */
  slopes(formula: Expression): (GridTap & { readonly slope: Expression })[] {
    const rank = ({ field, offset }: GridTap) => offset.reduceRight((sum, step) => 100 * sum + step, field);
    const taps = reachable([formula])
      .flatMap((node) => this.bySymbol.get(node) ?? [])
      .sort((a, b) => rank(a) - rank(b));
    const [gradient] = gradients(
      this.graph,
      [formula],
      taps.map(({ symbol }) => symbol),
    );
    return taps.map((tap, k) => ({ ...tap, slope: gradient.get(k) ?? this.graph.zero }));
  }
}

/** Σ weight·term, with one product for all the terms whose weights differ at most in sign. */
export function combination(
  graph: Graph,
  terms: readonly (readonly [Rational | Expression, Expression])[],
): Expression {
  const groups = new Map<Expression, { plus: Expression[]; minus: Expression[] }>();
  for (const [given, term] of terms) {
    const weight = given instanceof Rational ? graph.constant(given) : given;
    const isNegative = weight.op === "neg" || constantOf(weight)?.sign === -1;
    cached(groups, isNegative ? graph.neg(weight) : weight, () => ({ plus: [], minus: [] }))[
      isNegative ? "minus" : "plus"
    ].push(term);
  }
  // Summing in pairs shortens the chain of dependent additions.
  const paired = (items: readonly Expression[]): Expression =>
    items.length < 4
      ? graph.sum(items)
      : graph.add(paired(items.slice(0, items.length >> 1)), paired(items.slice(items.length >> 1)));
  return graph.sum(
    [...groups].map(([weight, { plus, minus }]) => graph.mul(weight, graph.sub(paired(plus), paired(minus)))),
  );
}
