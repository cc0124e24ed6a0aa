// A repair is made in steps. Each is a proposal that counts only if the mended tableau is assessed as better.
import type { Coefficient } from "../../../algebra/coefficient.js";
import { surds } from "../../../algebra/surd.js";
import type { Claims } from "../../method.js";
import { nameSlip } from "../../slips.js";
import { assess, isLoose } from "../assess.js";
import type { Assessment } from "../assessment.js";
import { allEntries, type Entry, entryOf, type Tableau, type Weights } from "../tableau.js";

export interface Change {
  readonly entry: Entry;
  readonly found: Coefficient;
  readonly suggested: Coefficient;
  readonly slip?: string;
}

export interface Repair {
  readonly changes: readonly Change[];
  /** What went wrong, where that is more than single entries. */
  readonly explanations: readonly string[];
  /** Of the mended tableau. */
  readonly assessment: Assessment;
}

export interface Step extends Repair {
  /** The conditions that it gains, less the entries that it was free to choose. */
  readonly evidence: number;
}

/** Proposals are compared on conditions up to this order. A fault that hides above it is not looked for. */
export const SCREENED_ORDER = 9;
/** The evidence that it takes to blame an entry when nothing else says that the tableau is wrong. */
export const CONVINCING = 2;
/** The digits that mending one entry must gain before that entry counts as wrong. */
const NOTABLE_GAIN = 2;

export function reassess({ judge }: Assessment, method: Tableau<Coefficient>): Assessment {
  return assess(judge.theory, method, { cap: SCREENED_ORDER });
}

export function claimFor(row: Weights, claims: Claims): number | undefined {
  return row === "b" ? claims.order : claims.embeddedOrder;
}

export function fallsShort(assessment: Assessment, row: Weights, claims: Claims): boolean {
  return assessment[row]!.lenient.order < Math.min(claimFor(row, claims) ?? 1, SCREENED_ORDER);
}

/** Positive if `after` is the better, by order and then by digits. */
export function gain(before: Assessment, after: Assessment, row: Weights): number {
  const [old, mended] = [before, after].map((assessment) => assessment[row]?.lenient);
  if (!old || !mended) return 0;
  const orders = Math.min(mended.order, SCREENED_ORDER) - Math.min(old.order, SCREENED_ORDER);
  if (orders !== 0 || !isLoose(before[row])) return orders;
  return old.worstResidual - mended.worstResidual >= NOTABLE_GAIN ? 0.5 : 0;
}

export function nodesGained(before: Assessment, after: Assessment): number {
  return before.nodes.mismatched.length - after.nodes.mismatched.length;
}

export function differences(before: Tableau<Coefficient>, after: Tableau<Coefficient>): Change[] {
  return allEntries(before)
    .map((entry) => ({ entry, found: entryOf(before, entry), suggested: entryOf(after, entry) }))
    .filter(({ found, suggested }) => found.text !== suggested.text);
}

/** The differences, each with the slip that explains it. */
export function changesBetween(before: Assessment, after: Assessment): Change[] {
  const changes = differences(before.method, after.method);
  const apart = (a: Coefficient, b: Coefficient) => Math.abs(surds.toNumber(a.value) - surds.toNumber(b.value));
  const isSwap =
    changes.length === 2 &&
    changes.every(({ found, suggested }, k) => apart(found, changes[1 - k].suggested) < 1e-6 * apart(found, suggested));
  return changes.map((change) => ({
    ...change,
    slip: isSwap ? "swapped entries" : nameSlip(change.found, change.suggested),
  }));
}
