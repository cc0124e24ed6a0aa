import { at, InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { didYouMean, quoted } from "../common/words.js";
import { Graph, isZero, type Expression } from "../expression/graph.js";
import { parseExpression } from "../expression/parse.js";
import { withAlgebraicVariables } from "./algebraic-variables.js";
import { finiteValue, resolveNames, TIME } from "./definitions.js";
import { hamiltonsEquations } from "./hamiltonian.js";
import type { InitialValueProblem, Named, ProblemDraft, Written } from "./initial-value.js";
import { splitAtMarks, stiffScope, unmarked } from "./stiff-terms.js";
import { eventOf } from "./switching.js";

/** Parses a draft's formulas, and checks that together they make one problem. */
export function assembleProblem(given: ProblemDraft): InitialValueProblem {
  const draft = withAlgebraicVariables(given);
  const isConstraint = (row: number) => row >= given.equations.length;
  const { equations, place } = draft;
  if (equations.length === 0) throw new InputError("there are no differential equations", place);
  if (equations.length > limits.equations) {
    throw new InputError(`there are ${equations.length} equations, and the limit is ${limits.equations}`, place);
  }
  const graph = new Graph();
  const marks = stiffScope(graph);
  const { scope, parameters, definitions } = resolveNames(
    graph,
    draft,
    given.mass || given.hamiltonian ? [] : given.equations,
    marks,
  );
  const parseMarked = ({ text, place }: Written, subject: string) =>
    at(place, `in ${subject}`, () => parseExpression(graph, text, scope));
  const parse = (written: Written, subject: string) => unmarked(graph, [parseMarked(written, subject)])[0];
  const variableNames = new Set(equations.map(({ name }) => name));
  const constant = (written: Written, subject: string): { expression: Expression; value: number } => {
    const earlierValue = written.text.match(/[\p{L}\d_']+(?=\()/gu)?.find((name) => variableNames.has(name));
    if (earlierValue) {
      throw new InputError(
        `in ${subject}: the value of ${earlierValue} cannot be used here; give it a name, as a parameter, and use that in both places`,
        written.place,
      );
    }
    const expression = parse(written, subject);
    return { expression, value: at(written.place, `in ${subject}`, () => finiteValue(expression, parameters)) };
  };

  const hamiltonian = draft.hamiltonian && parse(draft.hamiltonian, "the Hamiltonian");
  const marked = hamiltonian
    ? hamiltonsEquations(
        graph,
        hamiltonian,
        equations.map(({ name }) => graph.symbol(name)),
        graph.symbol(TIME),
      )
    : equations.map((equation, row) =>
        parseMarked(equation, isConstraint(row) ? "the algebraic equation" : `the equation for ${equation.name}'`),
      );
  const derivatives = unmarked(graph, marked);
  const named = unmarked(graph, [...definitions.values()]);
  const massRows = draft.mass?.map((row) =>
    row.flatMap((entry, j) =>
      entry.text === "0" ? [] : [[j, constant(entry, "the mass matrix").expression] as const],
    ),
  );
  const mass =
    draft.constraints.length > 0
      ? equations.map((_, row) => (isConstraint(row) ? [] : [[row, graph.one] as const]))
      : massRows;
  const names = new Set(equations.map(({ name }) => name));
  const initial = byVariable(draft.initial, names, "an initial value");
  const reference = byVariable(draft.reference, names, "a reference value");
  const variables = equations.map(({ name, place }, index) => {
    const [first, last] = [initial.get(name), reference.get(name)];
    if (!first) throw new InputError(`${name} has no initial value`, place);
    return {
      name,
      symbol: graph.symbol(name),
      derivative: derivatives[index],
      initial: constant(first, `the initial value of ${name}`).expression,
      reference: last && constant(last, `the reference value of ${name}`).value,
    };
  });

  const span = draft.span?.map((end) => constant(end, "the span"));
  for (const { name, time } of draft.initial) {
    const [given, start] = [time && constant(time, `the initial time of ${name}`).value, span?.[0].value ?? 0];
    if (given === undefined || given === start) continue;
    const cause = span ? `the span starts at ${start}` : "no line such as t = 1..2 gives the span";
    throw new InputError(`${name} is given at t = ${given}, but ${cause}`, time?.place);
  }

  return {
    kind: "initial-value",
    name: draft.name,
    source: draft.source,
    graph,
    time: graph.symbol(TIME),
    variables,
    parameters,
    definitions: new Map([...definitions.keys()].map((name, k) => [name, named[k]])),
    hamiltonian,
    split: !mass && marks.isUsed() ? splitAtMarks(graph, marked, equations) : undefined,
    span: span && [span[0].expression, span[1].expression],
    mass: mass?.map((row) => new Map(row.filter(([, entry]) => !isZero(entry)))),
    events: draft.events.map((event) =>
      eventOf(graph, parse(event, "an event"), { direction: event.direction, terminal: event.terminal }),
    ),
  };
}

function byVariable(items: readonly Named[], variables: ReadonlySet<string>, what: string): Map<string, Named> {
  const found = new Map<string, Named>();
  for (const item of items) {
    const { name, place } = item;
    if (!variables.has(name)) {
      throw new InputError(`${quoted(name)} has ${what} but no equation${didYouMean(name, variables)}`, place);
    }
    if (found.has(name)) throw new InputError(`${name} already has ${what}`, place);
    found.set(name, item);
  }
  return found;
}

/** x⁽ⁿ⁾ = text as n equations of first order, for the variables x, x', x'' and so on. */
export function firstOrderEquations(name: string, order: number, { text, place }: Written): Named[] {
  if (order > limits.derivativeOrder) {
    throw new InputError(`a derivative of order ${order} is past the limit of ${limits.derivativeOrder}`, place);
  }
  return Array.from({ length: order }, (_, k) => ({
    name: name + "'".repeat(k),
    text: k === order - 1 ? text : name + "'".repeat(k + 1),
    place,
  }));
}
