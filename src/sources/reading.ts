// One way to see a method among the constants of a file, and what all such ways share.
import { sortedBy, tabulate, total } from "../common/arrays.js";
import type { Constants } from "../formats/source/extract.js";
import type { Piece, Slot } from "../formats/source/piece.js";
import { Term, valuation, ZERO_TERM } from "../formats/source/terms.js";
import type { Tableau } from "../theory/one-step/tableau.js";
import {
  AS_WRITTEN,
  closenessOf,
  type Conditions,
  numbersOf,
  type Outcome,
  outcomeOf,
  toleranceFor,
} from "./conditions.js";
import { type Changes, costOf, isCredible, mend, type Mending } from "./mend.js";

/** A method file, with terms in place of its numbers. */
export type Draft = Readonly<Record<string, unknown>>;

export interface Reading {
  /** The first is the one that the reading was built around. */
  readonly pieces: Piece[];
  /** Each holds as far as it should, once the mendings are made. */
  readonly conditions: Conditions[];
  readonly mendings: Mending[];
  readonly assumptions: string[];
  readonly doubts?: readonly string[];
  readonly tolerance: number;
  /** About the number of coincidences that it would take for this not to be a method. */
  readonly evidence: number;
  /** Whether the code or the usual names gave the roles, so that they are no guess. */
  readonly isNamed: boolean;
  /** Whether its nodes leave no doubt of its matrix, even if it has several slips. */
  readonly isShaped?: boolean;
  /** The order that its form implies. */
  readonly order?: number;
  /** The first is the method. Any others are narrower ways to take it, in which it may have the order that is claimed. */
  drafts(): Draft[];
  /** Takes in one more piece as a part of the method, if the conditions say that it is one. That takes more if another method wants it too. */
  adopt?(piece: Piece, isUnchecked: (source: Term) => boolean, isWanted?: boolean): boolean;
  /** Set for a Runge-Kutta method, which may be half of a pair. */
  readonly tableau?: () => Tableau<Term>;
}

/** With less than this, it is taken for a coincidence. */
export const ENOUGH_EVIDENCE = 4;

export interface Surroundings extends Constants {
  readonly isAsked: boolean;
  /** Whether the file speaks of integrators near a piece, or the user has said that it holds a method. */
  expects(piece: Piece): boolean;
  /** The other pieces, nearest first, as far as they may belong with this one. */
  near(piece: Piece): readonly Piece[];
  /** The evidence that it takes to believe that two pieces belong together. */
  doubt(piece: Piece, other: Piece): number;
  /** Whether the names and the comments around a piece have some words. */
  speaksOf(piece: Piece, words: RegExp): boolean;
}

export const changesOf = (mendings: readonly Mending[]): Changes =>
  new Map(mendings.map(({ source, value }) => [source, value]));

export interface Fit {
  readonly mendings: Mending[];
  readonly outcomes: readonly Outcome[];
  /** The conditions that hold, less what the mending was free to choose. */
  readonly evidence: number;
}

/** How well conditions hold, after one credible change if `mayMend`. */
export function fitOf(all: readonly Conditions[], tolerance: number, mayMend: boolean): Fit {
  const outcomesWith = (mendings: readonly Mending[]) => {
    const valueOf = valuation(changesOf(mendings));
    return all.map((conditions) => outcomeOf(conditions, valueOf, tolerance));
  };
  const given = outcomesWith([]);
  const isFaulty = given.some(({ order, missed }, k) => (all[k].areSeparate ? missed > 0 : order === 0));
  const mending = mayMend ? mend(all, new Map(), tolerance) : undefined;
  const after = mending && outcomesWith([mending]);
  // One of two nodes that are off says nothing, where their method has them so by design.
  const isPartial = after?.every(({ order, missed }, k) =>
    all[k].areSeparate ? missed > 0 : order === given[k].order,
  );
  const mendings = mending && !isPartial && isCredible(mending, isFaulty) ? [mending] : [];
  const outcomes = mendings.length > 0 ? outcomesWith(mendings) : given;
  const cost = total(mendings.map(costOf));
  return { mendings, outcomes, evidence: total(outcomes.map(({ met, missed }) => met - missed)) - cost };
}

/** Mending is slow, so only the candidates that look best are tried. */
const MOST_MENDED = 4;

export interface Candidate {
  readonly conditions: readonly Conditions[];
  /** What shapes and names say for it, in conditions. */
  readonly prior: number;
  /** Whether it looks enough like a method for a slip to be looked for. */
  readonly mayMend: boolean;
}

export function bestOf<C extends Candidate>(candidates: readonly C[]): (C & Fit & { tolerance: number }) | undefined {
  const looks = new Map(
    candidates.map((own) => [
      own,
      own.prior + total(own.conditions.map((conditions) => closenessOf(conditions, AS_WRITTEN))),
    ]),
  );
  const ranked = sortedBy(candidates, (own) => -looks.get(own)!).slice(0, 3 * MOST_MENDED);
  const fitted = (own: C, mayMend: boolean) => {
    const tolerance = toleranceFor(own.conditions.flatMap(({ slots }) => slots));
    const fit = fitOf(own.conditions, tolerance, mayMend);
    return { ...own, ...fit, tolerance, evidence: fit.evidence + own.prior };
  };
  const plain = sortedBy(
    ranked.map((own) => fitted(own, false)),
    ({ evidence }) => -evidence,
  );
  // One slip in a tableau of high order would show in its sums.
  const isSettled = plain[0]?.outcomes.every(({ missed }) => missed === 0) && plain[0].outcomes[0].order >= 5;
  const mended = isSettled
    ? []
    : ranked
        .filter(({ mayMend }) => mayMend)
        .slice(0, MOST_MENDED)
        .map((own) => fitted(own, true));
  // A candidate that needs a mending must not compete without it.
  const rest = plain.filter((own) => !mended.some(({ conditions }) => conditions === own.conditions));
  return sortedBy([...mended, ...rest], ({ evidence }) => -evidence)[0];
}

export const shownName = ({ name }: Pick<Piece, "name">, otherwise = "a list") => name || otherwise;
export const padded = (slots: readonly Slot[], length: number): Term[] =>
  tabulate(length, (j) => slots[j] ?? ZERO_TERM);
export const squared = (rows: Piece["rows"], size: number) => tabulate(size, (i) => padded(rows[i] ?? [], size));
export const sumIn = (slots: readonly Slot[]) => total(numbersOf(slots));
export const isNear = (value: number, target: number) => Math.abs(value - target) < 2e-3;
