// Expressions as a graph in which equal subexpressions are one node. The builders drop zeros and ones, fold
// constants exactly and move signs outward. They never reassociate, so the user's order of rounding stays.
import type { Field } from "../algebra/field.js";
import { Rational } from "../algebra/rational.js";
import { InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import type { FunctionName } from "./functions.js";

export type Arithmetic = "add" | "sub" | "mul" | "div" | "neg";
/** These give truth values, and stand only in the first operand of a `select`. */
export type Logic = "less" | "lessOrEqual" | "equal" | "and" | "or" | "not";
export const TRUTH_VALUED: ReadonlySet<string> = new Set<Logic>(["less", "lessOrEqual", "equal", "and", "or", "not"]);
export type Operator = Arithmetic | Logic | "select" | FunctionName;

type Content =
  | { readonly op: "constant"; readonly value: Rational }
  | { readonly op: "symbol"; readonly name: string }
  | { readonly op: Operator };

/** Operands have lower ids than the nodes that use them. */
export type Expression = Content & { readonly id: number; readonly args: readonly Expression[] };

/** Constants are folded up to this many bits, which is past the range of doubles and keeps 9^9^9 cheap. */
const MAX_FOLDED_BITS = 1 << 16;
const MAX_UNROLLED_POWER = 64;

export function constantOf(node: Expression): Rational | undefined {
  return node.op === "constant" ? node.value : undefined;
}

export function isZero(node: Expression): boolean {
  return node.op === "constant" && node.value.isZero;
}

export class Graph {
  private readonly nodes = new Map<string, Expression>();
  readonly zero = this.constant(Rational.ZERO);
  readonly one = this.constant(Rational.ONE);

  private intern(key: string, content: Content, args: readonly Expression[] = []): Expression {
    let node = this.nodes.get(key);
    if (!node) {
      if (this.nodes.size >= limits.expressionNodes) {
        throw new InputError(`the equations have more than ${limits.expressionNodes} operations, which is the limit`);
      }
      // Every node has the same fields, which keeps the walks over them monomorphic.
      const { op, value, name } = content as Content & { value?: Rational; name?: string };
      this.nodes.set(key, (node = { op, value, name, id: this.nodes.size, args } as Expression));
    }
    return node;
  }

  private operation(op: Operator, ...args: Expression[]): Expression {
    return this.intern(`${op} ${args.map(({ id }) => id).join(" ")}`, { op }, args);
  }

  private existing(op: Operator, a: Expression, b: Expression): Expression | undefined {
    return this.nodes.get(`${op} ${a.id} ${b.id}`);
  }

  private folded(a: Expression, b: Expression, op: "add" | "sub" | "mul" | "div"): Expression | undefined {
    const [x, y] = [constantOf(a), constantOf(b)];
    return x && y && x.size + y.size < MAX_FOLDED_BITS ? this.constant(x[op](y)) : undefined;
  }

  /** The operand of a negation, or the opposite of a negative constant. */
  private opposite(node: Expression): Expression | undefined {
    return node.op === "neg" || constantOf(node)?.sign === -1 ? this.neg(node) : undefined;
  }

  constant(value: Rational | number): Expression {
    const exact = typeof value === "number" ? Rational.fromNumber(value) : value;
    return this.intern(`#${exact.toString()}`, { op: "constant", value: exact });
  }

  symbol(name: string): Expression {
    return this.intern(`$${name}`, { op: "symbol", name });
  }

  neg(a: Expression): Expression {
    if (a.op === "constant") return this.constant(a.value.neg());
    return a.op === "neg" ? a.args[0] : this.operation("neg", a);
  }

  add(a: Expression, b: Expression): Expression {
    if (isZero(a) || isZero(b)) return isZero(a) ? b : a;
    const subtracted = this.opposite(b);
    if (subtracted) return this.sub(a, subtracted);
    return this.folded(a, b, "add") ?? this.existing("add", b, a) ?? this.operation("add", a, b);
  }

  sub(a: Expression, b: Expression): Expression {
    if (isZero(a) || isZero(b)) return isZero(b) ? a : this.neg(b);
    const added = this.opposite(b);
    if (added) return this.add(a, added);
    // With b − a at hand, (a − b)² and (b − a)² become one node.
    const mirrored = a === b ? undefined : this.existing("sub", b, a);
    return this.folded(a, b, "sub") ?? (mirrored ? this.neg(mirrored) : this.operation("sub", a, b));
  }

  mul(a: Expression, b: Expression): Expression {
    if (isZero(a) || isZero(b)) return this.zero;
    if (a === this.one || b === this.one) return a === this.one ? b : a;
    const [oppositeA, oppositeB] = [this.opposite(a), this.opposite(b)];
    if (oppositeA) return this.neg(this.mul(oppositeA, b));
    if (oppositeB) return this.neg(this.mul(a, oppositeB));
    return this.folded(a, b, "mul") ?? this.existing("mul", b, a) ?? this.operation("mul", a, b);
  }

  div(a: Expression, b: Expression): Expression {
    if (isZero(b)) throw new InputError("division by zero");
    if (isZero(a) || b === this.one) return a;
    const [oppositeA, oppositeB] = [this.opposite(a), this.opposite(b)];
    if (oppositeA) return this.neg(this.div(oppositeA, b));
    if (oppositeB) return this.neg(this.div(a, oppositeB));
    return this.folded(a, b, "div") ?? this.operation("div", a, b);
  }

  /** Whole and half-whole powers become products and a square root, which are many times faster than `Math.pow`. */
  pow(base: Expression, exponent: Expression): Expression {
    const power = constantOf(exponent);
    if (!power) return this.operation("pow", base, exponent);
    const whole = Number(power.abs().floor());
    const value = constantOf(base);
    const foldable = value !== undefined && power.isInteger && whole * value.size < MAX_FOLDED_BITS;
    if (power.den > 2n || (whole > MAX_UNROLLED_POWER && !foldable)) return this.operation("pow", base, exponent);

    let product = power.isInteger ? this.one : this.call("sqrt", base);
    for (let rest = whole, square = base; rest > 0; rest >>= 1) {
      if (rest % 2 === 1) product = this.mul(square, product);
      if (rest > 1) square = this.mul(square, square);
    }
    return power.sign < 0 ? this.div(this.one, product) : product;
  }

  call(name: FunctionName, ...args: Expression[]): Expression {
    if (name === "pow") return this.pow(args[0], args[1]);
    const isEven = name === "abs" || name === "cos" || name === "cosh";
    return isEven ? this.operation(name, this.opposite(args[0]) ?? args[0]) : this.operation(name, ...args);
  }

  logic(op: Logic, ...args: Expression[]): Expression {
    return this.operation(op, ...args);
  }

  select(condition: Expression, whenTrue: Expression, whenFalse: Expression): Expression {
    return whenTrue === whenFalse ? whenTrue : this.operation("select", condition, whenTrue, whenFalse);
  }

  /** The node's operation on other operands. */
  rebuild(node: Expression, args: readonly Expression[]): Expression {
    const [a, b, c] = args;
    switch (node.op) {
      case "constant":
        return this.constant(node.value);
      case "symbol":
        return this.symbol(node.name);
      case "neg":
        return this.neg(a);
      case "add":
      case "sub":
      case "mul":
      case "div":
        return this[node.op](a, b);
      case "select":
        return this.select(a, b, c);
      case "pow":
        return this.pow(a, b);
      default:
        return this.operation(node.op, ...args);
    }
  }

  sum(terms: readonly Expression[]): Expression {
    return terms.reduce((a, b) => this.add(a, b), this.zero);
  }
}

/** Arithmetic that builds expressions, so that a general algorithm can write code. */
export function expressionsIn(graph: Graph): Field<Expression> {
  return {
    zero: graph.zero,
    one: graph.one,
    from: (value) => graph.constant(value),
    add: (a, b) => graph.add(a, b),
    sub: (a, b) => graph.sub(a, b),
    mul: (a, b) => graph.mul(a, b),
    div: (a, b) => graph.div(a, b),
    neg: (a) => graph.neg(a),
    isZero,
  };
}
