// The second stage in reading source code: the mathematics gives the pieces their roles. Every piece is tried as the heart
// of a method of each family. The readings with the most evidence take their numbers first.
import { sortedBy } from "../common/arrays.js";
import { count, quoted, shortened } from "../common/words.js";
import { lastPart } from "../formats/source/expression.js";
import type { Constants } from "../formats/source/extract.js";
import { QUOTIENT, STEPPED } from "../formats/source/formulas.js";
import { type Piece, reachOf, slotsOf } from "../formats/source/piece.js";
import { sourcesOf, Term, unknownIn, UNWRITTEN_FACTOR } from "../formats/source/terms.js";
import { allValues } from "../theory/one-step/tableau.js";
import { withPairsJoined } from "./additive.js";
import { numbersOf } from "./conditions.js";
import { readKnownWeights, readLoneWeight } from "./known-weights.js";
import { isLower } from "./layouts.js";
import { formSkeletons } from "./low-storage.js";
import type { Mending } from "./mend.js";
import { readMultistepFrom } from "./multistep.js";
import {
  INTEGRATOR_WORDS,
  isNamedEmbedded,
  isNamedError,
  isNamedGamma,
  isNamedMatrix,
  isNamedNodes,
  isNamedWeights,
  MULTISTEP_WORDS,
  SPLITTING_WORDS,
  STENCIL_WORDS,
} from "./names.js";
import { readNystromFrom } from "./nystrom.js";
import { ENOUGH_EVIDENCE, isNear, sumIn, type Reading, type Surroundings } from "./reading.js";
import { readRosenbrockFrom } from "./rosenbrock.js";
import { readRungeKuttaFrom, skeletonsOf } from "./runge-kutta.js";
import { readSplittingFrom } from "./splitting.js";
import { distanceBetween, FARTHEST, surroundingsOf, type Setting } from "./surroundings.js";

export interface Unread {
  readonly line: number;
  readonly reason: string;
}

export interface Readings {
  readonly readings: readonly Reading[];
  /** Tableaux under their usual names that no one slip makes sound. */
  readonly doubtful: readonly Reading[];
  /** What looks like coefficients, and is in none of these readings. */
  unreadBeside(readings: readonly Reading[]): Unread[];
}

const sourcesIn = ({ conditions }: Reading) => sourcesOf(conditions.flatMap(({ slots }) => slots));
/** A table may be made of named constants that another method has too. It is then known by its values. */
function isTableOfItsOwn(piece: Piece, readings: readonly Reading[]): boolean {
  const valuesOf = (own: Piece) =>
    numbersOf(slotsOf(own))
      .filter(Boolean)
      .map((value) => Math.abs(value).toPrecision(12));
  const isWithin = (other: Piece) =>
    other === piece ||
    (other.isTable &&
      valuesOf(piece).every((value) => valuesOf(other).includes(value)) &&
      sourcesOf(slotsOf(piece)).length > 2);
  const isCopy = (other: Piece) => other === piece || (other.isTable && `${valuesOf(other)}` === `${valuesOf(piece)}`);
  return (
    piece.isTable &&
    piece.origin === "data" &&
    !piece.isAlias &&
    piece.rows.length > 1 &&
    !readings.some(({ pieces }) => pieces.some((other) => isCopy(other) || isWithin(other)))
  );
}

const isComplete = (piece: Piece) => !unknownIn(slotsOf(piece));

const readTableauFrom = (piece: Piece, around: Surroundings) =>
  readRungeKuttaFrom([...skeletonsOf(piece, around), ...formSkeletons(piece, around)], around);

/** Where nothing announces a method, a piece must have the looks of one, so that ordinary arrays cost little time. */
function mayBeHeart(piece: Piece, around: Surroundings): boolean {
  const values = numbersOf(slotsOf(piece));
  if (piece.step) return true;
  if (piece.origin !== "data" || !values.every((value) => Math.abs(value) < LARGEST_ENTRY)) return false;
  if (around.expects(piece)) return true;
  const isTriangle =
    piece.isTable && piece.rows.length > 1 && isLower(piece.rows, Number(piece.rows[0].length === 1) - 1);
  if (isTriangle && values.some(Boolean)) return true;
  if (
    values.every(Number.isInteger) ||
    values.length < 2 ||
    values.some((value) => Math.abs(value) > LARGEST_UNANNOUNCED)
  )
    return false;
  const isWeights = ({ rows }: Piece) => rows.some((row) => reachOf(row) > 1 && Math.abs(sumIn(row) - 1) < 1e-5);
  const isWilliamson = values[0] === 0 && values.length > 2 && values.slice(1).every((value) => value < 0);
  return (
    isWilliamson ||
    around.speaksOf(piece, SPLITTING_WORDS) ||
    isWeights(piece) ||
    ((piece.isTable || values.length > 5) && around.near(piece).slice(0, 4).some(isWeights))
  );
}

const LARGEST_UNANNOUNCED = 100;
const LARGEST_ENTRY = 1e7;

function candidatesFor(piece: Piece, around: Surroundings): Reading[] {
  const isSignedElsewhere = ({ source, value }: Mending) =>
    piece.origin === "data" && value === -source.value && value < 0 && around.subtracted.has(lastPart(source.text));
  const readers = [readTableauFrom, readRosenbrockFrom, readNystromFrom, readSplittingFrom, readMultistepFrom];
  return [
    ...(mayBeHeart(piece, around) ? readers.map((read) => read(piece, around)) : []),
    ...readKnownWeights(piece, around),
    readLoneWeight(piece, around),
  ].filter((reading): reading is Reading => reading !== undefined && !reading.mendings.some(isSignedElsewhere));
}

/** A number that is not as plain as 2 or 0.5. */
const isTelling = ({ value }: Term) => !Number.isInteger(2 * value) || Math.abs(value) > 20;

function looksLikeCoefficients(
  piece: Piece,
  unchecked: readonly Term[],
  readings: readonly Reading[],
  around: Surroundings,
): boolean {
  const telling = unchecked.filter(isTelling).length;
  const isIncomplete = !isComplete(piece) && slotsOf(piece).length > 2;
  if (piece.origin !== "data") {
    const isMean = piece.words === STEPPED && slotsOf(piece).length > 2 && isNear(sumIn(slotsOf(piece)), 1);
    // Weights of a difference that do not cancel are no stencil that is known, and may well be a wrong one.
    const isOddQuotient =
      piece.words === QUOTIENT &&
      around.speaksOf({ ...piece, words: "" }, STENCIL_WORDS) &&
      reachOf(slotsOf(piece)) > 2 &&
      !isNear(sumIn(slotsOf(piece)), 0);
    return (
      unchecked.length > 1 &&
      (isOddQuotient || (piece.step ? piece.rows.length > 2 && around.expects(piece) : isMean && around.expects(piece)))
    );
  }
  const isInRecord =
    piece.scope.kind === "group" && !piece.isAlias && readings.some(({ pieces }) => pieces[0].scope === piece.scope);
  if (isInRecord && unchecked.some(({ value }) => !Number.isInteger(value))) return true;
  if (
    isNamedMatrix(piece) &&
    readings.some(({ pieces }) => pieces[0].scope === piece.scope && pieces[0].rows.length === piece.rows.length) &&
    isTableOfItsOwn(piece, readings)
  )
    return true;
  // Such are stages that nothing uses, and entries that are set again.
  const isLeftOver = readings.some(
    ({ pieces }) =>
      pieces.length > 1 &&
      pieces.some(
        (own) =>
          own.name !== "" && own.name === piece.name && own.scope === piece.scope && own.isTable && piece.isTable,
      ),
  );
  if (isLeftOver && unchecked.length > 0) return true;
  if (slotsOf(piece).length > MOST_ENTRIES || (telling === 0 && !isIncomplete && unchecked.length < 3)) return false;
  const isTriangle =
    piece.isTable && piece.rows.length > 2 && isLower(piece.rows) && piece.rows.some((row) => reachOf(row) > 1);
  const isNamed = [isNamedMatrix, isNamedWeights, isNamedNodes, isNamedEmbedded, isNamedError, isNamedGamma].some(
    (test) => test(piece),
  );
  const isBeside = readings.some(
    ({ pieces }) => (pieces.length > 1 || around.expects(piece)) && distanceBetween(pieces[0], piece) < FARTHEST / 2,
  );
  if (isBeside) return telling > 1 || (isNamed && (telling > 0 || piece.isTable || isIncomplete));
  const isMeant = [INTEGRATOR_WORDS, SPLITTING_WORDS, MULTISTEP_WORDS].some((words) => around.speaksOf(piece, words));
  return (
    around.expects(piece) &&
    ((telling > 2 && (isMeant || isTriangle || isNamed || (around.isAsked && readings.length > 0))) ||
      (isNamed && isTriangle) ||
      (isNamed && isMeant && telling > 0))
  );
}

const MOST_ENTRIES = 4000;
const MOST_FAR_TRIALS = 60;

export function reasonFor(piece: Piece): string {
  const { rows, isTable, name, step, changedOn } = piece;
  const size = isTable ? `a table of ${count(rows.length, "row")}` : `a list of ${count(rows[0].length, "number")}`;
  const subject = step
    ? `the code of a step with ${count(rows.length, "stage")}`
    : piece.origin === "formula"
      ? `a formula with ${count(rows[0].length, "weight")}`
      : name
        ? `${shortened(name)}, ${size},`
        : size;
  const unknown = unknownIn(slotsOf(piece));
  if (unknown)
    return `${subject} has an entry that is no constant${/^\p{L}/u.test(unknown.text) ? `, as ${quoted(unknown.text)} has no value` : ""}`;
  return `${subject} ${changedOn ? `is changed on line ${changedOn} in a way that cannot be followed` : "is no part of a sound method, even with one number changed"}`;
}

export function readingsIn(constants: Constants, setting: Setting): Readings {
  const complete = constants.pieces.filter((piece) => isComplete(piece) && slotsOf(piece).length <= MOST_ENTRIES);
  const around = surroundingsOf({ ...constants, pieces: complete }, setting);
  const candidates = sortedBy(
    complete.flatMap((piece) => (piece.isAlias ? [] : candidatesFor(piece, around))),
    ({ evidence }) => -evidence,
  );

  const checked = new Set<Term>();
  const used = new Set<Piece>();
  const isUnchecked = (source: Term) => !checked.has(source);
  const mark = (reading: Reading) => {
    sourcesIn(reading).forEach((source) => checked.add(source));
    reading.pieces.forEach((piece) => used.add(piece));
  };
  function isNew({ pieces: [anchor, ...others], mendings, conditions }: Reading): boolean {
    // A number that another method vouches for is not wrong, and one that it blames may be blamed again.
    const isContradicted = mendings.some(
      ({ source }) =>
        checked.has(source) && !taken.some((other) => other.mendings.some((own) => own.source === source)),
    );
    const isHeart = (piece: Piece) => taken.some(({ pieces, tableau }) => tableau && pieces[0] === piece);
    if (isContradicted || used.has(anchor) || others.some(isHeart)) return false;
    const own = sourcesOf(
      anchor.step || sourcesOf(slotsOf(anchor)).length === 0 ? conditions[0].slots : slotsOf(anchor),
    );
    const unchecked = own.filter(isUnchecked).length;
    return isTableOfItsOwn(anchor, taken) || own.length === 0 || 2 * unchecked > own.length || unchecked > 2;
  }
  function adoptInto(
    readings: readonly Reading[],
    pieces: (reading: Reading) => readonly Piece[],
    mayMend: boolean,
  ): void {
    const pairs = readings.flatMap((reading) =>
      pieces(reading).map((piece) => ({ reading, piece, distance: distanceBetween(reading.pieces[0], piece) })),
    );
    for (const { reading, piece } of sortedBy(pairs, ({ distance }) => distance)) {
      if (!used.has(piece) && !piece.step && reading.adopt?.(piece, (source) => mayMend && !vouched.has(source)))
        mark(reading);
    }
  }

  const taken: Reading[] = [];
  const vouched = new Set<Term>();
  const take = (tried: readonly Reading[]) => {
    for (const reading of tried.filter(({ evidence }) => evidence >= ENOUGH_EVIDENCE)) {
      if (!isNew(reading)) continue;
      taken.push(reading);
      mark(reading);
      for (const source of sourcesOf(
        reading.tableau ? allValues({ ...reading.tableau(), c: undefined }) : reading.conditions[0].slots,
      ))
        vouched.add(source);
    }
  };
  // Lists that stand beside a method are its own, before they may be methods by themselves.
  const isStrong = (reading: Reading) =>
    reading.adopt !== undefined || reading.pieces.length > 1 || reading.evidence > 2 * ENOUGH_EVIDENCE;
  for (const least of [3 * ENOUGH_EVIDENCE, 1.7 * ENOUGH_EVIDENCE, ENOUGH_EVIDENCE]) {
    const earlier = taken.length;
    take(candidates.filter((reading) => isStrong(reading) && reading.evidence >= least));
    adoptInto(
      taken.slice(earlier),
      ({ pieces: [anchor] }) => [...(anchor.step?.lists ?? []), ...around.near(anchor)],
      true,
    );
  }
  take(candidates.filter((reading) => !isStrong(reading)));
  // Error weights and interpolants may stand far off, in a function of their own.
  const strays = complete.filter(
    (piece) =>
      piece.origin === "data" &&
      !used.has(piece) &&
      sourcesOf(slotsOf(piece)).filter((source) => isUnchecked(source) && isTelling(source)).length > 2,
  );
  if (strays.length * taken.length <= MOST_FAR_TRIALS)
    adoptInto(taken, ({ pieces: [anchor] }) => strays.filter((piece) => !around.near(anchor).includes(piece)), true);

  const weak = candidates.filter(
    (reading) =>
      reading.tableau &&
      reading.pieces[0].isTable &&
      reading.evidence >= ENOUGH_EVIDENCE / 2 &&
      !taken.includes(reading) &&
      isNew(reading),
  );
  const readings = withPairsJoined(taken, weak, around);
  readings.forEach(mark);
  const doubtful = candidates.filter(
    (reading) =>
      (reading.isNamed || reading.isShaped) &&
      !taken.includes(reading) &&
      isNew(reading) &&
      reading.pieces.every((piece) => !used.has(piece)),
  );
  adoptInto(doubtful, ({ pieces: [anchor] }) => around.near(anchor), false);
  return {
    readings: sortedBy(readings, ({ pieces }) => pieces[0].line),
    doubtful,
    unreadBeside(readings) {
      const seen = new Set(readings.flatMap(sourcesIn));
      const unread = sortedBy(constants.pieces, (piece) => -slotsOf(piece).length).flatMap((piece) => {
        const unchecked = sourcesOf(slotsOf(piece)).filter(
          (source) => !seen.has(source) && source.value !== 0 && source.text !== UNWRITTEN_FACTOR,
        );
        if (piece.changedOn && readings.some(({ pieces }) => pieces.includes(piece)))
          return [{ line: piece.changedOn, reason: reasonFor(piece) }];
        if (!looksLikeCoefficients(piece, unchecked, readings, around)) return [];
        unchecked.forEach((source) => seen.add(source));
        return [{ line: unknownIn(slotsOf(piece))?.spot?.line ?? piece.line, reason: reasonFor(piece) }];
      });
      return sortedBy(unread, ({ line }) => line);
    },
  };
}
