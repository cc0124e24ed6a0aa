// The second stage in reading source code: the mathematics gives the pieces their roles. Every piece is tried as the heart
// of a method of each family. The readings with the most evidence take their numbers first.
import { sortedBy } from "../common/arrays.js";
import { lastPart } from "../formats/source/references.js";
import type { Constants } from "../formats/source/extract.js";
import { type Piece, reachOf, slotsOf } from "../formats/source/piece.js";
import { sourcesOf, Term } from "../formats/source/terms.js";
import { allValues } from "../theory/one-step/tableau.js";
import { withPairsJoined } from "./additive.js";
import { numbersOf } from "./conditions.js";
import { readKnownWeights, readLoneWeight } from "./known-weights.js";
import { isLower } from "./layouts.js";
import { formSkeletons } from "./low-storage.js";
import type { Mending } from "./mend.js";
import { readMultistepFrom } from "./multistep.js";
import { SPLITTING_WORDS } from "./names.js";
import { readNystromFrom } from "./nystrom.js";
import { ENOUGH_EVIDENCE, sumIn, type Reading, type Surroundings } from "./reading.js";
import { readRosenbrockFrom } from "./rosenbrock.js";
import { readRungeKuttaFrom } from "./runge-kutta.js";
import { skeletonsOf } from "./skeletons.js";
import { readSplittingFrom } from "./splitting.js";
import { distanceBetween, surroundingsOf, type Setting } from "./surroundings.js";
import { UNNAMED_RESULT } from "../formats/source/steps.js";
import { type Unread, isComplete, MOST_ENTRIES, sourcesIn, isTableOfItsOwn, isTelling, unreadIn } from "./unread.js";

export interface Readings {
  readonly readings: readonly Reading[];
  /** Tableaux under their usual names that no one slip makes sound. */
  readonly doubtful: readonly Reading[];
  /** What looks like coefficients, and is in none of these readings. */
  unreadBeside(readings: readonly Reading[]): Unread[];
}

const MOST_FAR_TRIALS = 60;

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

export function readingsIn(constants: Constants, setting: Setting): Readings {
  const complete = constants.pieces.filter((piece) => isComplete(piece) && slotsOf(piece).length <= MOST_ENTRIES);
  const around = surroundingsOf({ ...constants, pieces: complete }, setting);
  const candidates = sortedBy(
    complete.flatMap((piece) => (piece.isAlias ? [] : candidatesFor(piece, around))),
    ({ evidence }) => -evidence,
  );

  const sound = candidates.filter(
    ({ evidence, mendings, pieces }) =>
      evidence >= 1.25 * ENOUGH_EVIDENCE && mendings.length === 0 && pieces.length > 1,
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
      if (used.has(piece) || piece.step) continue;
      const isWanted = sound.some(
        ({ pieces }) => pieces.includes(piece) && !reading.pieces.includes(pieces[0]) && !used.has(pieces[0]),
      );
      const isSuspect = (source: Term) =>
        mayMend &&
        !isWanted &&
        !vouched.has(source) &&
        !(piece.origin === "step" && piece.name === UNNAMED_RESULT && reading.pieces[1].name !== UNNAMED_RESULT);
      if (reading.adopt?.(piece, isSuspect, isWanted)) mark(reading);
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
    unreadBeside: (taken) => unreadIn(constants.pieces, taken, around),
  };
}
