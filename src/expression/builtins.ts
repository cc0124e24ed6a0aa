// The functions and constants that equations may use, in terms of the graph's own operations.
import { InputError } from "../common/errors.js";
import { count } from "../common/words.js";
import { ARITY, isFunctionName, type FunctionName } from "./functions.js";
import type { Expression, Graph } from "./graph.js";

interface Builtin {
  /** The least and the greatest number of arguments. */
  readonly arity: readonly [number, number];
  build(graph: Graph, args: Expression[]): Expression;
}

const unary = (build: (graph: Graph, x: Expression) => Expression): Builtin => ({
  arity: [1, 1],
  build: (graph, [x]) => build(graph, x),
});
const alias = (name: FunctionName) => unary((graph, x) => graph.call(name, x));
const reciprocal = (name: FunctionName) => unary((graph, x) => graph.div(graph.one, graph.call(name, x)));
const chained = (name: "min" | "max"): Builtin => ({
  arity: [2, Infinity],
  build: (graph, args) => args.reduce((a, b) => graph.call(name, a, b)),
});
const heaviside = unary((graph, x) => graph.select(graph.logic("less", x, graph.zero), graph.zero, graph.one));

/** condition, value, condition, value, ..., otherwise. */
function piecewise(graph: Graph, args: Expression[]): Expression {
  if (args.length % 2 === 0)
    throw new InputError("piecewise takes pairs of a condition and a value, then a last value");
  let result = args.at(-1)!;
  for (let i = args.length - 3; i >= 0; i -= 2) result = graph.select(asCondition(graph, args[i]), args[i + 1], result);
  return result;
}

const DERIVED = new Map<string, Builtin>(
  Object.entries({
    ln: alias("log"),
    arcsin: alias("asin"),
    arccos: alias("acos"),
    arctan: alias("atan"),
    sec: reciprocal("cos"),
    csc: reciprocal("sin"),
    cot: reciprocal("tan"),
    sech: reciprocal("cosh"),
    csch: reciprocal("sinh"),
    coth: reciprocal("tanh"),
    min: chained("min"),
    max: chained("max"),
    heaviside,
    step: heaviside,
    log: {
      arity: [1, 2],
      build: (graph, [x, base]) =>
        base ? graph.div(graph.call("log", x), graph.call("log", base)) : graph.call("log", x),
    },
    hypot: {
      arity: [2, Infinity],
      build: (graph, args) => graph.call("sqrt", graph.sum(args.map((x) => graph.mul(x, x)))),
    },
    mod: { arity: [2, 2], build: (graph, [x, y]) => graph.sub(x, graph.mul(y, graph.call("floor", graph.div(x, y)))) },
    if: { arity: [3, 3], build: piecewise },
    ifelse: { arity: [3, 3], build: piecewise },
    piecewise: { arity: [3, Infinity], build: piecewise },
  } satisfies Record<string, Builtin>),
);

export const BUILTIN_FUNCTIONS: readonly string[] = [...new Set([...Object.keys(ARITY), ...DERIVED.keys()])];

export const BUILTIN_CONSTANTS: ReadonlyMap<string, number> = new Map([
  ["pi", Math.PI],
  ["π", Math.PI],
  ["e", Math.E],
]);

export function callBuiltin(graph: Graph, name: string, args: Expression[]): Expression | undefined {
  const direct = (known: FunctionName): Builtin => ({
    arity: [ARITY[known], ARITY[known]],
    build: () => graph.call(known, ...args),
  });
  const builtin = DERIVED.get(name) ?? (isFunctionName(name) ? direct(name) : undefined);
  if (!builtin) return undefined;
  const [least, greatest] = builtin.arity;
  if (args.length < least || args.length > greatest) {
    const wanted = `${greatest === Infinity ? "at least " : ""}${count(least, "argument")}`;
    throw new InputError(`${name} takes ${wanted}, not ${args.length}`);
  }
  return builtin.build(graph, args);
}

/** While parsing, a condition is the number 1 or 0, so that (t > 1)*k means what it says. */
export function asNumber(graph: Graph, condition: Expression): Expression {
  return graph.select(condition, graph.one, graph.zero);
}

export function conditionIn(graph: Graph, node: Expression): Expression | undefined {
  return node.op === "select" && node.args[1] === graph.one && node.args[2] === graph.zero ? node.args[0] : undefined;
}

export function asCondition(graph: Graph, node: Expression): Expression {
  const condition = conditionIn(graph, node);
  if (condition) return condition;
  throw new InputError("a condition must be a comparison, such as t < 1");
}
