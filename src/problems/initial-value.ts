import type { Place } from "../common/errors.js";
import type { Expression, Graph } from "../expression/graph.js";
import type { EventRule } from "../runtime/ode/types.js";

/** A formula as the user wrote it, and where. */
export interface Written {
  readonly text: string;
  readonly place: Place;
}

export interface Named extends Written {
  readonly name: string;
}

/** An initial value problem as a reader found it, before any formula is parsed. */
export interface ProblemDraft {
  readonly place: Place;
  readonly name?: string;
  readonly source?: string;
  /** The derivative of each variable. A variable may be a derivative itself, such as x'. */
  readonly equations: readonly Named[];
  /** Formulas that must be zero. They determine the variables that have no equation. */
  readonly constraints: readonly Written[];
  /** If given, the equations only name the positions and then the momenta. */
  readonly hamiltonian?: Written;
  /** By rows. */
  readonly mass?: readonly (readonly Written[])[];
  /** Parameters, named subexpressions, and functions. Those that are plain numbers become parameters. */
  readonly definitions: readonly (Named & { readonly arguments?: readonly string[] })[];
  readonly initial: readonly (Named & { readonly time?: Written })[];
  readonly span?: readonly [Written, Written];
  readonly events: readonly (Written & EventRule)[];
  readonly reference: readonly Named[];
}

export interface Variable {
  readonly name: string;
  readonly symbol: Expression;
  /** The right side of its row: its derivative, unless there is a mass matrix. */
  readonly derivative: Expression;
  /** In terms of the parameters. */
  readonly initial: Expression;
  /** The known value at the end of the span. */
  readonly reference?: number;
}

export interface Parameter {
  readonly name: string;
  readonly symbol: Expression;
  readonly value: number;
}

/** The entries of a matrix that are not zero, for each row by column. */
export type SparseRows = readonly ReadonlyMap<number, Expression>[];

/** M·y′ = f(t, y), with all formulas in one graph. */
export interface InitialValueProblem {
  readonly kind: "initial-value";
  readonly name?: string;
  readonly source?: string;
  /** What was assumed or ignored in reading it. */
  readonly notes?: readonly string[];
  readonly graph: Graph;
  readonly time: Expression;
  readonly variables: readonly Variable[];
  readonly parameters: readonly Parameter[];
  /** In terms of the parameters. Absent for the identity. */
  readonly mass?: SparseRows;
  /** If present, the first half of the variables are the positions. */
  readonly hamiltonian?: Expression;
  /** The terms that were marked as stiff, and the others, if any were. */
  readonly split?: { readonly stiff: readonly Expression[]; readonly rest: readonly Expression[] };
  /** The user's names for subexpressions, which emitted code keeps. */
  readonly definitions: ReadonlyMap<string, Expression>;
  /** In terms of the parameters. */
  readonly span?: readonly [Expression, Expression];
  readonly events: readonly (EventRule & { readonly when: Expression })[];
}
