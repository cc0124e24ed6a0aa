// Judging a method, and improving its numbers.
import { checkListing, type Verdicts } from "../catalog/check-listing.js";
import { loadMethod, type MethodLike, setParameters } from "../catalog/load.js";
import { listings } from "../catalog/read-text.js";
import { checkWhole, InputError, unlessRefused } from "../common/errors.js";
import { limits } from "../common/limits.js";
import type { Progress } from "../common/progress.js";
import { listed } from "../common/words.js";
import { refuseIfFaulty } from "../families/family.js";
import { familyOf, type Method, roleOf } from "../families/index.js";
import { type Analysis, analyzeMethod, checkMethod, exactMethod, refinedMethod } from "../families/judge.js";
import { extended, type ExtensionRequest } from "../families/runge-kutta/extension/extend.js";
import { exactNumbers, roundedNumbers } from "../families/runge-kutta/extension/weight-space.js";
import type { RungeKutta } from "../families/runge-kutta/method.js";
import { warning, type Checked, type CheckOptions, type CheckResult } from "../theory/method.js";
import { allValues } from "../theory/one-step/tableau.js";
import { looksRounded } from "../theory/working-field.js";

export interface ProgressOptions {
  readonly onProgress?: Progress;
}

/** For a listing, which may hold several methods, the keys of one method are those of the first that fails, or else of the first. */
export type FileCheckResult = CheckResult & Partial<Omit<Verdicts, "holds">>;

/** Finds the order, tests the claims and the orders in `options`, and looks for wrong entries. */
export function check(method: MethodLike, options: CheckOptions = {}): FileCheckResult {
  return repair(method, options).result;
}

/** `check`, and the method with its likeliest repair made, if there is one. */
export function repair(
  methodLike: MethodLike,
  options: CheckOptions = {},
): { result: FileCheckResult; repaired?: Method } {
  const method = loadMethod(methodLike);
  const listing = listings.get(method);
  if (!listing) return familyOf(method).check(method, options) as Checked<Method>;
  const { verdicts, shown } = checkListing(listing, options);
  const doubts = verdicts.unread.map(({ line, reason }) =>
    warning("unread", `line ${line} was not checked: ${reason}`),
  );
  return { ...shown, result: { ...shown!.result, ...verdicts, findings: [...shown!.result.findings, ...doubts] } };
}

function soundMethod(methodLike: MethodLike, onProgress?: Progress): Method {
  const method = loadMethod(methodLike);
  refuseIfFaulty(method, checkMethod(method, { onProgress }), "Mend it first, with `check --fix`");
  return method;
}

/** The nearest method whose conditions hold to this many digits. */
export function refine(methodLike: MethodLike, digits: number, { onProgress }: ProgressOptions = {}): Method {
  checkWhole("the number of digits", digits, limits.digits);
  const method = soundMethod(methodLike, onProgress);
  return refinedMethod(method, digits, onProgress);
}

/** The fractions and square roots behind a method's decimals, proved to meet its conditions. */
export function recoverExact(methodLike: MethodLike, { onProgress }: ProgressOptions = {}): Method {
  const method = soundMethod(methodLike, onProgress);
  return exactMethod(method, onProgress);
}

/** Digits beyond those that are written, with which a rounded tableau's ranks are decided. */
const EXTENSION_DIGITS = { least: 40, guard: 40 };

/** A Runge-Kutta method with embedded weights, or an interpolant, of least error. Stages are added where needed. */
export function extend(methodLike: MethodLike, request: ExtensionRequest): Method {
  const sound = soundMethod(methodLike);
  const method = roleOf(sound, "tableau");
  if (!method) {
    const free = familyOf(sound).parameters?.namesOf(sound) ?? [];
    const advice = free.length > 0 ? `, and to one member of a family: set ${listed(free)}` : "";
    throw new InputError(`weights can be added only to a Runge-Kutta method${advice}`);
  }
  const verdict = checkMethod(method);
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
    if (left.length > 0 && !roleOf(member!, "scheme")) throw new InputError(`${listed(left)} must be set or swept too`);
    return { set, analysis: member ? analyzeMethod(member) : null };
  });
}
