// Stability on a piece of an axis, as bounds at sample points. Each is an expression that must not be positive.
import { factorial } from "../algebra/integers.js";
import { evaluate, type Polynomial } from "../algebra/polynomial.js";
import { Rational } from "../algebra/rational.js";
import { tabulate } from "../common/arrays.js";
import { expressionsIn, type Expression, type Graph } from "../expression/graph.js";
import { marginOnRay, type RationalFunction } from "../theory/one-step/stability-function.js";

/** For each power that the order leaves free. A polynomial then rises between two samples by less than the margin. */
const SAMPLES_PER_POWER = 24;
const MARGIN = 0.003;

/** Crowded toward the ends, as the extrema of a Chebyshev polynomial are. The last is 1. */
const shares = (count: number) => tabulate(count, (k) => Math.sin((Math.PI * (k + 1)) / (2 * count)) ** 2);

function withOrder(graph: Graph, p: Polynomial<Expression>, order: number): Expression[] {
  return p.map((x, k) => (k <= order ? graph.constant(Rational.of(1, factorial(k))) : x));
}

export function realBounds(
  graph: Graph,
  polynomial: Polynomial<Expression>,
  order: number,
  length: Expression,
): Expression[] {
  const field = expressionsIn(graph);
  const R = withOrder(graph, polynomial, order);
  return shares(SAMPLES_PER_POWER * Math.max(1, R.length - order)).flatMap((share) => {
    const value = evaluate(field, R, graph.mul(graph.constant(-share), length));
    // R leaves 0 at 1, and at the far end nothing lies beyond the sample.
    const bound = graph.constant(share === 1 ? 1 - 1e-4 : 1 - MARGIN * Math.min(1, 100 * share));
    return [graph.sub(value, bound), graph.sub(graph.neg(value), bound)];
  });
}

/** (|Q|² − |P|²)(iy) as a polynomial in y², without the powers that the order makes vanish. */
function imaginaryMargin(graph: Graph, R: RationalFunction<Expression>, order: number): Expression[] {
  return marginOnRay(expressionsIn(graph), R, Rational.ZERO).filter((_, k) => k % 2 === 0 && k > order);
}

export function imaginaryBounds(
  graph: Graph,
  polynomial: Polynomial<Expression>,
  order: number,
  length: Expression,
): Expression[] {
  const field = expressionsIn(graph);
  const margin = imaginaryMargin(
    graph,
    { numerator: withOrder(graph, polynomial, order), denominator: [graph.one] },
    order,
  );
  const scale = graph.constant(Rational.of(factorial(order + 2)));
  return [0, ...shares(SAMPLES_PER_POWER * Math.max(1, polynomial.length - order))].map((share) => {
    const y = graph.mul(graph.constant(share), length);
    return graph.sub(graph.constant(1e-4), graph.mul(scale, evaluate(field, margin, graph.mul(y, y))));
  });
}

/** On the whole imaginary axis, for Q = (1 − γz)ⁿ. With s = γ²y²/(1 + γ²y²), the margin is a polynomial on [0, 1]. */
export function aStabilityBounds(
  graph: Graph,
  R: RationalFunction<Expression>,
  order: number,
  gamma: Expression,
): Expression[] {
  const margin = imaginaryMargin(graph, R, order);
  const first = Math.floor(order / 2) + 1;
  const scaled = margin.map((x, k) => graph.div(x, graph.pow(gamma, graph.constant(2 * (first + k)))));
  return (margin.length > 0 ? [0, ...shares(SAMPLES_PER_POWER * margin.length)] : []).map((s) =>
    graph.sub(
      graph.constant(MARGIN),
      graph.sum(scaled.map((x, k) => graph.mul(graph.constant(s ** k * (1 - s) ** (scaled.length - 1 - k)), x))),
    ),
  );
}
