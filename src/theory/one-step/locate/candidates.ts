// Which sets of entries might be the wrong ones: single entries, then pairs, then whole rows.
import { surds } from "../../../algebra/surd.js";
import { range, sortedBy } from "../../../common/arrays.js";
import type { Progress } from "../../../common/progress.js";
import type { Assessment } from "../assessment.js";
import { allEntries, type Entry, entryOf, slotOf, toDoubles, type Weights } from "../tableau.js";
import { ownEntries } from "../theory.js";
import type { Fit, Fitter } from "./fit.js";

export interface Search {
  readonly assessment: Assessment;
  readonly row: Weights;
  readonly fitter: Fitter;
  /** An order that any repair must reach. Conditions above it may fail by right, and would mislead the ranking. */
  readonly surelyHolds: number;
  /** An order so high that no larger set of entries need be tried. */
  readonly enough: number;
  /** Set if something is known to be wrong, so that a long search is justified. */
  readonly thorough: boolean;
  readonly onProgress?: Progress;
}

/** Pairs are tried best first, until this many times stages² have been. */
const PAIR_BUDGET = 6_000_000;
const MOST_PAIRS = 6000;
/** Lower orders have too few conditions to tell one pair from another. */
const RANKING_ORDER = 4;
const MOST_RANKED_PAIRS = 400_000;

/** The entries that may move for the sake of this row. Those that the main method fixes may not, for the embedded. */
function entriesInPlay({ assessment: { method, judge, b }, row }: Search): Entry[] {
  const stages = method.b.length;
  const { sensitivity } = judge;
  const mainConditions = judge.theory.forest
    .upTo(row === "b" ? 0 : Math.min(b.lenient.order, 7))
    .map((tree) => ({ gradient: sensitivity.gradient("b", tree), scale: sensitivity.scale("b", tree) }));
  const isSettled = (entry: Entry) =>
    mainConditions.some(({ gradient, scale }) => Math.abs(gradient[slotOf(entry, stages)]) > 1e-10 * scale);
  const isNonzero = (entry: Entry) => !surds.isZero(entryOf(method, entry).value);
  const nonzeroOffsets = allEntries(method).flatMap((entry) =>
    entry.part === "a" && isNonzero(entry) ? [entry.j - entry.i] : [],
  );
  // One or two entries above the triangle are strays, and no reason to think the rest of that part could be filled.
  const isFilled = (part: (offset: number) => boolean) => nonzeroOffsets.filter(part).length > (stages > 3 ? 2 : 0);
  const reach = isFilled((offset) => offset > 0) ? stages : isFilled((offset) => offset === 0) ? 0 : -1;
  return ownEntries(judge.theory, method).filter((entry) =>
    entry.j === undefined
      ? entry.part === row || (entry.part === "gamma" && row === "b")
      : !isSettled(entry) && (entry.j - entry.i <= reach || isNonzero(entry)),
  );
}

/** The fits that reach the highest order, counting each entry that has to move against them. Best first. */
export function findFits(search: Search): Fit[] {
  const { assessment, row, fitter, thorough, onProgress } = search;
  const { A } = assessment.method;
  const { forest } = assessment.judge.theory;
  const entries = entriesInPlay(search);
  // A node that is off says which row is wrong, and by how much an entry of it must move.
  const gaps = new Map(assessment.nodes.mismatched.map(({ entry, gap }) => [entry.i, gap]));
  const isOff = (entry: Entry) => entry.j !== undefined && gaps.has(entry.i);
  const rowsOf = (set: readonly Entry[]) => new Set(set.filter(isOff).map(({ i }) => i));
  const merit = ({ order, entries: set }: Fit) => forest.count(order) - 1.5 * set.length + rowsOf(set).size;

  const { b, bHat } = toDoubles(assessment.method);
  /** Embedded weights that equal b meet every condition, and estimate nothing. */
  const copiesWeights = ({ entries: set, moves }: Fit) => {
    const moved = (weights: readonly number[], part: Weights) =>
      weights.map((weight, j) => weight + (moves[set.findIndex((entry) => entry.part === part && entry.i === j)] ?? 0));
    const main = moved(b, "b");
    return bHat !== undefined && moved(bHat, "bHat").every((weight, j) => Math.abs(weight - main[j]) < 1e-7);
  };
  const fitOf = (set: readonly Entry[]): Fit[] => {
    const guided = set.map((entry, e) =>
      isOff(entry) && set.findIndex((other) => isOff(other) && other.i === entry.i) === e ? gaps.get(entry.i)! : 0,
    );
    const found = [fitter.fit(set), guided.some(Boolean) ? fitter.fit(set, guided) : undefined]
      .filter((fit) => fit !== undefined)
      .filter((fit) => !copiesWeights(fit));
    return sortedBy(found, ({ order }) => -order).slice(0, 1);
  };
  const promising = (sets: Entry[][], threshold: number) =>
    sortedBy(
      sets.filter((set) => fitter.linearMisfit(set, search.surelyHolds) - rowsOf(set).size < threshold),
      (set) => fitter.linearMisfit(set, Math.max(search.surelyHolds, RANKING_ORDER)) - rowsOf(set).size,
    );

  const fits = promising(
    entries.map((entry) => [entry]),
    thorough ? 0.9 : 0.5,
  ).flatMap(fitOf);
  const isSolved = () => fits.some(({ order }) => order >= search.enough);

  const pool =
    entries.length ** 2 / 2 <= MOST_RANKED_PAIRS
      ? entries
      : entries.filter((entry) => isOff(entry) || entry.part !== "a");
  const pairs = isSolved() ? [] : pool.flatMap((first, k) => pool.slice(k + 1).map((second) => [first, second]));
  const tried = promising(pairs, thorough ? 0.7 : Math.min(0.2, fitter.mostMisfit(search.surelyHolds))).slice(
    0,
    Math.min(
      MOST_PAIRS,
      PAIR_BUDGET / A.length ** 2 / (assessment.judge.theory.nameOf ? Math.max(1, forest.count(fitter.cap) / 10) : 1),
    ),
  );
  for (let k = 0, last = tried.length; k < last; k++) {
    onProgress?.("pairs of entries", k, tried.length);
    fits.push(...fitOf(tried[k]));
    // Once one fits, only those ranked close behind it can be rivals.
    if (fits.length > 0 && fits.at(-1)!.order >= search.enough) last = Math.min(last, k + 50);
  }

  if (thorough && !isSolved()) {
    const rows = [
      ...range(0, A.length).map((i) => entries.filter((entry) => entry.part === "a" && entry.i === i)),
      entries.filter(({ part }) => part === row),
    ];
    const suspicious = (set: Entry[]) => set.length > 2 && (isOff(set[0]) || A.length <= 16);
    fits.push(
      ...rows
        .filter(suspicious)
        .flatMap(fitOf)
        .filter((fit) => forest.count(fit.order) > fit.entries.length + 1),
    );
  }
  return sortedBy(fits, (fit) => -merit(fit));
}
