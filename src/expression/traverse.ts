// Walks over expression graphs. None recurses, as a sum of 100,000 terms is as deep as it is long.
import type { Expression, Graph } from "./graph.js";

/** Each node that the roots reach, once, operands first, in the order that a reader meets them. */
export function reachable(roots: readonly Expression[], isLeaf?: (node: Expression) => boolean): Expression[] {
  const ordered: Expression[] = [];
  const done = new Set<Expression>();
  const pending = roots.toReversed();
  while (pending.length > 0) {
    const node = pending.at(-1)!;
    const operand = done.has(node) || isLeaf?.(node) ? undefined : node.args.find((arg) => !done.has(arg));
    if (operand) pending.push(operand);
    else if (!done.has(pending.pop()!)) {
      done.add(node);
      ordered.push(node);
    }
  }
  return ordered;
}

/** Computes a value for each node from those of its operands. */
export function fold<T>(roots: readonly Expression[], visit: (node: Expression, args: T[]) => T): Map<Expression, T> {
  const values = new Map<Expression, T>();
  const valueOf = (node: Expression) => values.get(node)!;
  for (const node of reachable(roots)) values.set(node, visit(node, node.args.map(valueOf)));
  return values;
}

/** Copies the roots into `graph`, with a replacement wherever `replace` gives one. */
export function rewrite(
  graph: Graph,
  roots: readonly Expression[],
  replace: (node: Expression, args: Expression[]) => Expression | undefined,
): Expression[] {
  const copies = fold<Expression>(roots, (node, args) => replace(node, args) ?? graph.rebuild(node, args));
  return roots.map((root) => copies.get(root)!);
}

/** The nodes that depend on any of the given symbols. */
export function dependents(roots: readonly Expression[], symbols: Iterable<Expression>): Set<Expression> {
  const found = new Set(symbols);
  for (const node of reachable(roots)) if (node.args.some((arg) => found.has(arg))) found.add(node);
  return found;
}

export function dependsOn(root: Expression, isVariable: (node: Expression) => boolean): boolean {
  return reachable([root]).some(isVariable);
}

/** `root` with other expressions in place of some of its symbols. */
export function substituted(
  graph: Graph,
  root: Expression,
  valueOf: (symbol: Expression) => Expression | undefined,
): Expression {
  return rewrite(graph, [root], (node) => (node.op === "symbol" ? valueOf(node) : undefined))[0];
}

/** A step such as floor(u) or u > 0 has a slope of zero, but is not linear. */
export function isAffineIn(expression: Expression, isVariable: (node: Expression) => boolean): boolean {
  const degrees = new Map<Expression, number>();
  for (const node of reachable([expression])) {
    const [a = 0, b = 0, c = 0] = node.args.map((arg) => degrees.get(arg)!);
    const linear: Partial<Record<Expression["op"], number>> = {
      symbol: Number(isVariable(node)),
      add: Math.max(a, b),
      sub: Math.max(a, b),
      neg: a,
      mul: a + b,
      div: a + 2 * b,
      select: 2 * a + Math.max(b, c),
    };
    degrees.set(node, Math.min(2, linear[node.op] ?? 2 * (a + b)));
  }
  return degrees.get(expression)! < 2;
}
