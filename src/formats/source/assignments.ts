// Finds the assignments among a block's tokens, and records what they set. Whatever stands before a target, such as its
// type, is passed over, so no language's declarations need be known.
import { range } from "../../common/arrays.js";
import { written } from "./brackets.js";
import { lastPart, type Reference, symbolFor } from "./references.js";
import type { Language } from "./languages.js";
import { Scope, STEP_NAME } from "./scope.js";
import { copyOf, entryAt, store } from "./subscripts.js";
import { Term, termsIn } from "./terms.js";
import { endsValue, isGroup, isSign, isWord, spelled, type Spot, type Token } from "./tokens.js";
import { flattened, isSeveral, List, Sum, symbolSum, type Value } from "./values.js";

export interface Assignment {
  readonly target: readonly Token[];
  /** The position of the sign. */
  readonly sign: number;
  /** Whether a type comes first, so that the target's brackets hold sizes. */
  readonly isDeclared: boolean;
}

const SIGNS = ["=", ":=", "<-", "<<-", ".=", "+=", "-=", "*=", "/=", ".+=", ".-=", ".*=", "./=", "<<"];
const DECLARER = /^(?:const|let|var|static|mut|readonly|public|private|protected|pub|local|global|val)$/;
const NO_TYPE = /^(?:else|do|then|return|begin|for|in|and|with|where|persistent|local|global)$/;

/** The end of the target, if a type stands between it and the sign, as in `b: [f64; 4] =`. */
function beforeAnnotation(tokens: readonly Token[], sign: number, language: Language): number {
  const mark =
    language.name === "Julia" ? "::" : ["Python", "Rust", "JavaScript", "text"].includes(language.name) ? ":" : "";
  for (
    let k = sign - 1;
    k > 0 && k > sign - 14 && tokens[k].kind !== "break" && !isSign(tokens[k], ";", ",", "=");
    k--
  ) {
    const before = tokens[k - 2];
    const startsStatement = !before || before.kind === "break" || isSign(before, ";", ".") || isWord(before, DECLARER);
    if (
      isSign(tokens[k], mark) &&
      tokens[k - 1].kind === "name" &&
      !/^(?:else|default|try)$/.test(tokens[k - 1].text) &&
      startsStatement
    )
      return k;
  }
  return sign;
}

/** By the position at which the target begins. */
export function assignmentsIn(tokens: readonly Token[], language: Language): Map<number, Assignment> {
  const found = new Map<number, Assignment>();
  tokens.forEach((token, sign) => {
    if (!isSign(token, ...SIGNS) || (token.text === "<<" && !language.needsSemicolon)) return;
    let end = beforeAnnotation(tokens, sign, language);
    while (tokens[end - 1]?.kind === "break") end--;
    let start = end;
    const isStarred = (k: number) =>
      language.name === "text" && isSign(tokens[k], "*", "^", "'") && !tokens[k].isSpaced;
    for (;;) {
      while (
        isGroup(tokens[start - 1], language.name === "MATLAB" ? "([{" : "([") &&
        spelled([tokens[start - 1]]) !== "(*this)"
      )
        start--;
      if (isStarred(start - 1)) start--;
      if (tokens[start - 1]?.kind !== "name" && tokens[start - 1]?.kind !== "group") return;
      if (
        !isSign(tokens[--start - 1], ...language.members) ||
        !endsValue(tokens[start - 2]) ||
        (tokens[start].isSpaced && language.name === "text")
      )
        break;
      start--;
    }
    const before = tokens[start - 1];
    const star = range(start, end).find(isStarred);
    const target = tokens
      .slice(start, end)
      .flatMap((own, k) => (start + k === star ? [] : start + k + 1 === star ? { ...own, text: `${own.text}*` } : own));
    const isDeclared =
      (before?.kind === "name" && !NO_TYPE.test(before.text) && language.name !== "text") ||
      (isSign(before, "::") && language.name === "Fortran") ||
      (isSign(before, "*", "&") && language.needsSemicolon === true);
    found.set(start, { target, sign, isDeclared });
  });
  return found;
}

/** `label` is the target as it was written. */
export function assign(
  scope: Scope,
  reference: Reference,
  given: Value,
  label: string,
  spot: Spot,
  base: number,
): void {
  const { name, subscripts } = reference;
  const isStep =
    STEP_NAME.test(lastPart(name)) && subscripts.length === 0 && (given instanceof Term || isSeveral(given));
  const value = isStep ? symbolSum(name) : written(given, spot, label);
  if (subscripts.length === 0) {
    if (isStep && given instanceof Term) scope.bind(name, written(given, spot, label), spot.line);
    return scope.bind(name, value instanceof List ? copyOf(value) : value, spot.line);
  }

  const isEntry = subscripts.every(({ kind }) => kind === "index");
  if (value instanceof Sum || value === undefined) {
    const old = scope.lookUp(name);
    if (old instanceof List && !isEntry) old.changedOn ??= spot.line;
    scope.bind(symbolFor(reference), value, spot.line);
    if (!isEntry) return;
  } else scope.set(symbolFor(reference), undefined);
  let list = scope.listToChange(name, spot.line);
  const earlier = isEntry ? entryAt(list, subscripts, base) : undefined;
  // Where an entry is set anew, another method begins. `pieces` sees whether it was only a correction.
  if (
    earlier instanceof Term &&
    value instanceof Term &&
    earlier.text === label &&
    earlier.value !== value.value &&
    !termsIn([value]).includes(earlier)
  )
    scope.bind(name, (list = Object.assign(new List([], true), { replaces: list })), spot.line);
  // Where a loop ends is not followed, so what it sets is only a likely guess.
  const isGuess =
    subscripts.some(({ kind }) => kind === "moving") &&
    flattened(value).some((own) => own instanceof Term && own.value !== 0);
  if (!store(list, subscripts, value, base) || (isGuess && scope.firstIndex === undefined))
    list.changedOn ??= spot.line;
}
