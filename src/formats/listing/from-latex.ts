// LaTeX to plain lines: a table's rows with & between the cells, and the text around it.
import { InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import type { Line } from "./types.js";

const TABLE = /\\begin\{(array|tabular[x*]?|[pbvBV]?matrix|smallmatrix|NiceArray|NiceMatrix)\}([^]*?)\\end\{\1\}/g;
const RULE = /\\(?:hline|midrule|hdashline|cline\s*\{[^}]*\}|cmidrule\s*(?:\([^)]*\))?\s*\{[^}]*\})/g;
const ROW_END = /\\\\\*?(?:\[[^\]\n]*\])?|\\cr\b|\\tabularnewline/;

export const INCOMPLETE = "the table is incomplete: dots stand where entries should be";

const FRACTION = (top: string, bottom: string) => `((${top})/(${bottom}))`;
const itself = (text: string) => text;
const nothing = (_: string) => "";

/** By name. A function's length is the number of arguments that its macro takes. */
const MACROS = new Map<string, (...args: string[]) => string>([
  ...["frac", "tfrac", "dfrac", "cfrac", "nicefrac", "sfrac"].map((name) => [name, FRACTION] as const),
  ...[
    "text",
    "textrm",
    "textbf",
    "textit",
    "mathrm",
    "mathbf",
    "mathit",
    "mbox",
    "bm",
    "boldsymbol",
    "num",
    "ensuremath",
    "mathllap",
    "llap",
  ].map((name) => [name, itself] as const),
  ...[
    "phantom",
    "hphantom",
    "vphantom",
    "hspace",
    "vspace",
    "label",
    "tag",
    "begin",
    "end",
    "noalign",
    "color",
    "caption",
  ].map((name) => [name, nothing] as const),
  ...["hat", "widehat", "bar", "overline", "tilde", "widetilde"].map(
    (name) => [name, (letter: string) => `${letter}hat`] as const,
  ),
  ["sqrt", (radicand) => `sqrt(${radicand})`],
  ["cbrt", (radicand) => `cbrt(${radicand})`],
  ["rule", (_width, _height) => ""],
  ["textcolor", (_colour, text) => text],
  ["multicolumn", (_span, _alignment, text) => text],
]);

const WORDS = new Map(
  Object.entries({
    cdot: "*",
    times: "*",
    pm: "+",
    mp: "-",
    approx: "=",
    ast: "*",
    star: "*",
    arctan: "atan",
    quad: " ",
    qquad: " ",
  }),
);
const IGNORED =
  /^(?:left|right|[bB]igg?[lr]?|(?:display|text|script)style|toprule|bottomrule|strut|small|centering|rm|bf|nonumber|[TB](?:strut)?)$/;

export function looksLikeLatex(text: string): boolean {
  return /\\(?:begin\s*\{|[dt]?frac|hline|sqrt)|&[^\n]*\\\\/.test(text);
}

/** Expands macros, and turns the groups that are left into brackets. */
function plain(text: string, depth = 0): string {
  if (depth > limits.nesting) throw new InputError(`braces are nested more than ${limits.nesting} deep`);
  let position = 0;

  /** A group, a macro's name or a single character, not yet expanded. */
  function argument(): string {
    while (text[position] === " ") position++;
    const start = position;
    if (text[position] !== "{") {
      position += /^\\[a-zA-Z]+/.exec(text.slice(position, position + 30))?.[0].length ?? 1;
      return text.slice(start, position);
    }
    for (let open = 0; position < text.length && (open += { "{": 1, "}": -1 }[text[position++]] ?? 0) > 0;);
    return text.slice(start + 1, position - 1);
  }
  const expanded = () => plain(argument(), depth + 1).trim();

  function macro(): string {
    const name = argument().slice(1) || text[position++];
    const expand = MACROS.get(name);
    if (expand) return expand(...Array.from({ length: expand.length }, expanded));
    if (!/^[a-zA-Z]/.test(name)) return /[,;:! ]/.test(name) ? "" : " ";
    return IGNORED.test(name) ? "" : (WORDS.get(name) ?? ` ${name}`);
  }

  let result = "";
  while (position < text.length) {
    const next = text[position];
    if (next === "\\") result += macro();
    else if (next === "{") {
      const inside = expanded();
      result += /^(?:[-+,]|\w*)$/.test(inside)
        ? inside
        : inside.includes(" over")
          ? FRACTION(...(inside.split(" over") as [string, string]))
          : `(${inside})`;
    } else if (next === "^" || next === "_") {
      position++;
      const script = expanded();
      if (next === "_") result += script.includes(",") ? `[${script}]` : `_${script}`;
      else result += /^[*T]$|top$/.test(script) ? script.replace(/\w+/, "") : `^(${script})`;
    } else result += /[$~]/.test(text[position++]) ? " " : next;
  }
  return result.replace(/(\p{L})(_\d+)\*/gu, "$1*$2");
}

export function linesFromLatex(source: string): Line[] {
  const text = source.replace(/(?<!\\)%.*/g, "").replace(/\\sqrt\s*\[3\]/g, "\\cbrt");
  const lines: Line[] = [];
  let line = 1;
  const skip = (passed: string) => (line += passed.split("\n").length - 1);

  function prose(part: string): void {
    part
      .split("\n")
      .forEach((raw, k) =>
        lines.push(...raw.split(ROW_END).map((piece) => ({ text: plain(piece).replaceAll("&", " "), line: line + k }))),
      );
    skip(part);
  }

  function table(body: string, hasBar = false): void {
    for (const row of body.split(new RegExp(ROW_END, "g"))) {
      const start = line + /^(?:\s|\\hline)*/.exec(row)![0].split("\n").length - 1;
      if (/\\[cvdl]?dots/.test(row.replace(/\d\s*\\l?dots/g, ""))) {
        throw new InputError(INCOMPLETE, { line: start });
      }
      if (row.match(RULE)) lines.push({ text: "-----", line: start });
      const cells = row
        .replace(RULE, "")
        .replace(/\\l?dots/g, "")
        .replaceAll("\n", " ")
        .split("&");
      const joined = `${cells.map((cell) => plain(cell).trim()).join("&")}&`;
      if (/[^&]/.test(joined)) lines.push({ text: hasBar ? joined.replace("&", "|&") : joined, line: start });
      skip(row);
    }
  }

  let position = 0;
  for (const { 0: whole, 1: environment, 2: body, index } of text.matchAll(TABLE)) {
    prose(text.slice(position, index));
    const columns = /array|tabular/i.test(environment)
      ? /^\s*(?:\[\w\])?\s*(?:\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\})?/.exec(body)![0]
      : "";
    skip(columns);
    table(body.slice(columns.length), /^\W*(?:@\{\}\s*)?[a-zA-Z]\s*\|[^|]*\|?\s*\}$/.test(columns));
    lines.push({ text: "end of table", line });
    position = index + whole.length;
  }
  // Rows that were pasted without their environment.
  if (position === 0 && /&[^=\n]*(?:\\\\|$)/m.test(text) && !/&\s*=/.test(text))
    table(text.replace(/\\begin\{\w+\}(?:\{[^}]*\})?/, ""));
  else prose(text.slice(position));
  return lines;
}
