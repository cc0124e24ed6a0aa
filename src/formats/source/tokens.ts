// Text as a tree of tokens, in which each pair of brackets is one token. Any text gives such a tree.
import { InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import type { Language } from "./languages.js";

export interface Spot {
  readonly line: number;
  readonly column: number;
}

export interface Token extends Spot {
  /** A `break` is the end of a line. */
  readonly kind: "number" | "name" | "string" | "sign" | "break" | "group";
  /** For a group, its opening bracket. For a number, its plain digits. For a string, what is inside. */
  readonly text: string;
  readonly isSpaced: boolean;
  /** Set for a number that the language takes as an integer. */
  readonly isWhole?: boolean;
  readonly items: Token[];
  lastLine: number;
}

export interface Comment {
  readonly text: string;
  readonly line: number;
  readonly lastLine: number;
}

/** Fortran and Maple break long numbers across lines. */
const DIGITS = String.raw`\d(?:(?:[_']|&[ \t]*\n[ \t]*&|\\\n[ \t]*)?\d)*`;
const numberPattern = (decimals: string) =>
  new RegExp(
    String.raw`((?:${DIGITS}(?:\.(?!\.|[a-zA-Z]{2,}[.(])(?:${decimals})?)?|\.${decimals})(?:(?:[eEdDqQ]|\*\^)[+-]?\d+)?)(_\w+|f(?:32|64|0)\b|[dDfFlLQuU]{1,3}\b|\x60+[\d.]*)?`,
    "y",
  );
const NUMBER = numberPattern(DIGITS);
/** Fortran allows spaces among the digits. */
const SPACED_NUMBER = numberPattern(String.raw`${DIGITS}(?: \d+)*(?: (?=[dD][+-]?\d))?`);
const NAME = /[\p{L}_][\p{L}\p{M}\p{N}_′]*(?:!(?=[([]))?|0[xX][\da-fA-F]+/uy;
const DOTTED_NAME = /\.?[\p{L}_][\p{L}\p{N}_.]*/uy;
const SIGN =
  /#[ \t]*define|<<-|\.(?:[-+*/]?=(?!=)|[-+*/^'])|\*\*|\/\/|[-+*/:<>=!~]=|::|->|<-|=>|<<|&&|\|\||\+\+|--(?![\d.])|[^]/uy;
const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/y;
const CLOSERS: Readonly<Record<string, string>> = { ")": "(", "]": "[", "}": "{" };
const NO_ITEMS: Token[] = [];

export const isSign = (token: Token | undefined, ...signs: string[]) =>
  token?.kind === "sign" && signs.includes(token.text);
export const isGroup = (token: Token | undefined, brackets = "([{") =>
  token?.kind === "group" && brackets.includes(token.text);
export const isWord = (token: Token | undefined, words: RegExp) => token?.kind === "name" && words.test(token.text);
export const endsValue = (token: Token | undefined) =>
  token !== undefined && token.kind !== "break" && (token.kind !== "sign" || token.text.endsWith("'"));
export const withoutBreaks = (tokens: readonly Token[]) => tokens.filter(({ kind }) => kind !== "break");

export function splitAt(tokens: readonly Token[], isDivider: (token: Token, k: number) => boolean): Token[][] {
  const parts: Token[][] = [[]];
  tokens.forEach((token, k) => (isDivider(token, k) ? parts.push([]) : parts.at(-1)!.push(token)));
  return parts;
}

export const splitAtCommas = (tokens: readonly Token[]) =>
  splitAt(withoutBreaks(tokens), (token) => isSign(token, ",")).filter((part) => part.length > 0);

export function spelled(tokens: readonly Token[]): string {
  const closer = ({ text }: Token) => Object.keys(CLOSERS).find((key) => CLOSERS[key] === text)!;
  return tokens
    .map((token) => (token.kind === "group" ? token.text + spelled(token.items) + closer(token) : token.text))
    .join("");
}

/** Called at a `>`. Takes away the types in such as `array<double, 3>`, and says whether there were any. */
function dropTypeArguments(items: Token[]): boolean {
  for (let k = items.length - 1; k > 0 && k > items.length - 40; k--) {
    const token = items[k];
    if (isSign(token, "<") && (items[k - 1].kind === "name" || isSign(items[k - 1], "::"))) {
      items.length = isSign(items[k - 1], "::") ? k - 1 : k;
      return true;
    }
    if (token.kind === "sign" ? !isSign(token, ",", "::", "*", "&", "<") : isGroup(token, "({")) return false;
  }
  return false;
}

/** Called after a closing bracket. Turns `*(y + i)` into `y[i]`. */
function subscriptForPointer(items: Token[]): void {
  const [before, star, group] = [-3, -2, -1].map((k) => items.at(k));
  const [name, plus, ...index] = isGroup(group, "(") ? group!.items : [];
  const isFactor = endsValue(before) && !(isGroup(before, "(") && isWord(items.at(-4), /^(?:for|if|while)$/));
  if (isSign(star, "*") && !isFactor && name?.kind === "name" && isSign(plus, "+"))
    items.splice(-2, 2, name, { ...group!, text: "[", items: index });
}

export function tokenTree(text: string, language: Language): { tokens: Token[]; comments: Comment[] } {
  const [tokens, comments, open] = [[] as Token[], [] as Comment[], [] as Token[]];
  const isFortran = language.name === "Fortran";
  const hasGenerics = language.members.includes("::");
  let [items, position, line, lineStart, isSpaced] = [tokens, 0, 1, 0, true];

  function match(pattern: RegExp | undefined): RegExpExecArray | null {
    if (pattern) pattern.lastIndex = position;
    return pattern?.exec(text) ?? null;
  }
  function pass(passed: string): void {
    for (let k = passed.indexOf("\n"); k >= 0; k = passed.indexOf("\n", k + 1))
      [line, lineStart] = [line + 1, position + k + 1];
    position += passed.length;
  }
  function add(kind: Token["kind"], written: string, own = written, isWhole = false): Token {
    const token = {
      kind,
      text: own,
      line,
      column: position - lineStart + 1,
      isSpaced,
      isWhole,
      items: kind === "group" ? [] : NO_ITEMS,
      lastLine: line,
    };
    items.push(token);
    pass(written);
    isSpaced = kind === "break";
    return token;
  }
  /** A bracket that closes nothing near it is passed over. */
  function close(closer: string): void {
    const depth = open.findLastIndex((group) => group.text === CLOSERS[closer]);
    if (depth >= Math.max(0, open.length - 3)) for (const group of open.splice(depth)) group.lastLine = line;
    items = open.at(-1)?.items ?? tokens;
    if (language.name === "C") subscriptForPointer(items);
    [position, isSpaced] = [position + 1, false];
  }

  while (position < text.length) {
    const next = text[position];
    let found: RegExpExecArray | null;
    if (next === " " || next === "\t") [position, isSpaced] = [position + 1, true];
    else if ((found = match(language.comment) ?? match(language.continuation))) {
      const first = line;
      pass(found[0]);
      if (/[a-z]{2}|\d/i.test(found[0])) comments.push({ text: found[0], line: first, lastLine: line });
      isSpaced = true;
    } else if (next === "\n") {
      // A bracket that is never closed must not swallow the rest of the file.
      if (open.length > 0 && match(language.restart)) {
        for (const group of open.splice(0)) group.lastLine = line;
        items = tokens;
      }
      add("break", next);
    } else if ("([{".includes(next)) {
      if (open.length >= limits.nesting)
        throw new InputError(`brackets are nested more than ${limits.nesting} deep`, { line });
      open.push(add("group", next));
      items = open.at(-1)!.items;
    } else if (next in CLOSERS) close(next);
    else if ((found = match(language.name === "R" ? DOTTED_NAME : NAME)))
      add("name", found[0], isFortran ? found[0].toLowerCase() : found[0].normalize("NFKC"));
    else if ((found = match(isFortran ? SPACED_NUMBER : NUMBER)))
      add(
        "number",
        found[0],
        found[1].replace(/[dDqQ]|\*\^/, "e").replace(/[^\d.eE+-]/g, ""),
        /^\d+[lLuU]*$/.test(found[0]),
      );
    else if (
      (next === '"' || !language.hasMatrices || isSpaced || !endsValue(items.at(-1))) &&
      (found = match(language.strings ?? STRING))
    )
      add("string", found[0], found[0].slice(1, -1));
    else if (next === ">" && hasGenerics && dropTypeArguments(items)) position++;
    else {
      const [sign] = match(SIGN)!;
      add("sign", sign === "<-" && language.name !== "R" && language.name !== "text" ? "<" : sign);
    }
  }
  for (const group of open) group.lastLine = line;
  return { tokens, comments };
}
