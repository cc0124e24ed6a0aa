// Folds one expression. What it does not understand gives no value, and it stops at the first token that cannot go on.
import type { FormulaOperator } from "../../algebra/formula.js";
import { tabulate } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { argumentsIn, isData, listIn, type CallArguments } from "./brackets.js";
import { type Language, PLAIN } from "./languages.js";
import { foldedCall, vectorArithmetic } from "./library.js";
import { Scope, STEP_NAME } from "./scope.js";
import { copyOf, entryAt, type Subscript } from "./subscripts.js";
import { numberTerm, Term, ZERO_TERM } from "./terms.js";
import {
  endsValue,
  isGroup,
  isSign,
  isWord,
  spelled,
  splitAt,
  splitAtCommas,
  type Token,
  tokenTree,
  withoutBreaks,
} from "./tokens.js";
import {
  arithmetic,
  flattened,
  List,
  LONGEST_LIST,
  Sum,
  symbolOf,
  symbolSum,
  transposed,
  type Value,
  wholeOf,
} from "./values.js";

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

const PRECEDENCE: Readonly<Record<string, readonly [FormulaOperator, number]>> = Object.fromEntries(
  (
    [
      ["+", 1, "+", ".+"],
      ["-", 1, "-", ".-"],
      ["*", 2, "*", ".*"],
      ["/", 2, "/", "./"],
      ["/", 2.5, "//"],
      ["^", 4, "^", "**", ".^"],
    ] as const
  ).flatMap(([op, level, ...signs]) => signs.map((sign) => [sign, [op, level]])),
);
const SIGN_LEVEL = 3;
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

export class Folder {
  position = 0;
  private readonly tokens: readonly Token[];
  private readonly scope: Scope;
  private readonly context: Context;
  /** The positions at which a new statement begins. */
  private readonly stops: ReadonlyMap<number, unknown> | undefined;
  private depth = 0;

  /** A call that is a whole statement changes its arguments, and its result means nothing. */
  private get isStatement(): boolean {
    return (
      this.stops?.size === 0 &&
      !isWord(this.tokens[0], /^return$/) &&
      this.context.language.name !== "Rust" &&
      this.context.language.name !== "R"
    );
  }

  constructor(tokens: readonly Token[], scope: Scope, context: Context, stops?: ReadonlyMap<number, unknown>) {
    this.tokens = tokens;
    this.scope = scope;
    this.context = context;
    this.stops = stops;
  }

  get next(): Token | undefined {
    return this.stops?.has(this.position) ? undefined : this.tokens[this.position];
  }

  /** The value of some tokens, if all of them belong to it. `name` is what the value is for. */
  whole(tokens: readonly Token[], scope = this.scope, name = ""): Value {
    const inner = new Folder(tokens, scope, this.context);
    const value = inner.expression(0, name);
    if (!inner.next) return value;
    for (const token of tokens.slice(inner.position))
      if (isGroup(token, "{")) this.context.block(token, new Scope(scope, "unit", name, token.line));
    // In a comprehension that only converts each entry, the list is what counts.
    const source = tokens.findIndex((token) => isWord(token, /^in$/));
    const isConversion =
      isWord(inner.next, /^for$/) && source === inner.position + 2 && symbolOf(value) === tokens[source - 1].text;
    return isConversion ? this.whole(tokens.slice(source + 1), scope) : undefined;
  }

  expression(level = 0, name = ""): Value {
    if (++this.depth > limits.nesting)
      throw new InputError(`an expression is nested more than ${limits.nesting} deep`, { line: this.next?.line });
    const { language } = this.context;
    const start = this.position;
    let left = this.signed(name);
    for (let token; (token = this.operator());) {
      const isJuxtaposed = token.kind !== "sign" || token.text === "√";
      const [op, own] = isJuxtaposed ? (["*", 2.7] as const) : PRECEDENCE[token.text];
      if (own <= level) break;
      const middle = this.position;
      if (!isJuxtaposed) this.position++;
      const right = this.expression(op === "^" ? own - 0.5 : own);
      const isPlainList = (k: number) => language.name === "Python" && isGroup(this.tokens[k], "[");
      if ((isPlainList(start) || isPlainList(middle + 1)) && (op === "+" || op === "*"))
        left = joinedLists(op, left, right);
      else if (token.text === "^" && language.base === 0 && !language.juxtaposes) left = undefined;
      else left = this.checkedForTruncation(op, left, right, token.text);
    }
    this.depth--;
    return left;
  }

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
    if (/^(?:null|None|nothing|undefined|NA)$/.test(name)) return "";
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

  private subscriptsIn({ items }: Token): Subscript[] {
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

  /** The operator that comes next, or the first token of a factor that is juxtaposed. */
  private operator(): Token | undefined {
    const { language } = this.context;
    let ahead = this.position;
    while (this.tokens[ahead]?.kind === "break") ahead++;
    const token = this.tokens[ahead];
    const runsOn =
      language.needsSemicolon ||
      language.name === "JavaScript" ||
      (language.name === "text" && ahead === this.position + 1 && /^[\d(]/.test(this.tokens[ahead + 1]?.text));
    if (
      token?.kind === "sign" &&
      token.text in PRECEDENCE &&
      (ahead === this.position || runsOn) &&
      !this.stops?.has(ahead + 1)
    ) {
      this.position = ahead;
      return token;
    }
    const follows = this.next && (this.next.kind === "name" || isGroup(this.next, "(") || isSign(this.next, "√"));
    const isTight =
      language.juxtaposes && this.tokens[this.position - 1]?.kind !== "name" && follows && !this.next!.isSpaced;
    return isTight ||
      (follows &&
        language.name === "text" &&
        (isWord(this.next, /^(?:sqrt|gamma|γ)$/) ||
          (this.tokens[this.position - 1].kind === "number" &&
            (isWord(this.next, STEP_NAME) ||
              isGroup(this.tokens[this.position + 1], "(") ||
              this.scope.lookUp(this.next!.text) instanceof Term))))
      ? this.next
      : undefined;
  }

  private checkedForTruncation(op: FormulaOperator, left: Value, right: Value, sign: string): Value {
    const value = arithmetic(op, left, right);
    const { truncates, name } = this.context.language;
    if (!(value instanceof Term) || op !== "/" || !(truncates || (sign === "//" && name === "Python"))) return value;
    const isWhole = (own: Value): boolean =>
      own instanceof Term && (own.op === "negate" ? isWhole(own.args[0]) : own.op === "number" && own.isWhole);
    value.isWhole = isWhole(left) && isWhole(right) && !Number.isInteger(value.value);
    return value;
  }

  private signed(name: string): Value {
    while (this.next?.kind === "break") this.position++;
    const token = this.next;
    if (isSign(token, "@") && this.tokens[this.position + 1]?.kind === "name") this.position += 2;
    else if (isSign(token, "+", "&", "*", "$") || isWord(token, /^(?:new|mut|typename|call)$/)) this.position++;
    else if (isSign(token, "-", "√", "∛")) {
      this.position++;
      const operand = this.expression(SIGN_LEVEL);
      return token!.text === "-"
        ? arithmetic("-", ZERO_TERM, operand)
        : foldedCall(
            token!.text === "√" ? "sqrt" : "cbrt",
            { positional: [operand], named: new Map() },
            this.context.language,
          )!;
    } else return token && this.followed(this.primary(token, name), name);
    return this.expression(SIGN_LEVEL, name);
  }

  private primary(token: Token, name: string): Value {
    if (token.kind === "sign") return undefined;
    if (token.kind === "name" || spelled([token]) === "(*this)") return this.named(token, name);
    this.position++;
    if (token.kind === "number")
      return Object.assign(numberTerm(token.text, token), { isWhole: token.isWhole === true });
    if (token.kind === "string") return this.quoted(token);
    const isCast =
      token.text === "(" &&
      this.context.language.needsSemicolon &&
      token.items.length > 0 &&
      token.items.every((own) => own.kind === "name" || isSign(own, "::")) &&
      this.scope.lookUp(token.items[0].text) === undefined;
    const isTypeName = /real|double|float|scalar|_t$|type/i.test(spelled(token.items));
    if (isCast && (endsValue(this.next) || (isTypeName && isSign(this.next, "-"))))
      return asReal(this.expression(SIGN_LEVEL));
    return listIn(token, this, this.scope, this.context, name);
  }

  /** Text that spells a number is that number, as in mpf("0.1"). */
  private quoted(token: Token): Value {
    if (!/^[-+(\s]*(?:\.?\d|sqrt)[-+*/^().\s\deEsqrt]*$/.test(token.text)) return token.text;
    const placed = (tokens: readonly Token[]): Token[] =>
      tokens.map((own) => ({
        ...own,
        line: token.line,
        column: token.column + own.column,
        isWhole: false,
        items: placed(own.items),
      }));
    return this.whole(placed(tokenTree(token.text, PLAIN).tokens));
  }

  private named(token: Token, name: string): Value {
    const reference = this.reference();
    const group = this.next;
    // A prefix such as big"0.1" only says the type.
    if (group?.kind === "string" && !group.isSpaced) return this.signed(name);
    if (isGroup(group, "{") && this.context.language.name === "Julia") this.position++;
    if (!isGroup(this.next, "([") && !(isGroup(this.next, "{") && isData(this.next!))) return this.read(reference);
    const given = this.tokens[this.position++];
    const callee = lastPart(reference.name);
    if (
      given.text === "(" ||
      (given.text === "[" && /^[A-Z][a-z]+$/.test(callee) && this.context.language.name === "text")
    )
      return this.called(
        reference.name,
        argumentsIn(given, this, new Scope(this.scope, "group", name || callee, token.line)),
        token,
      );
    const list = listIn(given, this, this.scope, this.context, name || callee);
    return callee === "r_"
      ? new List(flattened(list))
      : given.text === "{" && list instanceof List && list.items.length === 1 && reference.subscripts.length === 0
        ? list.items[0]
        : list;
  }

  /** Transposes, subscripts and calls of methods, after a value. */
  private followed(first: Value, name: string): Value {
    const { language } = this.context;
    let value = first;
    for (let token; (token = this.next);) {
      const [member, group] = this.tokens.slice(this.position + 1, this.position + 3);
      if (isSign(token, "'", ".'")) [value, this.position] = [transposed(value), this.position + 1];
      else if (isSign(token, "?") && language.name === "Rust") this.position++;
      else if (isWord(token, /^as$/) && member) [value, this.position] = [asReal(value), this.position + 2];
      else if (isGroup(token, "[") && value instanceof List && !token.isSpaced)
        [value, this.position] = [entryAt(value, this.subscriptsIn(token), language.base), this.position + 1];
      else if (isSign(token, ".") && member?.kind === "name" && !member.isSpaced) {
        this.position += isGroup(group, "(") ? 3 : 2;
        const own = isGroup(group, "(")
          ? argumentsIn(group, this, new Scope(this.scope, "group", name, token.line))
          : undefined;
        const isMapped =
          /^(?:map|to|astype|view|iter|expect)$/.test(member.text) &&
          !group?.items.some((inner) => inner.kind === "number");
        if (!own) value = member.text === "T" ? transposed(value) : undefined;
        else if (!isMapped) value = this.called(member.text, { ...own, positional: [value, ...own.positional] }, token);
      } else break;
    }
    return value;
  }

  private called(callee: string, given: CallArguments, { line }: Token): Value {
    const known = this.scope.lookUp(callee);
    if (known instanceof List && given.positional.length === 0) return known;
    const owner = callee.slice(0, Math.max(0, callee.lastIndexOf(".")));
    const receiver = owner && given.positional.length === 1 ? [this.read({ name: owner, subscripts: [] })] : [];
    const result =
      this.isStatement && this.position === this.tokens.length
        ? null
        : vectorArithmetic(lastPart(callee), [...receiver, ...given.positional]);
    if (result !== null) return result;
    const folded = foldedCall(callee, given, this.context.language);
    if (folded !== null) return folded instanceof List ? given.placed(folded) : asReal(folded);
    given.keep();
    const { calls } = this.scope.definitions;
    calls.push({
      callee,
      args: given.positional,
      result: `#${calls.length}:${lastPart(callee)}`,
      scope: this.scope,
      line,
    });
    return symbolSum(calls.at(-1)!.result);
  }
}

/** A number that was converted is no integer any more. */
function asReal(value: Value): Value {
  if (!(value instanceof Term)) return value;
  if (value.op === "negate") return new Term("negate", [asReal(value.args[0]) as Term]);
  return value.op === "number" && value.isWhole ? numberTerm(value.text, value.spot) : value;
}

/** Python joins and repeats its plain lists. */
function joinedLists(op: "+" | "*", left: Value, right: Value): Value {
  const [list, other] = left instanceof List ? [left, right] : [right, left];
  if (!(list instanceof List)) return undefined;
  if (op === "+") return other instanceof List ? new List([...list.items, ...other.items]) : undefined;
  const times = wholeOf(other);
  if (times === undefined) return other instanceof Term ? arithmetic(op, left, right) : new List([], true);
  return times >= 0 && times * list.items.length <= LONGEST_LIST
    ? copyOf(new List(tabulate(times, () => list.items).flat()))
    : undefined;
}
