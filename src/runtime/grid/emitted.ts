// The contract between an emitted grid solver and the runtime. Emitted code holds one formula for each field, which
// serves at every node. Near the boundary, the runtime first gives values to the neighbours that are not unknowns.
import type { GridAxis } from "./types.js";

export class Site {
  x = NaN;
  y = NaN;
  z = NaN;
  t = NaN;
}

export type SiteFunction = (parameters: Float64Array, at: Site) => number;

/** Boundary data. It has a `rate`, its derivative in time, if it changes. */
export interface Datum {
  readonly value: SiteFunction;
  readonly rate?: SiteFunction;
}

/** u = data, or ∂u/∂n = data − coupling·u with n pointing outward, or no condition at all. */
export interface Side {
  readonly kind: "value" | "slope" | "free";
  readonly data?: Datum;
  readonly coupling?: SiteFunction;
  /** For each layer of ghost nodes, the weights of the nodes from the side inward, and then that of h·∂u/∂n. */
  readonly ghosts: readonly (readonly number[])[];
}

export interface EmittedField {
  /** The low and the high side of each axis. A periodic axis has none. */
  readonly sides: readonly (readonly Side[])[];
  /** Its value on the edge of the region. */
  readonly curved?: Datum;
  readonly initial?: SiteFunction;
}

/** Consecutive unknowns along x: the first is at `p` in a padded array, at `q` among the unknowns, and is node `i`. */
export class Row extends Site {
  p = 0;
  q = 0;
  i = 0;
  count = 0;
  /** The time step, for a sweep that is fused with a stage. */
  h = NaN;
  readonly parameters: Float64Array;
  /** The x of each node, and then the values of `EmittedGrid.tables`. */
  readonly tables: readonly Float64Array[];

  constructor(parameters: Float64Array, tables: readonly Float64Array[]) {
    super();
    this.parameters = parameters;
    this.tables = tables;
  }
}

export type RowFunction = (at: Row, out: Float64Array) => void;

export interface Formula {
  /** The values that it reads, each as [field, dx, dy, dz]. */
  readonly taps: readonly (readonly number[])[];
  /** Reads `EmittedGrid.padded`. */
  readonly sweep: RowFunction;
  /** Given the taps' values, fills `results` with the formula's value and then its derivative by each. */
  readonly local: (parameters: Float64Array, at: Site, values: Float64Array, results: Float64Array) => void;
}

export interface PaddedAxis extends GridAxis {
  /** Layers of nodes beyond each side. */
  readonly ghosts: number;
  readonly isPeriodic: boolean;
}

export interface EmittedGrid {
  readonly axes: readonly PaddedAxis[];
  readonly parameters: ReadonlyMap<string, number>;
  readonly fields: readonly EmittedField[];
  /** F of u_t = F, or of F = 0. */
  readonly formulas: readonly Formula[];
  /** Whether F is linear in the unknowns, with coefficients that do not change in time. */
  readonly isLinear: boolean;
  /** M of M·u_t = F, if it is not the identity. It weights a right side too. */
  readonly mass?: readonly Formula[];
  /** `margin` is positive inside. Values beyond the edge come from polynomials of `degree`. */
  readonly region?: { readonly margin: SiteFunction; readonly degree: number };
  /** Coefficients that are computed once: for each node along x, or for each of the grid. */
  readonly tables: readonly { readonly isLine: boolean; readonly value: SiteFunction }[];
  /** It holds nothing between calls. V8 runs far faster over an array that is a constant of the module. */
  readonly padded: Float64Array;
}
