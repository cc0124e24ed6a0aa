import type { MethodHeader } from "../method.js";

/** The solver that extrapolates the midpoint rule to an order of its own choice. */
export interface VariableGbs extends MethodHeader {
  readonly kind: "gbs";
}

/** Richardson's extrapolation of a method that has no tableau. */
export interface Extrapolated<Base> extends MethodHeader {
  readonly kind: "extrapolated";
  readonly base: Base;
}
