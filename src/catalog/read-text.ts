// Any text that is not a method file: source code, a table, or formulas. Such a text is called a listing.
import type { Coefficient } from "../algebra/coefficient.js";
import { surds } from "../algebra/surd.js";
import { sortedBy, total } from "../common/arrays.js";
import { InputError, at, checkWhole, unlessUnusable } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { familyOf, type Method } from "../families/index.js";
import { readRecurrence } from "../families/multistep/recurrence.js";
import type { RungeKutta } from "../families/runge-kutta/method.js";
import { readListing, type ListedTableau } from "../families/runge-kutta/read-listing.js";
import { readStageFormulas } from "../families/runge-kutta/stage-formulas.js";
import { ONLY_FOR_READING } from "../families/runge-kutta/tableau-writers.js";
import { readSchemeText } from "../families/scheme/files.js";
import { looksLikeScheme } from "../families/scheme/method.js";
import { JsonValue } from "../formats/json.js";
import { looksLikeLatex } from "../formats/listing/from-latex.js";
import { linesOf, textOfLines } from "../formats/listing/scan.js";
import type { Constants } from "../formats/source/extract.js";
import { PLAIN, languageOf, languageOfFile } from "../formats/source/languages.js";
import type { SourceText } from "../formats/text-file.js";
import type { Unread } from "../sources/unread.js";
import { readSourceCode, type SourceContents } from "../sources/read-source.js";
import type { SourceMethod } from "../sources/verdict.js";
import type { Checked } from "../theory/method.js";

export interface Listing {
  readonly file: string | undefined;
  readonly methods: readonly SourceMethod[];
  /** What looks like coefficients, and is in none of the methods. */
  readonly unread: readonly Unread[];
}

type JsonReader = (json: JsonValue) => Method;

/** The listing that a method was read from. A method that is made from another has none. */
export const listings = new WeakMap<Method, Listing>();

export function plainly(method: Method, line: number, lines?: ReadonlyMap<string, number>): SourceMethod {
  return {
    method,
    line,
    check(options) {
      const { result, repaired } = familyOf(method).check(method, options) as Checked<Method>;
      return {
        repaired,
        result: {
          ...result,
          suspects: result.suspects.map((suspect) => ({ ...suspect, line: lines?.get(suspect.entry) })),
        },
      };
    },
  };
}

/** A tableau wins, as the text around one often quotes a recurrence. But any stray numbers make one of a single stage. */
function tablesOrFormulas(source: SourceText, reading?: number): SourceMethod[] {
  let tables: ListedTableau[];
  try {
    tables = readListing(source, reading);
  } catch (error) {
    const found = error instanceof InputError && readFormulas(source);
    if (found) return [plainly(found, 1)];
    throw error;
  }
  const formulas = tables[0].method.b.length < 2 && readFormulas(source);
  if (formulas) return [plainly(formulas, 1)];
  return tables.map(({ method, line, lines }) =>
    asNystrom(method) ? plainly(asNystrom(method)!, line) : plainly(method, line, lines),
  );
}

/** The text with all but its comments blanked, for a table that stands in one. */
function commentsOf({ comments }: Constants): string {
  return textOfLines(
    comments.flatMap(({ text, line }) => text.split("\n").map((own, k) => ({ text: own, line: line + k }))),
  );
}

function notRead(unread: readonly Unread[], file: string | undefined): InputError {
  const shown = unread.slice(0, MOST_SHOWN).map(({ line, reason }) => `on line ${line}, ${reason}`);
  const more = unread.length > MOST_SHOWN ? [`and ${unread.length - MOST_SHOWN} more`] : [];
  return new InputError(`no method could be read: ${[...shown, ...more].join("; ")}`, { file, line: unread[0].line });
}

const MOST_SHOWN = 6;

/** `isAsked` says that the user takes the text to hold a method. */
export function sourceCodeIn(
  { text, file }: SourceText,
  isAsked: boolean,
  read: JsonReader,
): SourceContents & { isCode: boolean } {
  if (text.length > limits.listingCharacters)
    throw new InputError(`a listing may have at most ${limits.listingCharacters} characters`, { file });
  return at({ file }, "", () => {
    const isMarkup = !languageOfFile(file) && looksLikeLatex(text) && !/^\s*(?:def|import|function) /m.test(text);
    const language = isMarkup ? PLAIN : languageOf(text, file);
    const isCode = language.name !== PLAIN.name;
    return {
      ...readSourceCode(
        isCode ? text.replace(/[−–]/g, "-") : textOfLines(linesOf(text)),
        language,
        file,
        isAsked,
        read,
      ),
      isCode,
    };
  });
}

function listingOf(source: SourceText, reading: number | undefined, read: JsonReader): Listing {
  const { file } = source;
  const { methods, unread, constants, isCode } = sourceCodeIn(source, true, read);
  const chosen = (): Listing => {
    if (reading === undefined) return { file, methods, unread };
    at({ file }, "", () => checkWhole("the reading's number", reading, methods.length));
    return { file, methods: [methods[reading - 1]], unread: [] };
  };
  // In prose, the readers of formulas know more notations than that of code does.
  if (methods.some(({ isFromData }) => isCode || isFromData)) return chosen();
  const isSure = isCode && (languageOfFile(file) !== undefined || unread.length > 0);
  try {
    const found = tablesOrFormulas(isSure ? { file, text: commentsOf(constants) } : source, reading);
    const { result, repaired } = found[0].check({});
    // Rows of code can pass for a table, so beside code only one that is sound, or nearly so, is believed.
    const isSound =
      result.stages + (result.steps ?? 0) > 1 && (result.holds ? result.order > 1 : repaired !== undefined);
    if (isSound || (!isSure && unread.length === 0 && methods.length === 0))
      return { file, methods: found, unread: isSure ? unread : [] };
  } catch (error) {
    if (!(error instanceof InputError) || (!isSure && (error.place.line || unread.length + methods.length === 0)))
      throw error;
  }
  if (methods.length > 0) return chosen();
  throw unread.length > 0
    ? notRead(unread, file)
    : new InputError("no tableau was found, nor any other method", { file });
}

/** The first method of the listing, or the one that `reading` picks. */
export function readFromListing(source: SourceText, reading: number | undefined, read: JsonReader): Method {
  if (source.text.includes(ONLY_FOR_READING))
    throw new InputError("a method of this kind is read only from JSON, which `derive --json` prints", {
      file: source.file,
    });
  if (looksLikeScheme(source.text) && !languageOfFile(source.file)) return readSchemeText(source);
  const listing = listingOf(source, reading, read);
  const [{ method: first }, ...others] = listing.methods;
  const choices = others
    .slice(0, MOST_SHOWN)
    .map(({ method, line }, k) => `--reading ${k + 2} takes ${method.name ?? "that"} on line ${line}`);
  const doubts = [
    ...(first.doubts ?? []),
    ...(others.length > 0 && !first.doubts?.length
      ? [`the text holds ${others.length + 1} methods, and this is the first: ${choices.join("; ")}`]
      : []),
    ...listing.unread.slice(0, MOST_SHOWN).map(({ line, reason }) => `line ${line} was not read: ${reason}`),
  ];
  const method = { ...first, doubts } as Method;
  listings.set(method, listing);
  return method;
}

function readFormulas(source: SourceText): Method | undefined {
  try {
    return readRecurrence(source) ?? readStageFormulas(source);
  } catch (error) {
    const stages = error instanceof InputError && unlessUnusable(() => readStageFormulas(source));
    if (stages) return stages;
    throw error;
  }
}

/** A Nyström method is printed as a Butcher array whose rows sum to c²/2, over weights that sum to 1/2 and to 1. */
function asNystrom({ A, b, bHat, c }: RungeKutta): Method | undefined {
  const sumOf = (row: readonly Coefficient[]) => total(row.map(({ value }) => surds.toNumber(value)));
  if (!c || !bHat) return undefined;
  const [bBar, weights] = sortedBy([b, bHat], (row) => Math.abs(sumOf(row) - 0.5) - Math.abs(sumOf(row) - 1));
  const fitting = A.filter((row, i) => Math.abs(sumOf(row) - sumOf([c[i]]) ** 2 / 2) < 1e-4);
  const isPlain = fitting.length === A.length && A.length > 2;
  if (!isPlain && (fitting.length < Math.max(2, A.length - 1) || Math.abs(sumOf(bBar) - 0.5) > 0.2)) return undefined;
  return {
    kind: "nystrom",
    c,
    A,
    bBar,
    b: weights,
    notes: ["taken as read: the rows sum to c²/2, so this is a Nyström method for x'' = f(x)"],
  };
}
