import type { Expression } from "../expression/graph.js";
import { routine, through } from "../ir/builder.js";
import { DOUBLES, type Routine, type Value, variable } from "../ir/nodes.js";
import { type Home, scalarise } from "../ir/passes/scalarise.js";
import { splitToBudget } from "../ir/passes/split.js";
import { AT, CONSTANTS } from "./contract.js";
import type { Model } from "./model.js";

/**
 * name(constants, at, target), which fills `target` with functions of a point: in order, or at `positions`. A long one
 * comes in parts, and the last of the routines is the one to call.
 */
export function arrayFunction(
  model: Model,
  name: string,
  outputs: readonly Expression[],
  targetName: "dy" | "values",
  positions?: readonly number[],
): Routine[] {
  const target = variable(targetName, DOUBLES);
  const homes = new Map<Value, Home>([
    [CONSTANTS, { name: (k) => model.constantName(k), isVisible: () => true, isLazy: true }],
  ]);
  const whole = routine(name, [CONSTANTS, AT, target], (b) => {
    const [t, y] = [b.let("t", AT.field("t")), b.let("state", AT.field("y"))];
    homes.set(y, { name: (k) => model.problem.variables[k].name, isVisible: () => true, isLazy: true });
    b.heading("The equations");
    model.write(b, outputs, { constants: CONSTANTS, t, y }, (value, k) => b.set(target.at(positions?.[k] ?? k), value));
  });
  return splitToBudget(whole).map((part) => through(part, scalarise(homes)));
}
