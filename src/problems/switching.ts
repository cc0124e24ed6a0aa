// Conditions as functions that change sign, which is the form in which a solver can find them.
import { conditionIn } from "../expression/builtins.js";
import type { Expression, Graph } from "../expression/graph.js";
import { dependents, reachable } from "../expression/traverse.js";
import type { EventRule } from "../runtime/ode/types.js";

/** Positive exactly where the condition is true. An equality has no such form, and gives its difference. */
export function margin(graph: Graph, { op, args: [a, b] }: Expression): Expression {
  if (op === "not") return graph.neg(margin(graph, a));
  if (op === "and" || op === "or") return graph.call(op === "and" ? "min" : "max", margin(graph, a), margin(graph, b));
  return op === "equal" ? graph.sub(a, b) : graph.sub(b, a);
}

/** An event that is written as a condition happens when that becomes true. */
export function eventOf(graph: Graph, when: Expression, rule: EventRule): EventRule & { when: Expression } {
  const condition = conditionIn(graph, when);
  if (!condition) return { ...rule, when };
  return {
    ...rule,
    when: margin(graph, condition),
    direction: rule.direction ?? (condition.op === "equal" ? "both" : "rising"),
  };
}

/**
 * Functions of t alone that change sign where a term of the equations switches. A solver that is not told of them
 * can step over a short pulse without ever seeing it.
 */
export function switchingFunctions(
  graph: Graph,
  roots: readonly Expression[],
  time: Expression,
  variables: readonly Expression[],
): Expression[] {
  const timed = dependents(roots, [time]);
  const stateful = dependents(roots, variables);
  const functions = reachable(roots)
    .filter((node) => timed.has(node) && !stateful.has(node))
    .flatMap(({ op, args: [a, b] }) => {
      if (op === "sign" || op === "abs") return [a];
      if (op === "floor" || op === "ceil" || op === "round")
        return [graph.call(op === "round" ? "cos" : "sin", graph.mul(graph.constant(Math.PI), a))];
      return ["less", "lessOrEqual", "min", "max"].includes(op) ? [graph.sub(a, b)] : [];
    });
  return [...new Set(functions)];
}
