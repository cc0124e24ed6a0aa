// The one place that knows every family of methods. Commands reach a family only through this table.
import type { Complex } from "../algebra/complex.js";
import type { Polynomial } from "../algebra/polynomial.js";
import type { KernelPlan, KernelRequest, MassSupport } from "../codegen/kernel-plan.js";
import { InputError } from "../common/errors.js";
import { lazy } from "../common/lazy.js";
import type { JsonValue } from "../formats/json.js";
import type { Series } from "../methods/b-series/modified-equation.js";
import type { Chebyshev } from "../methods/chebyshev/chebyshev.js";
import type { Composition } from "../methods/composition/composition.js";
import type { FiniteElement } from "../methods/element/element.js";
import type { Exponential } from "../methods/exponential/method.js";
import type { TimeStepper } from "../methods/grid/time-stepper.js";
import type { IterativeMethod } from "../methods/iteration/spec.js";
import type { Factorisation } from "../methods/matrix/factorisation.js";
import type { Checked, CheckOptions, CheckResult, Progress } from "../methods/method.js";
import type { MultistepProperties } from "../methods/multistep/analyze.js";
import type { FamilyProperties } from "../methods/multistep/family.js";
import type { Multistep, MultistepFamily, PredictorCorrector, VariableOrder } from "../methods/multistep/method.js";
import type { PairProperties } from "../methods/multistep/predictor-corrector.js";
import type { Nystrom } from "../methods/nystrom/nystrom.js";
import type { TwoPartProperties } from "../methods/partitioned/analyze.js";
import type { Additive, Partitioned } from "../methods/partitioned/method.js";
import type { ExponentialApproximant } from "../methods/rational-function/rational-function.js";
import type { Rosenbrock } from "../methods/rosenbrock/method.js";
import type { RungeKuttaProperties } from "../methods/runge-kutta/analysis/analyze.js";
import type { Extrapolated, VariableGbs } from "../methods/runge-kutta/extrapolated.js";
import type { RungeKuttaFamily } from "../methods/runge-kutta/family.js";
import type { RungeKutta } from "../methods/runge-kutta/method.js";
import type { SchemeProperties } from "../methods/scheme/analyze.js";
import type { TypedScheme } from "../methods/scheme/scheme.js";
import type { StencilProperties } from "../methods/stencil/analyze.js";
import type { Stencil } from "../methods/stencil/method.js";
import { HAMILTONIANS } from "../verify/structure.js";
import type { TestProblem } from "../verify/test-problems.js";
import { chebyshev } from "./chebyshev.js";
import { element } from "./element.js";
import { exponential } from "./exponential.js";
import { extrapolated, variableGbs } from "./extrapolation.js";
import { iteration } from "./iteration/family.js";
import { factorisations } from "./matrix/kernels.js";
import { multistep, multistepFamily, predictorCorrector, variableOrder } from "./multistep.js";
import { rationalFunction } from "./rational-function.js";
import { rosenbrock } from "./rosenbrock.js";
import { rungeKutta, rungeKuttaFamily } from "./runge-kutta.js";
import { scheme } from "./scheme.js";
import { stencil } from "./stencil.js";
import { additive, composition, nystrom, partitioned } from "./structured.js";
import { timeSteppers } from "./time-stepper.js";

export type Method =
  | RungeKutta
  | RungeKuttaFamily
  | Rosenbrock
  | ExponentialApproximant
  | Multistep
  | MultistepFamily
  | PredictorCorrector
  | VariableOrder
  | Stencil
  | FiniteElement
  | TypedScheme
  | TimeStepper
  | IterativeMethod
  | Factorisation
  | Additive
  | Partitioned
  | Composition
  | Nystrom
  | Exponential
  | Chebyshev
  | VariableGbs
  | ExtrapolatedMethod;

// An interface, as a union cannot name itself.
interface ExtrapolatedMethod extends Extrapolated<Method> {
  readonly base: Method;
}
/** A family gives those that apply to it. */
export type Properties = { readonly type: string } & Partial<
  Omit<RungeKuttaProperties, "type"> &
    Omit<MultistepProperties, "errorConstant"> &
    PairProperties &
    FamilyProperties &
    StencilProperties &
    SchemeProperties &
    TwoPartProperties
>;

export interface Summary {
  readonly stages: number;
  /** Such as "explicit". */
  readonly type: string;
}

export interface Family<M> {
  /** A file's kind may stand for more than one family. */
  read(json: JsonValue): Method;
  /** As a method file. With `digits`, as decimals. */
  write(method: M, digits?: number): object;
  /** By the name that `--format` takes. */
  readonly formats: Readonly<Record<string, (method: M, digits?: number) => string>>;
  summarize(method: M): Summary;
  check(method: M, options: CheckOptions): Checked<M>;
  analyze(method: M, verdict: CheckResult, onProgress?: Progress): Properties;
  /** These two are given only a method that passes its check. */
  refine?(method: M, digits: number, onProgress?: Progress): M;
  recoverExact?(method: M, onProgress?: Progress): M;
  readonly parameters?: {
    namesOf(method: M): readonly string[];
    set(method: M, values: Readonly<Record<string, string>>): Method;
  };
  /** For u′ = λu with fixed steps. A one-step method needs none, as its stability function says it. */
  characteristic?(method: M): { formula: string; at: (z: Complex<number>) => Polynomial<Complex<number>> } | undefined;
  /** The same method as a Runge-Kutta method, if it is one. */
  tableau?(method: M): RungeKutta | undefined;
  /** Its name and claims are set by the caller. */
  adjoint?(method: M): Method;
  series?(method: M): Series | undefined;
  /** Those that `verify` runs, if not the usual ones. */
  testProblems?(method: M): readonly TestProblem[];
  /** The Hamiltonians for which it is symplectic, if any. */
  symplecticFor?(method: M, verdict: CheckResult): keyof typeof HAMILTONIANS | undefined;
  kernel?(method: M, request: KernelRequest): KernelPlan;
  /** Nothing, for a method that takes no mass matrix. */
  massSupport?(method: M): MassSupport | undefined;
}

// Late, as the families that are made of other methods come back here.
const families = lazy((): { readonly [Kind in Method["kind"]]: Family<Extract<Method, { kind: Kind }>> } => ({
  "runge-kutta": rungeKutta,
  "runge-kutta-family": rungeKuttaFamily,
  rosenbrock,
  "rational-function": rationalFunction,
  multistep,
  "multistep-family": multistepFamily,
  "predictor-corrector": predictorCorrector,
  "variable-order": variableOrder,
  stencil,
  element,
  scheme,
  "time-stepper": timeSteppers,
  iteration,
  factorisation: factorisations,
  additive,
  partitioned,
  composition,
  nystrom,
  exponential,
  chebyshev,
  gbs: variableGbs,
  extrapolated,
}));

/** A method file that was parsed by other means has a kind too, but its entries are still text. */
export function isMethod(value: Method): boolean {
  const { kind, b, alpha } = Object(value) as { kind?: string; b?: unknown[]; alpha?: unknown[] };
  return Object.hasOwn(families(), kind ?? "") && typeof ((b ?? alpha)?.[0] ?? {}) === "object";
}

export function familyOf(method: Method): Family<Method> {
  return families()[method.kind] as Family<Method>;
}

/** One of the operations that a family need not have. */
export function operationOf<Name extends "refine" | "recoverExact" | "kernel">(
  method: Method,
  name: Name,
): NonNullable<Family<Method>[Name]> {
  const operation = familyOf(method)[name];
  if (operation) return operation;
  const verb = { refine: "refined", recoverExact: "made exact", kernel: "run" }[name];
  throw new InputError(
    `${method.name ?? "this"} cannot be ${verb}, as its type is ${familyOf(method).summarize(method).type}`,
  );
}

export function readMethodJson(json: JsonValue): Method {
  const members = json.members();
  const kinds = Object.keys(families()).filter((kind) => !kind.endsWith("-family")) as Method["kind"][];
  const implied = members.has("m")
    ? "rosenbrock"
    : members.has("parts")
      ? "additive"
      : members.has("bBar")
        ? "nystrom"
        : members.has("alpha") && !members.has("A")
          ? "multistep"
          : "runge-kutta";
  return families()[members.get("kind")?.oneOf(kinds) ?? implied].read(json);
}
