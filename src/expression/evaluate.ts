import type { Expression } from "./graph.js";
import { fold } from "./traverse.js";

/** The value in doubles, rounded as emitted code would round it. Truth values are 1 and 0. */
export function evaluateExpression(root: Expression, symbolValue: (name: string) => number): number {
  const values = fold<number>([root], (node, [a, b, c]) => {
    switch (node.op) {
      case "constant":
        return node.value.toNumber();
      case "symbol":
        return symbolValue(node.name);
      case "add":
        return a + b;
      case "sub":
        return a - b;
      case "mul":
        return a * b;
      case "div":
        return a / b;
      case "neg":
        return -a;
      case "less":
        return Number(a < b);
      case "lessOrEqual":
        return Number(a <= b);
      case "equal":
        return Number(a === b);
      case "and":
        return a && b;
      case "or":
        return a || b;
      case "not":
        return 1 - a;
      case "select":
        return a ? b : c;
      default:
        return Math[node.op](a, b);
    }
  });
  return values.get(root)!;
}
