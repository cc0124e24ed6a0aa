import { isZero, type Expression } from "../expression/graph.js";
import { dependents, fold, reachable } from "../expression/traverse.js";
import type { InitialValueProblem } from "./initial-value.js";

/** slope·t + offset, where both depend on the parameters alone. */
interface Affine {
  readonly slope: Expression;
  readonly offset: Expression;
}

/**
 * The times, in terms of the parameters, at which a piecewise term switches. A solver that is not told of them can
 * step over a short pulse without ever seeing it.
 */
export function breakpoints({ graph, time, variables }: InitialValueProblem): Expression[] {
  const roots = variables.map(({ derivative }) => derivative);
  const varying = dependents(roots, [time, ...variables.map(({ symbol }) => symbol)]);
  const each = (form: Affine, change: (part: Expression, key: keyof Affine) => Expression): Affine => ({
    slope: change(form.slope, "slope"),
    offset: change(form.offset, "offset"),
  });

  const affine = fold<Affine | undefined>(roots, (node, [a, b]) => {
    if (node === time) return { slope: graph.one, offset: graph.zero };
    if (!varying.has(node)) return { slope: graph.zero, offset: node };
    if (node.op === "neg") return a && each(a, (part) => graph.neg(part));
    if (!a || !b) return undefined;
    const { op } = node;
    if (op === "add" || op === "sub") return each(a, (part, key) => graph[op](part, b[key]));
    if ((op === "mul" || op === "div") && isZero(b.slope)) return each(a, (part) => graph[op](part, b.offset));
    return op === "mul" && isZero(a.slope) ? each(b, (part) => graph.mul(a.offset, part)) : undefined;
  });

  const times = new Set<Expression>();
  const meet = (left: Expression, right: Expression) => {
    const [a, b] = [affine.get(left), affine.get(right)];
    if (!a || !b || a.slope === b.slope) return;
    const slope = graph.sub(a.slope, b.slope);
    if (!isZero(slope)) times.add(graph.div(graph.sub(b.offset, a.offset), slope));
  };
  for (const { op, args } of reachable(roots)) {
    if (op === "sign" || op === "abs") meet(args[0], graph.zero);
    if (op !== "less" && op !== "lessOrEqual" && op !== "min" && op !== "max") continue;
    meet(args[0], args[1]);
    // A window written as |t − centre| < width.
    for (const [side, other] of [args, args.toReversed()]) {
      if (side.op !== "abs" || varying.has(other)) continue;
      affine.set(graph.neg(other), { slope: graph.zero, offset: graph.neg(other) });
      meet(side.args[0], other);
      meet(side.args[0], graph.neg(other));
    }
  }
  return [...times];
}
