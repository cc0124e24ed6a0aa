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

function cellValue(cell: string): number {
  const value = decimalValue(cell);
  const fraction = Number.isNaN(value) && FRACTION.exec(cell);
  return fraction ? Number(fraction[1]) / Number(fraction[2]) : value;
}

/** Beside semicolons or tabs, a comma is a decimal point. */
function cellsOf(line: string): string[] {
  const plain = line
    .replace(/[#%].*|[[\]]/g, "")
    .replace(/"([^"]*)"/g, (_, inside: string) => inside.replace(/(\d),(\d)/, "$1.$2").replace(/[,;\s]+/g, "_"));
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
        .map((cell) => cell.trim().replace(",", "."));
}

/** The rows of numbers, each with its line. A first column of labels is dropped. */
function rowsOf({ text, file }: SourceText): { cells: string[]; line: number }[] {
  const lines = plainSigns(text)
    .split("\n")
    .map((line, index) => ({ cells: cellsOf(line), line: index + 1 }))
    .filter(({ cells }) => cells.length > 0);
  const isNumber = (cell: string) => !Number.isNaN(cellValue(cell));
  const last = lines.at(-1)?.cells ?? [];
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
  const lines = text
    .slice(-4000)
    .split("\n")
    .map((line) => cellsOf(plainSigns(line)))
    .filter(({ length }) => length > 0);
  const last = lines.at(-1) ?? [];
  return (
    !text.slice(-4000).includes("=") &&
    last.length > 0 &&
    last.slice(Number(last.length > 1)).every((cell) => !Number.isNaN(cellValue(cell)))
  );
}

export function readMatrixTable(source: SourceText): MatrixProblem {
  const rows = rowsOf(source);
  const width = rows[0].cells.length;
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
  const exactly = () => rowsOf(source).map(({ cells }) => cells.map(exactFraction));
  return { kind: "matrix", notes: [], place: { file: source.file }, matrix: builder.matrix(), exactly };
}

export const readMatrixFile = (source: SourceText): MatrixProblem =>
  (isMatrixMarket(source.text) ? readMatrixMarket : readMatrixTable)(source);
