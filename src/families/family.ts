// What a family of methods supplies. Code outside a family's folder asks it for a role, and never tests a method's kind.

import type { Complex } from "../algebra/complex.js";
import type { Polynomial } from "../algebra/polynomial.js";
import type { ModuleText } from "../backends/typescript/module-files.js";
import { InputError, Refusal } from "../common/errors.js";
import type { Progress } from "../common/progress.js";
import type { JsonValue } from "../formats/json.js";
import type { Schema } from "../formats/schema.js";
import type { KernelPlan, KernelRequest, MassSupport } from "../kernels/kernel-plan.js";
import type { GridProblem } from "../problems/grid/problem.js";
import type { TestProblem } from "../problems/test-problems.js";
import type { Series } from "../theory/b-series/modified-equation.js";
import type { Checked, CheckOptions, CheckResult, MethodHeader } from "../theory/method.js";
import type { Factorisation } from "./factorisation/method.js";
import type { IterativeMethod } from "./iteration/spec.js";
import type { TwoParts } from "./partitioned/method.js";
import type { ExponentialApproximant } from "./rational-function/method.js";
import type { RungeKutta } from "./runge-kutta/method.js";

export interface Summary {
  readonly stages: number;
  /** Such as "explicit". */
  readonly type: string;
}

/** A method that advances a solution in time. */
export interface IntegratorRole {
  kernel(request: KernelRequest): KernelPlan;
  /** Nothing, for a method that takes no mass matrix. */
  massSupport?(): MassSupport | undefined;
  /** For u′ = λu with fixed steps. A one-step method needs none, as its stability function says it. */
  characteristic?(): { formula: string; at: (z: Complex<number>) => Polynomial<Complex<number>> } | undefined;
  /** The Hamiltonians for which it is symplectic, if any. */
  symplecticFor?(verdict: CheckResult): "all" | "separable" | undefined;
  /** Those that `verify` runs, if not the usual ones. */
  readonly testProblems?: readonly TestProblem[];
  /** Set if it varies its order: the name of the method of one order that it is at its highest. */
  readonly highestMember?: string;
  /** Set if it is implicit along one axis of a grid at a time. */
  readonly alternates?: boolean;
}

/** Weights in space alone. */
export interface SpatialRole {
  /** The module that applies them to an array, if there is one. */
  module?(verdict: CheckResult, edges: string | undefined): ModuleText;
}

/** A difference scheme in space and time together. */
export interface SchemeRole {
  stepLimit(problem: GridProblem): number;
  /** |G| by the mesh ratio and the angle, if one ratio decides it. */
  growth(): ((ratio: number, angle: number) => number) | undefined;
}

/** The parts that a method can play. Most play one or two. */
export interface Roles {
  readonly integrator: IntegratorRole;
  readonly spatial: SpatialRole;
  readonly scheme: SchemeRole;
  readonly iteration: IterativeMethod;
  readonly factorisation: Factorisation;
  /** The same method with one Butcher tableau, or with one for each of two parts of the equations. */
  readonly tableau: RungeKutta;
  readonly twoParts: TwoParts;
  readonly stabilityFunction: ExponentialApproximant;
}

/** For a file that holds or names other methods. */
export interface MethodReader {
  read(json: JsonValue): MethodHeader;
  /** The tableau of a name in the catalogue, if it has one. */
  tableauNamed(name: JsonValue): RungeKutta | undefined;
}

/** `M` is the type of its methods, and `P` what `analyze` says of them. */
export interface Family<M extends MethodHeader, P = object> {
  readonly kind: M["kind"];
  /** Absent if its files have another family's kind, whose reader then gives its methods too. */
  readonly file?: {
    read(json: JsonValue, reader: MethodReader): MethodHeader;
    /** For editors. */
    schema(): Schema;
    /** The key that marks a file of this family that leaves out `kind`. */
    readonly impliedBy?: string;
  };
  /** As a method file. With `digits`, as decimals. */
  write(method: M, digits?: number): object;
  /** By the name that `--format` takes. */
  readonly formats: Readonly<Record<string, (method: M, digits?: number) => string>>;
  summarize(method: M): Summary;
  check(method: M, options: CheckOptions): Checked<M>;
  analyze(method: M, verdict: CheckResult, onProgress?: Progress): { readonly type: string } & P;
  /** These two are given only a method that passes its check. */
  refine?(method: M, digits: number, onProgress?: Progress): M;
  recoverExact?(method: M, onProgress?: Progress): M;
  readonly parameters?: {
    namesOf(method: M): readonly string[];
    set(method: M, values: Readonly<Record<string, string>>): MethodHeader;
  };
  /** Its name and claims are set by the caller. */
  adjoint?(method: M): MethodHeader;
  series?(method: M): Series | undefined;
  readonly roles: { readonly [Role in keyof Roles]?: (method: M) => Roles[Role] | undefined };
}

/** How a family that is made of other methods reaches them, without importing the list that it is in. */
export type FamilyFinder = (method: MethodHeader) => Family<MethodHeader, { readonly symmetric?: boolean }>;

export function cannotBe(verb: string, method: MethodHeader, { type }: Summary): InputError {
  return new InputError(`${method.name ?? "this"} cannot be ${verb}, as its type is ${type}`);
}

/** `advice` says what the user can do about a method that fails. */
export function refuseIfFaulty(method: MethodHeader, verdict: CheckResult, advice: string): void {
  const fault = verdict.findings.find(({ severity }) => severity === "error");
  if (fault) throw new Refusal(`${method.name ?? "the method"} fails its check: ${fault.message}. ${advice}`);
}
