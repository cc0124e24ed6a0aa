// The verdicts on all the methods of a listing.
import type { Method } from "../families/index.js";
import type { Checked, CheckOptions, CheckResult } from "../theory/method.js";
import type { Listing } from "./read-text.js";

export interface MethodVerdict extends CheckResult {
  readonly file?: string;
  readonly line: number;
  /** What the file calls it. */
  readonly name?: string;
  readonly kind: string;
}

export interface UnreadPart {
  readonly file?: string;
  readonly line: number;
  readonly reason: string;
}

export interface Verdicts {
  /** Whether every method holds. It says nothing of what is `unread`. */
  readonly holds: boolean;
  readonly methods: readonly MethodVerdict[];
  /** What looks like a method's coefficients, and was not checked. */
  readonly unread: readonly UnreadPart[];
}

/** `shown` is the first method that fails, or else the first. */
export function checkListing(
  { file, methods, unread }: Listing,
  options: CheckOptions,
): { verdicts: Verdicts; shown?: Checked<Method> } {
  const all = methods.map((own, k) => (options.onProgress?.("methods", k, methods.length), own.check(options)));
  const verdicts = methods.map(({ method: { name, kind }, line }, k) => ({ file, line, name, kind, ...all[k].result }));
  const failing = all.find(({ result }) => !result.holds);
  return {
    verdicts: { holds: !failing, methods: verdicts, unread: unread.map((part) => ({ file, ...part })) },
    shown: failing ?? all[0],
  };
}
