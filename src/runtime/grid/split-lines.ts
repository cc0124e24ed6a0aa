import type { KernelContext } from "../ode/kernel.js";
import { SplitEquations } from "../stiff/split-equations.js";
import type { Formula } from "./emitted.js";
import { MethodOfLines } from "./lines.js";
import { GridOperator } from "./operator.js";

/** The terms with the highest derivatives in space, and the others. */
export interface EmittedSplit {
  readonly stiff: readonly Formula[];
  readonly rest: readonly Formula[];
  /** Whether the first are linear, with coefficients that do not change in time. */
  readonly isLinear: boolean;
}

export function splitOnGrid(
  context: KernelContext,
  { grid }: MethodOfLines,
  { stiff, rest, isLinear }: EmittedSplit,
): SplitEquations {
  const operator = new GridOperator(grid, rest);
  const equations = new MethodOfLines(grid, stiff, isLinear).createEquations(false);
  return new SplitEquations(context, equations, (_, at, values) => operator.evaluate(at.t, at.y, values));
}
