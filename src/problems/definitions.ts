// Gives the names of a problem their meanings. Definitions may stand in any order.
import { at, describePlace, InputError } from "../common/errors.js";
import { count, quoted } from "../common/words.js";
import { evaluateExpression } from "../expression/evaluate.js";
import type { Expression, Graph } from "../expression/graph.js";
import { emptyScope, parseExpression, type Scope } from "../expression/parse.js";
import { NAME, namesIn } from "../expression/syntax.js";
import { rewrite } from "../expression/traverse.js";
import type { Named, Parameter, ProblemDraft } from "./initial-value.js";

type Definition = ProblemDraft["definitions"][number];
type Callable = (args: Expression[]) => Expression;

export const TIME = "t";
const WHOLE_NAME = new RegExp(`^${NAME.source}'*$`, "u");

export interface Names {
  readonly scope: Scope;
  readonly parameters: readonly Parameter[];
  readonly definitions: ReadonlyMap<string, Expression>;
}

/**
 * The right sides of `explicit` equations may be named by their derivatives, as in x' = 2*y'. `outer` has further
 * names that vary. The `fixed` names do not become parameters.
 */
export function resolveNames(
  graph: Graph,
  draft: Pick<ProblemDraft, "equations" | "definitions" | "events">,
  explicit: readonly Named[],
  outer = emptyScope,
  fixed: ReadonlySet<string> = new Set(),
): Names {
  checkNames([...draft.equations, ...draft.definitions]);
  const time = graph.symbol(TIME);
  const values = new Map([[TIME, time]]);
  const callables = new Map<string, Callable>();
  const scope: Scope = {
    value: (name) => values.get(name) ?? outer.value(name),
    callable: (name) => callables.get(name) ?? outer.callable(name),
    names: () => [...values.keys(), ...callables.keys(), ...outer.names()],
  };

  /** What varies may be written as u(t). Any other u(...) could mean a delay as well as a product. */
  function nameVarying(name: string, value: Expression): void {
    values.set(name, value);
    callables.set(name, (args) => {
      if (args.length === 1 && args[0] === time) return value;
      throw new InputError(`${name}(...) is allowed only as ${name}(t); for a product write ${name}*(...)`);
    });
  }
  for (const { name } of draft.equations) nameVarying(name, graph.symbol(name));

  const declared = new Set([TIME, ...[...draft.equations, ...draft.definitions].map(({ name }) => name)]);
  const primed = new Set(
    [...draft.equations, ...draft.definitions, ...draft.events].flatMap(({ text }) =>
      text.includes("'") ? namesIn(text) : [],
    ),
  );
  const derivatives = explicit
    .map((equation) => ({ ...equation, name: `${equation.name}'` }))
    .filter(({ name }) => primed.has(name) && !declared.has(name));
  for (const { name } of derivatives) declared.add(name);
  const parameters = new Map<string, Parameter>();
  const definitions = new Map<string, Expression>();
  for (const definition of inDependencyOrder([...draft.definitions, ...derivatives])) {
    const isDerivative = definition.name.endsWith("'");
    const { name, text, place } = definition;
    at(place, `in the definition of ${name}`, () => {
      if (definition.arguments) return callables.set(name, defineFunction(graph, definition, scope));
      const expression = parseExpression(graph, text, scope);
      const used = namesIn(text);
      if (isDerivative || fixed.has(name) || used.some((other) => declared.has(other) || outer.value(other)))
        definitions.set(name, expression);
      else parameters.set(name, { name, symbol: graph.symbol(name), value: finiteValue(expression, []) });
      const varies = used.some((other) => other === TIME || (callables.has(other) && values.has(other)));
      return varies ? nameVarying(name, expression) : values.set(name, definitions.get(name) ?? graph.symbol(name));
    });
  }
  return { scope, definitions, parameters: draft.definitions.flatMap(({ name }) => parameters.get(name) ?? []) };
}

/** The value of a formula in the parameters alone. */
export function finiteValue(expression: Expression, parameters: readonly Parameter[]): number {
  const value = evaluateExpression(expression, (name) => {
    const parameter = parameters.find((candidate) => candidate.name === name);
    if (!parameter) throw new InputError(`it may use parameters, but not ${name}`);
    return parameter.value;
  });
  if (!Number.isFinite(value)) throw new InputError(`its value is ${value}`);
  return value;
}

function checkNames(items: readonly Named[]): void {
  const seen = new Map<string, Named>();
  for (const item of items) {
    const { name, place } = item;
    if (!WHOLE_NAME.test(name)) {
      throw new InputError(`${quoted(name)} is not a name: use letters, digits and _, with no digit first`, place);
    }
    if (name === TIME) throw new InputError("t is the time, and cannot be given another meaning", place);
    const earlier = seen.get(name)?.place;
    if (earlier) throw new InputError(`${name} is already defined at ${describePlace(earlier)}`, place);
    seen.set(name, item);
  }
}

function defineFunction(graph: Graph, { name, text, arguments: names = [] }: Definition, outer: Scope): Callable {
  if (new Set(names).size < names.length) throw new InputError("two arguments have the same name");
  // No user's name has a colon, so these symbols stand for the arguments alone.
  const slots = names.map((argument) => graph.symbol(`${name}:${argument}`));
  const body = parseExpression(graph, text, {
    value: (used) => slots[names.indexOf(used)] ?? outer.value(used),
    callable: (used) => (names.includes(used) ? undefined : outer.callable(used)),
    names: () => [...names, ...outer.names()],
  });
  return (args) => {
    if (args.length !== slots.length) {
      throw new InputError(`${name} takes ${count(slots.length, "argument")}, not ${args.length}`);
    }
    return rewrite(graph, [body], (node) => args[slots.indexOf(node)])[0];
  };
}

function inDependencyOrder(definitions: readonly Definition[]): Definition[] {
  const byName = new Map(definitions.map((definition) => [definition.name, definition]));
  const needs = (definition: Definition) =>
    namesIn(definition.text).flatMap((name) => (definition.arguments?.includes(name) ? [] : (byName.get(name) ?? [])));
  const ordered = new Set<Definition>();
  for (const start of definitions) {
    const path = [{ definition: start, waiting: needs(start) }];
    const open = new Set([start]);
    while (path.length > 0) {
      const needed = path.at(-1)!.waiting.pop();
      if (!needed) ordered.add(path.pop()!.definition);
      else if (ordered.has(needed)) continue;
      else if (open.has(needed)) {
        const names = path.map(({ definition }) => definition.name);
        const circle = [...names.slice(names.indexOf(needed.name)), needed.name].join(" → ");
        throw new InputError(`${needed.name} is defined in terms of itself: ${circle}`, needed.place);
      } else {
        open.add(needed);
        path.push({ definition: needed, waiting: needs(needed) });
      }
    }
  }
  return [...ordered];
}
