// From the expression graph to the IR: shared, named and long nodes become locals, and the rest stay inline.

import { InputError } from "../common/errors.js";
import type { Expression } from "../expression/graph.js";
import type { Builder } from "./builder.js";
import { literal, operation, type Value } from "./nodes.js";
import { schedule } from "./schedule.js";

export interface Source {
  /** Where a node's value comes from, if it is not to be computed. Every symbol needs one. */
  input(node: Expression): Value | undefined;
  /** The user's name for a node, if it has one. */
  label?(node: Expression): string | undefined;
  /** The stem of the names of other locals. */
  readonly temporary?: string;
}

/** Writes the statements that compute `outputs`, and hands each to `use` as soon as it is ready. */
export function lower(
  b: Builder,
  outputs: readonly Expression[],
  { input, label = () => undefined, temporary = "u" }: Source,
  use: (value: Value, output: number) => void,
): void {
  const locals = new Map<Expression, Value>();
  function valueOf(node: Expression): Value {
    const known = locals.get(node) ?? input(node);
    if (known) return known;
    if (node.op === "symbol") throw new RangeError(`${node.name} has no value here`);
    if (node.op !== "constant") return operation(node.op, ...node.args.map(valueOf));
    const rounded = node.value.toNumber();
    if (!Number.isFinite(rounded)) throw new InputError("a constant in the equations is too large for a double");
    return literal(rounded, "f64", node.value);
  }
  let temporaries = 0;
  const lines = schedule(
    outputs,
    (node) => input(node) !== undefined,
    (node) => label(node) !== undefined,
  );
  for (const { node, output } of lines) {
    if (output !== undefined) use(valueOf(node), output);
    else locals.set(node, b.let(label(node) ?? `${temporary}${++temporaries}`, valueOf(node)));
  }
}

/** The same, for outputs that are used only once all are ready. */
export function lowered(b: Builder, outputs: readonly Expression[], source: Source): Value[] {
  const values: Value[] = [];
  lower(b, outputs, source, (value) => values.push(value));
  return values;
}
