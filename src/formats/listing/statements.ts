// Finds what is assigned to what in source code of any language, without parsing any of them.
import { InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { splitAtSpaces, splitOutside } from "./dialects.js";
import type { Line } from "./types.js";

export type Nested = Line | readonly Nested[];

export interface Assignment {
  /** The text before the sign, as far back as it can matter. */
  readonly target: string;
  readonly value: Nested;
}

/** Stands for a line end inside a statement, so that lines can still be counted. */
const CONTINUED = "\v";

/** Comments become blanks, and continued lines are joined. */
export function withoutComments(text: string): string {
  const blank = (comment: string) => comment.replace(/[^\n]/g, "");
  // In Julia, 2//3 is a fraction, and comments start with #.
  const slashesDivide = !/^\s*\/\/|\/\*/m.test(text);
  return text
    .replace(/\/\*[^]*?(?:\*\/|$)|\(\*[^]*?(?:\*\)|$)|#=[^]*?(?:=#|$)/g, blank)
    .replace(/(?<=[\d)] ?)\/\/(?= ?(?:-?\d+(?![\p{L}\d])|\())/gu, (slashes) => (slashesDivide ? "/" : slashes))
    .replace(/^[ \t]*#define[ \t]+(\w+)/gm, "$1 =")
    .replace(/(?:\/\/|#|(?<!\w)%|(?<!vec)!(?!=)).*|^[cC*] {2,}(?=\p{L}).*/gmu, "")

    .replace(/(?:\.\.\..*|[&\\][ \t]*)\n|\n {5}[&$+*](?=.)/g, CONTINUED);
}

const SIGN = /:=|<-|(?<![<>=!~+\-*/:])=(?![=>])|(?<=[\p{L}\d"']\s?):(?=\s*[[{])/gu;
/** What may stand between the sign and a list: a constructor, a type, a factor. */
const LIST_START =
  /^\s*(?:([-+]?[\d.(][^[{\n;,=]*?)\s*\.?\*\s*)?(?:(?:new\s+)?[\p{L}_&@][\w.:<>!]*\s*(?:\[\])*\s*(?:\(\s*(?=[[{(\p{L}])|(?=[[{]))){0,3}(?:\(\/|[[{]|(?<=\b(?:c|of|rbind))\(|\((?=\s*\(|[^()\n]*,))/u;
const CHAINED_TARGET = /^ *[\p{L}_](?:[\p{L}\d_.]|->)*(?:\[[\d, ]+\]|\([\d, ]+\))* *=(?![=>])/u;
const LIST_CALL = /^\s*(?:[\w.]*\.of|c|rbind)\(/;

export function assignmentsIn(code: string): Assignment[] {
  const lineStarts = [...code.matchAll(/[\n\v]/g)].map(({ index }) => index);
  let lineIndex = 0;
  /** Offsets are asked for in rising order. */
  const lineAt = (offset: number) => {
    while (lineStarts[lineIndex] < offset) lineIndex++;
    return lineIndex + 1;
  };

  const signs = [...code.matchAll(SIGN)];
  const found: Assignment[] = [];
  let consumed = 0;
  /** In a = b = 1, the targets that wait for the value. */
  let chained: string[] = [];
  const assign = (target: string, value: Nested) => {
    found.push(...[...chained, target].map((each) => ({ target: each, value })));
    chained = [];
  };
  signs.forEach(({ 0: sign, index }, k) => {
    if (index < consumed) return;
    const target = code.slice(Math.max(index - 120, consumed), index).replace(/^[^]*\n(?=.*\S)/, "");
    const start = index + sign.length;
    const head = code.slice(start, start + 200);
    if (sign === "=" && CHAINED_TARGET.test(head)) {
      chained.push(target);
      consumed = start;
      return;
    }
    const opening = LIST_CALL.exec(head) ?? LIST_START.exec(head);
    const open = opening && start + opening[0].length - (opening[0].endsWith("(/") ? 2 : 1);
    const close = open === null ? -1 : closingOf(code, open);
    const inside = open === null ? "" : code.slice(open + 1, close).replace(/^\/|\/$/g, "");
    const isIndexing =
      /^\s*[\p{L}_]\w*\*?[[(]$/u.test(opening?.[0] ?? "") && /^[\d, ]+$/.test(inside) && inside.split(",").length < 3;
    const isGrouping = code[open ?? 0] === "(" && splitOutside(inside, ",").length < 2;
    const holdsStatements = /(?<![<>=]|dtype\s*)=|\bfor\b|[\p{L}\d"']\s?:\s*[[{]/u.test(inside);
    const isType = sign === ":" && /^\s*=/.test(code.slice(close + 1, close + 9));
    const isBlank = /\b(?:zeros|ones|empty|fill)\b/.test(opening?.[0] ?? "");
    if (open !== null && close > 0 && !(isIndexing || isGrouping || holdsStatements || isType || isBlank)) {
      const factor = /^[)']*\s*\.?([*/]\s*(?:[\d.]+|\([^()\n]*\)))/.exec(code.slice(close + 1, close + 80))?.[1] ?? "";
      const scaled = (text: string) =>
        opening![1] || factor ? `${opening![1] ? `(${opening![1]})*` : ""}(${text})${factor}` : text;
      assign(target, listOf(inside, lineAt(open), scaled, 0));
      consumed = close;
    } else if (sign !== ":") {
      const text = scalarAt(
        code.slice(start, Math.min(signs[k + 1]?.index ?? Infinity, start + 4 * limits.digits)),
        k + 1 < signs.length,
      );
      if (text) assign(target, { text, line: lineAt(start) });
      chained = [];
      consumed = start;
    }
  });
  return found;
}

function closingOf(code: string, open: number): number {
  for (let [i, depth] = [open, 0]; i < code.length; i++) {
    depth += "([{".includes(code[i]) ? 1 : ")]}".includes(code[i]) ? -1 : 0;
    if (depth > limits.nesting) throw new InputError(`brackets are nested more than ${limits.nesting} deep`);
    if (depth === 0) return i;
  }
  return -1;
}

/** `rest` runs up to the next assignment's sign, so it may end with that one's target. */
function scalarAt(rest: string, isFollowed: boolean): string {
  const joined = rest
    .replace(/^\s+/, "")
    .replace(/(?<=[-+*/^(])\s*\n|\n\s*(?=[-+*/^]\s*[\d(])/g, " ")
    .replaceAll(CONTINUED, " ");
  const [statement, ...others] = splitOutside(joined, ",;\n:");
  const own =
    isFollowed && others.length === 0
      ? statement.replace(/\s(?:and\s+)?[\p{L}_][^\s[(]*(?:[[(][\d, ]*[\])])*\s*$/u, "")
      : statement;
  let depth = 0;
  const end = [...own].findIndex((glyph) => (depth += "([{".includes(glyph) ? 1 : ")]}".includes(glyph) ? -1 : 0) < 0);
  return (end < 0 ? own : own.slice(0, end)).trim().replace(/(?<=\.\d+|\))\.$|\s+\.$/, "");
}

/** The inside of a bracket: items with commas between, or rows with semicolons or line ends, or lists in turn. */
function listOf(inside: string, firstLine: number, scaled: (text: string) => string, depth: number): Nested[] {
  let line = firstLine;
  /** Gives the line on which the part starts, and moves on past it. */
  const pass = (part: string) => {
    const start = line + /^\s*/.exec(part)![0].split(/[\n\v]/).length - 1;
    line += part.split(/[\n\v]/).length - 1;
    return start;
  };
  const items = splitOutside(inside, ",");
  const sublist = (item: string) =>
    /^\s*(?:[\p{L}_&@][\w.:<>!]*\(?)?(?:[[{]([^]*)[\]}]\)?|\(([^]*,[^]*|)\))\s*$/u.exec(item);
  if (depth < 3 && items.some(sublist) && items.every((item) => sublist(item) || item.trim() === "")) {
    return items
      .filter(sublist)
      .map((item) => listOf(sublist(item)![1] ?? sublist(item)![2], pass(item), scaled, depth + 1));
  }

  // A line end parts rows unless a comma stands beside it.
  const marked = inside
    .replace(/,(\s*)\n|\n(?=\s*,)/g, (match) => match.replaceAll("\n", CONTINUED))
    .replaceAll("\n", `;${CONTINUED}`);
  const rows = splitOutside(marked, ";").flatMap((row) => {
    const cells = splitOutside(row, ",").flatMap((item) => {
      const start = pass(item);
      const text = item.replaceAll(CONTINUED, " ");
      return (items.length > 1 && !/\d\s+[\d.]/.test(text) ? [text.trim()].filter(Boolean) : splitAtSpaces(text)).map(
        (cell) => ({ text: scaled(cell), line: start }),
      );
    });
    return cells.length > 0 ? [cells] : [];
  });
  return rows.length > 1 && rows.some(({ length }) => length > 1) ? rows : rows.flat();
}
