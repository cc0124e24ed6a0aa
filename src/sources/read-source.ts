// All the methods in a text of source code, and all that looks like one and could not be read.
import { sortedBy } from "../common/arrays.js";
import { InputError } from "../common/errors.js";
import { familyOf, type Method } from "../families/index.js";
import { JsonValue } from "../formats/json.js";
import { type Constants, constantsIn } from "../formats/source/extract.js";
import type { Language } from "../formats/source/languages.js";
import { slotsOf, type Piece } from "../formats/source/piece.js";
import { linesOfReading, statedFor } from "./claims.js";
import { readingsIn } from "./find.js";
import { isTelling, reasonFor, type Unread } from "./unread.js";
import { INTEGRATOR_WORDS } from "./names.js";
import { ENOUGH_EVIDENCE, shownName } from "./reading.js";
import { type SourceMethod, sourceMethodOf } from "./verdict.js";
import { sourcesOf } from "../formats/source/terms.js";

export interface SourceContents {
  readonly methods: readonly SourceMethod[];
  readonly unread: readonly Unread[];
  readonly constants: Constants;
}

const NEAR_LINES = 12;

/** A comment with these words hides the statement or the function that follows it, or that it stands in. */
const IGNORE = /methodsmith[-: ]+ignore/;

function withoutIgnored(constants: Constants): Constants {
  const marks = constants.comments.filter(({ text }) => IGNORE.test(text));
  const isHidden = ({ line, lastLine, scope }: Piece) =>
    marks.some(
      (mark) =>
        (mark.lastLine >= line - 1 && mark.line <= lastLine) ||
        scope.chain.some((own) => own.parent && own.line === mark.lastLine + 1),
    );
  return { ...constants, pieces: constants.pieces.filter((piece) => !isHidden(piece)) };
}

/** `isAsked` says that the user takes the text to hold a method, so that less evidence will do. */
export function readSourceCode(
  text: string,
  language: Language,
  file: string | undefined,
  isAsked: boolean,
  read: (json: JsonValue) => Method,
): SourceContents {
  const constants = withoutIgnored(constantsIn(text, language));
  const { readings, doubtful, unreadBeside } = readingsIn(constants, { isAsked, text, file: file ?? "" });
  const all = [...readings, ...doubtful];
  const failures: Unread[] = [];
  const found = all.flatMap((reading) => {
    try {
      return [{ reading, source: sourceMethodOf(reading, statedFor(reading, all, constants), language, read) }];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      failures.push({
        line: reading.pieces[0].line,
        reason: `${shownName(reading.pieces[0], "a table")} is no method that can be checked, as ${error.reason.replace(": it ", " ")}`,
      });
      return [];
    }
  });
  const strays = unreadBeside(all);

  /** A fault is believed if a repair makes a sound method, or if no role was guessed and nothing near it is unknown. */
  function isBelieved({ reading, source }: (typeof found)[number]): boolean {
    const isDoubtful = doubtful.includes(reading);
    const isChanged = reading.pieces.some(({ changedOn }) => changedOn);
    const [first, last] = linesOfReading(reading);
    const isAlone = !strays.some(({ line }) => line >= first - NEAR_LINES && line <= last + NEAR_LINES);
    const { result, repaired } = source.check({});
    if (result.holds) return !isDoubtful || (isAsked && isAlone && reading.isNamed);
    const after = repaired && familyOf(repaired).check(repaired, {}).result;
    const changes = result.suspects.filter(({ repair }) => repair === 1);
    const isSmall =
      changes.length <= 2 ||
      (reading.isNamed && changes.every(({ slip }) => slip) && !reading.pieces.some(({ isSparse }) => isSparse));
    const isMended = after !== undefined && after.holds && after.order >= (isDoubtful ? 3 : 1) && isSmall;
    const isSoundItself = result.findings.every(({ severity, code }) => severity !== "error" || code === "order");
    return (
      !isChanged &&
      (isMended ||
        (isAlone &&
          (isDoubtful
            ? isAsked && reading.isNamed
            : reading.isNamed || isSoundItself || reading.evidence > 3 * ENOUGH_EVIDENCE)))
    );
  }
  const believed = found.filter(isBelieved);
  const unread = [
    ...failures,
    ...unreadBeside([
      ...believed.map(({ reading }) => reading),
      ...all.filter((reading) => !found.some((own) => own.reading === reading)),
    ]),
  ];
  const lost = found
    .filter(
      (own) =>
        !believed.includes(own) && !believed.some(({ reading }) => reading.pieces.includes(own.reading.pieces[0])),
    )
    .map(
      ({
        reading: {
          pieces: [piece],
        },
      }) => ({ line: piece.line, reason: reasonFor(piece) }),
    );
  // Silence would pass for a verdict on a file that is plainly about a method.
  const isOverlooked =
    found.length + unread.length === 0 &&
    !isAsked &&
    INTEGRATOR_WORDS.test(`${file?.split(/[/\\]/).at(-1)} `) &&
    !IGNORE.test(text) &&
    sourcesOf(constants.pieces.flatMap(slotsOf)).filter(isTelling).length > 2;
  if (isOverlooked)
    unread.push({
      line: constants.pieces[0].line,
      reason: "the file's name speaks of a method, but none could be read",
    });
  return {
    methods: sortedBy(
      believed.map(({ source }) => source),
      ({ line }) => line,
    ),
    unread: sortedBy(
      [...unread, ...lost.filter(({ line }) => !unread.some((other) => other.line === line))],
      ({ line }) => line,
    ),
    constants,
  };
}
