// A syntax tree to an expression. Only the kinds of node named here are accepted, and nothing is evaluated.
import type {
  ConditionalNode,
  FunctionNode,
  MathNode,
  OperatorNode,
  ParenthesisNode,
  RelationalNode,
  SymbolNode,
} from "mathjs";
import { parseDecimal } from "../algebra/decimal.js";
import { InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { didYouMean, quoted } from "../common/words.js";
import { asCondition, asNumber, BUILTIN_CONSTANTS, BUILTIN_FUNCTIONS, callBuiltin } from "./builtins.js";
import type { Expression, Graph } from "./graph.js";
import { isNumberToken, parseSyntax } from "./syntax.js";

/** What the user's names mean. They take precedence over the built-in ones. */
export interface Scope {
  value(name: string): Expression | undefined;
  /** The function of this name, if there is one. */
  callable(name: string): ((args: Expression[]) => Expression) | undefined;
  /** For suggestions. */
  names(): Iterable<string>;
}

export const emptyScope: Scope = { value: () => undefined, callable: () => undefined, names: () => [] };

export function parseExpression(graph: Graph, text: string, scope: Scope = emptyScope): Expression {
  const valueOf = (name: string) => {
    const constant = BUILTIN_CONSTANTS.get(name);
    return scope.value(name) ?? (constant === undefined ? undefined : graph.constant(constant));
  };
  const isFunction = (name: string) => scope.callable(name) !== undefined || BUILTIN_FUNCTIONS.includes(name);
  const { tree, original } = parseSyntax(text, (name) => !isFunction(name) && valueOf(name) !== undefined);
  const condition = (node: Expression) => asCondition(graph, node);

  function leaf(token: string): Expression {
    if (isNumberToken(token)) {
      const { value } = parseDecimal(token);
      if (value.toNumber() === Infinity) throw new InputError(`${quoted(token)} is too large for a double`);
      return graph.constant(value);
    }
    const value = valueOf(token);
    if (value) return value;
    if (isFunction(token)) throw new InputError(`${token} is a function, and needs brackets`);
    throw new InputError(`unknown name ${quoted(token)}${didYouMean(token, scope.names())}`);
  }

  function call(name: string, args: Expression[]): Expression {
    const result = scope.callable(name)?.(args) ?? callBuiltin(graph, name, args);
    if (result) return result;
    const known = [...BUILTIN_FUNCTIONS, ...scope.names()];
    throw new InputError(`unknown function or name ${quoted(name)}${didYouMean(name, known)}`);
  }

  function combine(operation: string, a: Expression, b: Expression): Expression {
    const truth = (op: "less" | "lessOrEqual" | "equal", x: Expression, y: Expression) =>
      asNumber(graph, graph.logic(op, x, y));
    switch (operation) {
      case "add":
        return graph.add(a, b);
      case "subtract":
        return graph.sub(a, b);
      case "multiply":
        return graph.mul(a, b);
      case "divide":
        return graph.div(a, b);
      case "pow":
        return a === graph.constant(Math.E) ? graph.call("exp", b) : graph.pow(a, b);
      case "unaryPlus":
        return a;
      case "unaryMinus":
        return graph.neg(a);
      case "smaller":
        return truth("less", a, b);
      case "larger":
        return truth("less", b, a);
      case "smallerEq":
        return truth("lessOrEqual", a, b);
      case "largerEq":
        return truth("lessOrEqual", b, a);
      case "equal":
        return truth("equal", a, b);
      case "unequal":
        return combine("not", truth("equal", a, b), b);
      case "not":
        return asNumber(graph, graph.logic("not", condition(a)));
      case "and":
      case "or":
        return asNumber(graph, graph.logic(operation, condition(a), condition(b)));
      default:
        throw new InputError(`the operation ${quoted(operation)} is not supported`);
    }
  }

  /** A long sum is a deep tree on its left side, so that side is walked in a loop. */
  function operatorChain(top: OperatorNode, depth: number): Expression {
    const chain = [top];
    while (chain.at(-1)!.args[0].type === "OperatorNode") chain.push(chain.at(-1)!.args[0] as OperatorNode);
    let result = convert(chain.at(-1)!.args[0], depth);
    for (const { fn, args } of chain.reverse()) {
      if (fn === "divide" && (args[1] as OperatorNode).implicit) {
        throw new InputError("a/b c may mean (a/b)*c or a/(b*c); write * and brackets");
      }
      result = combine(fn, result, args.length > 1 ? convert(args[1], depth) : result);
    }
    return result;
  }

  function convert(node: MathNode, outerDepth: number): Expression {
    const depth = outerDepth + 1;
    if (depth > 5 * limits.nesting) throw new InputError(`operators are nested more than ${limits.nesting} deep`);
    const inner = (child: MathNode) => convert(child, depth);
    switch (node.type) {
      case "SymbolNode":
        return leaf(original((node as SymbolNode).name));
      case "ParenthesisNode":
        return inner((node as ParenthesisNode).content);
      case "OperatorNode":
        return operatorChain(node as OperatorNode, depth);
      case "FunctionNode": {
        const { fn, args } = node as FunctionNode;
        if (fn.type !== "SymbolNode") break;
        return call(original(fn.name), args.map(inner));
      }
      case "ConditionalNode": {
        const { condition: test, trueExpr, falseExpr } = node as ConditionalNode;
        return graph.select(condition(inner(test)), inner(trueExpr), inner(falseExpr));
      }
      case "RelationalNode": {
        const { conditionals, params } = node as RelationalNode;
        const operands = params.map(inner);
        const links = conditionals.map((relation, i) => combine(relation, operands[i], operands[i + 1]));
        return links.reduce((a, b) => combine("and", a, b));
      }
    }
    throw new InputError(`${quoted(text)} is not a formula`);
  }

  return convert(tree, 0);
}
