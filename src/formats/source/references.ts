// Names with their members and subscripts, and the values that they stand for.
import { type Language } from "./languages.js";
import { Scope, STEP_NAME } from "./scope.js";
import { entryAt, type Subscript } from "./subscripts.js";
import { numberTerm, Term, ZERO_TERM } from "./terms.js";
import { isGroup, isSign, isWord, spelled, splitAt, splitAtCommas, type Token, withoutBreaks } from "./tokens.js";
import { flattened, List, Sum, symbolOf, symbolSum, transposed, type Value, wholeOf } from "./values.js";

/** A name with its subscripts, as it is read or assigned. */
export interface Reference {
  readonly name: string;
  readonly subscripts: readonly Subscript[];
}

export interface Context {
  readonly language: Language;
  /** Reads statements inside an expression, as in a function that is passed on. */
  block(group: Token, scope: Scope): void;
}

const NAMED_NUMBERS: Readonly<Record<string, number>> = {
  zero: 0,
  half: 0.5,
  one: 1,
  two: 2,
  three: 3,
  four: 4,
  five: 5,
  six: 6,
};
const SELF = /^(?:self|this|me|obj|Self|cls)$/;
export const LOOP_INDEX = /^(?:[ijklmn]{1,2}\d?|i[a-z]|\w*(?:idx|ind|index)|it(?:er)?|eq|dim)$/i;
const TYPE_NAME = /^(?:T\d?|FT|SA\w*|r_|.*!|(?:Big)?(?:Float|Int|Rational|Real|Any)\w*|.*Type)$/;
/** Stands for `end` in a subscript. */
const END = 1e6;

export const lastPart = (name: string) => name.slice(name.lastIndexOf(".") + 1);

/** The symbol for an entry that has no value. A loop's index is left out, so that y[i] is y. */
export function symbolFor({ name, subscripts }: Reference): string {
  const fixed = subscripts.flatMap((own) =>
    own.kind === "index" ? `[${own.index}]` : own.kind === "unknown" ? `[${own.text.replace(/[@ .]/g, "")}]` : [],
  );
  const offsets = subscripts.flatMap((own) => (own.kind === "moving" ? own.offset : []));
  return `${name}${fixed.join("")}${offsets.some(Boolean) ? `@${offsets.join()}` : ""}`;
}

export abstract class References {
  position = 0;
  protected readonly tokens: readonly Token[];
  protected readonly scope: Scope;
  protected readonly context: Context;
  /** The positions at which a new statement begins. */
  protected readonly stops: ReadonlyMap<number, unknown> | undefined;

  constructor(tokens: readonly Token[], scope: Scope, context: Context, stops?: ReadonlyMap<number, unknown>) {
    this.tokens = tokens;
    this.scope = scope;
    this.context = context;
    this.stops = stops;
  }

  get next(): Token | undefined {
    return this.stops?.has(this.position) ? undefined : this.tokens[this.position];
  }

  abstract whole(tokens: readonly Token[]): Value;

  /** A name with its members and subscripts. It stops before a call, which the target of an assignment cannot be. */
  reference(isTarget = false): Reference {
    const { language } = this.context;
    const first = this.tokens[this.position++];
    let [name, subscripts] = [first.kind === "name" ? first.text : "this", [] as Subscript[]];
    for (let token; (token = this.next);) {
      const member = this.tokens[this.position + 1];
      if (
        isSign(token, ...language.members) &&
        member?.kind === "name" &&
        !(member.isSpaced && language.name === "text")
      ) {
        const isEntry = isGroup(this.tokens[this.position + 2], "(") && /^(?:at|get|coeffRef|item)$/.test(member.text);
        if (
          !isEntry &&
          isGroup(this.tokens[this.position + 2], "(") &&
          this.valueAt({ name, subscripts }) !== undefined
        )
          break;
        if (!isEntry)
          [name, subscripts] = [
            SELF.test(name) ? member.text : `${symbolFor({ name, subscripts })}.${member.text}`,
            [],
          ];
        const entry = isEntry && this.subscriptsIn(this.tokens[this.position + 2]);
        if (entry) subscripts.push(...entry);
        this.position += isEntry ? 3 : 2;
      } else if (
        isGroup(token, "[")
          ? !this.isTypedList(name, token)
          : isGroup(token, "(") && (isTarget || this.isEntry(name, token))
      ) {
        subscripts.push(...this.subscriptsIn(token));
        this.position++;
      } else break;
    }
    return { name, subscripts };
  }

  read(reference: Reference): Value {
    const { name, subscripts } = reference;
    const value = this.valueAt(reference);
    if (value !== undefined) return value;
    if (/^(?:m_)?(?:pi|π)$/i.test(lastPart(name))) return new Term("pi", []);
    const root = /^(?:m_)?sqrt_?(\d+)$/i.exec(lastPart(name));
    if (root) return new Term("sqrt", [numberTerm(root[1])]);
    if (/^(?:null|NULL|nullptr|None|nothing|undefined|NA)$/.test(name)) return "";
    const number = subscripts.length === 0 ? NAMED_NUMBERS[lastPart(name).toLowerCase()] : undefined;
    if (typeof number === "number") return numberTerm(number);
    if (/\.T$/.test(name)) return transposed(this.scope.lookUp(name.slice(0, -2)));
    return symbolSum(symbolFor(reference));
  }

  private valueAt(reference: Reference): Value {
    const { name, subscripts } = reference;
    const own = subscripts.length > 0 ? this.scope.lookUp(symbolFor(reference)) : undefined;
    const whole =
      this.scope.lookUp(name) ??
      (name.includes(".") && !STEP_NAME.test(lastPart(name))
        ? this.scope.definitions.unique.get(lastPart(name))
        : undefined);
    if (own instanceof Sum) return own;
    const alias = symbolOf(whole);
    if (alias && alias !== name && subscripts.length > 0) return symbolSum(symbolFor({ name: alias, subscripts }));
    const entry = entryAt(whole, subscripts, this.context.language.base);
    // An array that holds nothing yet is room to work in, and no constant.
    const isRoom =
      subscripts.some(
        ({ kind }) =>
          kind === "moving" ||
          (kind === "run" && whole instanceof List && !flattened(whole).some((own) => own instanceof Term)),
      ) && flattened(entry).every((own) => !(own instanceof Term) || own === ZERO_TERM);
    return isRoom ? undefined : entry;
  }

  private isTypedList(name: string, { items }: Token): boolean {
    return (
      !(this.scope.lookUp(name) instanceof List) &&
      !splitAtCommas(items).some(
        (own) => (isWord(own[0], LOOP_INDEX) && !isSign(own[1], "::", ".")) || isSign(own[0], ":"),
      ) &&
      (TYPE_NAME.test(lastPart(name)) ||
        (/^[A-Z][a-z]+$/.test(name) && this.context.language.name === "text") ||
        items.some((token) => isSign(token, "//") || (token.kind === "number" && !token.isWhole)))
    );
  }

  /** Tells a(i) from f(x). */
  private isEntry(name: string, { items }: Token): boolean {
    if (this.context.language.name === "R") return false;
    if (this.scope.lookUp(name) instanceof List && items.length > 0) return true;
    const isIndex = (token: Token) =>
      token.isWhole || isSign(token, ",", ":", "+", "-") || isWord(token, LOOP_INDEX) || isWord(token, /^end$/);
    const isFunction =
      items.every(({ kind }) => kind !== "name") &&
      !items.some((token) => isSign(token, ":")) &&
      !/^(?:[kfyu]|d[a-z]+)\d?$/i.test(lastPart(name));
    return (
      (this.context.language.hasRoundIndices || items.some((token) => isWord(token, /^[ij]$/))) &&
      items.length > 0 &&
      items.every(isIndex) &&
      !isFunction &&
      !/^(?:zeros|ones|sqrt|real|dble|size)$/.test(name)
    );
  }

  protected subscriptsIn({ items }: Token): Subscript[] {
    const { base } = this.context.language;
    const single = (tokens: readonly Token[], added = 0): Subscript => {
      if (
        isWord(tokens[0], LOOP_INDEX) &&
        !(this.scope.lookUp(tokens[0].text) instanceof Term && this.scope.kind !== "loop")
      ) {
        const offset = tokens.length === 1 ? 0 : wholeOf(this.whole(tokens.slice(1)));
        return offset === undefined
          ? { kind: "unknown", text: spelled(tokens) }
          : { kind: "moving", offset, text: tokens[0].text, first: this.scope.firstIndex };
      }
      const value = this.whole(
        tokens.map((token) => (isWord(token, /^end$/) ? { ...token, kind: "number", text: `${END}` } : token)),
      );
      const index = wholeOf(value);
      if (index === undefined)
        return symbolOf(value) ? { kind: "moving", offset: 0 } : { kind: "unknown", text: spelled(tokens) };
      return index > END / 2
        ? { kind: "index", index: index - END - 1 + added, fromEnd: true }
        : { kind: "index", index: index + added, fromEnd: index < 0 && base === 0 };
    };
    // R leaves a subscript empty for all. R and Rust double their brackets.
    const inside = items.length === 1 && isGroup(items[0], "[(") ? items[0].items : withoutBreaks(items);
    return splitAt(inside, (token) => isSign(token, ",")).map((tokens) => {
      const [from, to, step] = splitAt(tokens, (token) => isSign(token, ":"));
      if (step || tokens.some((token) => isSign(token, "::"))) return { kind: "unknown", text: spelled(tokens) };
      if (!to && from.length > 0) return single(from);
      const ends = [from.length > 0 ? single(from) : undefined, to?.length > 0 ? single(to, base) : undefined];
      return { kind: "run", from: ends[0], to: ends[1]?.kind === "moving" ? undefined : ends[1] };
    });
  }
}
