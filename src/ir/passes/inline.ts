// Replaces each call of a routine by its body, so that its arrays can join the caller's locals. The routine must return
// nothing. Its arguments are put in as they are written, so they should be variables or fields.

import type { Body } from "../nodes.js";
import { copied, rewritten } from "../walk.js";

export function inline(body: Body): Body {
  return rewritten(body, (statement) => {
    if (statement.kind !== "call") return statement;
    const [callee, ...args] = statement.value.args;
    const { routine } = callee.details;
    if (!routine) return statement;
    return copied(inline(routine.body), new Map(routine.parameters.map((own, k) => [own, args[k]])), statement.suffix);
  });
}
