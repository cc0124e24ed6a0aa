import { Rational } from "../../algebra/rational.js";
import type { Place } from "../../common/errors.js";
import { evaluateExpression } from "../../expression/evaluate.js";
import type { Expression, Graph } from "../../expression/graph.js";
import type { Named, Parameter, ProblemDraft, Written } from "../initial-value.js";
import type { Calculus } from "./calculus.js";

/** How a problem is put on its grid. */
export interface GridSettings {
  /** One for each axis, or one for all. */
  readonly intervals: readonly number[];
  /** The order of the central differences. Default: 2, or that of the upwind ones. */
  readonly accuracy?: number;
  /** The order of the upwind differences for first derivatives, or 0 for central ones. */
  readonly upwind: number;
  /** Such as "P1", in place of differences. */
  readonly elements?: string;
  readonly lumped: boolean;
}

/** A formula for one field, or for those that have no other. */
export interface ForField extends Written {
  readonly field?: string;
}

/** A grid problem as a reader found it, before any formula is parsed. */
export interface GridDraft extends GridSettings {
  readonly place: Place;
  readonly name?: string;
  readonly source?: string;
  readonly notes: readonly string[];
  readonly equations: readonly Written[];
  readonly definitions: ProblemDraft["definitions"];
  readonly domain: readonly { readonly name: string; readonly ends: readonly Written[] }[];
  /** Without a `side`, for all that have no other. */
  readonly boundary: readonly (ForField & { readonly side?: Named })[];
  readonly region?: Written;
  readonly initial: readonly ForField[];
  readonly exact: readonly ForField[];
  readonly span?: readonly Written[];
}

export interface Axis {
  readonly name: string;
  readonly symbol: Expression;
  readonly start: Rational;
  readonly end: Rational;
  readonly intervals: number;
  readonly isPeriodic: boolean;
}

/** u = data, or ∂u/∂n = data − coupling·u with n pointing outward, or no condition. */
export interface Condition {
  readonly kind: "value" | "slope" | "free";
  readonly data: Expression;
  readonly coupling: Expression;
}

export interface Unknown {
  readonly name: string;
  /** F of u_t = F. In a steady problem F = 0, with the sign that u_t = F would need to be stable. */
  readonly equation: Expression;
  /** 1 if F is the right side less the left, and otherwise −1. */
  readonly sign: number;
  /** The field of which this is the derivative in time. */
  readonly rateOf?: number;
  /** The low and the high side of each axis. A periodic axis has none. */
  readonly sides: readonly (readonly Condition[])[];
  /** Its value on the edge of the region. */
  readonly curved?: Expression;
  readonly initial?: Expression;
  readonly exact?: Expression;
}

export interface GridProblem extends Omit<GridSettings, "intervals"> {
  readonly kind: "grid";
  readonly name?: string;
  readonly source?: string;
  readonly notes: readonly string[];
  readonly draft: GridDraft;
  readonly graph: Graph;
  readonly calculus: Calculus;
  readonly axes: readonly Axis[];
  readonly time: Expression;
  readonly isSteady: boolean;
  readonly span?: readonly number[];
  readonly parameters: readonly Parameter[];
  readonly fields: readonly Unknown[];
  /** Positive inside the region. */
  readonly margin?: Expression;
}

export function spacingOf({ start, end, intervals }: Axis): Rational {
  return end.sub(start).div(Rational.of(intervals));
}

/** Where an axis has this share of its length behind it. */
export function positionOn({ start, end }: Pick<Axis, "start" | "end">, share: number): number {
  return start.toNumber() + share * end.sub(start).toNumber();
}

/** At a point and a time, with the problem's own parameters. `others` gives the values of any other symbols. */
export function valueAt(
  { axes, parameters }: Pick<GridProblem, "parameters"> & { readonly axes: readonly Pick<Axis, "name">[] },
  expression: Expression,
  point: readonly number[],
  t = 0,
  others: (name: string) => number = () => NaN,
): number {
  return evaluateExpression(
    expression,
    (name) =>
      point[axes.findIndex((axis) => axis.name === name)] ??
      (name === "t" ? t : (parameters.find((parameter) => parameter.name === name)?.value ?? others(name))),
  );
}
