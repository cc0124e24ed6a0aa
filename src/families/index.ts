// The list of families. Commands reach a family only through it.

import type { MethodHeader } from "../theory/method.js";
import { additive } from "./additive/family.js";
import { chebyshev } from "./chebyshev/family.js";
import { composition } from "./composition/family.js";
import { element } from "./element/family.js";
import { exponential } from "./exponential/family.js";
import { extrapolated, variableGbs } from "./extrapolation/family.js";
import { factorisations } from "./factorisation/family.js";
import { cannotBe, type Family, type IntegratorRole, type Roles } from "./family.js";
import { iteration } from "./iteration/family.js";
import type { MultistepProperties } from "./multistep/analyze.js";
import { multistep, multistepFamily, predictorCorrector, variableOrder } from "./multistep/family.js";
import type { FamilyProperties } from "./multistep/parametric.js";
import type { PairProperties } from "./multistep/predictor-corrector.js";
import { nystrom } from "./nystrom/family.js";
import type { TwoPartProperties } from "./partitioned/analyze.js";
import { partitioned } from "./partitioned/family.js";
import { rationalFunction } from "./rational-function/family.js";
import { rosenbrock } from "./rosenbrock/family.js";
import type { RungeKuttaProperties } from "./runge-kutta/analysis/analyze.js";
import { rungeKutta, rungeKuttaFamily } from "./runge-kutta/family.js";
import type { SchemeProperties } from "./scheme/analyze.js";
import { scheme } from "./scheme/family.js";
import type { StencilProperties } from "./stencil/analyze.js";
import { stencil } from "./stencil/family.js";
import { timeSteppers } from "./time-stepper/family.js";

const FAMILIES = [
  rungeKutta,
  rungeKuttaFamily,
  rosenbrock,
  rationalFunction,
  multistep,
  multistepFamily,
  predictorCorrector,
  variableOrder,
  stencil,
  element,
  scheme,
  timeSteppers,
  iteration,
  factorisations,
  additive,
  partitioned,
  composition,
  nystrom,
  exponential,
  chebyshev,
  variableGbs,
  extrapolated((method) => familyOf(method)),
] as const;

export type Method = Parameters<(typeof FAMILIES)[number]["write"]>[0];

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

type AnyFamily = Family<MethodHeader, Properties>;

const byKind = new Map(FAMILIES.map((family) => [family.kind as string, family as AnyFamily]));

/** A method file that was parsed by other means has a kind too, but its entries are still text. */
export function isMethod(value: Method): boolean {
  const { kind = "", b, alpha } = Object(value) as { kind?: string; b?: unknown[]; alpha?: unknown[] };
  return byKind.has(kind) && typeof ((b ?? alpha)?.[0] ?? {}) === "object";
}

export function familyOf(method: MethodHeader): AnyFamily {
  return byKind.get(method.kind)!;
}

/** Nothing, if the method cannot play that part. */
export function roleOf<Role extends keyof Roles>(method: MethodHeader, role: Role): Roles[Role] | undefined {
  return familyOf(method).roles[role]?.(method);
}

export function integratorOf(method: MethodHeader): IntegratorRole {
  const integrator = roleOf(method, "integrator");
  if (integrator) return integrator;
  throw cannotBe("run", method, familyOf(method).summarize(method));
}

/** By the `kind` that a file may give. The first is that of a file with no mark of another. */
export const FILE_FORMS = new Map([...byKind].flatMap(([kind, { file }]) => (file ? [[kind, file] as const] : [])));
