// Symbolic derivatives, forward and sparse. They are built from the nodes of the expression itself, so emitted code
// shares its subexpressions with its Jacobian.
import { Rational } from "../algebra/rational.js";
import { isFunctionName, type FunctionName } from "./functions.js";
import { constantOf, Graph, isZero, type Expression } from "./graph.js";
import { dependents, reachable } from "./traverse.js";

/** The derivatives that are not zero, by the position of their variable. */
export type Gradient = Map<number, Expression>;

/** Thrown when the gradients would hold more entries than were allowed. */
export class TooManyDerivatives extends Error {}

/** The derivative of a function of one argument x, whose value is f. */
function slopeOf(graph: Graph, name: FunctionName, x: Expression, f: Expression): Expression {
  const { one, zero } = graph;
  const square = (value: Expression) => graph.mul(value, value);
  const inverse = (value: Expression) => graph.div(one, value);
  const inverseRoot = (value: Expression) => inverse(graph.call("sqrt", value));
  const slopes: Partial<Record<FunctionName, () => Expression>> = {
    sin: () => graph.call("cos", x),
    cos: () => graph.neg(graph.call("sin", x)),
    tan: () => graph.add(one, square(f)),
    asin: () => inverseRoot(graph.sub(one, square(x))),
    acos: () => graph.neg(inverseRoot(graph.sub(one, square(x)))),
    atan: () => inverse(graph.add(one, square(x))),
    sinh: () => graph.call("cosh", x),
    cosh: () => graph.call("sinh", x),
    tanh: () => graph.sub(one, square(f)),
    asinh: () => inverseRoot(graph.add(square(x), one)),
    acosh: () => inverseRoot(graph.sub(square(x), one)),
    atanh: () => inverse(graph.sub(one, square(x))),
    exp: () => f,
    expm1: () => graph.add(f, one),
    log: () => inverse(x),
    log1p: () => inverse(graph.add(one, x)),
    log2: () => graph.div(graph.constant(Math.LOG2E), x),
    log10: () => graph.div(graph.constant(Math.LOG10E), x),
    sqrt: () => graph.div(graph.constant(Rational.HALF), f),
    cbrt: () => graph.div(graph.constant(Rational.of(1, 3)), square(f)),
    abs: () => graph.call("sign", x),
  };
  // The rest are constant between their jumps.
  return slopes[name]?.() ?? zero;
}

/** The derivative of `node`, given those of its operands. */
function chain(graph: Graph, node: Expression, [da, db, dc]: readonly Expression[]): Expression {
  const [a, b] = node.args;
  switch (node.op) {
    case "add":
    case "sub":
      return graph[node.op](da, db);
    case "neg":
      return graph.neg(da);
    case "mul":
      return a === b ? graph.mul(graph.mul(graph.constant(2), a), da) : graph.add(graph.mul(da, b), graph.mul(a, db));
    case "div":
      return b.op === "constant"
        ? graph.div(da, b)
        : graph.mul(graph.sub(da, graph.mul(node, db)), graph.div(graph.one, b));
    case "pow": {
      const byBase = isZero(da) ? da : graph.mul(graph.mul(b, graph.pow(a, graph.sub(b, graph.one))), da);
      return isZero(db) ? byBase : graph.add(byBase, graph.mul(graph.mul(node, graph.call("log", a)), db));
    }
    case "atan2":
      return graph.div(graph.sub(graph.mul(b, da), graph.mul(a, db)), graph.add(graph.mul(a, a), graph.mul(b, b)));
    case "min":
    case "max":
      return graph.select(node.op === "min" ? graph.logic("less", a, b) : graph.logic("less", b, a), da, db);
    case "select":
      return graph.select(a, db, dc);
    default:
      return isFunctionName(node.op) ? graph.mul(slopeOf(graph, node.op, a, node), da) : graph.zero;
  }
}

export function gradients(
  graph: Graph,
  roots: readonly Expression[],
  variables: readonly Expression[],
  mostEntries = Infinity,
): Gradient[] {
  const nodes = reachable(roots);
  const uses = new Map<Expression, number>();
  for (const used of [...roots, ...nodes.flatMap(({ args }) => args)]) uses.set(used, (uses.get(used) ?? 0) + 1);
  const known = new Map<Expression, Gradient>(
    variables.map((variable, position) => [variable, new Map([[position, graph.one]])]),
  );
  const none: Gradient = new Map();
  let entries = 0;

  for (const node of nodes) {
    const operands = node.args.map((arg) => known.get(arg) ?? none);
    if (operands.every(({ size }) => size === 0)) continue;
    // A long sum takes over the gradient of its first part, or it would cost the square of its length.
    const extendsFirst =
      (node.op === "add" || node.op === "sub") && uses.get(node.args[0]) === 1 && operands[0] !== none;
    const gradient: Gradient = extendsFirst ? operands[0] : new Map<number, Expression>();
    for (const position of new Set(operands.slice(extendsFirst ? 1 : 0).flatMap((operand) => [...operand.keys()]))) {
      const derivative = chain(
        graph,
        node,
        operands.map((operand) => operand.get(position) ?? graph.zero),
      );
      if (isZero(derivative)) gradient.delete(position);
      else gradient.set(position, derivative);
      if (++entries > mostEntries) throw new TooManyDerivatives();
    }
    known.set(node, gradient);
  }
  return roots.map((root) => known.get(root) ?? none);
}

export function partial(graph: Graph, root: Expression, variable: Expression): Expression {
  return gradients(graph, [root], [variable])[0].get(0) ?? graph.zero;
}

/** With a constant factor of the node's own taken in, so that the ½ of a root and the 2 of a square cancel. */
function scaled(graph: Graph, factor: Rational, node: Expression): Expression {
  if (node.op === "neg") return graph.neg(scaled(graph, factor, node.args[0]));
  const own = node.op === "mul" ? node.args.findIndex(constantOf) : -1;
  return own < 0
    ? graph.mul(graph.constant(factor), node)
    : graph.mul(graph.constant(factor.mul(constantOf(node.args[own])!)), node.args[1 - own]);
}

/**
 * The gradient of one value, by going back through its graph. A term's own factor is then formed once for all its
 * variables, as that of a pair of bodies is in gravitation.
 */
export function scalarGradient(graph: Graph, root: Expression, variables: readonly Expression[]): Expression[] {
  const varying = dependents([root], variables);
  const weights = new Map([[root, graph.one]]);
  for (const node of reachable([root]).reverse()) {
    const weight = weights.get(node);
    if (!weight || !varying.has(node)) continue;
    const [a, b] = node.args;
    const pass = (operand: Expression, share: Expression) =>
      weights.set(operand, graph.add(weights.get(operand) ?? graph.zero, share));
    if (node.op === "mul" && a === b) pass(a, graph.mul(scaled(graph, Rational.of(2), weight), a));
    else if (node.op === "sqrt") pass(a, scaled(graph, Rational.HALF, graph.mul(weight, graph.div(graph.one, node))));
    else {
      node.args.forEach((operand, k) => {
        if (varying.has(operand))
          pass(
            operand,
            chain(
              graph,
              node,
              [0, 1, 2].map((own) => (own === k ? weight : graph.zero)),
            ),
          );
      });
    }
  }
  return variables.map((variable) => weights.get(variable) ?? graph.zero);
}
