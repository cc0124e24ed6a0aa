// Reads a Runge-Kutta tableau from whatever a person pasted.
import { ZERO_COEFFICIENT } from "../../algebra/coefficient.js";
import { Tower } from "../../algebra/tower.js";
import { maximum, sortedBy, tabulate, total } from "../../common/arrays.js";
import { at, checkWhole, InputError, unlessUnusable } from "../../common/errors.js";
import { count, quoted } from "../../common/words.js";
import { INCOMPLETE } from "../../formats/listing/from-latex.js";
import { gridReadings, streamReadings } from "../../formats/listing/grid-readings.js";
import { Numbers } from "../../formats/listing/numbers.js";
import { pieceReadings } from "../../formats/listing/piece-readings.js";
import { blocksOf, filled, rowsOf, type Splitting } from "../../formats/listing/rows.js";
import { linesOf, numbersFor } from "../../formats/listing/scan.js";
import { type Scored, scoreReading } from "../../formats/listing/score.js";
import { indexedSections, labelledBlocks } from "../../formats/listing/sections.js";
import type { Cell, Reading } from "../../formats/listing/types.js";
import { readEntry } from "../../formats/method-json.js";
import type { SourceText } from "../../formats/text-file.js";
import { embeddedFromDifferences } from "../../theory/one-step/differences.js";
import { entryName, mapTableau } from "../../theory/one-step/tableau.js";
import type { RungeKutta } from "./method.js";

/** Readings whose scores are closer than this are equally good. */
const TIE = 0.2;
/** Below this, nothing about the numbers suggests a tableau. */
const LEAST_SCORE = 1;
const MOST_RIVALS = 3;
const MOST_BLOCKS = 40;

export interface ListedTableau {
  readonly method: RungeKutta;
  readonly line: number;
  /** By the name of each entry. */
  readonly lines: ReadonlyMap<string, number>;
}

/** The likeliest tableau, and then any others that stand apart from it. `choice` picks one reading by its rank, from 1. */
export function readListing({ text, file }: SourceText, choice?: number): ListedTableau[] {
  return at({ file }, "", () => {
    const { readings, numbers } = rankedReadings(text);
    refuseDots(text, readings.at(0));
    if (readings.length === 0) {
      const { symbol, formula } = numbers.firstUndefined() ?? {};
      if (symbol) {
        const line =
          text.split("\n").findIndex((part) => new RegExp(`(?<!\\p{L})${symbol}(?!\\p{L})`, "u").test(part)) + 1;
        throw new InputError(
          `no tableau was found: ${symbol} in ${quoted(formula!)} has no value; add a line such as ${symbol} = 1/2`,
          line > 0 ? { line } : {},
        );
      }
      throw new InputError(
        text.trim() === ""
          ? "it is empty"
          : "no tableau was found: there must be a square or triangular matrix, and as many weights as it has rows",
      );
    }
    if (choice !== undefined) checkWhole("the reading's number", choice, readings.length);
    const chosen = readings[(choice ?? 1) - 1];
    const rivals = choice === undefined ? rivalsOf(readings) : [];
    const alternatives = rivals.map(
      (rival) => `--reading ${readings.indexOf(rival) + 1} takes it that ${describe(rival)}`,
    );
    const doubts =
      alternatives.length > 0 ? [`the text can be read in more than one way: ${alternatives.join("; ")}`] : [];
    function listedAs(reading: Scored): ListedTableau {
      const method = methodOf(reading, numbers, file);
      const signs = /\\(?:pm|mp)\b/.test(text) ? ["of ± and ∓, the upper sign is taken"] : [];
      const { A, b, second, c } = reading;
      const lines = new Map<string, number>();
      const rowLine = (row: readonly Cell[] = []) => filled(row).at(0)?.line ?? spanOf(reading)[0];
      mapTableau(method, (_, entry) => {
        const row = { a: A[entry.i], b, bHat: second?.cells, c }[entry.part as "a"];
        lines.set(entryName(entry), row?.[entry.j ?? entry.i]?.line ?? rowLine(row));
      });
      const notes = [`taken as read: ${describe(reading)}`, ...method.notes!, ...signs];
      return {
        method: { ...method, notes, doubts: reading === chosen ? doubts : [] },
        line: spanOf(reading)[0],
        lines,
      };
    }
    const others = rivals.filter(
      (rival, k) => rival.fit > 2 && [chosen, ...rivals.slice(0, k)].every((kept) => isApart(kept, rival)),
    );
    return [listedAs(chosen), ...others.flatMap((other) => unlessUnusable(() => listedAs(other)) ?? [])];
  });
}

const isApart = (a: Reading, b: Reading) => spanOf(a)[0] > spanOf(b)[1] || spanOf(a)[1] < spanOf(b)[0];

/** Dots at the end of a line continue it, in MATLAB, and after digits they say that more digits follow. */
function refuseDots(text: string, reading: Reading | undefined): void {
  const [first, last] = reading ? spanOf(reading) : [1, Infinity];
  const isElided = (part: string, k: number) =>
    k + 1 >= first && k < last && /(?<!\d)[⋯⋮⋱…]|(?<!\d)\.{3}\s*[-+\d|,\]]|^\W*\.{3}\W*$/.test(part);
  const index = text.split("\n").findIndex(isElided);
  if (index >= 0) throw new InputError(INCOMPLETE, { line: index + 1 });
}

function spanOf({ A, b, second, c = [] }: Reading): [first: number, last: number] {
  const lines = filled([...A.flat(), ...b, ...(second?.cells ?? []), ...c]).map(({ line }) => line);
  return [-maximum(lines.map((line) => -line)), maximum(lines)];
}

function describe(reading: Scored): string {
  const [first, last] = spanOf(reading);
  const where = first === last ? `line ${first} holds` : `lines ${first} to ${last} hold`;
  return [`${where} ${count(reading.A.length, "stage")}`, ...reading.assumptions].join(", ");
}

/** Readings as good as the best, and sound tableaux elsewhere in the text. */
function rivalsOf([best, ...others]: readonly Scored[]): Scored[] {
  const rivals: Scored[] = [];
  for (const other of others) {
    if (
      other.score > best.score - TIE ||
      ((other.fit > 2 || (other.c && other.A.length === best.A.length && other.score > best.score / 2)) &&
        [best, ...rivals].every((kept) => isApart(kept, other)))
    )
      rivals.push(other);
  }
  return rivals.filter((rival, k) => k < MOST_RIVALS || isApart(best, rival));
}

function rankedReadings(given: string): { readings: Scored[]; numbers: Numbers } {
  const lines = linesOf(given);
  const [text, numbers] = [lines.map((line) => line.text).join("\n"), numbersFor(lines)];
  const splittings: Splitting[] = [false, ...(/\d,\d/.test(text) ? [true] : [])].flatMap((decimalComma) =>
    [false, ...(/\s[-+]\s/.test(text) ? [true] : [])].map((looseSigns) => ({ decimalComma, looseSigns })),
  );
  const fromRows = splittings.flatMap((splitting) => {
    const rows = rowsOf(lines, numbers, splitting);
    const cells = rows.flatMap((row) => filled(row.cells));
    const blocks = [rows, ...blocksOf(rows, ["text"]), ...blocksOf(rows, ["text", "blank"])].filter(
      (block, k, all) =>
        block.length > 1 && all.findIndex((other) => other[0] === block[0] && other.length === block.length) === k,
    );
    const readings = [
      ...blocks.slice(0, MOST_BLOCKS).flatMap(gridReadings),
      ...(rows.some(({ label }) => label)
        ? []
        : streamReadings(cells, rows.length === cells.length || rows.length === 1 ? 4 : -3)),
      ...[indexedSections(rows, numbers, lines), labelledBlocks(rows)].flatMap((pieces) =>
        pieceReadings(pieces, numbers),
      ),
    ];
    // A reading that leaves numbers out may only be a part of the tableau.
    return readings.map((reading) => {
      const [first, last] = spanOf(reading);
      const share = rows.filter(({ line }) => line >= first && line <= last).length / rows.length;
      return {
        ...reading,
        prior: reading.prior + 4 * (share - 1) - (splitting.looseSigns ? 0.5 : 0),
        assumptions: [...reading.assumptions, ...(splitting.decimalComma ? ["commas are decimal marks"] : [])],
      };
    });
  });

  const best = new Map<string, Scored>();
  const scored = fromRows.map((reading) => scoreReading(reading, numbers));
  for (const reading of sortedBy(scored, ({ score }) => -score))
    if (!best.has(reading.key)) best.set(reading.key, reading);
  return {
    // Many rows with hardly an entry each are a list of numbers, and no tableau.
    readings: [...best.values()].filter(
      ({ score, A }) => score >= LEAST_SCORE && !(A.length > 6 && total(A.map(({ length }) => length)) < 2 * A.length),
    ),
    numbers,
  };
}

function methodOf(
  { A, b, second, c, claims, isErrorRow }: Scored,
  numbers: Numbers,
  file: string | undefined,
): RungeKutta {
  const tower = new Tower();
  const read = (cells: readonly Cell[]) =>
    tabulate(A.length, (j) => {
      const cell = cells[j];
      return cell
        ? at({ file, line: cell.line }, "", () => readEntry(numbers.expand(cell.text), tower))
        : ZERO_COEFFICIENT;
    });
  const method = { kind: "runge-kutta", claims, A: A.map(read), b: read(b), c: c && read(c) } as const;
  if (!second || !isErrorRow) return { ...method, bHat: second && read(second.cells), notes: [] };
  const { bHat, sign } = embeddedFromDifferences(method.b, read(second.cells));
  const subject = second.name || "the second row of weights";
  return {
    ...method,
    bHat,
    notes: [`${subject} holds differences and not weights, and is taken as ${sign < 0 ? "b - bHat" : "bHat - b"}`],
  };
}
