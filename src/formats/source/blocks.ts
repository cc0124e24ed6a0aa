// Follows the functions, classes, branches and loops of languages that have no braces, and names those of any language.
import { limits } from "../../common/limits.js";
import type { Language } from "./languages.js";
import { Scope } from "./scope.js";
import { isGroup, isSign, isWord, splitAt, splitAtCommas, type Token } from "./tokens.js";

const BRANCH =
  /^(?:if|else|elif|elseif|case|default|otherwise|switch|select|match|try|catch|except|finally|with|begin|let|quote)$/;
const LOOP = /^(?:for|while|do|loop|foreach)$/;
const UNIT =
  /^(?:def|class|function|subroutine|procedure|module|program|struct|macro|fn|impl|mod|namespace|classdef|methods|properties|interface)$/;

/** `header` is the tokens before the block. */
export function scopeFor(header: readonly Token[], parent: Scope, line: number): Scope {
  const words = header.filter(({ kind }) => kind === "name" || kind === "string");
  const keyword = words.findLastIndex(
    ({ text }, k) => UNIT.test(text) && words[k + 1] && !UNIT.test(words[k + 1].text),
  );
  const opener = words.find(({ text }) => BRANCH.test(text) || LOOP.test(text));
  if (header.length === 0 || (opener && (keyword < 0 || opener === words[0])) || isSign(header.at(-1), "=>")) {
    const strings = header
      .flatMap((token) => [token, ...token.items])
      .flatMap((token) => [token, ...token.items])
      .filter(({ kind }) => kind === "string" || kind === "name");
    const label =
      strings.find(({ kind }) => kind === "string") ??
      strings.findLast(({ text }) => !BRANCH.test(text) && text !== "then");
    const scope = new Scope(parent, opener && LOOP.test(opener.text) ? "loop" : "branch", label?.text, line);
    const flat = header.flatMap((token) => (isGroup(token) ? token.items : token));
    const start = flat.find(
      (token, k) => token.isWhole && (isSign(flat[k - 1], "=") || isWord(flat[k - 1], /^(?:in|range)$/)) && flat[k + 1],
    );
    scope.firstIndex = start && Number(start.text);
    return scope;
  }
  const call = header.findIndex(
    (token, k) =>
      isGroup(token, "(") &&
      header[k - 1]?.kind === "name" &&
      !/^(?:function|real|decltype|pub)$/.test(header[k - 1].text),
  );
  const isClass = keyword >= 0 && /^(?:class|struct|impl)/.test(words[keyword].text);
  const owner =
    call > 2 && isSign(header[call - 2], "::") && header[call - 3].text !== header[call - 1].text
      ? `${header[call - 3].text}::`
      : "";
  const scope = new Scope(
    parent,
    "unit",
    call > 0 && !isClass
      ? owner + header[call - 1].text
      : ((words[keyword]?.text === "impl" && words.find((_, k) => words[k - 1]?.text === "for")) || words[keyword + 1])
          ?.text,
    line,
  );
  scope.isClass = isClass;
  for (const tokens of splitAtCommas(header.find((token, k) => k >= call && isGroup(token, "("))?.items ?? []))
    for (const { kind, text } of splitAt(tokens, (token) => isSign(token, "="))[0])
      if (kind === "name") scope.parameters.add(text);
  return scope;
}

/** Takes the lines of a file one by one, and keeps the scope that they are in. */
export class Nesting {
  scope: Scope;
  private readonly language: Language;
  private readonly top: Scope;
  private readonly indents = new Map<Scope, number>();
  private lastLine = 1;

  constructor(top: Scope, language: Language) {
    this.scope = this.top = top;
    this.language = language;
  }

  /** Returns how many of the statement's tokens are a header, and hold no values. */
  enter(statement: readonly Token[]): number {
    const length =
      this.language.blocks === "indents"
        ? this.byIndent(statement)
        : this.language.blocks === "words"
          ? this.byWords(statement)
          : this.byLabel(statement);
    this.lastLine = statement.at(-1)!.lastLine;
    return length;
  }

  finish(): void {
    while (this.scope !== this.top) this.close();
  }

  private open(header: readonly Token[]): number {
    if (this.scope.chain.length < limits.nesting) this.scope = scopeFor(header, this.scope, header[0].line);
    return header.length;
  }

  private close(): void {
    if (this.scope !== this.top) this.scope = this.scope.close(this.lastLine);
  }

  private byIndent(statement: readonly Token[]): number {
    const [first] = statement;
    while (first.line > this.lastLine && first.column <= (this.indents.get(this.scope) ?? 0)) this.close();
    const colon = statement.findIndex((token) => isSign(token, ":"));
    if (
      colon < 0 ||
      !isWord(first, /^(?:def|class|async|if|elif|else|for|while|with|try|except|finally|case|match|cp?def)$/)
    )
      return 0;
    this.open(statement.slice(0, colon));
    this.indents.set(this.scope, first.column);
    return colon + 1;
  }

  /** Between braces, only the cases of a switch open a scope. */
  private byLabel(statement: readonly Token[]): number {
    const colon = statement.findIndex((token) => isSign(token, ":"));
    if (colon < 0 || !isWord(statement[0], /^(?:case|default)$/)) return 0;
    this.close();
    return this.open(statement.slice(0, colon + 1));
  }

  private byWords(statement: readonly Token[]): number {
    const { name } = this.language;
    const words = statement.flatMap(({ kind, text }) => (kind === "name" ? text : []));
    const [first = "", second = ""] = words;
    if (isSign(statement[1], "=") && name !== "Julia") return 0;
    if (/^end(?:if|for|while|do|function|switch|select|subroutine|module)?$/.test(first)) {
      const ended = first.slice(3) || second;
      if (name !== "Fortran" || /^(?:if|select)$/.test(ended)) this.close();
      else if (ended === "" || UNIT.test(ended)) this.closeUnit();
      return statement.length;
    }
    const isSibling = /^(?:else|elseif|case|otherwise|catch)$/.test(first);
    if (isSibling && this.scope.kind === "branch") this.close();
    if (name === "MATLAB" && first === "function" && !this.scope.chain.some((scope) => scope.name === "methods"))
      this.finish();
    const opens =
      name === "Fortran"
        ? (first === "if" && words.at(-1) === "then") ||
          first === "select" ||
          first === "interface" ||
          words.some(
            (word, k) => UNIT.test(word) && words[k + 1] && !statement.some((token) => isSign(token, "::", "=")),
          )
        : words.some((word) =>
            name === "Julia"
              ? /^(?:function|if|for|while|begin|let|struct|module|try|do|macro|quote)$/.test(word)
              : word === first && /^(?:function|if|for|while|switch|try|classdef|methods|properties)$/.test(word),
          );
    if (!isSibling && (!opens || words.at(-1) === "end")) return 0;
    this.open(statement);
    return /^(?:else|begin|let|try)$/.test(first) && second !== "if" ? 1 : statement.length;
  }

  private closeUnit(): void {
    while (this.scope.kind !== "unit") this.close();
    this.close();
  }
}
