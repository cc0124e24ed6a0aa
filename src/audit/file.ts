// The audit of single files. This is also what a worker runs.
import { basename } from "node:path";
import { readMethodJson } from "../catalog/catalog.js";
import { checkListing, type Verdicts } from "../catalog/check-listing.js";
import { readMethod } from "../catalog/read-method.js";
import { listings, plainly, sourceCodeIn, type Listing } from "../catalog/read-text.js";
import { InputError, unlessUnusable } from "../common/errors.js";
import { checkMethod } from "../families/judge.js";
import { languageOfFile } from "../formats/source/languages.js";
import { readSource, type SourceText } from "../formats/text-file.js";
import { INTEGRATOR_WORDS } from "../sources/names.js";
import type { SourceMethod } from "../sources/verdict.js";

/** How far apart, in characters, the signs of one method may stand. */
const CLOSE = 600;
/** A longer file is mostly a bundle of other people's code, in which a few such signs mean nothing. */
const LONGEST_UNANNOUNCED = 500_000;

/** Each is believed if it occurs so often, close together. */
const SIGNS: readonly (readonly [RegExp, number])[] = [
  [/\d[.\w)]{0,6} ?\/\/? ?(?:[\w<>]+\()?\d(?![\d.]*[/a-ce-z-]{2})/g, 3],
  [/(?<![\d.])\d{0,2}\.\d{5}/g, 3],
  [/\bk_?[23]\b.*[*/]|[*/].*\bk_?[23]\b/g, 2],
  [/\.\d+,\s*[-\d.]+\s*[,\]}]/g, 2],
  [/\(\w+ ?[+-] ?(?:2 ?\*? ?)?(?:h|dx)\)/g, 1],
];
const WEAK_WORDS =
  /stencil|(?:finite|central|backward|forward).?diff|splitting.?(?:meth|coef|sch)|verlet|yoshida|euler|derivative/i;

function occursTogether(text: string, pattern: RegExp, least: number): boolean {
  const places: number[] = [];
  for (const { index } of text.matchAll(pattern))
    if (places.push(index) >= least && index - places.at(-least)! < CLOSE) return true;
  return false;
}

/** Parsing is slow beside a search, so a file must show some sign of a method first. Very long lines are minified code or data. */
function mayHoldMethods(text: string): boolean {
  const written = text.replace(/^.{2000,}$/gm, "");
  const hasSigns = () => SIGNS.some(([pattern, least]) => occursTogether(written, pattern, least));
  const hasWeights = () => /[-+] ?\d+\.?\d* ?\* ?\w|\d, ?-\d/.test(written);
  if (text.length > LONGEST_UNANNOUNCED)
    return INTEGRATOR_WORDS.test(written) && (hasSigns() || written.length < LONGEST_UNANNOUNCED);
  return INTEGRATOR_WORDS.test(written) || hasSigns() || (WEAK_WORDS.test(written) && hasWeights());
}

const isMethodFile = (text: string) =>
  /^\s*\{/.test(text) &&
  /"(?:A|parts|williamson|shuOsher|bBar)"\s*:|"kind"\s*:\s*"(?:multistep|stencil|composition)"/.test(text);

/** Prose is full of numbers, so in a document only what is sound, or nearly so, counts as a method. */
function documentListing(source: SourceText): Listing | undefined {
  const { text, file } = source;
  const isFile = isMethodFile(text);
  if (!isFile && !(/runge|butcher|tableau/i.test(text) && !/\.json$/i.test(file!))) return undefined;
  const method = unlessUnusable(() => readMethod(source));
  const listing =
    method && (listings.get(method) ?? (isFile ? { file, methods: [plainly(method, 1)], unread: [] } : undefined));
  const isBelieved = (own: SourceMethod) => {
    const { result, repaired } = own.check({});
    return (
      !listings.has(method!) ||
      (result.holds ? result.order > 1 : repaired !== undefined && checkMethod(repaired).order > 2)
    );
  };
  const methods = listing?.methods.filter(isBelieved) ?? [];
  const table = /\\begin\{(?:array|tabular)\}\{\w\|/.exec(text);
  const unread =
    methods.length === 0 && table
      ? [
          {
            line: text.slice(0, table.index).split("\n").length,
            reason: "a table that looks like a tableau could not be read as a sound method",
          },
        ]
      : [];
  return { file, methods, unread };
}

function auditFile(path: string): Verdicts | undefined {
  let text = "";
  try {
    const source = readSource(path);
    text = source.text;
    const isCode = languageOfFile(path) !== undefined;
    const listing = !isCode
      ? documentListing(source)
      : mayHoldMethods(`${basename(path)} ${text}`)
        ? { file: path, ...sourceCodeIn(source, false, readMethodJson) }
        : undefined;
    return listing && checkListing(listing, {}).verdicts;
  } catch (error) {
    // One file that trips the reader must not end the audit of all others.
    if (!(error instanceof InputError))
      return {
        holds: true,
        methods: [],
        unread: [{ file: path, line: 1, reason: `the reader failed on it: ${String(error)}` }],
      };
    // A file that is no text, or too large, matters only if it speaks of integrators.
    const isSilent = !INTEGRATOR_WORDS.test(`${path} ${text}`) && !error.reason.startsWith("cannot read");
    return isSilent
      ? undefined
      : { holds: true, methods: [], unread: [{ file: path, line: error.place.line ?? 1, reason: error.reason }] };
  }
}

export default function auditFiles(paths: readonly string[]): Verdicts[] {
  return paths.flatMap((path) => auditFile(path) ?? []);
}
