// stiff(...) marks the terms that an additive or an exponential method treats by itself. Other methods ignore it.
import { InputError } from "../common/errors.js";
import { gradients } from "../expression/differentiate.js";
import { Graph, type Expression } from "../expression/graph.js";
import { emptyScope, type Scope } from "../expression/parse.js";
import { isAffineIn, reachable, rewrite } from "../expression/traverse.js";
import type { InitialValueProblem, Named } from "./initial-value.js";

/** The marked terms are multiplied by this symbol while the equations are read. */
const markOf = (graph: Graph) => graph.symbol("stiff:");

/** `isUsed` also knows of a mark on a term that is zero, which leaves no trace in the equations. */
export function stiffScope(graph: Graph): Scope & { isUsed(): boolean } {
  let isUsed = false;
  const mark = (args: Expression[]) => {
    isUsed = true;
    if (args.length !== 1) throw new InputError(`stiff takes 1 argument, not ${args.length}`);
    return graph.mul(markOf(graph), args[0]);
  };
  return { ...emptyScope, callable: (name) => (name === "stiff" ? mark : undefined), isUsed: () => isUsed };
}

function withMarkAt(graph: Graph, roots: readonly Expression[], value: Expression): Expression[] {
  return rewrite(graph, roots, (node) => (node === markOf(graph) ? value : undefined));
}

export function unmarked(graph: Graph, roots: readonly Expression[]): readonly Expression[] {
  return reachable(roots).includes(markOf(graph)) ? withMarkAt(graph, roots, graph.one) : roots;
}

export function splitAtMarks(
  graph: Graph,
  derivatives: readonly Expression[],
  equations: readonly Named[],
): NonNullable<InitialValueProblem["split"]> {
  const mark = markOf(graph);
  const wrong = derivatives.findIndex((derivative) => !isAffineIn(derivative, (node) => node === mark));
  if (wrong >= 0)
    throw new InputError(
      `in the equation for ${equations[wrong].name}': stiff(...) must be a term of a sum, and not inside a function or another stiff(...)`,
      equations[wrong].place,
    );
  return {
    stiff: gradients(graph, derivatives, [mark]).map((gradient) => gradient.get(0) ?? graph.zero),
    rest: withMarkAt(graph, derivatives, graph.zero),
  };
}
