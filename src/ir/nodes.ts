// Kernels as data. Values are trees over the expression graph's operators, and only a `let` shares one, so no sharing
// can cross a store. There are no closures, no allocation and no text.

import type { Rational } from "../algebra/rational.js";
import { type Operator, TRUTH_VALUED } from "../expression/graph.js";

export interface ArrayType {
  readonly element: Type;
}

export interface RecordType {
  readonly name: string;
  readonly fields: Readonly<Record<string, Type>>;
}

/** `f64x2` and `mask` are two lanes of `f64` and of `bool`. Only the pass `spread` makes them. */
export type Type = "f64" | "i32" | "bool" | "f64x2" | "mask" | "void" | ArrayType | RecordType;

export const DOUBLES: ArrayType = { element: "f64" };
export const INTEGERS: ArrayType = { element: "i32" };

/** For lanes: ⌊log₂|x|⌋ for a normal x; 2ˣ for a whole x from −1022 to 1023; and the nearest whole number. */
export type BitOperator = "exponent" | "powerOfTwo" | "nearest";

export type Op =
  | Operator
  | BitOperator
  | "literal"
  | "variable"
  | "cell"
  | "field"
  | "length"
  | "call"
  | "toF64"
  | "toI32"
  /** Whether an optional array was passed. */
  | "isGiven"
  /** Whether a condition holds in any lane. Outside lanes it is the condition itself. */
  | "any";

export interface Details {
  /** Of a variable or a field. */
  readonly name?: string;
  /** Of a literal, with 1 for true. A variable that has one is a constant of the module. */
  readonly number?: number;
  /** What a literal was rounded from. */
  readonly exact?: Rational;
  /** A variable that has one is an array of the module, of this length. */
  readonly size?: number;
  /** For a variable that names a routine, which can then be inlined. */
  readonly routine?: Routine;
}

/** A number takes the type of the value beside it. */
export type Operand = Value | number;

/** Two variables are the same only if they are one object. A back end keeps their names apart. */
export class Value {
  readonly op: Op;
  readonly type: Type;
  readonly args: readonly Value[];
  readonly details: Details;

  constructor(op: Op, type: Type, args: readonly Value[] = [], details: Details = {}) {
    this.op = op;
    this.type = type;
    this.args = args;
    this.details = details;
  }

  get name(): string {
    return this.details.name ?? "";
  }

  /** Its number, if it is a literal. */
  get known(): number | undefined {
    return this.op === "literal" ? this.details.number : undefined;
  }

  get length(): Value {
    return new Value("length", "i32", [this]);
  }

  at(index: Operand): Value {
    return new Value("cell", (this.type as ArrayType).element, [this, valueOf(index, "i32")]);
  }

  /** `type` is for a field that the record's type does not list. */
  field(name: string, type = (this.type as RecordType).fields[name]): Value {
    return new Value("field", type, [this], { name });
  }

  /** It must be a function, whose type is that of its result. */
  call(...args: Operand[]): Value {
    return new Value("call", this.type, [this, ...args.map((arg) => valueOf(arg))]);
  }

  plus(other: Operand): Value {
    return operation("add", this, other);
  }

  minus(other: Operand): Value {
    return operation("sub", this, other);
  }

  times(other: Operand): Value {
    return operation("mul", this, other);
  }

  /** factor·this, which reads better than this·factor. */
  scaled(factor: Operand): Value {
    return operation("mul", factor, this);
  }

  over(other: Operand): Value {
    return operation("div", this, other);
  }

  inverse(): Value {
    return operation("div", 1, this);
  }

  negated(): Value {
    return operation("neg", this);
  }

  squared(): Value {
    return this.times(this);
  }

  abs(): Value {
    return operation("abs", this);
  }

  sqrt(): Value {
    return operation("sqrt", this);
  }

  below(other: Operand): Value {
    return operation("less", this, other);
  }

  above(other: Operand): Value {
    return operation("less", other, this);
  }

  atMost(other: Operand): Value {
    return operation("lessOrEqual", this, other);
  }

  atLeast(other: Operand): Value {
    return operation("lessOrEqual", other, this);
  }

  equals(other: Operand): Value {
    return operation("equal", this, other);
  }

  and(other: Value): Value {
    return operation("and", this, other);
  }

  or(other: Value): Value {
    return operation("or", this, other);
  }

  not(): Value {
    return operation("not", this);
  }

  choose(whenTrue: Operand, whenFalse: Operand): Value {
    return operation("select", this, whenTrue, whenFalse);
  }

  /** The smaller and the larger of two, by one comparison. Unlike `min` and `max`, they drop a NaN in `other`. */
  cappedAt(other: Operand): Value {
    const bound = valueOf(other, this.type);
    return bound.below(this).choose(bound, this);
  }

  raisedTo(other: Operand): Value {
    const bound = valueOf(other, this.type);
    return this.below(bound).choose(bound, this);
  }
}

export type Statement =
  | { readonly kind: "let" | "set"; readonly target: Value; readonly value: Value }
  /** `index` goes by `step` from `from` up to, or down to, and without, `to`. A loop that `isKept` is never unrolled. */
  | {
      readonly kind: "for";
      readonly index: Value;
      readonly from: Value;
      readonly to: Value;
      readonly step: number;
      readonly isKept: boolean;
      readonly body: Body;
    }
  | { readonly kind: "if" | "while"; readonly value: Value; readonly body: Body }
  /** `suffix` goes on the locals of the routine, if that is inlined. */
  | { readonly kind: "call"; readonly value: Value; readonly suffix: string }
  | { readonly kind: "return"; readonly value?: Value }
  /** With a name, what follows it may become a routine of that name. */
  | { readonly kind: "heading"; readonly text: string; readonly name?: string };

export type Body = readonly Statement[];

export interface Routine {
  readonly name: string;
  readonly parameters: readonly Value[];
  readonly returns: Type;
  readonly body: Body;
  readonly comment?: string;
}

export const variable = (name: string, type: Type = "f64", details: Details = {}) =>
  new Value("variable", type, [], { ...details, name });

export const literal = (number: number, type: Type = "f64", exact?: Rational) =>
  new Value("literal", type, [], { number, exact });

export const [FALSE, TRUE] = [literal(0, "bool"), literal(1, "bool")];

export const valueOf = (operand: Operand, type: Type = "f64") =>
  typeof operand === "number" ? literal(operand, type) : operand;

export const whole = (operand: Operand) => valueOf(operand, "i32");

export const calleeOf = (routine: Routine) => variable(routine.name, routine.returns, { routine });

const TESTS: Partial<Record<Op, (a: number, b: number) => boolean>> = {
  less: (a, b) => a < b,
  lessOrEqual: (a, b) => a <= b,
  equal: (a, b) => a === b,
  not: (a) => !a,
};

/** An index as what varies and a constant. */
export function affine(index: Value): { rest?: Value; shift: number } {
  if (index.known !== undefined) return { shift: index.known };
  const shift = index.op === "add" ? index.args[1].known : undefined;
  return shift === undefined ? { rest: index, shift: 0 } : { rest: index.args[0], shift };
}

/** Keeps the constant of a sum of whole numbers last, so that neighbours differ in it alone. */
function wholeSum(op: "add" | "sub", a: Value, b: Value): Value {
  const [x, y] = [affine(a), affine(b)];
  const shift = op === "add" ? x.shift + y.shift : x.shift - y.shift;
  const second = op === "sub" && !x.rest ? y.rest?.negated() : y.rest;
  const rest = x.rest && y.rest ? new Value(op, "i32", [x.rest, y.rest]) : (x.rest ?? second);
  return !rest ? whole(shift) : shift === 0 ? rest : new Value("add", "i32", [rest, whole(shift)]);
}

/** Drops zeros and ones, and folds whole numbers and decisions. It never reassociates doubles. */
function folded(op: Op, type: Type, [a, b, c]: readonly Value[]): Value | undefined {
  const [x, y] = [a.known, b?.known];
  if (type === "i32" && (op === "add" || op === "sub")) return wholeSum(op, a, b);
  if (type === "i32" && op === "mul" && x !== undefined && y !== undefined) return whole(x * y + 0);
  if (op === "add" && x === 0) return b;
  if ((op === "add" || op === "sub") && y === 0) return a;
  if (op === "mul" && (x === 1 || y === 1)) return x === 1 ? b : a;
  if (x === undefined) return undefined;
  if (op === "select") return x ? b : c;
  if (op === "and" || op === "or") return Boolean(x) === (op === "and") ? b : a;
  if (op === "toF64" || op === "neg") return literal(op === "neg" ? -x : x, type, a.details.exact?.neg());
  return TESTS[op] && (!b || y !== undefined) ? (TESTS[op](x, y!) ? TRUE : FALSE) : undefined;
}

export function operation(op: Op, ...operands: Operand[]): Value {
  const first = op === "select" ? 1 : 0;
  const types = operands.slice(first).flatMap((operand) => (typeof operand === "number" ? [] : [operand.type]));
  const common = types.find((type) => type !== "i32") ?? (op === "div" ? "f64" : (types[0] ?? "f64"));
  const args = operands.map((operand) => {
    const value = valueOf(operand, common);
    return value.type === "i32" && common === "f64" ? operation("toF64", value) : value;
  });
  const truth = common === "f64x2" || common === "mask" ? "mask" : "bool";
  const converted =
    op === "toF64" ? "f64" : op === "toI32" ? "i32" : op === "any" || op === "isGiven" ? "bool" : common;
  const type = TRUTH_VALUED.has(op) ? truth : converted;
  return folded(op, type, args) ?? new Value(op, type, args);
}

/** From left to right. */
export const sumOf = (terms: readonly Value[]): Value => terms.reduce((sum, term) => sum.plus(term), literal(0));

/** base + Σ terms, with the small terms summed first, so that the base suffers one rounding and not one a term. */
export const incremented = (base: Value, terms: readonly Value[]): Value => base.plus(sumOf(terms));
