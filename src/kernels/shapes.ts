// A step is described once, with arrays, loops and calls. Its shapes come from passes over that description.

import { type Builder, routine, through } from "../ir/builder.js";
import { type Routine, type Value, variable } from "../ir/nodes.js";
import { inline } from "../ir/passes/inline.js";
import { prune } from "../ir/passes/prune.js";
import { type Home, scalarise } from "../ir/passes/scalarise.js";
import { splitAtHeadings } from "../ir/passes/split.js";
import { unroll } from "../ir/passes/unroll.js";
import { AT, CONSTANTS, type Interval, methodNamed, POINT } from "./contract.js";
import type { Model } from "./model.js";

/** How a kernel holds the state: in locals, in arrays with a line for each equation, in arrays with loops, or in as few arrays as the tableau allows. */
export const SHAPES = ["fused", "unrolled", "looped", "low-storage"] as const;
export type Shape = (typeof SHAPES)[number];

/** Past this, lines for each equation overflow the instruction cache. */
export const MOST_UNROLLED_EQUATIONS = 32;

/** The bound of a loop over the components. It is a number only if the loop is to be unrolled. */
export function unrolledSize(model: Model | undefined, shape: Shape | undefined): number | undefined {
  if (!model) return undefined;
  const unrolls =
    shape === undefined ? model.size <= MOST_UNROLLED_EQUATIONS : shape === "fused" || shape === "unrolled";
  return unrolls ? model.size : undefined;
}

/** The unrolled and the looped shape: a small method for each stage, so that none grows past what V8 optimises. */
export const onArrays = (step: Routine): Routine[] => splitAtHeadings(through(step, unroll), methodNamed);

/** Where a step starts and ends, and what it fills. */
export interface Frame extends Interval {
  readonly from: Value;
  readonly to: Value;
  /** Absent if no estimate is wanted. */
  readonly error?: Value | undefined;
}

/** Names for the locals of a point or an array, with % in place of the variable's name. */
type Patterns = Readonly<Partial<Record<"" | "y" | "dy" | "t" | "hasDerivative", string>>>;

/** The fused shape: the state lives in locals, and the equations are written out wherever they are evaluated. */
export class Fusion {
  readonly model: Model;
  readonly constants: Value;
  readonly homes = new Map<Value, Home>();
  private readonly derivative: Routine;

  constructor(model: Model, constants: Value) {
    this.model = model;
    this.constants = constants;
    this.homes.set(constants, { name: (k) => model.constantName(k), isVisible: () => true });
    this.derivative = routine("derivative", [CONSTANTS, AT], (b) =>
      model.write(b, model.derivatives, { constants: CONSTANTS, t: AT.field("t"), y: AT.field("y") }, (value, k) =>
        b.set(AT.field("dy").at(k), value),
      ),
    );
  }

  /** Keeps a point or an array in locals. Those fields that are `visible` are loaded from memory and stored back. */
  keep(holder: Value, patterns: Patterns, visible: readonly string[] = []): Value {
    const { variables } = this.model.problem;
    this.homes.set(holder, {
      name: (k, field) => patterns[field as keyof Patterns]?.replace("%", () => variables[k].name),
      isVisible: (field) => visible.includes(field),
    });
    return holder;
  }

  /** A point that exists in locals alone. */
  point(y: string, dy: string, t: string): Value {
    return this.keep(variable("point", POINT), { y, dy, t, hasDerivative: "hasDerivative" });
  }

  /** Fills the point's slope. */
  evaluate(b: Builder, point: Value, suffix: string): void {
    b.call(this.derivative, [this.constants, point], suffix);
  }

  fuse(given: Routine): Routine {
    return through(given, inline, unroll, scalarise(this.homes), prune);
  }
}

/** A step that can be written into any fused routine, such as the loop of an ensemble. */
export interface FusibleStep {
  /** The slope at `from` must be known. Returns whether the result can be trusted, if that is ever in doubt. */
  write(b: Builder, frame: Frame, fusion: Fusion): Value | void;
  /** Whether it also fills the slope at `to`. */
  readonly endsWithSlope: boolean;
  /** Of the right-hand side in a step: with an estimate, if it has one, and without. The slope at `from` counts. */
  readonly evaluations: readonly [adaptive: number, fixed: number];
}
