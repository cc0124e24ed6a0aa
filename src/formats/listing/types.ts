// A listing is read in three steps: text to cells, cells to arrangements, and arrangements to readings, of which
// the one whose sums come out best is taken.
import type { Claims } from "../../theory/method.js";

export interface Line {
  readonly text: string;
  readonly line: number;
}

/** A number as a plain formula, perhaps with symbols. Where one is absent, the entry is zero. */
export type Cell = Line | undefined;

export interface Vector {
  readonly name: string;
  readonly cells: readonly Cell[];
  /** Set if each entry came with its index, so that zeros may be left out. */
  readonly indexed?: boolean;
}

export interface Table {
  readonly name: string;
  readonly rows: readonly (readonly Cell[])[];
  readonly indexed?: boolean;
}

/** Lists and matrices whose roles are not yet known. */
export interface Pieces {
  readonly vectors: readonly Vector[];
  readonly tables: readonly Table[];
}

/** One way to see a tableau in the text. Rows may be short. */
export interface Reading {
  readonly A: readonly (readonly Cell[])[];
  readonly b: readonly Cell[];
  /** Embedded weights, or their differences from b. */
  readonly second?: { readonly cells: readonly Cell[]; readonly name: string };
  readonly c?: readonly Cell[];
  readonly claims?: Claims;
  readonly assumptions: readonly string[];
  /** How well shape and names support it, before any number is looked at. */
  readonly prior: number;
}
