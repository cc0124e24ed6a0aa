import type { MethodHeader } from "../../theory/method.js";

/** The solver that extrapolates the midpoint rule to an order of its own choice. */
export interface VariableGbs extends MethodHeader {
  readonly kind: "gbs";
}

/** Richardson's extrapolation of a method that has no tableau. */
export interface Extrapolated extends MethodHeader {
  readonly kind: "extrapolated";
  readonly base: MethodHeader;
}

export const VARIABLE_GBS: VariableGbs = {
  kind: "gbs",
  name: "gbs",
  source: "Gragg, 1965; Bulirsch and Stoer, 1966; Deuflhard, 1983",
};
