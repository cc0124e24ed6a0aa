// Walks over the IR, which all passes and back ends share.

import { type Body, operation, type Statement, Value, variable } from "./nodes.js";

/** Says what stands for a value, or nothing to look inside it. */
export type Replacer = (value: Value) => Value | undefined;

export function withArguments(value: Value, args: readonly Value[]): Value {
  const { op, type, details } = value;
  if (args.every((arg, k) => arg === value.args[k])) return value;
  const isStructural = op === "cell" || op === "field" || op === "length" || op === "call";
  return isStructural ? new Value(op, type, args, details) : operation(op, ...args);
}

export function replaced(value: Value, replace: Replacer): Value {
  const own = replace(value);
  if (own || value.args.length === 0) return own ?? value;
  return withArguments(
    value,
    value.args.map((arg) => replaced(arg, replace)),
  );
}

/** `visit` returns false to pass over what is inside a value. */
export function eachValue(value: Value, visit: (value: Value) => boolean | void): void {
  if (visit(value) !== false) for (const arg of value.args) eachValue(arg, visit);
}

export function eachStatement(body: Body, visit: (statement: Statement) => void): void {
  for (const statement of body) {
    visit(statement);
    if ("body" in statement) eachStatement(statement.body, visit);
  }
}

/** What a statement reads, without its body. A store reads its array and its index. */
export function operandsOf(statement: Statement): readonly Value[] {
  if (statement.kind === "for") return [statement.from, statement.to];
  if (statement.kind === "heading" || !statement.value) return [];
  return statement.kind === "set" ? [...statement.target.args, statement.value] : [statement.value];
}

export function eachRead(body: Body, visit: (value: Value) => boolean | void): void {
  eachStatement(body, (statement) => operandsOf(statement).forEach((operand) => eachValue(operand, visit)));
}

export function variablesRead(body: Body): Set<Value> {
  const found = new Set<Value>();
  eachRead(body, (value) => void (value.op === "variable" && found.add(value)));
  return found;
}

export function variablesDeclared(body: Body): Set<Value> {
  const found = new Set<Value>();
  eachStatement(
    body,
    (own) => void (own.kind === "let" ? found.add(own.target) : own.kind === "for" && found.add(own.index)),
  );
  return found;
}

/** The variable that a place lies in. */
export const rootOf = (place: Value): Value =>
  place.op === "cell" || place.op === "field" ? rootOf(place.args[0]) : place;

/** Those that are set, or that something is stored into. */
export function variablesChanged(body: Body): Set<Value> {
  const found = new Set<Value>();
  eachStatement(body, (statement) => void (statement.kind === "set" && found.add(rootOf(statement.target))));
  return found;
}

/** Maps what a statement reads and the place that it sets, but neither what it declares nor its body. */
export function mapped(statement: Statement, map: (value: Value) => Value): Statement {
  if (statement.kind === "for") return { ...statement, from: map(statement.from), to: map(statement.to) };
  if (statement.kind === "heading" || !statement.value) return statement;
  const value = map(statement.value);
  return statement.kind === "set" ? { kind: "set", target: map(statement.target), value } : { ...statement, value };
}

/** Replaces each statement, after those in its body. */
export function rewritten(body: Body, rewrite: (statement: Statement) => Statement | Body): Body {
  return body.flatMap((own) => rewrite("body" in own ? { ...own, body: rewritten(own.body, rewrite) } : own));
}

/** A copy with locals of its own. `known` says what stands for variables from outside, and learns of the new ones. */
export function copied(body: Body, known: Map<Value, Value>, suffix = ""): Body {
  const renewed = (old: Value) => known.set(old, variable(old.name + suffix, old.type)).get(old)!;
  return body.flatMap((statement): Statement | Body => {
    const own = mapped(statement, (value) => replaced(value, (part) => known.get(part)));
    if (own.kind === "let") return { ...own, target: renewed(own.target) };
    if (own.kind === "for") return { ...own, index: renewed(own.index), body: copied(own.body, known, suffix) };
    if (!("body" in own)) return own;
    const inner = own.value.known === 0 ? [] : copied(own.body, known, suffix);
    return own.kind === "if" && own.value.known !== undefined ? inner : { ...own, body: inner };
  });
}

const identities = new WeakMap<Value, number>();
let identityCount = 0;

/** Equal for values that are written alike. */
export function spellingOf(value: Value): string {
  if (value.op === "variable" && !identities.has(value)) identities.set(value, identityCount++);
  const own = value.op === "variable" ? identities.get(value) : (value.known ?? value.name);
  return `${value.op}${own}(${value.args.map(spellingOf).join()})`;
}

const ARITHMETIC = ["add", "sub", "mul", "div", "sqrt"];

export const isArithmetic = ({ op, type }: Value) => type === "f64" && ARITHMETIC.includes(op);

/** All that costs time or code, but for loads and signs. */
const isWork = ({ op, args, type }: Value) =>
  args.length > 0 && type !== "i32" && op !== "cell" && op !== "field" && op !== "neg";

/** As they are written: each branch counts, and the body of a loop counts once. */
export function operationsIn(body: Body, isCounted: (value: Value) => boolean = isWork): number {
  let count = 0;
  eachRead(body, (value) => void (isCounted(value) && count++));
  return count;
}
