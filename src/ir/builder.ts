// Writes the statements of a routine. A kernel is described once, naively, with real loops; passes do the rest.

import {
  type Body,
  calleeOf,
  type Operand,
  operation,
  type Routine,
  type Statement,
  type Value,
  valueOf,
  variable,
  whole,
} from "./nodes.js";

export interface LoopOptions {
  /** The same indices, from the last to the first. */
  readonly isDownward?: boolean;
  /** For work that is not worth unrolling. It holds for the loops inside too. */
  readonly isKept?: boolean;
  readonly name?: string;
}

const INDEX_NAMES = "ijklmn";

export class Builder {
  body: Statement[] = [];
  private depth = 0;
  private isKept = false;

  /** A local, which may be set again. */
  let(name: string, operand: Operand): Value {
    const value = valueOf(operand);
    const target = variable(name, value.type);
    this.body.push({ kind: "let", target, value });
    return target;
  }

  set(target: Value, operand: Operand): void {
    const value = valueOf(operand, target.type);
    this.body.push({
      kind: "set",
      target,
      value: value.type === "i32" && target.type === "f64" ? operation("toF64", value) : value,
    });
  }

  add(target: Value, operand: Operand): void {
    this.set(target, target.plus(operand));
  }

  subtract(target: Value, operand: Operand): void {
    this.set(target, target.minus(operand));
  }

  swap(a: Value, b: Value): void {
    const kept = this.let("kept", a);
    this.set(a, b);
    this.set(b, kept);
  }

  /** start + Σ term, or with a sign of −1, start − Σ term. */
  sum(name: string, start: Operand, from: Operand, to: Operand, term: (index: Value) => Value, sign = 1): Value {
    const total = this.let(name, start);
    this.each(from, to, (k) => (sign > 0 ? this.add(total, term(k)) : this.subtract(total, term(k))));
    return total;
  }

  /** From `from` up to, and without, `to`. */
  each(from: Operand, to: Operand, write: (index: Value) => void, options: LoopOptions = {}): void {
    const { isDownward = false, isKept = this.isKept, name = INDEX_NAMES[this.depth] } = options;
    const index = variable(name, "i32");
    const outer = this.isKept;
    [this.isKept, this.depth] = [isKept, this.depth + 1];
    const body = this.nested(() => write(index));
    [this.isKept, this.depth] = [outer, this.depth - 1];
    const [first, end] = isDownward ? [whole(to).minus(1), whole(from).minus(1)] : [whole(from), whole(to)];
    this.body.push({ kind: "for", index, from: first, to: end, step: isDownward ? -1 : 1, isKept, body });
  }

  /** Sets each cell of an array. */
  fill(array: Value, length: Operand, value: (index: Value) => Operand): void {
    this.each(0, length, (i) => this.set(array.at(i), value(i)));
  }

  when(condition: Value, write: () => void): void {
    this.body.push({ kind: "if", value: condition, body: this.nested(write) });
  }

  while(condition: Value, write: () => void): void {
    this.body.push({ kind: "while", value: condition, body: this.nested(write) });
  }

  /** `suffix` tells the locals of this call from those of others, once it is inlined. */
  call(callee: Value | Routine, args: readonly Operand[], suffix = ""): void {
    this.body.push({ kind: "call", value: ("body" in callee ? calleeOf(callee) : callee).call(...args), suffix });
  }

  return(operand?: Operand): void {
    this.body.push({ kind: "return", value: operand === undefined ? undefined : valueOf(operand) });
  }

  /** Returns `result` unless the condition holds. */
  require(condition: Value, result: Operand): void {
    this.when(condition.not(), () => this.return(result));
  }

  heading(text: string, name?: string): void {
    this.body.push({ kind: "heading", text, name });
  }

  private nested(write: () => void): Body {
    const outer = this.body;
    const inner = (this.body = []);
    write();
    this.body = outer;
    return inner;
  }
}

/** What `write` returns is the routine's result. */
export function routine(name: string, parameters: readonly Value[], write: (b: Builder) => Value | void): Routine {
  const b = new Builder();
  const result = write(b);
  if (result) b.return(result);
  return { name, parameters, returns: result ? result.type : "void", body: b.body };
}

export type Pass = (body: Body) => Body;

/** The routine after these passes, in order. */
export function through(given: Routine, ...passes: (Pass | false)[]): Routine {
  return { ...given, body: passes.reduce((body: Body, pass) => (pass ? pass(body) : body), given.body) };
}
