// Finds the fewest changes that make a tableau whole: the main method first, then the embedded one, then the nodes.
import { sortedBy, total } from "../../../common/arrays.js";
import type { CheckOptions, Claims } from "../../method.js";
import { assess, isLoose } from "../assess.js";
import type { Assessment } from "../assessment.js";
import { entryName, weightRows } from "../tableau.js";
import { entrySteps } from "./entry-steps.js";
import { nodeSteps, rearrangingSteps } from "./other-steps.js";
import { CONVINCING, differences, fallsShort, gain, type Repair, type Step } from "./step.js";

const MOST_ROUNDS = 5;

/** The likeliest repair, then its rivals. `options` holds what is claimed of the method. */
export function locateFaults(original: Assessment, options: CheckOptions): Repair[] {
  const taken: Step[] = [];
  let rivals: Step[] = [];
  for (let current = original; taken.length < MOST_ROUNDS; current = taken.at(-1)!.assessment) {
    const [best, ...others] = nextSteps(current, options);
    if (!best) break;
    rivals = taken.length === 0 ? others : [];
    taken.push(best);
  }
  if (taken.length === 0 || !isCredible(original, taken, options)) return [];

  const slips = new Map(taken.flatMap(({ changes }) => changes.map(({ entry, slip }) => [entryName(entry), slip])));
  const { method } = taken.at(-1)!.assessment;
  const changes = sortedBy(
    differences(original.method, method).map((change) => ({ ...change, slip: slips.get(entryName(change.entry)) })),
    ({ entry }) => [...slips.keys()].indexOf(entryName(entry)),
  );
  const explanations = taken.flatMap((step) => step.explanations);
  return [{ changes, explanations, assessment: assess(original.judge.theory, method, options) }, ...rivals];
}

function missesClaims(assessment: Assessment, claims: Claims): boolean {
  return weightRows(assessment.method).some((row) => fallsShort(assessment, row, claims));
}

function isSurelyWrong(assessment: Assessment, claims: Claims): boolean {
  return missesClaims(assessment, claims) || assessment.nodes.mismatched.length > 0;
}

/** A sound method of low order must not be "mended" into another method by a coincidence. */
function isCredible(original: Assessment, steps: readonly Step[], claims: Claims): boolean {
  const hasClaims = (claims.order ?? claims.embeddedOrder) !== undefined;
  if (hasClaims && missesClaims(original, claims) && !missesClaims(steps.at(-1)!.assessment, claims)) return true;
  const isSuspect = isSurelyWrong(original, claims) || isLoose(original.b) || isLoose(original.bHat);
  const isTelling = steps.every(({ changes }) => changes.every(({ slip }) => slip));
  return total(steps.map(({ evidence }) => evidence)) >= (isSuspect ? (isTelling ? 0 : 1) : CONVINCING);
}

/** The proposals of the first kind that has any which help, best first. */
function nextSteps(current: Assessment, options: CheckOptions): Step[] {
  const rows = weightRows(current.method);
  const isDoubtful = isSurelyWrong(current, options) || rows.some((row) => current[row]!.lenient.order < 3);
  const rearranged = rearrangingSteps(current, options, isDoubtful);
  for (const row of rows) {
    const reach = ({ assessment }: Step) => assessment[row]!.lenient.order;
    const helpful = rearranged.filter(({ assessment }) => row === rows.at(-1) || gain(current, assessment, row) > 0);
    const [moved, ...others] = sortedBy(helpful, (step) => -reach(step));
    const fitted = entrySteps(current, row, options);
    // Any one weight can make the weights sum to 1, so a fit must do better than that to be preferred.
    if (moved && !(fitted.length > 0 && reach(fitted[0]) > Math.max(reach(moved), 1)))
      return [moved, ...others.filter((step) => step.evidence === moved.evidence && reach(step) === reach(moved))];
    if (fitted.length > 0) return fitted;
  }
  return nodeSteps(current);
}
