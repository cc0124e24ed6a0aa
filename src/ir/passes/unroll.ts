// Writes out each loop whose bounds are known, outer loops first, since the bounds of inner ones may depend on them.
// Indices become constants, so decisions on them fold away, and arrays can then be turned into scalars.

import { type Body, whole } from "../nodes.js";
import { copied } from "../walk.js";

export function unroll(body: Body): Body {
  return body.flatMap((statement) => {
    if (!("body" in statement)) return statement;
    const [from, to] = statement.kind === "for" && !statement.isKept ? [statement.from.known, statement.to.known] : [];
    if (statement.kind !== "for" || from === undefined || to === undefined)
      return { ...statement, body: unroll(statement.body) };
    const copies: Body[] = [];
    for (let k = from; (to - k) * statement.step > 0; k += statement.step)
      copies.push(unroll(copied(statement.body, new Map([[statement.index, whole(k)]]))));
    return copies.flat();
  });
}
