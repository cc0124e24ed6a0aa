// Work over arrays, component by component: a line for each equation, or a loop. Each piece of it is a small
// function of its own, so no number of stages can push one past the size that V8 optimises.
import { range } from "../common/arrays.js";
import { code, indent, join, type Code } from "../backends/typescript/code.js";
import type { Shape } from "./kernel-plan.js";
import { Model } from "./model.js";
import { FROM, TO } from "../backends/typescript/names.js";
import { linesOf, prune, readsOf, type Statement } from "../backends/typescript/statements.js";

/** Past this, lines for each equation overflow the instruction cache. */
export const MOST_UNROLLED_EQUATIONS = 32;

/** The view for the template `array-sum`. */
export interface ArraySum {
  readonly before: string;
  readonly loop: string;
  readonly after: string;
  readonly reads: ReadonlySet<string>;
}

export interface ArraySumRequest {
  /** All that the body might read. What it does not read is dropped. */
  readonly declarations: readonly Statement[];
  /** The statements for one component. They may declare locals only in a loop. */
  readonly body: (index: Code | number) => Statement[];
  /** The number of components to unroll, or the code for the length of the loop. */
  readonly length: number | Code;
  readonly after?: readonly Statement[];
}

export function arraySum({ declarations, body, length, after = [] }: ArraySumRequest): ArraySum {
  const lines = typeof length === "number" ? range(0, length).flatMap(body) : prune(body(code`i`));
  const indented = join(
    lines.map((line) => line.code),
    code`\n`,
  );
  const loop =
    typeof length === "number"
      ? lines
      : [{ code: code`for (let i = 0; i < ${length}; i++) {\n${indent(indented)}\n}` }];
  const before = prune(declarations, readsOf(loop, after));
  return { before: linesOf(before), loop: linesOf(loop), after: linesOf(after), reads: readsOf(before, loop, after) };
}

export function readsOfAll(sums: readonly (ArraySum | false | undefined)[]): Set<string> {
  return new Set(sums.flatMap((sum) => (sum ? [...sum.reads] : [])));
}

/** For the steps of an implicit method that work on arrays. */
export function unrolls(model: Model, shape: Shape | undefined): boolean {
  return shape === undefined ? model.size <= MOST_UNROLLED_EQUATIONS : shape === "fused" || shape === "unrolled";
}

/** The points that a piece of a step reads, as its parameters and as the arguments of its call. */
export function pointParameters(reads: ReadonlySet<string>): { parameters: string; arguments: string } {
  const used = [FROM.text, TO.text, "error"].filter((name) => reads.has(name));
  return {
    parameters: used.map((name) => `${name}: ${name === "error" ? "Float64Array" : "Point"}`).join(", "),
    arguments: used.join(", "),
  };
}
