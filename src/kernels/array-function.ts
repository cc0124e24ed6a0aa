// A function from a point to an array, such as the right-hand side. V8 does not optimise a function of more than
// 61,440 bytes of bytecode, so a long one is cut into parts, which hand values on through a scratch array.
import { Block } from "../backends/typescript/block.js";
import { code, type Code, identifier } from "../backends/typescript/code.js";
import { parameterList } from "../backends/typescript/function-view.js";
import { AT, CONSTANTS, Names, SHARED, STATE, T } from "../backends/typescript/names.js";
import { assign, declare, linesOf, prune, readsOf } from "../backends/typescript/statements.js";
import type { Expression } from "../expression/graph.js";
import { reachable } from "../expression/traverse.js";
import type { Line } from "../ir/schedule.js";
import type { Model } from "./model.js";

/** Operations in one emitted function. With its loads and stores, each takes about 20 bytes of bytecode. */
export const OPERATION_BUDGET = 1500;

/** The view for the template `array-function`. */
export interface ArrayFunction {
  readonly name: string;
  readonly parts: readonly { readonly name: string; readonly parameters: string; readonly body: string }[];
  readonly isSplit: boolean;
  /** The declaration of the scratch array, if the parts need one. */
  readonly scratch: string;
}

export function costOf(lines: readonly Line[]): number {
  return lines.reduce((sum, { cost }) => sum + cost, 0);
}

function cut(lines: readonly Line[]): Line[][] {
  const parts: Line[][] = [[]];
  let used = 0;
  for (const line of lines) {
    if (used + line.cost > OPERATION_BUDGET) {
      parts.push([]);
      used = 0;
    }
    parts.at(-1)!.push(line);
    used += line.cost + 2;
  }
  return parts;
}

/** name(constants, at, target), which fills `target` with the outputs of `lines`: in order, or at `positions`. */
export function arrayFunction(
  model: Model,
  name: string,
  lines: readonly Line[],
  target: "dy" | "values",
  positions?: readonly number[],
): ArrayFunction {
  const parts = cut(lines);
  const home = new Map(
    parts.flatMap((part, k) => part.filter((line) => line.output === undefined).map(({ node }) => [node, k])),
  );
  const slots = new Map<Expression, number>();
  parts.forEach((part, k) => {
    const isEarlier = (node: Expression) => (home.get(node) ?? k) < k;
    const met = reachable(
      part.map(({ node }) => node),
      isEarlier,
    );
    for (const node of met) if (isEarlier(node) && !slots.has(node)) slots.set(node, slots.size);
  });
  const scratch = identifier(`${name}Scratch`);
  const slotCode = (node: Expression): Code => code`${SHARED}[${slots.get(node)!}]`;

  const views = parts.map((part, k) => {
    const block = new Block({
      names: new Names([scratch.text]),
      label: (node) => model.label(node),
      input: (node) => (slots.has(node) && home.get(node)! < k ? { from: slotCode(node) } : model.pointInput(node)),
    }).write(part, (output, value) => assign(code`${identifier(target)}[${positions?.[output] ?? output}]`, value));
    const handedOn = part.filter(({ node, output }) => output === undefined && slots.has(node));
    const body = prune([
      declare(T, code`${AT}.t`),
      declare(STATE, code`${AT}.y`),
      declare(SHARED, scratch),
      ...block.statements,
      ...handedOn.map(({ node }) => assign(slotCode(node), block.value(node))),
    ]);
    const parameters = { [CONSTANTS.text]: "Float64Array", at: "Point", [target]: "Float64Array" };
    return {
      name: parts.length > 1 ? `${name}Part${k + 1}` : name,
      parameters: parameterList(parameters, readsOf(body)),
      body: linesOf(body),
    };
  });
  const allocation = slots.size > 0 ? linesOf([declare(scratch, code`new Float64Array(${slots.size})`)]) : "";
  return { name, parts: views, isSplit: parts.length > 1, scratch: allocation };
}
