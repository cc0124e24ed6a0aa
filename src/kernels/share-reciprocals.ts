// A division costs as much as several multiplications. So a denominator that serves more than once, such as r³ in
// gravitation, is inverted once. Each quotient may then differ from the written one by a rounding error.
import type { Expression, Graph } from "../expression/graph.js";
import { reachable, rewrite } from "../expression/traverse.js";

/** Copies `roots` and `others` into `graph`. Only the divisions of `roots` are counted. */
export function shareReciprocals(
  graph: Graph,
  roots: readonly Expression[],
  others: readonly Expression[],
): Expression[] {
  const uses = new Map<Expression, number>();
  for (const { op, args } of reachable(roots)) {
    if (op === "div" && args[1].op !== "constant") uses.set(args[1], (uses.get(args[1]) ?? 0) + 1);
  }
  return rewrite(graph, [...roots, ...others], (node, [top, bottom]) =>
    node.op === "div" && (uses.get(node.args[1]) ?? 0) > 1 ? graph.mul(top, graph.div(graph.one, bottom)) : undefined,
  );
}
