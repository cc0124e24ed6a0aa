// Cuts a routine into several. V8 does not optimise a function of more than 61,440 bytes of bytecode, and past that a
// kernel is eleven times slower. What stands before the first heading must only declare, and each part repeats what
// it needs of that.

import { cached } from "../../common/lazy.js";
import { type Body, DOUBLES, literal, type Routine, type Statement, type Value, variable } from "../nodes.js";
import { mapped, operationsIn, replaced, variablesRead } from "../walk.js";
import { prune } from "./prune.js";

/** Operations in one emitted function. With its loads and stores, each takes about 20 bytes of bytecode. */
export const OPERATION_BUDGET = 1500;

function joined(
  whole: Routine,
  opening: Body,
  pieces: ReadonlyMap<string, Body>,
  calleeFor: (name: string) => Value,
): Routine[] {
  const parts = [...pieces].map(([name, piece]): Routine => {
    const body = prune([...opening, ...piece]);
    const read = variablesRead(body);
    return { name, parameters: whole.parameters.filter((own) => read.has(own)), returns: "void", body };
  });
  const calls = parts.map(({ name, parameters }): Statement => ({
    kind: "call",
    value: calleeFor(name).call(...parameters),
    suffix: "",
  }));
  return [{ ...whole, body: calls }, ...parts];
}

/**
 * Makes a routine of what follows each heading that has a name, up to the next heading. Those pieces must hand on their
 * results in memory. The first of the result is the routine that calls them, with what stood under other headings.
 */
export function splitAtHeadings(whole: Routine, calleeFor: (name: string) => Value): Routine[] {
  const starts = whole.body.flatMap(({ kind }, k) => (kind === "heading" ? k : []));
  const opening = whole.body.slice(0, starts[0]);
  const parts: Routine[] = [];
  const rest = starts.flatMap((start, k) => {
    const { name } = whole.body[start] as Statement & { kind: "heading" };
    const piece = whole.body.slice(start + 1, starts[k + 1]);
    if (name === undefined) return piece;
    const [caller, part] = joined(whole, opening, new Map([[name, piece]]), calleeFor);
    parts.push(part);
    return caller.body;
  });
  return [{ ...whole, body: prune([...opening, ...rest]) }, ...parts];
}

/** For straight code. Locals that cross a cut are handed on through an array of the module. */
export function splitToBudget(whole: Routine): Routine[] {
  const start = whole.body.findIndex(({ kind }) => kind === "heading");
  const [opening, statements] = [whole.body.slice(0, start), whole.body.slice(start + 1)];
  const pieces: Statement[][] = [[]];
  let used = 0;
  for (const statement of statements) {
    const cost = operationsIn([statement]);
    if (used + cost > OPERATION_BUDGET) {
      pieces.push([]);
      used = 0;
    }
    pieces.at(-1)!.push(statement);
    used += cost + 2;
  }
  if (pieces.length === 1) return [{ ...whole, body: prune([...opening, ...statements]) }];

  const homes = new Map(
    pieces.flatMap((piece, k) => piece.flatMap((own) => (own.kind === "let" ? [[own.target, k] as const] : []))),
  );
  const slots = new Map<Value, number>();
  pieces.forEach((piece, k) => {
    for (const local of variablesRead(piece)) if ((homes.get(local) ?? k) < k) cached(slots, local, () => slots.size);
  });
  const scratch = variable(`${whole.name}Scratch`, DOUBLES, { size: slots.size });
  const slotOf = (local: Value) => scratch.at(slots.get(local)!);
  const bodies = pieces.map((piece, k): [string, Body] => {
    const taken = (local: Value) =>
      (homes.get(local) ?? k) >= k ? undefined : local.type === "bool" ? slotOf(local).equals(1) : slotOf(local);
    const handedOn = piece.flatMap((own): Body => {
      if (own.kind !== "let" || !slots.has(own.target)) return [];
      const { target } = own;
      return [
        { kind: "set", target: slotOf(target), value: target.type === "bool" ? target.choose(literal(1), 0) : target },
      ];
    });
    return [
      `${whole.name}Part${k + 1}`,
      [...piece.map((own) => mapped(own, (value) => replaced(value, taken))), ...handedOn],
    ];
  });
  const [caller, ...parts] = joined(whole, opening, new Map(bodies), (name) => variable(name, "void"));
  return [...parts, { ...caller, comment: "In parts, as V8 does not optimise a function past a certain size." }];
}
