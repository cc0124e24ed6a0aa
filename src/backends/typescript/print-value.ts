// A value as JavaScript, with the brackets that keep its order of evaluation and no others.

import type { Rational } from "../../algebra/rational.js";
import { isFunctionName } from "../../expression/functions.js";
import type { Op, Value } from "../../ir/nodes.js";

const [SELECT, OR, AND, BITS, EQUALITY, COMPARISON, SUM, PRODUCT, PREFIX, ATOM] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];

type Printed = readonly [text: string, precedence: number];

const INFIX: Partial<Record<Op, Printed>> = {
  or: ["||", OR],
  and: ["&&", AND],
  equal: ["===", EQUALITY],
  less: ["<", COMPARISON],
  lessOrEqual: ["<=", COMPARISON],
  add: ["+", SUM],
  sub: ["-", SUM],
  mul: ["*", PRODUCT],
  div: ["/", PRODUCT],
};

export const LINE_WIDTH = 90;

/** A fraction that reads better as a quotient than as 17 digits. Dividing the two integers rounds correctly. */
export function isPlainQuotient(value: Rational): boolean {
  return value.den < 1_000_000n && value.size < 52 && `${value.toNumber()}`.length > 12;
}

function printLiteral({ type, details: { number = NaN, exact } }: Value): Printed {
  if (type === "bool") return [`${number === 1}`, ATOM];
  if (exact && isPlainQuotient(exact)) return [`${exact.num} / ${exact.den}`, PRODUCT];
  return number === Math.PI ? ["Math.PI", ATOM] : [`${number}`, number < 0 ? PREFIX : ATOM];
}

export function printValue(root: Value, nameOf: (variable: Value) => string): string {
  function operand(value: Value, least: number): string {
    const [text, precedence] = print(value);
    return precedence < least ? `(${text})` : text;
  }

  function infix(value: Value, [symbol, precedence]: Printed): Printed {
    const [a, b] = value.args;
    if (precedence === COMPARISON && a.known !== undefined)
      return [`${operand(b, SUM)} ${symbol.replace("<", ">")} ${operand(a, SUM)}`, precedence];
    const isDifference = value.op === "add" && value.type === "i32" && (b.op === "neg" || b.known! < 0);
    const left = operand(a, precedence);
    const right = operand(isDifference ? (b.args[0] ?? b.negated()) : b, precedence + 1);
    const breaks =
      precedence === SUM && left.length - left.lastIndexOf("\n") + right.length > LINE_WIDTH && left.length > 30;
    return [`${left} ${isDifference ? "-" : symbol}${breaks ? "\n  " : " "}${right}`, precedence];
  }

  function print(value: Value): Printed {
    const { op, args } = value;
    const [a, b, c] = args;
    const list = (values: readonly Value[]) => values.map((arg) => operand(arg, SELECT)).join(", ");
    if (INFIX[op]) return infix(value, INFIX[op]);
    switch (op) {
      case "literal":
        return printLiteral(value);
      case "variable":
        return [nameOf(value), ATOM];
      case "cell":
        return [`${operand(a, ATOM)}[${operand(b, SELECT)}]`, ATOM];
      case "field":
      case "length":
        return [`${operand(a, ATOM)}.${value.name || op}`, ATOM];
      case "call":
        return [`${operand(a, ATOM)}(${list(args.slice(1))})`, ATOM];
      case "toF64":
      case "isGiven":
      case "any":
        return print(a);
      case "toI32":
        return [`${operand(a, PREFIX)} | 0`, BITS];
      case "neg": {
        // −(a·b) and (−a)·b are the same double, and the second needs no brackets.
        const [text, precedence] = print(a);
        return precedence >= PRODUCT && !text.startsWith("-")
          ? [`-${text}`, Math.min(precedence, PREFIX)]
          : [`-(${text})`, PREFIX];
      }
      case "not":
        return a.op === "equal" ? infix(a, ["!==", EQUALITY]) : [`!${operand(a, ATOM)}`, PREFIX];
      case "select":
        return [`${operand(a, OR)} ? ${operand(b, OR)} : ${operand(c, SELECT)}`, SELECT];
      default:
        if (!isFunctionName(op)) throw new RangeError(`TypeScript has no ${op}`);
        return [`Math.${op}(${list(args)})`, ATOM];
    }
  }

  return print(root)[0];
}
