// A matrix as a spreadsheet or a program saves it: a row on each line, below any titles.
import { exactFraction } from "../algebra/coefficient.js";
import { plainSigns } from "../algebra/formula.js";
import { InputError } from "../common/errors.js";
import { count, quoted } from "../common/words.js";
import type { MatrixProblem } from "../problems/matrix.js";
import { RowBuilder } from "../runtime/linear/sparse.js";
import { decimalValue, isMatrixMarket, readMatrixMarket } from "./matrix-market.js";
import type { SourceText } from "./text-file.js";

const FRACTION = /^([-+]?\d+)\/(\d+)$/;

/** A spreadsheet's #DIV/0! or #N/A starts none. */
export const COMMENT = /(?:%|#(?![A-Z/0]+[!?]|N\/A)).*/;

/** Thousands are taken as such only where a decimal mark of another kind follows. */
const withoutGrouping = (cell: string) =>
  cell.length > 6 && /^[-+]?\d{1,3}([., '])\d{3}(?:\1\d{3})*(?!\1)[.,]\d+$/.test(cell)
    ? cell.replace(/[., '](?=.*[.,])/g, "")
    : cell;

function cellValue(cell: string): number {
  const value = decimalValue(cell);
  const fraction = Number.isNaN(value) && FRACTION.exec(cell);
  return fraction ? Number(fraction[1]) / Number(fraction[2]) : value;
}

/** Beside semicolons or tabs, a comma is a decimal point. */
function cellsOf(line: string): string[] {
  const plain = line
    .replace(COMMENT, "")
    .replace(/[[\]]/g, "")
    .replace(/"([^"]*)"/g, (_, inside: string) =>
      withoutGrouping(inside)
        .replace(/(\d),(\d)/, "$1.$2")
        .replace(/[,;\s]+/g, "_"),
    );
  const inner = plain.replace(/[\s,;]+$/, "");
  const separator = /;/.test(inner)
    ? /;/
    : /\t/.test(inner.trim()) && !/,\s/.test(inner)
      ? /\t/
      : /,/.test(inner)
        ? /,/
        : /\s+/;
  return inner.trim() === ""
    ? []
    : (separator.source === "\\s+" ? inner.trim() : inner)
        .split(separator)
        .map((cell) => withoutGrouping(cell.trim()).replace(",", "."));
}

/** R quotes its row names, and writes one column with decimal commas under a quoted name. */
function withoutHabitsOfR(text: string): string {
  if (!text.startsWith('"')) return text;
  return /^"\w+"(?:\n-?\d+(?:,\d+)?(?:e[-+]?\d+)?)+\s*$/.test(text.slice(0, 2000).replace(/\n[^\n]*$/, ""))
    ? text.replaceAll(",", ".")
    : text.replace(/^"\d+"[ ,;\t](?=[^"\n]*$)/gm, "");
}

/** A list of lists on one line, as JSON and Python print it, is a row for each. */
const linesOf = (text: string) =>
  withoutHabitsOfR(plainSigns(text))
    .split("\n")
    .flatMap((line, index) =>
      line.split(/(?<=\])\s*,?\s*(?=\[)/).map((row) => ({ cells: cellsOf(row), line: index + 1 })),
    )
    .filter(({ cells }) => cells.length > 0);

const isNumber = (cell: string) => !Number.isNaN(cellValue(cell));

const countsFrom = (start: number, cells: readonly string[]) => cells.every((cell, k) => cell === `${start + k}`);

/** pandas and R leave the corner above their labels empty, or leave it out. Those labels are often numbers. */
function isLabelledHeader(cells: readonly string[], width: number): boolean {
  if (cells[0] !== "") return cells.length === width - 1 && cells.every((cell, k) => cell === `V${k + 1}`);
  const names = cells.slice(1);
  return cells.length === width && (!names.some(isNumber) || countsFrom(0, names) || countsFrom(1, names));
}

/** The rows of numbers, each with its line. A first column of labels is dropped. */
function rowsOf({ text, file }: SourceText): { cells: string[]; line: number }[] {
  const lines = linesOf(text);
  const last = lines.at(-1)?.cells ?? [];
  const header = lines.findIndex(({ cells }) => isLabelledHeader(cells, last.length));
  if (header >= 0 && header < lines.length - 1 && !lines.slice(0, header).some(({ cells }) => cells.every(isNumber)))
    return lines.slice(header + 1).map(({ cells, line }) => ({ cells: cells.slice(1), line }));
  const skipped = Number(
    last.length > 1 && /^\p{L}/u.test(last[0]) && !/^(?:nan|inf)/i.test(last[0]) && last.slice(1).every(isNumber),
  );
  // A line is a title if it holds a word and is not a row with one slip in it.
  const first = lines.findIndex(({ cells }) =>
    cells.slice(skipped).every(isNumber)
      ? cells.length > skipped && (skipped === 0 || cells[0] !== "")
      : cells.length === last.length && 2 * cells.filter(isNumber).length > cells.length,
  );
  if (first < 0) throw new InputError("it holds no table of numbers", { file });
  return lines.slice(first).map(({ cells, line }) => ({ cells: cells.slice(skipped), line }));
}

/** Whether its last lines are only numbers, which no other problem's are. */
export function looksLikeTable(text: string): boolean {
  const lines = linesOf(text.slice(-4000));
  const last = lines.at(-1)?.cells ?? [];
  return (
    !text.slice(-4000).includes("=") &&
    last.length > 0 &&
    last.slice(Number(last.length > 1)).every((cell) => !Number.isNaN(cellValue(cell)))
  );
}

function readMatrixTable(source: SourceText): MatrixProblem {
  const all = rowsOf(source);
  const width = all[0].cells.length;
  const mayBeHeader = width > 1 && all.length > 1 && countsFrom(0, all[0].cells) && all.length !== width;
  // pandas names its columns so, and writes each number with a point.
  const skipped = Number(mayBeHeader && all.slice(1).every(({ cells }) => cells.every((cell) => /[.e]/.test(cell))));
  const rows = all.slice(skipped);
  const builder = new RowBuilder(rows.length, width, width);
  for (const { cells, line } of rows) {
    const place = { file: source.file, line };
    if (cells.length !== width)
      throw new InputError(
        `this row has ${count(cells.length, "entry", "entries")}, and the first has ${width}`,
        place,
      );
    cells.forEach((cell, j) => {
      const value = cellValue(cell);
      if (!Number.isFinite(value))
        throw new InputError(
          `entry ${j + 1} is ${cell === "" ? "empty" : `${quoted(cell)}, which is not a finite number`}`,
          place,
        );
      if (value !== 0) builder.add(j, value);
    });
    builder.endRow();
  }
  const exactly = () =>
    rowsOf(source)
      .slice(skipped)
      .map(({ cells }) => cells.map(exactFraction));
  const notes = mayBeHeader
    ? [
        `the first row counts from 0, and was read as ${skipped ? "the names of the columns" : "numbers; remove it if it names the columns"}`,
      ]
    : [];
  return { kind: "matrix", notes, place: { file: source.file }, matrix: builder.matrix(), exactly };
}

export const readMatrixFile = (source: SourceText): MatrixProblem =>
  (isMatrixMarket(source.text) ? readMatrixMarket : readMatrixTable)(source);
