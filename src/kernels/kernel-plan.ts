import type { Coefficient } from "../algebra/coefficient.js";
import { surds } from "../algebra/surd.js";
import type { CheckResult } from "../theory/method.js";
import { code, identifier, wrapped, type Code } from "../backends/typescript/code.js";
import { GridWriter } from "./grid/writer.js";
import { JacobianPattern } from "./jacobian-pattern.js";
import type { Model } from "./model.js";
import { declare, type Statement } from "../backends/typescript/statements.js";

/** How a kernel holds the state: in locals, in arrays with a line for each equation, in arrays with loops, or in as few arrays as the tableau allows. */
export const SHAPES = ["fused", "unrolled", "looped", "low-storage"] as const;
export type Shape = (typeof SHAPES)[number];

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
  readonly constants: readonly Statement[];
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

/** A method's coefficients as named constants, each correctly rounded and with its true value beside it. */
export class NamedConstants {
  private readonly byName = new Map<string, Statement>();

  /** Nothing for zero. */
  add(name: string, { value, text }: Coefficient): Code | undefined {
    if (surds.isZero(value)) return undefined;
    const constant = identifier(name);
    this.byName.set(name, declare(constant, code`${surds.toNumber(value)}`, text));
    return constant;
  }

  get names(): string[] {
    return [...this.byName.keys()];
  }

  get declarations(): Statement[] {
    return [...this.byName.values()];
  }
}

export function sumCode(terms: readonly Code[]): Code {
  return terms.length === 0 ? code`0` : wrapped(terms, code` +`);
}

/** base + Σ terms, with the small terms summed first, so that the state suffers one rounding and not one a term. */
export function incrementCode(base: Code, terms: readonly Code[]): Code {
  return terms.length < 2 ? sumCode([base, ...terms]) : code`${base} + (${sumCode(terms)})`;
}
