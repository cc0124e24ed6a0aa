// An expression as JavaScript, with the brackets that keep its order of evaluation and no others.
import type { Rational } from "../../algebra/rational.js";
import { InputError } from "../../common/errors.js";
import type { Expression } from "../../expression/graph.js";
import { code, identifier, isPlainQuotient, join, numberLiteral, type Code } from "./code.js";

const [SELECT, OR, AND, EQUALITY, COMPARISON, SUM, PRODUCT, PREFIX, ATOM] = [0, 1, 2, 3, 4, 5, 6, 7, 8];

interface Printed {
  readonly code: Code;
  readonly precedence: number;
}

const INFIX: Partial<Record<Expression["op"], readonly [Code, number]>> = {
  or: [code`||`, OR],
  and: [code`&&`, AND],
  equal: [code`===`, EQUALITY],
  less: [code`<`, COMPARISON],
  lessOrEqual: [code`<=`, COMPARISON],
  add: [code`+`, SUM],
  sub: [code`-`, SUM],
  mul: [code`*`, PRODUCT],
  div: [code`/`, PRODUCT],
};

function printConstant(value: Rational): Printed {
  if (isPlainQuotient(value)) return { code: code`${Number(value.num)} / ${Number(value.den)}`, precedence: PRODUCT };
  const rounded = value.toNumber();
  if (!Number.isFinite(rounded)) throw new InputError("a constant in the equations is too large for a double");
  if (rounded === Math.PI) return { code: code`Math.PI`, precedence: ATOM };
  return { code: numberLiteral(rounded), precedence: rounded < 0 ? PREFIX : ATOM };
}

/** `nameOf` gives the code for the nodes that are not printed inline. */
export function printExpression(root: Expression, nameOf: (node: Expression) => Code | undefined): Code {
  function operand(node: Expression, least: number): Code {
    const printed = print(node);
    return printed.precedence < least ? code`(${printed.code})` : printed.code;
  }

  function print(node: Expression): Printed {
    const name = nameOf(node);
    if (name) return { code: name, precedence: ATOM };
    const { op, args } = node;
    const [a, b, c] = args;
    const [symbol, precedence = ATOM] = INFIX[op] ?? [];
    if (symbol) return { code: code`${operand(a, precedence)} ${symbol} ${operand(b, precedence + 1)}`, precedence };
    switch (op) {
      case "constant":
        return printConstant(node.value);
      case "symbol":
        throw new RangeError(`${node.name} has no value here`);
      case "neg": {
        // −(a·b) and (−a)·b are the same double, and the second needs no brackets.
        const inner = print(a);
        const bare = inner.precedence >= PRODUCT && !inner.code.text.startsWith("-");
        return {
          code: bare ? code`-${inner.code}` : code`-(${inner.code})`,
          precedence: bare ? Math.min(inner.precedence, PREFIX) : PREFIX,
        };
      }
      case "not":
        return { code: code`!${operand(a, ATOM)}`, precedence: PREFIX };
      case "select":
        return { code: code`${operand(a, OR)} ? ${operand(b, OR)} : ${operand(c, SELECT)}`, precedence: SELECT };
      default: {
        const list = args.map((arg) => operand(arg, SELECT));
        return { code: code`Math.${identifier(op)}(${join(list, code`, `)})`, precedence: ATOM };
      }
    }
  }
  return print(root).code;
}
