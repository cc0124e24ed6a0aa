// Tidies what unrolling leaves, for the reader. A sum that grows by one term a statement becomes one expression, with
// the same order of rounding, and an index that turned out to be a constant is written as that.

import type { Body, Statement, Value } from "../nodes.js";
import { copied, eachValue, rewritten, variablesChanged, withArguments } from "../walk.js";

function reads(value: Value, local: Value): boolean {
  let isRead = false;
  eachValue(value, (part) => void (isRead ||= part === local));
  return isRead;
}

function mergeSums(body: Body): Body {
  const merged: Statement[] = [];
  for (const own of body) {
    const last = merged.at(-1);
    const isAccumulation =
      own.kind === "set" && (own.value.op === "add" || own.value.op === "sub") && own.value.args[0] === own.target;
    if (isAccumulation && last?.kind === "let" && last.target === own.target && !reads(own.value.args[1], own.target))
      merged[merged.length - 1] = { ...last, value: withArguments(own.value, [last.value, own.value.args[1]]) };
    else merged.push("body" in own ? { ...own, body: mergeSums(own.body) } : own);
  }
  return merged;
}

export function simplify(body: Body): Body {
  const merged = mergeSums(body);
  const changed = variablesChanged(merged);
  const constants = new Map<Value, Value>();
  const rest = rewritten(merged, (own) => {
    if (own.kind !== "let" || own.value.type !== "i32" || own.value.known === undefined || changed.has(own.target))
      return own;
    constants.set(own.target, own.value);
    return [];
  });
  return copied(rest, constants);
}
