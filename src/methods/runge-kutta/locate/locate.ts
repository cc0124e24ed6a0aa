// Finds the fewest changes that make a tableau whole. The main method is mended first, then the embedded one, then
// the nodes, and each proposal counts only if the mended tableau is assessed as better.
import type { Coefficient } from "../../../algebra/coefficient.js";

import { surds } from "../../../algebra/surd.js";
import { sortedBy, total } from "../../../common/arrays.js";
import type { CheckOptions } from "../../method.js";
import { nameSlip, nearestSlip } from "../../slips.js";
import { countTrees } from "../../trees/forest.js";
import { assess, isLoose, type Assessment } from "../assess.js";
import { nodesAreDeliberate } from "../nodes.js";
import {
  allEntries,
  allValues,
  entryName,
  entryOf,
  orderBound,
  sumOfCoefficients,
  weightRows,
  withEntries,
  type Entry,
  type Tableau,
  type Weights,
} from "../tableau.js";
import { findFits } from "./candidates.js";
import { Fitter } from "./fit.js";
import { rearrangements } from "./rearrangements.js";
import { valuesFor } from "./values.js";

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

interface Step extends Repair {
  /** The conditions of the orders that it gains, less the entries that it was free to choose. */
  readonly evidence: number;
}

/** Proposals are compared on conditions up to this order. A fault that hides above it is not looked for. */
const SCREENED_ORDER = 9;
const MOST_ROUNDS = 5;
const MOST_CONFIRMED = 4;
/** The evidence that it takes to blame an entry when nothing else says that the tableau is wrong. */
const CONVINCING = 2;
/** The digits that mending one entry must gain before that entry counts as wrong. */
const NOTABLE_GAIN = 2;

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
  const evidence = total(taken.map((step) => step.evidence));
  const isTelling = taken.every(({ changes }) => changes.every(({ slip }) => slip));
  // A sound method of low order must not be "mended" into another method by a coincidence.
  const isSuspect = weightRows(original.method).some(
    (row) => isSurelyWrong(original, row, options) || isLoose(original[row]),
  );
  const needed = isSuspect ? (isTelling ? 0 : 1) : CONVINCING;
  if (taken.length === 0 || (evidence < needed && !meetsClaims(taken.at(-1)!.assessment, options))) return [];

  const slips = new Map(taken.flatMap(({ changes }) => changes.map(({ entry, slip }) => [entryName(entry), slip])));
  const { method } = taken.at(-1)!.assessment;
  const changes = sortedBy(
    differences(original.method, method).map((change) => ({ ...change, slip: slips.get(entryName(change.entry)) })),
    ({ entry }) => [...slips.keys()].indexOf(entryName(entry)),
  );
  const explanations = taken.flatMap((step) => step.explanations);
  return [{ changes, explanations, assessment: assess(method, options) }, ...rivals];

  function meetsClaims(mended: Assessment, claims: CheckOptions): boolean {
    const short = (assessment: Assessment) =>
      weightRows(assessment.method).some((row) => fallsShort(assessment, row, claims));
    return (claims.order ?? claims.embeddedOrder) !== undefined && short(original) && !short(mended);
  }
}

const claimFor = (row: Weights, claims: CheckOptions) => (row === "b" ? claims.order : claims.embeddedOrder);

function fallsShort(assessment: Assessment, row: Weights, claims: CheckOptions): boolean {
  return assessment[row]!.lenient.order < Math.min(claimFor(row, claims) ?? 1, SCREENED_ORDER);
}

function isSurelyWrong(assessment: Assessment, row: Weights, claims: CheckOptions): boolean {
  return fallsShort(assessment, row, claims) || assessment.nodes.mismatched.length > 0;
}

function differences(before: Tableau<Coefficient>, after: Tableau<Coefficient>): Change[] {
  return allEntries(before)
    .map((entry) => ({ entry, found: entryOf(before, entry), suggested: entryOf(after, entry) }))
    .filter(({ found, suggested }) => found.text !== suggested.text);
}

/** Positive if `after` is the better, by order and then by digits. */
function gain(before: Assessment, after: Assessment, row: Weights): number {
  const [old, mended] = [before, after].map((assessment) => assessment[row]?.lenient);
  if (!old || !mended) return 0;
  const orders = Math.min(mended.order, SCREENED_ORDER) - Math.min(old.order, SCREENED_ORDER);
  if (orders !== 0 || !isLoose(before[row])) return orders;
  return old.worstResidual - mended.worstResidual >= NOTABLE_GAIN ? 0.5 : 0;
}

/** The proposals of the first kind that has any which help, best first. */
function nextSteps(current: Assessment, options: CheckOptions): Step[] {
  const rows = weightRows(current.method);
  const rearranged = rows.some((row) => isSurelyWrong(current, row, options) || current[row]!.lenient.order < 3)
    ? rearrangements(current, options).flatMap(({ method, slip, explanation }) => {
        const assessment = assess(method, { cap: SCREENED_ORDER });
        const nodesGained = current.nodes.mismatched.length - assessment.nodes.mismatched.length;
        const gains = [gain(current, assessment, "b"), gain(current, assessment, "bHat"), nodesGained];
        const leavesDifferences = slip === "difference for weight";
        if (!leavesDifferences && (gains.find((value) => value !== 0) ?? 0) <= 0) return [];
        const changes = differences(current.method, method).map((change) => ({
          ...change,
          slip: slip || nameSlip(change.found, change.suggested),
        }));
        return [
          {
            changes,
            explanations: [explanation],
            assessment,
            evidence: Math.max(0, gains[0]) + Math.max(0, gains[1]) + Math.max(0, nodesGained) + (slip ? -1 : 1),
          },
        ];
      })
    : [];
  for (const row of rows) {
    const moved = sortedBy(rearranged, ({ assessment }) => -assessment[row]!.lenient.order).filter(
      ({ assessment }) => row === rows.at(-1) || gain(current, assessment, row) > 0,
    );
    const fitted = entrySteps(current, row, options);
    const reach = (steps: Step[]) => steps.at(0)?.assessment[row]!.lenient.order ?? -1;
    // Any one weight can make the weights sum to 1, so a fit must do better than that to be preferred.
    const steps = reach(fitted) > (moved.length > 0 ? Math.max(reach(moved), 1) : -1) ? fitted : moved.slice(0, 1);
    if (steps.length > 0) return steps;
  }
  return nodeSteps(current);
}

function entrySteps(current: Assessment, row: Weights, options: CheckOptions): Step[] {
  const { strict, lenient } = current[row]!;
  const { method, judge } = current;
  const claim = claimFor(row, options);
  const isOddlyLow = lenient.order <= 2 && method.b.length > 3 && method.b.length <= 20 && claim === undefined;
  const thorough =
    fallsShort(current, row, options) ||
    (row === "b" && isOddlyLow) ||
    (current.nodes.mismatched.length > 0 && lenient.order < 7);

  const bound = Math.min(orderBound(method), SCREENED_ORDER);
  const usual = claim ?? (row === "b" ? Infinity : current.b.lenient.order - 1);

  const searches: [first: number, cap: number][] = [];
  if (lenient.order < Math.min(bound, usual, thorough ? Infinity : SCREENED_ORDER - 1) || lenient.order === 0) {
    searches.push([lenient.order + 1, Math.min(bound, Math.max(lenient.order + 3, 6), Math.max(claim ?? Infinity, 1))]);
  }
  if (isLoose(current[row]) && strict.order < bound)
    searches.push([strict.order + 1, Math.min(lenient.order, bound, Math.max(strict.order + 3, 6))]);

  for (const [first, cap] of searches) {
    const fitter = new Fitter(judge, row, first, cap);
    const enough = first > lenient.order ? Math.min(cap, Math.max(first, claim ?? (row === "b" ? 5 : usual))) : cap;
    const fits = findFits({
      assessment: current,
      row,
      fitter,
      enough,
      surelyHolds: first > lenient.order ? first : cap,
      thorough: thorough && first > lenient.order,
      onProgress: options.onProgress,
    });
    const leading = fits.filter(
      ({ order, entries }) =>
        order === fits[0].order &&
        entries.length === fits[0].entries.length &&
        (first > lenient.order || order === cap),
    );
    const steps = leading.slice(0, MOST_CONFIRMED).flatMap((fit) => {
      const versions = valuesFor(current, row, fit).map((texts) =>
        assess(withEntries(method, new Map(texts.map((text, e) => [entryName(fit.entries[e]), text]))), {
          cap: SCREENED_ORDER,
        }),
      );
      // The first version is the more telling, so it may hold to a little less.
      const [assessment] = sortedBy(
        versions,
        (version) =>
          Math.max(version[row]!.lenient.worstResidual, -1e4) -
          1e5 * version[row]!.lenient.order +
          1.5 * versions.indexOf(version),
      );
      if (gain(current, assessment, row) <= 0) return [];
      const mended = countTrees(assessment[row]!.lenient.order) - countTrees(first - 1);
      const nodesGained = current.nodes.mismatched.length - assessment.nodes.mismatched.length;
      const evidence = mended + Math.max(0, nodesGained) - fit.entries.length;
      const isDue = fallsShort(current, row, options) || nodesGained > 0;
      if (evidence < (first <= lenient.order ? 1 : isDue ? 0 : CONVINCING)) return [];
      return [{ changes: withSlips(differences(method, assessment.method)), explanations: [], assessment, evidence }];
    });
    const merit = ({ assessment, changes }: Step) =>
      4 * assessment[row]!.lenient.order +
      (isLoose(assessment[row]) ? -2 : 0) +
      2 * gain(current, assessment, "bHat") -
      assessment.nodes.mismatched.length +
      changes.filter(({ slip }) => slip).length / 2 +
      // Diagonals and last rows repeat their values.
      changes.filter(
        ({ suggested }) => suggested.text !== "0" && allValues(method).some(({ text }) => text === suggested.text),
      ).length /
        2;
    const ranked = sortedBy(steps, (step) => -merit(step));
    if (ranked.length > 0) return ranked.filter((step) => merit(step) >= merit(ranked[0]) - 1);
  }
  return [];
}

function withSlips(changes: readonly Change[]): Change[] {
  const [first, second] = changes;
  const isSwap =
    changes.length === 2 &&
    [first, second].every(
      ({ found }, k) => Math.abs(surds.toNumber(found.value) - surds.toNumber(changes[1 - k].suggested.value)) < 1e-9,
    );
  return changes.map((change) => ({
    ...change,
    slip: isSwap ? "swapped entries" : nameSlip(change.found, change.suggested),
  }));
}

/** With the weights and the matrix in order, a node that is off is itself wrong, unless it was chosen so. */
function nodeSteps(current: Assessment): Step[] {
  const { method, nodes } = current;
  if (nodes.mismatched.length === 0 || nodesAreDeliberate(current)) return [];
  const texts = new Map(
    nodes.mismatched.map((i) => [
      entryName({ part: "c", i }),
      likeliestNode(method.c![i], sumOfCoefficients(method.A[i])),
    ]),
  );
  const assessment = assess(withEntries(method, texts), { cap: SCREENED_ORDER });
  if (assessment.nodes.mismatched.length > 0) return [];
  return [{ changes: withSlips(differences(method, assessment.method)), explanations: [], assessment, evidence: 1 }];
}

/** A sum of rounded entries is off in its last digit. A slip may tell the digits that were meant. */
function likeliestNode(found: Coefficient, rowSum: Coefficient): string {
  const slip = rowSum.rounding && nearestSlip(found, rowSum);
  return slip && slip.distance.log10() < 1.5 - rowSum.rounding.places ? slip.text : rowSum.text;
}
