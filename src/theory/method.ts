// What the methods of every family have in common.
import type { Progress } from "../common/progress.js";
import { count } from "../common/words.js";

/** Orders that a method's author states. `check` tests them. */
export interface Claims {
  readonly order?: number;
  readonly embeddedOrder?: number;
}

export interface MethodHeader {
  readonly kind: string;
  readonly name?: string;
  /** Who published it. Emitted code carries this credit. */
  readonly source?: string;
  readonly claims?: Claims;
  /** What was assumed in reading or deriving it. */
  readonly notes?: readonly string[];
  /** Where its text could as well have been read another way. */
  readonly doubts?: readonly string[];
}

export interface Finding {
  /** An error makes the check fail. */
  readonly severity: "error" | "warning" | "note";
  /** A stable name for this kind of finding. */
  readonly code: string;
  readonly message: string;
}

/** An entry that is probably wrong, and the value that mends it. */
export interface Suspect {
  readonly entry: string;
  readonly found: string;
  readonly suggested: string;
  /** The kind of mistake, where one is recognised. */
  readonly slip?: string;
  /** Entries with the same number are mended together. Repair 1 is the likeliest; the others are alternatives. */
  readonly repair: number;
  /** Where it stands in a listing, and what source code calls it. */
  readonly line?: number;
  readonly column?: number;
  readonly name?: string;
}

export interface FailedCondition {
  readonly weights: string;
  readonly order: number;
  readonly tree: string;
  readonly condition: string;
  /** The left side minus the right. */
  readonly residual: string;
}

export interface CheckResult {
  /** Whether no finding is an error. */
  readonly holds: boolean;
  readonly stages: number;
  /** These three are for multistep methods. The last two are absent where they depend on parameters. */
  readonly steps?: number;
  readonly zeroStable?: boolean;
  readonly stronglyStable?: boolean;
  /** These four are for stencils. The stencil is the operator plus h^order times `truncation`, and higher terms. */
  readonly points?: number;
  readonly operator?: string;
  readonly derivativeOrder?: number;
  readonly truncation?: string;
  /** For autonomous problems. */
  readonly order: number;
  readonly embeddedOrder: number | null;
  /** The order of the method's own interpolant, if it has one. */
  readonly denseOrder?: number;
  /** Of an exponential method: the order that is assured however stiff L is. It is decided up to 4. */
  readonly stiffOrder?: number;
  /** Whether the conditions hold with no rounding at all. */
  readonly exact: boolean;
  /** The decimal places to which they hold otherwise. */
  readonly digits: number | null;
  /** The first conditions that fail: those of the next order. */
  readonly failedConditions: readonly FailedCondition[];
  readonly findings: readonly Finding[];
  readonly suspects: readonly Suspect[];
}

export interface Checked<M> {
  readonly result: CheckResult;
  /** The method with its likeliest repair made, if there are suspects. */
  readonly repaired?: M;
}

export interface CheckOptions extends Claims {
  readonly onProgress?: Progress;
}

export const error = (code: string, message: string): Finding => ({ severity: "error", code, message });
export const warning = (code: string, message: string): Finding => ({ severity: "warning", code, message });
export const note = (code: string, message: string): Finding => ({ severity: "note", code, message });

export function readingFindings({ notes = [], doubts = [] }: MethodHeader): Finding[] {
  return [...doubts.map((text) => warning("ambiguous", text)), ...notes.map((text) => note("reading", text))];
}

/** The result for a method whose orders are known, so that only the claims are left to test. */
export function verdictFor(
  method: MethodHeader,
  options: Claims,
  known: Pick<CheckResult, "stages" | "order" | "exact" | "digits" | "failedConditions"> & {
    readonly embeddedOrder?: number;
  },
): CheckResult {
  const { order, embeddedOrder = null } = known;
  const claim = options.order ?? method.claims?.order ?? 1;
  const embeddedClaim = options.embeddedOrder ?? (embeddedOrder === null ? undefined : method.claims?.embeddedOrder);
  const embeddedFault =
    embeddedOrder === null
      ? "there is no embedded method"
      : `the embedded order is ${embeddedOrder}, not ${embeddedClaim}`;
  const errors = [
    ...(order < claim ? [error("order", `the order is ${order}, not ${claim}`)] : []),
    ...(embeddedClaim !== undefined && (embeddedOrder ?? -1) < embeddedClaim ? [error("order", embeddedFault)] : []),
  ];
  return {
    holds: errors.length === 0,
    ...known,
    embeddedOrder,
    findings: [...errors, ...readingFindings(method)],
    suspects: [],
  };
}

/** Orders that follow from how a method was built, where its trees would be too many or its entries are rounded. */
export interface Theorem {
  readonly order: number;
  readonly embeddedOrder?: number;
  readonly reason: string;
}

export function verdictByTheorem(
  method: MethodHeader,
  options: Claims,
  stages: number,
  { reason, ...orders }: Theorem,
): CheckResult {
  const verdict = verdictFor(method, options, { stages, ...orders, exact: true, digits: null, failedConditions: [] });
  return withFindings(verdict, [note("theorem", `the order is by ${reason}`)]);
}

export function withFindings(verdict: CheckResult, findings: readonly Finding[]): CheckResult {
  return {
    ...verdict,
    holds: verdict.holds && findings.every(({ severity }) => severity !== "error"),
    findings: [...findings, ...verdict.findings],
  };
}

export function describeSize({ stages, steps, points }: CheckResult): string {
  return points ? count(points, "point") : steps ? count(steps, "step") : count(stages, "stage");
}

export const SEVERAL_REPAIRS = note(
  "several-repairs",
  "other repairs fit the conditions as well, and are listed after the likeliest",
);
