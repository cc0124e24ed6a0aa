// Walks over a source file once, in the order of its text, and records every constant. No loop turns and no branch is
// decided, so nothing is run.
import type { FormulaOperator } from "../../algebra/formula.js";
import { range, tabulate } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { assign, type Assignment, assignmentsIn } from "./assignments.js";
import { Nesting, scopeFor } from "./blocks.js";
import { isData, written } from "./brackets.js";
import { changedByCall, fillArgument } from "./effects.js";
import { Folder } from "./expression.js";
import { type Context, lastPart, type Reference } from "./references.js";
import type { Language } from "./languages.js";
import { type Definitions, Scope, STEP_NAME } from "./scope.js";
import { Term } from "./terms.js";
import { isGroup, isSign, isWord, spelled, splitAt, splitAtCommas, type Spot, type Token } from "./tokens.js";
import { arithmetic, isMatrix, isSeveral, List, LONGEST_LIST, Sum, symbolOf, type Value } from "./values.js";

/** What a call returns where its real result is in an argument. */
const STATUS_NAME = /^(?:s|i?err(?:or)?|stat(?:us)?|ret(?:val)?|rc|ier|flag|ok|success|info)$/i;

class Walker implements Context {
  readonly language: Language;

  constructor(language: Language) {
    this.language = language;
  }

  block({ items, lastLine }: Pick<Token, "items" | "lastLine">, scope: Scope): void {
    const nesting = new Nesting(scope, this.language);
    for (const statement of this.statementsIn(items)) {
      const header = nesting.enter(statement);
      this.statement(statement.slice(header), nesting.scope);
    }
    nesting.finish();
    scope.close(lastLine);
  }

  private statementsIn(tokens: readonly Token[]): Token[][] {
    const { needsSemicolon, blocks, name } = this.language;
    const statements: Token[][] = [[]];
    tokens.forEach((token, k) => {
      const current = statements.at(-1)!;
      if (token.kind !== "break") {
        if (!isSign(token, ";")) current.push(token);
        const endsBlock = blocks === "braces" && isGroup(token, "{") && !isData(token) && name !== "text";
        return void ((isSign(token, ";") || endsBlock) && statements.push([]));
      }
      const [last, next] = [current.at(-1), tokens[k + 1]];
      const isOpen =
        last?.kind === "sign" &&
        name !== "Python" &&
        name !== "Fortran" &&
        name !== "MATLAB" &&
        !isSign(last, "'", ":", ".", "++");
      const leadsOn =
        blocks === "braces" &&
        (isGroup(next, "{") || isSign(next, "=", ".", "*", "/") || (isSign(next, "+", "-") && name !== "R"));
      const isDefine = (own: Token | undefined) => own?.kind === "sign" && own.text.startsWith("#");
      if (isDefine(current[0]) || isDefine(next) || !(needsSemicolon || isOpen || leadsOn)) statements.push([]);
    });
    return statements.filter(({ length }) => length > 0);
  }

  private statement(given: readonly Token[], scope: Scope): void {
    // A label in Fortran changes nothing.
    const tokens = given.slice(this.language.name === "Fortran" && given[0]?.isWhole ? 1 : 0);
    const [first, second] = tokens;
    if (!first) return;
    const assignments = assignmentsIn(tokens, this.language);
    const folder = new Folder(tokens, scope, this, assignments);
    const set = (reference: Reference, value: Value, spot: Spot, label = reference.name) =>
      assign(scope, reference, value, label, spot, this.language.base);
    if (isSign(first, "#define", "# define") && second)
      return set(plain(second), folder.whole(tokens.slice(2)), second);
    if (isWord(first, /^data$/) && this.language.name === "Fortran" && assignments.size === 0)
      return this.data(tokens.slice(1), folder, scope);
    const body =
      this.language.name === "Rust" && tokens.some((token) => isWord(token, /^fn$/))
        ? tokens.findIndex((token) => isGroup(token, "{"))
        : -1;
    if (body > 0) {
      this.block(tokens[body], scopeFor(tokens.slice(0, body), scope, first.line));
      return this.statement(tokens.slice(body + 1), scope);
    }
    if (isWord(first, /^do$/) && this.language.name === "Fortran") return;
    if (isWord(first, /^parameter$/) && isGroup(second, "(")) return this.statement(second.items, scope);
    if (isWord(first, /^associate$/) && isGroup(second, "(")) {
      for (const [name, , ...rest] of splitAtCommas(second.items))
        set(plain(name), rest.some((token) => isGroup(token)) ? undefined : folder.whole(rest), name);
      return;
    }
    if (this.unpacked(tokens, folder, scope) || (assignments.size === 0 && changedByCall(tokens, scope, this))) return;

    let declares = false;
    while (folder.position < tokens.length) {
      const start = folder.position;
      const [token, assignment] = [tokens[start], assignments.get(start)];
      if (assignment) this.assignment(tokens, assignments, folder, scope, (declares ||= assignment.isDeclared));
      else if (
        isGroup(token, "{") &&
        this.language.blocks === "braces" &&
        !(
          isData(token) &&
          (start === 0 || isWord(tokens[start - 1], /^return$/)) &&
          token.items.some((own) => isSign(own, ","))
        )
      ) {
        this.block(token, scopeFor(tokens.slice(0, start), scope, first.line));
        folder.position++;
      } else if (isWord(token, /^return$/)) {
        folder.position++;
        this.result(this.values(folder, scope.unit.name), scope, token);
      } else if (isWord(token, /^(?:if|while|for|switch|else)$/))
        folder.position += isGroup(tokens[start + 1], "(") ? 2 : 1;
      else if (!this.initialised(tokens, folder, scope)) {
        const value = folder.expression();
        // A name alone, or the head of a function, only mentions a value.
        const isMention = (folder.position === start + 1 && token.kind === "name") || isGroup(folder.next, "{");
        const isCall = token.kind === "name" && scope.parent !== undefined && !this.language.returnsLast;
        if (!isMention && ((value instanceof List && !isCall) || isSeveral(value))) this.result(value, scope, token);
        else if (symbolOf(value)?.startsWith("#")) fillArgument(tokens[folder.position - 1], value, scope, this);
      }
      folder.position = Math.max(folder.position, start + 1);
    }
  }

  /** One value, or several with commas between. */
  private values(folder: Folder, name: string, takesMany = true): Value {
    const found: Value[] = [];
    do {
      const spot = folder.next;
      const value = folder.expression(0, name);
      found.push(spot && (found.length > 0 || isSign(folder.next, ",")) && takesMany ? written(value, spot) : value);
    } while (takesMany && isSign(folder.next, ",") && ++folder.position && folder.next);
    return found.length > 1 ? new List(found) : found[0];
  }

  private assignment(
    tokens: readonly Token[],
    assignments: ReadonlyMap<number, Assignment>,
    folder: Folder,
    scope: Scope,
    declares: boolean,
  ): void {
    const { name: language, base } = this.language;
    const chain = [assignments.get(folder.position)!];
    for (let next; (next = assignments.get(chain.at(-1)!.sign + 1));) chain.push(next);
    const { sign } = chain.at(-1)!;
    const references = chain.map(({ target }) => {
      const { name, subscripts } = new Folder(target, scope, this).reference(true);
      return { name: name === "this" ? scope.unit.name : name, subscripts: declares ? [] : subscripts };
    });
    const name = lastPart(references[0].name);
    folder.position = sign + 1;
    const [spot, operator] = [folder.next ?? tokens[sign], tokens[sign].text.replace(/^\.|=$/g, "")];
    const body = tokens.findIndex((token, k) => k > sign && isGroup(token, "{"));
    if (
      body > 0 &&
      tokens
        .slice(sign + 1, body)
        .some(
          (token) =>
            isWord(token, /^function$/) ||
            isSign(token, "=>") ||
            (isGroup(token, "[") && token.items.length < 2 && isSign(token.items[0], "&", "=")),
        )
    ) {
      folder.position = body + 1;
      return this.block(
        tokens[body],
        Object.assign(scopeFor([chain[0].target[0], ...tokens.slice(sign + 1, body)], scope, spot.line), { name }),
      );
    }
    let value = this.values(
      folder,
      name,
      operator === "<<" || ((language === "Python" || language === "Julia") && assignments.size === chain.length),
    );
    const rest = folder.next;
    if (
      rest &&
      !isSign(rest, ",", ":") &&
      !(language === "text" && (rest.kind === "name" || isSign(rest, "."))) &&
      !isWord(rest, /^(?:end|as|satisfies)$/)
    )
      value = undefined;
    if (STATUS_NAME.test(name) && symbolOf(value)?.startsWith("#"))
      fillArgument(tokens[folder.position - 1], value, scope, this);
    if (operator === "<<" && !(value instanceof List)) return;
    if (/^[-+*/]$/.test(operator)) value = arithmetic(operator as FormulaOperator, folder.read(references[0]), value);
    // Fortran sets a whole array to zero with one number.
    if (
      language === "Fortran" &&
      value instanceof Term &&
      value.value === 0 &&
      references[0].subscripts.every(({ kind }) => kind === "run") &&
      !/\d$/.test(name)
    )
      return scope.bind(
        references[0].name,
        references[0].subscripts.length > 0 || scope.lookUp(name) instanceof List ? new List([], true) : value,
        spot.line,
      );
    chain.forEach(({ target }, k) => {
      // A class that is itself a list is known by its name, outside it.
      const home =
        spelled(target.slice(0, 1)) === "(*this)"
          ? (scope.chain.find((outer) => outer.kind === "unit" && outer.name !== scope.unit.name) ?? scope)
          : scope;
      const label = declares ? references[k].name : spelled(target);
      if (home !== scope) scope.set("this", home.listToChange(references[k].name, spot.line));
      assign(home, references[k], value, label, spot, base);
    });
  }

  /** What a function returns is known by the function's name. */
  private result(value: Value, scope: Scope, { line }: Token): void {
    const isRecord =
      value instanceof List &&
      value.items.some((item) => !(item instanceof Term)) &&
      !value.items.every((item) => item instanceof List && !isMatrix(item));
    const { parent, name } = scope.unit;
    if (value instanceof List && !isRecord && parent && scope === scope.unit) parent.bind(name, value, line);
    else
      for (const item of isRecord ? [value, ...value.items.filter((own) => own instanceof Sum)] : [value])
        scope.bind("", item, line);
  }

  /** `a, b = 1, 2`. */
  private unpacked(tokens: readonly Token[], folder: Folder, scope: Scope): boolean {
    const sign = tokens.findIndex((token) => isSign(token, "="));
    const left = sign === 1 && isGroup(tokens[0], "([") ? tokens[0].items : tokens.slice(0, Math.max(sign, 0));
    const names = splitAtCommas(left);
    if (
      this.language.needsSemicolon ||
      names.length < 2 ||
      !names.every((own) => own.length === 1 && own[0].kind === "name")
    )
      return false;
    const right = splitAtCommas(tokens.slice(sign + 1));
    const values = right.map((own) => written(folder.whole(own), own[0]));
    const given = values.length === 1 && values[0] instanceof List ? values[0].items : values;
    names.forEach(([name], k) =>
      assign(
        scope,
        plain(name),
        given.length === names.length || k === 0 ? given[k] : undefined,
        name.text,
        name,
        this.language.base,
      ),
    );
    return true;
  }

  /** C++ sets `double a{1}` and `vector b({1, 2})` with no sign, and so the members before a constructor's body. */
  private initialised(tokens: readonly Token[], folder: Folder, scope: Scope): boolean {
    const [before, name, group, after] = range(-1, 3).map((k) => tokens[folder.position + k]);
    const isPlaced =
      (before?.kind === "name" && !/^(?:return|new|else)$/.test(before.text)) || isSign(before, ":", ",");
    if (this.language.name !== "C" || name.kind !== "name" || !isPlaced || !isGroup(group, "({")) return false;
    if (!isData(group) || group.items.length === 0 || (before.kind === "name" && isGroup(after, "{"))) return false;
    const value = folder.expression(0, name.text);
    // A vector is made from its size and the value of every entry.
    const isFilled =
      group.text === "(" &&
      splitAtCommas(group.items).length === 2 &&
      folder.whole(splitAtCommas(group.items)[1]) instanceof Term;
    if (isFilled) scope.bind(name.text, new List([], true), name.line);
    else if (value instanceof Term || value instanceof List) assign(scope, plain(name), value, name.text, name, 0);
    return true;
  }

  /** Fortran's `data a, b / 1, 2 /`. */
  private data(tokens: readonly Token[], folder: Folder, scope: Scope): void {
    const parts = splitAt(tokens, (token) => isSign(token, "/"));
    for (let k = 0; k + 1 < parts.length; k += 2) {
      const values = splitAtCommas(parts[k + 1]).flatMap((own) => {
        const times = isSign(own[1], "*") ? Math.min(Number(own[0].text), LONGEST_LIST) : undefined;
        const value = written(folder.whole(own.slice(times ? 2 : 0)), own[0]);
        return tabulate(times || 1, () => value);
      });
      // An implied loop, as in (a(2, j), j = 1, 3), stands for the row.
      const targets = splitAtCommas(parts[k]).map((own) =>
        isGroup(own[0]) ? (splitAtCommas(own[0].items)[0] ?? own) : own,
      );
      targets.forEach((target, j) => {
        const value =
          targets.length === values.length ? values[j] : targets.length === 1 ? new List(values) : undefined;
        assign(scope, new Folder(target, scope, this).reference(true), value, spelled(target), target[0], 1);
      });
    }
  }
}

const plain = ({ text }: Token): Reference => ({ name: text, subscripts: [] });

/** The file is walked again if a constant is used above its definition, or outside it. */
export function definitionsIn(tokens: Token[], language: Language): Definitions {
  function walked(unique: ReadonlyMap<string, Value>): Definitions {
    const definitions = { bindings: [], calls: [], unique, missed: new Set<string>() };
    new Walker(language).block({ items: tokens, lastLine: Infinity }, new Scope(definitions, "unit"));
    return definitions;
  }
  const byName = new Map<string, Value[]>();
  const first = walked(new Map());
  for (const { name, value, scope } of first.bindings.filter((own) => own.name && !symbolOf(own.value)))
    for (const key of [lastPart(name), ...(scope.isClass ? [`${scope.line} ${name}`] : [])])
      cached(byName, key, () => []).push(value);
  const isConstant = ([value, ...others]: Value[]) =>
    value instanceof List
      ? others.length === 0
      : value instanceof Term && others.every((other) => other instanceof Term && other.value === value.value);
  const unique = new Map(
    [...byName]
      .filter(([name, values]) => name && isConstant(values) && !STEP_NAME.test(name))
      .map(([name, [value]]) => [name, value]),
  );
  const needed = new Set([...first.missed].map(lastPart));
  return [...unique.keys()].some((key) => needed.has(key.replace(/^\d+ /, ""))) ? walked(unique) : first;
}
