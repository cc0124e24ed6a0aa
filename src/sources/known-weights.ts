// A list is known by being proportional to classical weights in all of its entries but one.
import { sum } from "../algebra/field.js";
import { Rational, simplestBetween } from "../algebra/rational.js";
import { sortedBy, total } from "../common/arrays.js";
import { lastPart } from "../formats/source/references.js";
import { byOffsets, QUOTIENT, withMiddle } from "../formats/source/formulas.js";
import { type Piece, reachOf, type Slot, slotsOf, valueIn } from "../formats/source/piece.js";
import { sourcesOf, Term, terms, unknownIn, valuation, ZERO_TERM } from "../formats/source/terms.js";
import { AS_WRITTEN, equalities, numbersOf, outcomeOf, roundingIn } from "./conditions.js";
import { mend } from "./mend.js";
import { isNamedWeights, MULTISTEP_WORDS, STENCIL_WORDS } from "./names.js";
import {
  changesOf,
  ENOUGH_EVIDENCE,
  isNear,
  padded,
  type Reading,
  shownName,
  sumIn,
  type Surroundings,
} from "./reading.js";
import { knownWeights } from "./classical-weights.js";

const MOST_POINTS = 22;

/** The factor that most entries agree on, and how many of those that are not zero do. */
function proportionOf(values: readonly number[], weights: readonly number[], tolerance: number) {
  const agreeing = (factor: number) =>
    weights.filter((weight, k) => Math.abs(values[k] - factor * weight) <= 4 * tolerance * (1 + Math.abs(values[k])));
  const factors = [
    1,
    -1,
    ...weights.flatMap((weight, k) => (weight !== 0 && values[k] !== 0 ? values[k] / weight : [])).slice(0, 3),
  ];
  const [factor] = sortedBy(factors, (own) => -agreeing(own).length);
  return { factor, missed: weights.length - agreeing(factor).length, met: agreeing(factor).filter(Boolean).length };
}

const slopeBeside = ({ scope, line, lastLine, isTable }: Piece, { scalars }: Surroundings) =>
  scalars.find(
    (own) =>
      !isTable &&
      own.scope === scope &&
      own.line >= line - 2 &&
      own.line <= lastLine + 2 &&
      /^(?:b|beta|β)0?$/i.test(lastPart(own.name)),
  )?.value;

function readList(piece: Piece, slots: readonly Slot[], around: Surroundings, support: number): Reading | undefined {
  const [row, tolerance] = [padded(slots, slots.length), Math.max(1e-13, roundingIn(slots))];
  const values = numbersOf(row);
  const isWhole = values.every(Number.isInteger);
  const tried = knownWeights(row.length).flatMap((known) => {
    const { factor, missed, met } = proportionOf(values, known.weights, tolerance);
    // Two numbers are a method only in a formula that calls f, or where much says so.
    const isPlain = row.length === 2 && known.words === STENCIL_WORDS && !(piece.isOfCalls || support > 0);
    const isMeant =
      !isPlain && around.speaksOf(piece, known.words) && (known.words === STENCIL_WORDS || around.expects(piece));
    const isUnit = factor === 1 || (factor === -1 && known.words === STENCIL_WORDS);
    // Whole numbers are numerators, and a formula may hold other factors.
    const isScaled =
      !isUnit && ((isWhole && Number.isInteger(Number(factor.toPrecision(12)))) || piece.origin === "formula");
    const size = total(
      values.map((value, k) =>
        value !== 0 && Math.abs(value - factor * known.weights[k]) < 1e-4 * Math.abs(value)
          ? Number.isInteger(2 * value) && Math.abs(value) < 7
            ? 0.5
            : 1.3
          : 0,
      ),
    );
    const evidence =
      size -
      Number(!isUnit) * 0.7 +
      (isMeant ? 3 + support : 0) -
      missed +
      (known.firstOffset !== (piece.firstOffset ?? -Math.floor((row.length - 1) / 2))
        ? 0
        : piece.words === QUOTIENT
          ? 1.5
          : 0.01);
    return met >= 2 && missed <= 2 && (met > 2 || isUnit || (missed === 0 && factor > 0))
      ? [{ known, factor, isUnit, isScaled, missed, evidence, isMeant }]
      : [];
  });
  for (const { known, factor, isUnit, isScaled, missed, evidence, isMeant } of sortedBy(
    tried,
    (own) => -own.evidence,
  ).slice(0, 2)) {
    const scaledBy = (scale: number) =>
      equalities(row, (valueOf) => row.map((entry, k) => [valueOf(entry) / scale, known.weights[k]]));
    const mendingFor = (scale: number) =>
      [mend([scaledBy(scale)], new Map(), tolerance)].find(
        (own) => own && outcomeOf(scaledBy(scale), valuation(changesOf([own])), tolerance).missed === 0,
      );
    // A wrong common factor is one slip too. In a formula it is believed only for a denominator that is no round number.
    const common =
      missed === 0 && !isUnit && isMeant && !isWhole
        ? [mendingFor(Math.sign(factor))].find(
            (own) => own?.slip && (!isScaled || (own.source.value > 10 && /changed|swapped/.test(own.slip.name))),
          )
        : undefined;
    const mending = common ?? (missed > 0 ? mendingFor(factor) : undefined);
    const isTrusted = missed === 0 || (mending && (mending.slip || mending.isRounding || (isMeant && row.length > 4)));
    if (evidence < ENOUGH_EVIDENCE - 0.5 || !isTrusted || !(isUnit || isScaled || common)) continue;
    const scale = common ? Math.sign(factor) : factor;
    const [low, high] = [-1, 1].map((side) => Rational.fromNumber(scale + side * 1e-14 * Math.abs(scale)));
    // Adams weights sum to 1, which gives even a divisor that is too long for doubles.
    const isSummed =
      isWhole && !mending && Math.abs(total(known.weights) - 1) < 1e-9 && known.words === MULTISTEP_WORDS;
    const divisor = isSummed ? sum(terms, row) : terms.from(simplestBetween(low, high));
    const draft = known.draft(row.map((entry) => (scale === 1 ? entry : terms.div(entry, divisor))));
    // The one weight of f in a backward difference formula often stands beside the list.
    const beta = draft.beta as readonly Term[] | undefined;
    const slope =
      /backward/.test(known.description) && !mending && scale === 1 ? slopeBeside(piece, around) : undefined;
    const sameSlope = equalities([slope], (valueOf) => (slope ? [[valueOf(slope), beta!.at(-1)!.value]] : []));
    const slopeMending = [slope && mend([sameSlope], new Map(), tolerance)].find((own) => own?.slip);
    const slopeHolds = slope && (slopeMending || outcomeOf(sameSlope, AS_WRITTEN, tolerance).missed === 0);
    return {
      pieces: [{ ...piece, rows: [slots], ...(piece.isTable && linesOf(slots, piece)) }],
      conditions: [scaledBy(scale), ...(slopeHolds ? [sameSlope] : [])],
      assumptions: [
        `${shownName(piece, "a formula")} holds the weights of ${known.description}${Math.abs(scale) === 1 ? "" : `, times ${Number(scale.toPrecision(12))}`}`,
      ],
      doubts:
        piece.words === QUOTIENT && !Number.isInteger(Math.log2(Math.abs(scale)))
          ? [`the formula gives ${Number(scale.toPrecision(6))} times the derivative`]
          : [],
      mendings: [mending, slopeMending].filter((own) => own !== undefined),
      tolerance,
      evidence: Math.max(evidence, ENOUGH_EVIDENCE),
      isNamed: false,
      order: known.order,
      drafts: () => [slopeHolds ? { ...draft, beta: beta!.with(-1, slope) } : draft],
    };
  }
  return undefined;
}

function linesOf(slots: readonly Slot[], { line }: Piece): Pick<Piece, "line" | "lastLine"> {
  const lines = sourcesOf(slots).map(({ spot }) => spot!.line);
  return lines.length > 0 ? { line: Math.min(...lines), lastLine: Math.max(...lines) } : { line, lastLine: line };
}

/** The weights of a stencil in the order of their offsets, where a list just before them gives those. */
function byListedOffsets(
  piece: Piece,
  around: Surroundings,
): { row: Slot[]; first: number; offsets: Piece } | undefined {
  const [weights] = piece.rows;
  const offsets =
    !piece.isTable &&
    piece.origin === "data" &&
    around.speaksOf(piece, STENCIL_WORDS) &&
    around.near(piece).find((other) => other.scope === piece.scope);
  if (!offsets || offsets.isTable || offsets.rows[0].length !== weights.length || !isNear(sumIn(weights), 0))
    return undefined;
  const found = byOffsets(numbersOf(offsets.rows[0]).map((offset, k) => ({ offset, factor: weights[k] ?? ZERO_TERM })));
  return found && new Set(numbersOf(offsets.rows[0])).size === weights.length ? { ...found, offsets } : undefined;
}

/** Each row of a table may be a method of its own, filled up with zeros. */
export function readKnownWeights(piece: Piece, around: Surroundings): Reading[] {
  if (piece.origin === "step" || piece.rows.length > 2 * MOST_POINTS) return [];
  const placed = byListedOffsets(piece, around);
  const found = placed && readList({ ...piece, firstOffset: placed.first }, placed.row, around, 1);
  if (found) return [{ ...found, pieces: [piece, placed.offsets] }];
  const readRow = (row: readonly Slot[], support: number) => {
    const slots = row.slice(
      row.findIndex((slot) => valueIn(slot) !== 0),
      reachOf(row),
    );
    return slots.length > 1 && slots.length <= MOST_POINTS && !unknownIn(slots)
      ? (readList(piece, slots, around, support) ??
          (piece.origin === "data" && slots.length > 3 && slots.length % 2 === 0
            ? readList(piece, withMiddle(padded(slots, slots.length)), around, support)
            : undefined))
      : undefined;
  };
  const alone = piece.rows.map((row) => readRow(row, 0));
  // The long rows of a table vouch for its short ones.
  const isSupported = alone.filter(Boolean).length > 1;
  return piece.rows.flatMap((row, i) => alone[i] ?? (isSupported ? readRow(row, 1) : undefined) ?? []);
}

/** Of a method of order 1, often nothing is written but the weight 1. */
export function readLoneWeight(piece: Piece, around: Surroundings): Reading | undefined {
  const [weight, other] = slotsOf(piece).slice(0, reachOf(slotsOf(piece)));
  const isMeant = () =>
    (isNamedWeights(piece) && around.speaksOf(piece, /euler|order_?1(?!\d)/i)) ||
    (around.speaksOf(piece, MULTISTEP_WORDS) && /(?:ab|am|bdf)_?1(?!\d)/i.test(piece.name));
  if (piece.origin !== "data" || weight?.value !== 1 || other || !around.expects(piece) || !isMeant()) return undefined;
  return {
    pieces: [piece],
    conditions: [equalities([weight], (valueOf) => [[valueOf(weight), 1]])],
    assumptions: [`${shownName(piece)} holds the one weight of Euler's method`],
    mendings: [],
    tolerance: 0,
    evidence: ENOUGH_EVIDENCE,
    isNamed: false,
    order: 1,
    drafts: () => [{ A: [[ZERO_TERM]], b: [weight] }],
  };
}
