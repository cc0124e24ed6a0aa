// What looks like coefficients, and is in no method that was read.
import { sortedBy } from "../common/arrays.js";
import { count, quoted, shortened } from "../common/words.js";
import { QUOTIENT, STEPPED } from "../formats/source/formulas.js";
import { type Piece, reachOf, slotsOf } from "../formats/source/piece.js";
import { sourcesOf, Term, unknownIn, UNWRITTEN_FACTOR } from "../formats/source/terms.js";
import { numbersOf } from "./conditions.js";
import { isLower } from "./layouts.js";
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
import { isNear, sumIn, type Reading, type Surroundings } from "./reading.js";
import { distanceBetween, FARTHEST } from "./surroundings.js";

export interface Unread {
  readonly line: number;
  readonly reason: string;
}

export const sourcesIn = ({ conditions }: Reading) => sourcesOf(conditions.flatMap(({ slots }) => slots));
export const isComplete = (piece: Piece) => !unknownIn(slotsOf(piece));

/** A table may be made of named constants that another method has too. It is then known by its values. */
export function isTableOfItsOwn(piece: Piece, readings: readonly Reading[]): boolean {
  if (!piece.isTable || piece.origin !== "data" || piece.isAlias || piece.rows.length < 2) return false;
  const valuesOf = (own: Piece) =>
    numbersOf(slotsOf(own))
      .filter(Boolean)
      .map((value) => Math.abs(value).toPrecision(12));
  const values = valuesOf(piece);
  const mayBePart = sourcesOf(slotsOf(piece)).length > 2;
  const isHeldBy = (theirs: readonly string[]) =>
    theirs.join() === values.join() || (mayBePart && values.every((value) => theirs.includes(value)));
  return !readings.some(({ pieces }) => pieces.some((other) => other.isTable && isHeldBy(valuesOf(other))));
}

/** A number that is not as plain as 2 or 0.5. */
export const isTelling = ({ value }: Term) => !Number.isInteger(2 * value) || Math.abs(value) > 20;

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
      (isOddQuotient || ((piece.step ? piece.rows.length > 2 : isMean) && around.expects(piece)))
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

export const MOST_ENTRIES = 4000;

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

export function unreadIn(pieces: readonly Piece[], readings: readonly Reading[], around: Surroundings): Unread[] {
  const seen = new Set(readings.flatMap(sourcesIn));
  const unread = sortedBy(pieces, (piece) => -slotsOf(piece).length).flatMap((piece) => {
    const unchecked = sourcesOf(slotsOf(piece)).filter(
      (source) => !seen.has(source) && source.value !== 0 && source.text !== UNWRITTEN_FACTOR,
    );
    if (piece.changedOn && readings.some((reading) => reading.pieces.includes(piece)))
      return [{ line: piece.changedOn, reason: reasonFor(piece) }];
    if (!looksLikeCoefficients(piece, unchecked, readings, around)) return [];
    unchecked.forEach((source) => seen.add(source));
    return [{ line: unknownIn(slotsOf(piece))?.spot?.line ?? piece.line, reason: reasonFor(piece) }];
  });
  return sortedBy(unread, ({ line }) => line);
}
