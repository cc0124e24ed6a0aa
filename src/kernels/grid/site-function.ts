// Straight code in the coordinates and the time of a `Site`, and the parameters.

import { cached } from "../../common/lazy.js";
import type { Expression } from "../../expression/graph.js";
import { type Builder, routine } from "../../ir/builder.js";
import { lower, lowered, type Source } from "../../ir/lower.js";
import { DOUBLES, type RecordType, type Routine, type Value, variable } from "../../ir/nodes.js";
import type { GridProblem } from "../../problems/grid/problem.js";

const SITE: RecordType = { name: "Site", fields: { t: "f64", x: "f64", y: "f64", z: "f64" } };

export const [PARAMETERS, VALUES, RESULTS] = ["parameters", "values", "results"].map((name) => variable(name, DOUBLES));
export const AT_SITE = variable("at", SITE);

const CONSTANT_MARK = "constant:";

/** The symbol for a constant of the module, or with the name h, for the time step. */
export function moduleConstant({ graph }: GridProblem, name: string): Expression {
  return graph.symbol(CONSTANT_MARK + name);
}

/** Each parameter is loaded into a local of `b` when it is first asked for. */
export function siteInput(b: Builder, problem: GridProblem, at: Value, parameters: Value): Source["input"] {
  const loaded = new Map<Expression, Value>();
  function load(node: Expression, name: string): Value {
    if (node === moduleConstant(problem, "h")) return b.let("h", at.field("h", "f64"));
    if (name.startsWith(CONSTANT_MARK)) return variable(name.slice(CONSTANT_MARK.length));
    const [axis, parameter] = [problem.axes, problem.parameters].map((items) =>
      items.findIndex(({ symbol }) => symbol === node),
    );
    return parameter >= 0
      ? b.let(name, parameters.at(parameter))
      : at.field(node === problem.time ? "t" : "xyz"[axis], "f64");
  }
  return (node) => (node.op === "symbol" ? cached(loaded, node, () => load(node, node.name)) : undefined);
}

/** Fills the last of its parameters with `outputs`. `taps` are read from the array `values`. */
export function siteArrayFunction(
  problem: GridProblem,
  name: string,
  parameters: readonly Value[],
  outputs: readonly Expression[],
  taps: readonly Expression[] = [],
): Routine {
  return routine(name, parameters, (b) => {
    const given = siteInput(b, problem, parameters[1], PARAMETERS);
    const input = (node: Expression) => (taps.includes(node) ? VALUES.at(taps.indexOf(node)) : given(node));
    lower(b, outputs, { input }, (value, k) => b.set(parameters.at(-1)!.at(k), value));
  });
}

export function siteFunction(problem: GridProblem, name: string, expression: Expression): Routine {
  return routine(
    name,
    [PARAMETERS, AT_SITE],
    (b) => lowered(b, [expression], { input: siteInput(b, problem, AT_SITE, PARAMETERS) })[0],
  );
}
