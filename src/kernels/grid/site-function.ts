// Straight-line code in the coordinates and the time of a `Site`, and the parameters.
import type { Expression } from "../../expression/graph.js";
import type { GridProblem } from "../../problems/grid/problem.js";
import { Block, type Input } from "../../backends/typescript/block.js";
import { code, identifier, type Code } from "../../backends/typescript/code.js";
import { functionView, type FunctionView } from "../../backends/typescript/function-view.js";
import { AT, Names } from "../../backends/typescript/names.js";
import { schedule } from "../../ir/schedule.js";
import type { Statement } from "../../backends/typescript/statements.js";

const [PARAMETERS, TAP_VALUES] = ["parameters", "values"].map(identifier);
const SITE_MEMBERS = [code`x`, code`y`, code`z`];
const CONSTANT_MARK = "constant:";

/** The symbol for a constant of the module, or with the name h, for the time step. */
export function moduleConstant({ graph }: GridProblem, name: string): Expression {
  return graph.symbol(CONSTANT_MARK + name);
}

export function siteInput(problem: GridProblem, node: Expression, parameters: Code): Input | undefined {
  if (node.op !== "symbol") return undefined;
  const { name } = node;
  if (node === moduleConstant(problem, "h")) return { from: code`${AT}.h` };
  if (name.startsWith(CONSTANT_MARK)) return { from: identifier(name.slice(CONSTANT_MARK.length)) };
  const [axis, parameter] = [problem.axes, problem.parameters].map((items) =>
    items.findIndex(({ symbol }) => symbol === node),
  );
  if (parameter >= 0) return { name, from: code`${parameters}[${parameter}]` };
  return { from: node === problem.time ? code`${AT}.t` : code`${AT}.${SITE_MEMBERS[axis]}` };
}

/** `taps` are read from the array `values`. */
export function straightCode(
  problem: GridProblem,
  outputs: readonly Expression[],
  store: (output: number, value: Code) => Statement,
  taps: readonly Expression[] = [],
): Statement[] {
  const input = (node: Expression) =>
    taps.includes(node) ? { from: code`${TAP_VALUES}[${taps.indexOf(node)}]` } : siteInput(problem, node, PARAMETERS);
  const block = new Block({ names: new Names(["parameters", "results"]), input, label: () => undefined });
  return block.write(schedule(outputs), store).statements;
}

export function siteFunction(problem: GridProblem, name: string, expression: Expression): FunctionView {
  const body = straightCode(problem, [expression], (_, value) => ({ code: code`return ${value};` }));
  return functionView(name, { parameters: "Float64Array", at: "Site" }, "number", body);
}
