// Folds one expression. What it does not understand gives no value, and it stops at the first token that cannot go on.
import type { FormulaOperator } from "../../algebra/formula.js";
import { tabulate } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { argumentsIn, isData, listIn, type CallArguments } from "./brackets.js";
import { PLAIN } from "./languages.js";
import { foldedCall, vectorArithmetic } from "./library.js";
import { Scope, STEP_NAME } from "./scope.js";
import { lastPart, References } from "./references.js";
import { copyOf, entryAt } from "./subscripts.js";
import { numberTerm, Term, ZERO_TERM } from "./terms.js";
import { endsValue, isGroup, isSign, isWord, spelled, type Token, tokenTree } from "./tokens.js";
import {
  arithmetic,
  flattened,
  isSeveral,
  List,
  LONGEST_LIST,
  symbolOf,
  symbolSum,
  transposed,
  type Value,
  wholeOf,
} from "./values.js";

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
export class Folder extends References {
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
      language.juxtaposes && this.tokens[this.position - 1]?.kind !== "name" && follows && !this.next.isSpaced;
    return isTight ||
      (follows &&
        language.name === "text" &&
        (isWord(this.next, /^(?:sqrt|gamma|γ)$/) ||
          (this.tokens[this.position - 1].kind === "number" &&
            (isWord(this.next, STEP_NAME) ||
              isGroup(this.tokens[this.position + 1], "(") ||
              this.scope.lookUp(this.next.text) instanceof Term))))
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
    const [size, after] = this.tokens.slice(this.position + 2, this.position + 4);
    if (isWord(token, /^new$/) && isGroup(size, "[") && size.items.length > 0 && !isGroup(after, "[{")) {
      this.position += 3;
      return new List([], true);
    }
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
    // C writes the type of a list before it.
    if (
      token.text === "(" &&
      this.context.language.name === "C" &&
      isGroup(this.next, "{") &&
      isGroup(token.items.at(-1), "[")
    )
      return this.primary(this.next!, name);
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
    // The result of a step may only be passed on, as to a list of results.
    for (const arg of given.positional) if (isSeveral(arg) && arg.monomials.length > 3) this.scope.bind("", arg, line);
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
