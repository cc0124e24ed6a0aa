// The Matrix Market exchange format (Boisvert, Pozo and Remington, 1996).
import { parseDecimal } from "../algebra/decimal.js";
import { Rational } from "../algebra/rational.js";
import { tabulate } from "../common/arrays.js";
import { InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { count, listed, quoted } from "../common/words.js";
import { Triplets, type MatrixProblem } from "../problems/matrix.js";
import type { SourceText } from "./text-file.js";

const BANNER = /^[ \t]*%%?[ \t]*MatrixMarket\b(.*)$/im;

export const isMatrixMarket = (text: string): boolean => BANNER.test(text.slice(0, 4000));

/** NaN, unless it is a plain decimal. Fortran's D marks an exponent too. */
export function decimalValue(word: string): number {
  const value = Number(word);
  if (!Number.isNaN(value))
    return word.length === 0 || (word.charCodeAt(1) > 57 && /^0[xob]/i.test(word)) ? NaN : value;
  return /^[-+]?[\d.]+[dD][-+]?\d+$/.test(word) ? Number(word.replace(/d/i, "e")) : NaN;
}

/** Gives the words of a text one by one, without comments. */
class Words {
  line = 1;
  private readonly source: SourceText;
  private position: number;

  constructor(source: SourceText, position: number) {
    this.source = source;
    this.position = position;
    this.line = source.text.slice(0, position).split("\n").length;
  }

  /** Empty at the end of the text, or with `isSameLine` at the end of the line. */
  next(isSameLine: boolean): string {
    const { text } = this.source;
    let start = this.position;
    for (let letter; (letter = text.charCodeAt(start)) <= 32 || letter === 37; start++) {
      if (letter === 37) start = (text.indexOf("\n", start) + 1 || text.length + 1) - 2;
      else if (letter === 10 && isSameLine) break;
      else if (letter === 10) this.line++;
    }
    let end = start;
    while (text.charCodeAt(end) > 32) end++;
    this.position = end;
    return text.slice(start, end);
  }

  whole(subject: string, isSameLine: boolean, least: number, most: number): number {
    const word = this.next(isSameLine);
    const value = word === "" ? NaN : Number(word);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw this.fail(
      word === ""
        ? `${subject} is missing`
        : `${subject} must be a whole number from ${least} to ${most}, not ${quoted(word)}`,
    );
  }

  fail(cause: string): InputError {
    return new InputError(cause, { file: this.source.file, line: this.line });
  }
}

const KINDS = [
  ["object", ["matrix"]],
  ["format", ["coordinate", "array"]],
  ["field", ["real", "integer", "pattern", "double", "unsigned-integer"]],
  ["symmetry", ["general", "symmetric", "skew-symmetric"]],
] as const;

/** `begin` is told the size, and gives what takes each entry as it is written. */
function scan(
  source: SourceText,
  begin: (
    height: number,
    width: number,
    most: number,
  ) => (row: number, column: number, value: number, word: string, sign: number) => void,
): void {
  const banner = BANNER.exec(source.text)!;
  const words = new Words(source, banner.index + banner[0].length);
  const given = banner[1].trim().toLowerCase().split(/\s+/);
  const [, format, field, symmetry] = KINDS.map(([role, known], k) => {
    const word = given[k] ?? (role === "symmetry" ? "general" : "");
    if (known.some((own) => own === word)) return word;
    throw words.fail(`the ${role} ${quoted(word)} is not supported; it must be ${listed(known.slice(0, 3), "or")}`);
  });
  const isArray = format === "array";
  const mirror = symmetry === "general" ? 0 : symmetry === "symmetric" ? 1 : -1;
  if (field === "pattern" && isArray) throw words.fail("a pattern must be in the coordinate format");
  const [height, width] = ["rows", "columns"].map((name, k) =>
    words.whole(`the number of ${name}`, k > 0, 1, limits.matrixRows),
  );
  if (mirror && height !== width)
    throw words.fail(`a ${symmetry} matrix must be square, and this is ${height} × ${width}`);
  const count = !isArray
    ? words.whole("the number of entries", true, 0, 2 ** 31)
    : mirror
      ? (height * (height + mirror)) / 2
      : height * width;
  if (words.next(true) !== "") throw words.fail(`the size line must hold ${isArray ? "two" : "three"} numbers`);
  // No more can be there than the text has room for.
  const add = begin(height, width, (mirror ? 2 : 1) * Math.min(count, source.text.length >> 1));
  let [row, column, sides] = [mirror < 0 ? 0 : -1, 0, 0];
  for (let k = 0; k < count; k++) {
    const first = words.next(false);
    if (first === "") throw words.fail(`the file ends after ${k} of its ${count} entries`);
    if (!isArray) {
      row = Number(first) - 1;
      if (!(Number.isInteger(row) && row >= 0 && row < height))
        throw words.fail(`the row must be a whole number from 1 to ${height}, not ${quoted(first)}`);
      column = words.whole("the column", true, 1, width) - 1;
    } else if (++row === height) row = mirror ? ++column + Number(mirror < 0) : (column++, 0);
    const word = isArray ? first : field === "pattern" ? "1" : words.next(true);
    const value = decimalValue(word);
    if (!Number.isFinite(value))
      throw words.fail(word === "" ? "the value is missing" : `${quoted(word)} is not a finite number`);
    if (field.endsWith("integer") && !Number.isInteger(value))
      throw words.fail(`the field is integer, but ${quoted(word)} is not one`);
    if (!isArray && words.next(true) !== "")
      throw words.fail(`an entry must have ${field === "pattern" ? "two" : "three"} numbers`);
    if (mirror < 0 && row === column && value !== 0) throw words.fail("a skew-symmetric matrix has a zero diagonal");
    sides |= row > column ? 1 : row < column ? 2 : 0;
    if (mirror && sides === 3)
      throw words.fail(`a ${symmetry} file gives one triangle, and this has entries on both sides of the diagonal`);
    if (isArray && value === 0) continue;
    add(row, column, value, word, 1);
    if (mirror && row !== column) add(column, row, value, word, mirror);
  }
  if (words.next(false) !== "") throw words.fail(`there are more than the ${count} entries that the size line gives`);
}

export function readMatrixMarket(source: SourceText): MatrixProblem {
  let [triplets, shape] = [new Triplets(0), [0, 0]];
  scan(source, (height, width, most) => {
    [triplets, shape] = [new Triplets(most), [height, width]];
    return (row, column, value, _, sign) => triplets.add(row, column, sign * value);
  });
  const matrix = triplets.matrix(shape[0], shape[1]);
  const repeats = triplets.count - matrix.values.length;
  function exactly(): Rational[][] {
    const rows = tabulate(matrix.height, () => tabulate(matrix.width, () => Rational.ZERO));
    scan(
      source,
      () => (row, column, _, word, sign) =>
        (rows[row][column] = rows[row][column].add(parseDecimal(word).value.mul(Rational.of(sign)))),
    );
    return rows;
  }
  return {
    kind: "matrix",
    notes:
      repeats > 0 ? [`${count(repeats, "entry was", "entries were")} added to an earlier one in the same place`] : [],
    place: { file: source.file },
    matrix,
    exactly,
  };
}
