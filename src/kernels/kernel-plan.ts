import type { CheckResult, MethodHeader } from "../theory/method.js";
import type { GridWriter } from "./grid/writer.js";
import type { JacobianPattern } from "./jacobian-pattern.js";
import type { Model } from "./model.js";
import type { FusibleStep, Shape } from "./shapes.js";

/** Which equations M·y′ = f a method can be given. */
export interface MassSupport {
  /** The highest index for which it converges and controls its error. */
  readonly soundIndex: number;
  /** The highest index at which its kernel runs at all. */
  readonly highestIndex: number;
}

export interface KernelRequest {
  readonly verdict: CheckResult;
  /** Absent if the user brings a function. */
  readonly model?: Model;
  /** Present if the function is a grid problem's. */
  readonly grid?: GridWriter;
  readonly shape?: Shape;
  /** The model's derivatives, which are formed only if they are asked for. */
  readonly jacobian?: () => JacobianPattern;
}

/** What a family contributes to an emitted integrator. */
export interface KernelPlan {
  /** The code that makes a kernel from `context`, the partial that defines what it needs, and the partial's view. */
  readonly construction: string;
  readonly template: string;
  readonly view: object;
  /** Whether the family has the fused shape. */
  readonly canFuse?: boolean;
  /** Whether the small runtime can run it. */
  readonly runsLean?: boolean;
  /** The declarations of the constants that it reads. */
  readonly constants?: string;
  /** Present if its step can run in vector lanes. It may still find that the problem is too large. */
  readonly fusible?: () => FusibleStep | undefined;
  /** Set if it needs the Jacobian and its solvers: for real systems alone, for complex ones too, or for none. */
  readonly linearSystems?: "real" | "complex" | "none";
  /** Whether that is the Jacobian of the stiff part alone. */
  readonly isSplit?: boolean;
  /** Set if it writes the equations itself, and never calls `rightHandSide`. */
  readonly ownsEquations?: boolean;
  /** The real stability interval of an explicit method. */
  readonly stabilityLimit?: number;
  /** The digits of the constants that were computed for it. */
  readonly digits?: number;
  /** The power of h in its error estimate, if it has one. */
  readonly estimateOrder?: number;
  /** Sentences for the file's header. */
  readonly remarks: readonly string[];
}

/** A method with its plan. */
export interface SchemeParts {
  readonly method: MethodHeader;
  readonly verdict: CheckResult;
  readonly plan: KernelPlan;
  /** The highest index of M·y′ = f that the module lets it solve. Absent if it takes no mass matrix. */
  readonly highestIndex?: number;
}
