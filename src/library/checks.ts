// Judging a method, and improving its numbers.
import { checkWhole, InputError, Refusal, unlessRefused } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { listed } from "../common/words.js";
import { note, type CheckOptions, type CheckResult, type Progress } from "../methods/method.js";
import { allValues } from "../methods/one-step/tableau.js";
import { extended, type ExtensionRequest } from "../methods/runge-kutta/extension/extend.js";
import { exactNumbers, roundedNumbers } from "../methods/runge-kutta/extension/weight-space.js";
import type { RungeKutta } from "../methods/runge-kutta/method.js";
import { looksRounded } from "../methods/working-field.js";
import { asRungeKutta } from "./derived.js";
import { familyOf, operationOf, type Method, type Properties } from "./families.js";
import { loadMethod, setParameters, type MethodLike } from "./methods.js";

const ANALYSED_DIGITS = 30;

export type Analysis = CheckResult & Properties;

export interface ProgressOptions {
  readonly onProgress?: Progress;
}

/** Finds the order, tests the claims and the orders in `options`, and looks for wrong entries. */
export function check(method: MethodLike, options: CheckOptions = {}): CheckResult {
  return repair(method, options).result;
}

/** `check`, and the method with its likeliest repair made, if there is one. */
export function repair(methodLike: MethodLike, options: CheckOptions = {}): { result: CheckResult; repaired?: Method } {
  const method = loadMethod(methodLike);
  return familyOf(method).check(method, options);
}

/** All that `check` gives, and the method's properties. */
export function analyze(methodLike: MethodLike, { onProgress }: ProgressOptions = {}): Analysis {
  const method = loadMethod(methodLike);
  const verdict = check(method, { onProgress });
  const family = familyOf(method);
  const isCoarse = verdict.holds && family.refine && verdict.findings.some(({ code }) => code === "few-digits");
  if (!isCoarse) return { ...verdict, ...family.analyze(method, verdict, onProgress) };
  // So few digits would let any property seem to hold.
  const nearest = nearestMethod(method, onProgress);
  const remark = note("refined", "the properties are those of the nearest method of this order");
  const properties = family.analyze(nearest, check(nearest, { onProgress }), onProgress);
  return { ...verdict, ...properties, findings: [...verdict.findings, remark] };
}

function nearestMethod(method: Method, onProgress?: Progress): Method {
  try {
    return operationOf(method, "refine")(method, ANALYSED_DIGITS, onProgress);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal("the coefficients have too few digits to decide the method's properties: give more");
  }
}

/** `advice` says what the user can do about a method that fails. */
export function refuseIfFaulty(method: Method, verdict: CheckResult, advice: string): void {
  const fault = verdict.findings.find(({ severity }) => severity === "error");
  if (fault) throw new Refusal(`${method.name ?? "the method"} fails its check: ${fault.message}. ${advice}`);
}

function soundMethod(methodLike: MethodLike, onProgress?: Progress): Method {
  const method = loadMethod(methodLike);
  refuseIfFaulty(method, check(method, { onProgress }), "Mend it first, with `check --fix`");
  return method;
}

/** The nearest method whose conditions hold to this many digits. */
export function refine(methodLike: MethodLike, digits: number, { onProgress }: ProgressOptions = {}): Method {
  checkWhole("the number of digits", digits, limits.digits);
  const method = soundMethod(methodLike, onProgress);
  return operationOf(method, "refine")(method, digits, onProgress);
}

/** The fractions and square roots behind a method's decimals, proved to meet its conditions. */
export function recoverExact(methodLike: MethodLike, { onProgress }: ProgressOptions = {}): Method {
  const method = soundMethod(methodLike, onProgress);
  return operationOf(method, "recoverExact")(method, onProgress);
}

/** Digits beyond those that are written, with which a rounded tableau's ranks are decided. */
const EXTENSION_DIGITS = { least: 40, guard: 40 };

/** A Runge-Kutta method with embedded weights, or an interpolant, of least error. Stages are added where needed. */
export function extend(methodLike: MethodLike, request: ExtensionRequest): Method {
  const sound = soundMethod(methodLike);
  const method = asRungeKutta(sound) ?? sound;
  if (method.kind === "runge-kutta-family")
    throw new InputError(`weights are added to one member of a family: set ${listed(method.field.names)}`);
  if (method.kind !== "runge-kutta") throw new InputError("weights can be added only to a Runge-Kutta method");
  const verdict = check(method);
  if (verdict.exact && !method.construction && !looksRounded(allValues(method)))
    return extended(method, verdict, request, exactNumbers);
  const digits = Math.max(EXTENSION_DIGITS.least, verdict.digits ?? 0);
  const refined = refine(method, digits + EXTENSION_DIGITS.guard) as RungeKutta;
  const result = extended(refined, verdict, request, roundedNumbers(digits + EXTENSION_DIGITS.guard, digits));
  return { ...result, notes: [`the tableau was first refined, and is given to ${digits} digits`, ...result.notes!] };
}

export interface SweepRow {
  readonly set: Readonly<Record<string, string>>;
  /** Null where the family has no member. */
  readonly analysis: Analysis | null;
}

/** `analyze` for each combination of the values of a family's parameters. */
export function sweep(
  family: MethodLike,
  values: Readonly<Record<string, readonly string[]>>,
  { onProgress }: ProgressOptions = {},
): SweepRow[] {
  const method = loadMethod(family);
  checkWhole(
    "the number of members",
    Object.values(values).reduce((product, { length }) => product * length, 1),
    limits.sweptMembers,
  );
  const settings = Object.entries(values).reduce(
    (earlier: Record<string, string>[], [name, list]) =>
      earlier.flatMap((set) => list.map((value) => ({ ...set, [name]: value }))),
    [{}],
  );
  return settings.map((set, done) => {
    onProgress?.("members", done, settings.length);
    const member = unlessRefused(() => setParameters(method, set));
    const left = member ? (familyOf(member).parameters?.namesOf(member) ?? []) : [];
    if (left.length > 0 && member?.kind !== "scheme") throw new InputError(`${listed(left)} must be set or swept too`);
    return { set, analysis: member ? analyze(member) : null };
  });
}
