// Drops what has no effect. A description declares whatever might be needed, and computes what only some callers want.
// Stores, calls and returns are what count; a local lives if one of them depends on it.

import { cached } from "../../common/lazy.js";
import type { Body, Statement, Value } from "../nodes.js";
import { eachValue, operandsOf, variablesDeclared } from "../walk.js";

export function prune(body: Body): Body {
  const locals = variablesDeclared(body);
  const writers = new Map<Value, Statement[]>();
  const parents = new Map<Statement, Statement | undefined>();
  const live = new Set<Statement>();
  function survey(block: Body, parent?: Statement): void {
    for (const own of block) {
      parents.set(own, parent);
      if ("body" in own) survey(own.body, own);
      else if ("target" in own && locals.has(own.target)) cached(writers, own.target, () => []).push(own);
      else if (own.kind !== "heading") live.add(own);
    }
  }
  survey(body);
  for (const statement of live) {
    const parent = parents.get(statement);
    if (parent) live.add(parent);
    for (const operand of operandsOf(statement))
      eachValue(operand, (value) => {
        for (const writer of writers.get(value) ?? []) live.add(writer);
        writers.delete(value);
      });
  }
  const kept = (block: Body): Body =>
    block
      .filter((own) => live.has(own) || own.kind === "heading")
      .filter((own, k, all) => own.kind !== "heading" || (all[k + 1] ?? own).kind !== "heading")
      .map((own) => ("body" in own ? { ...own, body: kept(own.body) } : own));
  return kept(body);
}
