// The records and the parameters through which kernels meet the runtime, as src/runtime/ode/kernel.ts declares them.

import type { Builder } from "../ir/builder.js";
import { DOUBLES, type RecordType, type Value, variable } from "../ir/nodes.js";

export const POINT: RecordType = {
  name: "Point",
  fields: { t: "f64", y: DOUBLES, dy: DOUBLES, hasDerivative: "bool" },
};
const STATS: RecordType = { name: "Stats", fields: { evaluations: "i32" } };

export const [FROM, TO, AT] = ["from", "to", "at"].map((name) => variable(name, POINT));
export const [ERROR, CONSTANTS] = ["error", "constants"].map((name) => variable(name, DOUBLES));

/** The kernel, in its own methods. */
export const THIS = variable("this", {
  name: "Kernel",
  fields: { constants: DOUBLES, stats: STATS, derivative: "void" },
});

export const methodNamed = (name: string) => THIS.field(name, "void");
export const EVALUATIONS = THIS.field("stats").field("evaluations");

/** The start of a step, and its length. */
export interface Interval {
  readonly t: Value;
  readonly h: Value;
}

export function intervalOf(b: Builder): Interval {
  const t = b.let("t", FROM.field("t"));
  return { t, h: b.let("h", TO.field("t").minus(t)) };
}
