// Decides which nodes of a graph get a line of their own: those that are shared, those that the user named, and
// enough of the rest to keep lines short. All others are printed inline.
import type { Expression } from "../expression/graph.js";
import { reachable } from "../expression/traverse.js";

export interface Line {
  readonly node: Expression;
  /** Absent for a temporary. */
  readonly output?: number;
}

const LONGEST_INLINE = 10;

/** `isGiven` marks the nodes whose values come from outside. */
export function schedule(
  outputs: readonly Expression[],
  isGiven: (node: Expression) => boolean = () => false,
  isNamed: (node: Expression) => boolean = () => false,
): Line[] {
  const isLeaf = (node: Expression) => node.args.length === 0 || isGiven(node);
  const nodes = reachable(outputs, isLeaf).filter((node) => !isLeaf(node));
  const uses = new Map<Expression, number>();
  for (const used of [...outputs, ...nodes.flatMap(({ args }) => args)]) uses.set(used, (uses.get(used) ?? 0) + 1);

  const lines: Line[] = [];
  const inlineCost = new Map<Expression, number>();
  const isOutput = new Set(outputs);
  const visited = new Set<Expression>();
  outputs.forEach((root, output) => {
    for (const node of reachable([root], (candidate) => isLeaf(candidate) || visited.has(candidate))) {
      if (isLeaf(node) || visited.has(node)) continue;
      visited.add(node);
      const cost = node.args.reduce((sum, arg) => sum + (inlineCost.get(arg) ?? 0), node.op === "neg" ? 0 : 1);
      const isShared = uses.get(node)! > 1 && cost > 0;
      const isLong = cost >= LONGEST_INLINE && !isOutput.has(node);
      if (isShared || isLong || isNamed(node)) lines.push({ node });
      else inlineCost.set(node, cost);
    }
    lines.push({ node: root, output });
  });
  return lines;
}
