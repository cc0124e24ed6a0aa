// The one place that knows every family of methods. Commands reach a family only through this table.
import type { KernelPlan, KernelRequest } from "../codegen/kernel-plan.js";
import type { JsonValue } from "../formats/json.js";
import type { Checked, CheckOptions, CheckResult, Progress } from "../methods/method.js";
import type { RungeKuttaProperties } from "../methods/runge-kutta/analysis/analyze.js";
import type { RungeKutta } from "../methods/runge-kutta/tableau.js";
import { rungeKutta } from "./runge-kutta.js";

export type Method = RungeKutta;
export type Properties = RungeKuttaProperties;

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
  refine(method: M, digits: number, onProgress?: Progress): M;
  recoverExact(method: M, onProgress?: Progress): M;
  kernel(method: M, request: KernelRequest): KernelPlan;
}

const FAMILIES: { readonly [Kind in Method["kind"]]: Family<Extract<Method, { kind: Kind }>> } = {
  "runge-kutta": rungeKutta,
};

export function familyOf(method: Method): Family<Method> {
  return FAMILIES[method.kind];
}

export function readMethodJson(json: JsonValue): Method {
  const kinds = Object.keys(FAMILIES) as Method["kind"][];
  return FAMILIES[json.members().get("kind")?.oneOf(kinds) ?? "runge-kutta"].read(json);
}
