// Moves what is the same in every turn of a loop to before the loop. A load is moved only if the loop stores nothing
// into that variable and calls nothing, so two variables must not share memory that the loop writes.

import { cached } from "../../common/lazy.js";
import { type Body, type Statement, type Value, variable } from "../nodes.js";
import {
  eachStatement,
  spellingOf,
  mapped,
  replaced,
  rewritten,
  variablesChanged,
  variablesDeclared,
} from "../walk.js";

function hoistFrom(loop: Extract<Statement, { body: Body }>): Body {
  const changed = variablesChanged(loop.body);
  const varying = new Set([...changed, ...variablesDeclared([loop])]);
  let hasCall = false;
  eachStatement(loop.body, ({ kind }) => (hasCall ||= kind === "call"));
  const isInvariant = (value: Value): boolean =>
    !varying.has(value) &&
    value.op !== "call" &&
    !(hasCall && (value.op === "cell" || value.op === "field")) &&
    value.args.every(isInvariant);

  const before: Statement[] = [];
  const shared = new Map<string, Value>();
  // Signs and arithmetic on indices are free where they stand.
  const hoisted = (value: Value) =>
    value.type !== "f64" || value.args.length === 0 || value.op === "neg" || !isInvariant(value)
      ? undefined
      : cached(shared, spellingOf(value), () => {
          const target = variable(`w${shared.size + 1}`);
          before.push({ kind: "let", target, value });
          return target;
        });
  const body = loop.body.flatMap((own) => {
    if (own.kind === "let" && !changed.has(own.target) && isInvariant(own.value)) {
      varying.delete(own.target);
      before.push(own);
      return [];
    }
    return mapped(own, (value) => replaced(value, hoisted));
  });
  return [...before, { ...loop, body }];
}

export const hoist = (body: Body): Body =>
  rewritten(body, (own) => (own.kind === "for" || own.kind === "while" ? hoistFrom(own) : own));
