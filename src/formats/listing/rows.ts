// Lines to rows of cells, for tables on pages, in comments and in spreadsheets.

import { splitAtSpaces, splitOutside } from "./dialects.js";
import type { Numbers } from "./numbers.js";
import type { Cell, Line } from "./types.js";

export interface Row {
  readonly line: number;
  /** An empty cell keeps its place. */
  readonly cells: readonly Cell[];
  /** Text in the first cell, such as "b" or "5th". */
  readonly label?: string;
  /** Whether one bar parts the first cell from the rest. */
  readonly hasBar: boolean;
  /** What stands between this row and the one before. */
  readonly after: "row" | "blank" | "rule" | "text";
  /** The last line of text above it. */
  readonly title: string;
}

/** Choices that a single line cannot settle. Each is tried for the whole text. */
export interface Splitting {
  readonly decimalComma: boolean;
  readonly looseSigns: boolean;
}

const COMMENT_MARKS =
  /^\s*(?:\/\/[/!]?|\/\*+|\(\*|\*+(?!\S)|#+|%+|![!>]?|>+|--(?= )|[cC](?= {2,}.*\|))|(?:\*\/|\*\))\s*$/g;
const RULE = /^[\s|+:&;,]*[-=_─━═—]{2,}[\s\-=_─━═—|+:┼╋╬┤├┬┴&;,]*$/;

/** Spreadsheets can show −1.5 as (1.5) or as 1.5-. */
const signInFront = (cell: string) => cell.replace(/^\s*(?:\((\d*\.?\d+)\)|(\d*\.?\d+)-)\s*$/, "-$1$2");

function splitCells(text: string, { decimalComma, looseSigns }: Splitting): { cells: string[]; hasBar: boolean } {
  const bars = text.replace(/[│┃║]|\|\|/g, "|").split("|");
  const withPoints = (part: string) => (decimalComma ? part.replace(/(?<=\d),(?=\d)/g, ".") : part);
  function within(part: string): string[] {
    const separator = ["&", ";", "\t", ","].find((mark) => splitOutside(part, mark).length > 1);
    if (!separator) return splitAtSpaces(part, looseSigns);
    const cells = splitOutside(part, separator);
    // Tabs and spaces are often mixed, and a comma may end each line.
    return separator === "&"
      ? cells
      : cells.flatMap((cell) => (cell.trim() ? splitAtSpaces(signInFront(cell), looseSigns) : ""));
  }
  if (bars.length === 2)
    return {
      cells: [
        withPoints(bars[0]).replace(/[&;]|,\s*$/g, ""),
        ...within(withPoints(bars[1]).replace(/^\s*[&;,\t]/, "")),
      ],
      hasBar: true,
    };
  if (bars.length > 2)
    return {
      cells: bars.slice(bars[0].trim() ? 0 : 1).flatMap((cell) => (cell.trim() ? splitAtSpaces(withPoints(cell)) : "")),
      hasBar: false,
    };
  // In CSV, quotes protect a decimal comma.
  return {
    cells: within(withPoints(text.replace(/"([^"]*)"/g, (_, inside: string) => inside.replace(/(?<=\d),(?=\d)/, ".")))),
    hasBar: false,
  };
}

export function rowsOf(lines: readonly Line[], numbers: Numbers, splitting: Splitting): Row[] {
  const rows: Row[] = [];
  let after: Row["after"] = "text";
  let title = "";
  for (const { text: raw, line } of lines) {
    const text = raw.replace(COMMENT_MARKS, "").replace(/\s(?:#|\/\/\s*\p{L}|%|<-|←).*/u, "");
    if (!/[^\s|&;,"]/.test(text) || RULE.test(text)) {
      if (after === "row" || RULE.test(text)) after = after === "text" ? after : RULE.test(text) ? "rule" : "blank";
      continue;
    }
    const { cells: parts, hasBar } = splitCells(text.replace(/^\s*([\p{L}_][^\s=]*)\s*=(?=[^=]*$)/u, "$1 "), splitting);
    const texts = parts.map((part) => part.trim().replace(/^""$/, ""));
    const first = texts.findIndex(Boolean);
    const isWord = (cell: string) =>
      cell !== "" &&
      !numbers.isNumber(cell) &&
      /^\D*$|^\d+(?:st|nd|rd|th)|^[\p{L}(]/u.test(cell) &&
      /\p{L}{2}|[:=]|^\p{Script=Latin}[\p{M}*'^]*\d?$/u.test(cell);
    const labelEnd = texts.findIndex((cell, k) => k >= first && !isWord(cell));
    const numeric = texts.filter((cell) => cell !== "" && numbers.isNumber(cell)).length;
    // Words at the end, such as "(order 5)", are a label too.
    const tail = texts.findLastIndex((cell) => cell !== "" && !isWord(cell)) + 1;
    const words = texts.filter(isWord);
    const body = labelEnd < 0 ? [] : texts.slice(labelEnd, tail);
    const isStatement = /\s=/.test(body.join(" ")) || /^[^=|&]*=\s*\S*\s*$/.test(text);
    if (numeric === 0 || numeric <= words.length || isStatement || body.filter(isWord).length > numeric / 2) {
      [after, title] = ["text", text.trim()];
      continue;
    }

    const lead = texts.slice(0, Math.min(labelEnd, first + 1)).map(() => "");
    const cells = [...lead, ...body].map((cell) => (cell === "" ? undefined : { text: cell, line }));
    const label = [...texts.slice(first, labelEnd), ...texts.slice(tail)].join(" ").trim();
    rows.push({ line, cells, label: label || undefined, hasBar, after, title });
    after = "row";
  }
  return rows;
}

/** Runs of rows. A new one starts after any of `breaks`. */
export function blocksOf(rows: readonly Row[], breaks: readonly Row["after"][]): Row[][] {
  const blocks: Row[][] = [];
  for (const row of rows) {
    if (blocks.length === 0 || breaks.includes(row.after)) blocks.push([]);
    blocks.at(-1)!.push(row);
  }
  return blocks;
}

export function filled(cells: readonly Cell[]): Line[] {
  return cells.filter((cell) => cell !== undefined);
}
