// The one place that knows every family of methods. Commands reach a family only through this table.
import type { KernelPlan, KernelRequest, MassSupport } from "../codegen/kernel-plan.js";
import { InputError } from "../common/errors.js";
import type { JsonValue } from "../formats/json.js";
import type { Checked, CheckOptions, CheckResult, Progress } from "../methods/method.js";
import type { LinearStability } from "../methods/one-step/stability-function.js";
import type { ExponentialApproximant } from "../methods/rational-function/rational-function.js";
import type { Rosenbrock } from "../methods/rosenbrock/method.js";
import type { RungeKuttaProperties } from "../methods/runge-kutta/analysis/analyze.js";
import type { RungeKutta } from "../methods/runge-kutta/method.js";
import { rationalFunction } from "./rational-function.js";
import { rosenbrock } from "./rosenbrock.js";
import { rungeKutta } from "./runge-kutta.js";

export type Method = RungeKutta | Rosenbrock | ExponentialApproximant;
/** A family gives those that apply to it. */
export type Properties = LinearStability & Partial<Omit<RungeKuttaProperties, "type">> & { readonly type: string };

export interface Summary {
  readonly stages: number;
  /** Such as "explicit". */
  readonly type: string;
}

export interface Family<M> {
  read(json: JsonValue): M;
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
  kernel?(method: M, request: KernelRequest): KernelPlan;
  /** Nothing, for a method that takes no mass matrix. */
  massSupport?(method: M): MassSupport | undefined;
}

const FAMILIES: { readonly [Kind in Method["kind"]]: Family<Extract<Method, { kind: Kind }>> } = {
  "runge-kutta": rungeKutta,
  rosenbrock,
  "rational-function": rationalFunction,
};

export function familyOf(method: Method): Family<Method> {
  return FAMILIES[method.kind] as Family<Method>;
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
    `${method.name ?? "this"} is a ${familyOf(method).summarize(method).type}, which cannot be ${verb}`,
  );
}

export function readMethodJson(json: JsonValue): Method {
  const kinds = Object.keys(FAMILIES) as Method["kind"][];
  return FAMILIES[
    json.members().get("kind")?.oneOf(kinds) ?? (json.members().has("m") ? "rosenbrock" : "runge-kutta")
  ].read(json);
}
