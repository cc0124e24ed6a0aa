// How a kernel gets the stiff part of its equations, and the rest.
import { blockCode, booleanLiteral, code } from "../backends/typescript/code.js";
import type { Routine } from "../ir/nodes.js";
import { arrayFunction } from "./array-function.js";
import type { KernelRequest } from "./kernel-plan.js";

export interface SplitPlan {
  /** Makes a `SplitEquations`. */
  readonly construction: string;
  /** For the partial `split`. */
  readonly view: { readonly rest: readonly Routine[] | false; readonly gridSplit: string };
  readonly remark: string;
}

/** With `isWhole`, no part is set apart. */
export function splitPlan({ model, grid }: KernelRequest, isWhole = false): SplitPlan {
  const none = { rest: false, gridSplit: "" } as const;
  const parts = isWhole ? undefined : grid?.discretisation.stiffParts();
  if (grid && parts) {
    const members = [
      code`stiff: ${grid.operator("stiff", parts.stiff)}`,
      code`rest: ${grid.operator("rest", parts.rest)}`,
      code`isLinear: ${booleanLiteral(parts.isLinear)}`,
    ];
    const view = { ...none, gridSplit: blockCode(code`{`, members, code`}`).text };
    return {
      construction: "splitOnGrid(context, lines, gridSplit)",
      view,
      remark: "The stiff part is the terms with second or higher derivatives in space.",
    };
  }
  if (model?.split && !isWhole) {
    const rest = arrayFunction(model, "nonStiffPart", model.split.rest, "dy");
    return {
      construction: "new SplitEquations(context, emittedEquations, nonStiffPart)",
      view: { ...none, rest },
      remark: "The stiff part is the terms in stiff(...).",
    };
  }
  const remark =
    model || grid
      ? "No term is set apart, so all are taken as stiff."
      : "With the option `stiff`, the equation is y′ = f + stiff. Otherwise all of f is taken as stiff.";
  return { construction: `new SplitEquations(context${model ? ", emittedEquations" : ""})`, view: none, remark };
}
