import type { Complex } from "../algebra/complex.js";
import { plainSigns } from "../algebra/formula.js";
import { InputError } from "../common/errors.js";
import { quoted } from "../common/words.js";
import { looksLikeJsonObject, parseJson, type JsonValue } from "./json.js";
import { COMMENT } from "./matrix-table.js";
import type { SourceText } from "./text-file.js";

const UNSIGNED = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const COMPLEX = new RegExp(`^([-+]?${UNSIGNED}(?![\\d.]*\\*?[ij]))?(?:([-+]?)(${UNSIGNED})?\\*?(?:[ij]|im))?$`, "i");

function complexOf(text: string): Complex<number> | undefined {
  const match = COMPLEX.exec(text.replace(/[()\s"]/g, ""));
  return match?.[0]
    ? { re: Number(match[1] ?? 0), im: match[2] === undefined ? 0 : Number(`${match[2]}${match[3] ?? 1}`) }
    : undefined;
}

function fromJson(item: JsonValue): Complex<number> {
  const [re, im = { re: 0 }, extra] = (item.type === "array" ? item.items() : [item]).map((part) =>
    complexOf(part.formula()),
  );
  if (!re || extra || (item.type === "array" && item.items().some((part) => !complexOf(part.formula()))))
    throw item.fail("must be a number, or a pair [re, im]");
  return { re: re.re, im: re.im + im.re };
}

/** JSON, as a list or as `spectrum` prints it, or lines that hold "re, im" or "re+imi". Lines above the first number are titles. */
export function readEigenvalues(source: SourceText): Complex<number>[] {
  if (/^\s*\[/.test(source.text) || looksLikeJsonObject(source.text)) {
    const json = parseJson(source);
    return (json.type === "array" ? json : json.fields(["values"], [], []).values).items().map(fromJson);
  }
  const values: Complex<number>[] = [];
  plainSigns(source.text)
    .split("\n")
    .forEach((raw, index) => {
      const line = raw
        .replace(COMMENT, "")
        .replace(/(\d)\s*([-+])\s+/g, "$1$2")
        .trim();
      const decimal = /[;\t]/.test(line) ? line.replaceAll(",", ".") : line;
      const cells = decimal
        .split(/[\s,;]+/)
        .filter((cell) => cell !== "")
        .map(complexOf);
      if (/^[,;]\s*[-+.\d]/.test(line))
        throw new InputError("the real part is missing", { file: source.file, line: index + 1 });
      if (cells.length > 2 || cells.includes(undefined)) {
        if (values.length > 0 || !cells.includes(undefined))
          throw new InputError(`${quoted(line)} is not an eigenvalue; write one a line, as "re, im" or "re+imi"`, {
            file: source.file,
            line: index + 1,
          });
      } else if (cells.length > 0) values.push({ re: cells[0]!.re, im: cells[0]!.im + (cells[1]?.re ?? 0) });
    });
  if (values.length === 0)
    throw new InputError('it holds no eigenvalues; write one a line, as "re, im" or "re+imi"', { file: source.file });
  return values;
}
