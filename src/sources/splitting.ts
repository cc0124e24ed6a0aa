// Splitting methods, from two lists of shares that are taken in turn, or from the weights of a composition.
import { sum } from "../algebra/field.js";
import { tabulate } from "../common/arrays.js";
import { listed } from "../common/words.js";
import { reachOf, type Piece, type Slot } from "../formats/source/piece.js";
import { ONE_TERM, Term, ZERO_TERM, numberTerm, terms, valuation, type Valuation } from "../formats/source/terms.js";
import type { Tableau } from "../theory/one-step/tableau.js";
import { roundingIn } from "./conditions.js";
import { SPLITTING_WORDS } from "./names.js";
import {
  type Draft,
  ENOUGH_EVIDENCE,
  type Reading,
  type Surroundings,
  bestOf,
  changesOf,
  isNear,
  padded,
  shownName,
  squared,
  sumIn,
} from "./reading.js";
import { shareConditions } from "./shares.js";

type Row = readonly Term[];

const MOST_STAGES = 40;
const NEIGHBOURS = 4;

/** The move by `first[i]` comes before that by `second[i]`. */
function partsOf(first: Row, second: Row): Tableau<Term>[] {
  const size = Math.max(first.length, second.length);
  return [first, second].map((row, part) => ({
    A: squared(
      tabulate(size, (i) => row.slice(0, i + 1 - part)),
      size,
    ),
    b: padded(row, size),
  }));
}

/** On y″ = f(y), some splittings have a higher order. */
function asNystrom(drifts: Row, kicks: Row): Draft {
  const c = kicks.map((_, i) => sum(terms, drifts.slice(0, i + 1)));
  const lever = (until: Term) => (kick: Term, j: number) => terms.mul(kick, terms.sub(until, c[j]));
  return {
    kind: "nystrom",
    c,
    A: squared(
      c.map((node, i) => kicks.slice(0, i).map(lever(node))),
      c.length,
    ),
    bBar: kicks.map(lever(ONE_TERM)),
    b: kicks,
  };
}

/** Papers print half of a symmetric method, up to its middle or from there. */
function wholesOf(row: Row): Row[] {
  const mirrored = [row, row.toReversed()].flatMap((half) => [
    [...half, ...half.toReversed().slice(1)],
    [...half, ...half.toReversed()],
  ]);
  return isNear(sumIn(row), 1) ? [row] : [row, ...mirrored.filter((whole) => isNear(sumIn(whole), 1))];
}

/** Steps of Störmer and Verlet's method, with the halves that meet joined. */
function composed(weights: Row): [Row, Row] {
  const half = (k: number) => terms.div(weights[k] ?? ZERO_TERM, numberTerm(2));
  return [tabulate(weights.length + 1, (k) => terms.add(half(k - 1), half(k))), weights];
}

/** The weights that `composed` would turn into these shares, if there are any. */
function stepsOf(first: Row, second: Row, valueOf: Valuation, tolerance: number): Row | undefined {
  const moves = first.flatMap((share, k) => [share, second[k] ?? ZERO_TERM]).filter((share) => valueOf(share) !== 0);
  const [halves, weights] = [0, 1].map((side) => moves.filter((_, k) => k % 2 === side));
  const [means] = composed(weights);
  const isComposed =
    means.length === halves.length &&
    means.every(
      (mean, k) =>
        Math.abs(valueOf(mean) - valueOf(halves[k])) < Math.min(4 * tolerance, Math.max(1e-14, 4 * roundingIn(moves))),
    );
  return isComposed ? weights : undefined;
}

export function readSplittingFrom(piece: Piece, around: Surroundings): Reading | undefined {
  const isShares = (own: Piece) => own.origin === "data" && own.rows.length === 1 && own.rows[0].length <= MOST_STAGES;
  const rowOf = (slots: readonly Slot[]) =>
    padded(slots, slots.length > reachOf(slots) + 1 ? reachOf(slots) : slots.length);
  const isPair = piece.origin === "data" && piece.rows.length === 2 && piece.rows[0].length <= MOST_STAGES;
  if (!isShares(piece) && !isPair) return undefined;
  const isMeant = around.speaksOf(piece, SPLITTING_WORDS);
  const own = rowOf(piece.rows[0]);
  const others = isPair ? [piece] : around.near(piece).slice(0, NEIGHBOURS).filter(isShares);
  const pairs = others.flatMap((other, rank) =>
    wholesOf(own).flatMap((first) =>
      wholesOf(rowOf(other.rows.at(-1)!)).flatMap((second) => {
        const sums = [first, second].filter((row) => isNear(sumIn(row), 1)).length;
        const orders = (
          first.length === second.length + 1
            ? [[first, second]]
            : first.length !== second.length
              ? []
              : isPair
                ? [
                    [first, second],
                    [second, first],
                  ]
                : [[first, second]]
        ) as [Row, Row][];
        return sums > 0 || isMeant
          ? orders.map((rows) => ({
              rows,
              pieces: [...new Set([piece, other])],
              prior: -rank / 4 - around.doubt(piece, other),
              weights: undefined,
              mayMend: Math.min(own.length, first.length) > (isMeant ? 1 : 2) && around.doubt(piece, other) < 1,
            }))
          : [];
      }),
    ),
  );
  // Yoshida leaves out the middle weight, which makes the sum 1.
  const middle = terms.sub(ONE_TERM, terms.mul(numberTerm(2), sum(terms, own)));
  const mirrored = isMeant ? [own, own.toReversed()].map((half) => [...half, middle, ...half.toReversed()]) : [];
  const compositions = (isPair ? [] : [...wholesOf(own), ...mirrored])
    .filter(
      (weights) =>
        weights.length > 2 && weights.some(({ value }) => value < 0) && (isMeant || isNear(sumIn(weights), 1)),
    )
    .map((weights) => ({ rows: composed(weights), pieces: [piece], prior: 1, weights, mayMend: isMeant }));
  const best = bestOf(
    [...pairs, ...compositions].map((candidate) => ({
      ...candidate,
      conditions: [shareConditions(...candidate.rows, candidate.weights !== undefined)],
    })),
  );
  if (!best) return undefined;
  const { rows, pieces, weights, mendings, tolerance, outcomes } = best;
  const [first, second] = rows;
  const { order } = outcomes[0];
  const isFaulty = mendings.some(({ isRounding }) => !isRounding);
  // Any symmetric lists that sum to 1 give order 2.
  const least = weights ? 4 : isMeant ? Math.min(2, first.length) : 3;
  if (order < least || (isFaulty && order < 3 && !(mendings[0].slip && isMeant))) return undefined;
  const size = Math.max(first.length, second.length);
  // High orders are far quicker to check as compositions, which nearly all of them are.
  const steps = weights ?? (order > 4 ? stepsOf(first, second, valuation(changesOf(mendings)), tolerance) : undefined);
  const general = steps
    ? { kind: "composition", weights: steps }
    : { kind: "partitioned", separable: true, parts: partsOf(first, second) };
  return {
    pieces,
    conditions: [...best.conditions],
    assumptions: [
      weights
        ? `${shownName(piece)} holds the weights of a composition`
        : `${listed(pieces.map((one) => shownName(one)))} ${isPair ? "holds" : "hold"} the shares of a splitting method, which are taken in turn`,
    ],
    mendings,
    tolerance,
    evidence: ENOUGH_EVIDENCE + Math.max(0, best.evidence - 2 + Number(isMeant)),
    isNamed: false,
    drafts: () => [general, asNystrom(first, padded(second, size)), asNystrom([ZERO_TERM, ...second], first)],
  };
}
