// A text as plain lines, and the symbols that are defined in it.
import { cached } from "../../common/lazy.js";
import { PLAIN } from "../source/languages.js";
import { definitionsIn } from "../source/statements.js";
import { Term, textOf } from "../source/terms.js";
import { tokenTree } from "../source/tokens.js";
import { plainNumbers } from "./dialects.js";
import { linesFromLatex, looksLikeLatex } from "./from-latex.js";
import { Numbers, symbolKey } from "./numbers.js";
import type { Line } from "./types.js";

/** Fortran and Maple break long numbers across lines. The parts are joined, and blank lines keep the count. */
function plainLines(source: string): Line[] {
  const joined = source.replace(/&[ \t]*\n[ \t]*&|(?<=\d)\\\n[ \t]*(?=\d)/g, "\v").split("\n");
  const texts = joined.flatMap((text) => [text.replaceAll("\v", ""), ...text.split("\v").slice(1).fill("")]);
  return texts.map((text, k) => ({ text, line: k + 1 }));
}

/** Without the markup of LaTeX, wikis and Markdown. */
export function linesOf(given: string): Line[] {
  const source = given
    .replace(/<\/?math>/g, "$$")
    .replace(/(?<![\w)*] ?)\*\*([^*|\n]{1,80})\*\*(?![\w(])/g, "$1")
    .replace(/^\{\|[^]*?^\|\}/gm, wikiTable);
  return (looksLikeLatex(source) ? linesFromLatex(source) : plainLines(source)).map(({ text, line }) => ({
    text: plainNumbers(text),
    line,
  }));
}

/** A row of a wiki's table runs up to the next `|-`. It is put on its first line, with & between its cells. */
function wikiTable(table: string): string {
  const rows = table.replace(/^\{\|.*|^\|[+}].*|(?:\b\w+="[^"\n]*" *)+\|(?!\|)/gm, "").split(/^\|-.*/m);
  return rows
    .map((row) => {
      const cells = row
        .split(/^[|!]|\|\||!!/m)
        .slice(1)
        .map((cell) => cell.trim());
      const [before] = /^\s*/.exec(row)!;
      return `${before}${cells.length > 0 ? `${cells.join("&")}&` : ""}${row.slice(before.length).replace(/[^\n]/g, "")}`;
    })
    .join("");
}

/** Lines keep their numbers. Several that came from one are parted by semicolons. */
export function textOfLines(lines: readonly Line[]): string {
  const texts: string[] = [];
  for (const { text, line } of lines)
    texts[line - 1] = texts[line - 1] === undefined ? text : `${texts[line - 1]};${text}`;
  return Array.from(texts, (text = "") => text).join("\n");
}

/** A table in a comment may have its symbols there too. A later definition does not replace an earlier one. */
export function numbersFor(lines: readonly Line[]): Numbers {
  const text = textOfLines(lines).replace(/^[ \t#%!*/]+|\$/gm, (marks) => marks.replace(/\S/g, " "));
  const symbols = new Map<string, string>();
  for (const { name, value } of definitionsIn(tokenTree(text, PLAIN).tokens, PLAIN).bindings) {
    const formula = value instanceof Term ? textOf(value) : undefined;
    if (formula) cached(symbols, symbolKey(name), () => formula);
  }
  return new Numbers(symbols);
}
