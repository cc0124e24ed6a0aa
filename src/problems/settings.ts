// New values for an initial value problem's parameters and first state.
import { at, InputError } from "../common/errors.js";
import { didYouMean, quoted } from "../common/words.js";
import { finiteValue } from "./definitions.js";
import type { InitialValueProblem, Parameter } from "./initial-value.js";

/** The same problem with other defaults. */
export function withValues(
  problem: InitialValueProblem,
  set: Readonly<Record<string, number>> = {},
): InitialValueProblem {
  if (Object.keys(set).length === 0) return problem;
  const { parameters } = withSettings(problem, set);
  return {
    ...problem,
    parameters: problem.parameters.map((parameter) => ({ ...parameter, value: parameters[parameter.name] })),
    variables: problem.variables.map((variable) => ({
      ...variable,
      initial: Object.hasOwn(set, variable.name) ? problem.graph.constant(set[variable.name]) : variable.initial,
      reference: undefined,
    })),
  };
}

/** The parameters, first state and span that the settings lead to. */
export function withSettings(problem: InitialValueProblem, set: Readonly<Record<string, number>>) {
  const settings = new Map(Object.entries(set));
  for (const name of settings.keys()) refuseUnlessSettable(problem, name);
  const parameters = problem.parameters.map((parameter) => ({
    ...parameter,
    value: settings.get(parameter.name) ?? parameter.value,
  }));
  return {
    parameters: Object.fromEntries(parameters.map(({ name, value }) => [name, value])),
    y0: problem.variables.map(
      ({ name, initial }) =>
        settings.get(name) ?? at({}, `the initial value of ${name}`, () => finiteValue(initial, parameters)),
    ),
    span: problem.span?.map((end) => at({}, "the span", () => finiteValue(end, parameters))) as
      readonly number[] | undefined,
  };
}

export function refuseUnlessSettable(problem: InitialValueProblem, name: string): void {
  const settable = [...problem.parameters, ...problem.variables].map((own) => own.name);
  if (problem.definitions.has(name)) throw new InputError(`${name} is computed from other names; set those`);
  if (!settable.includes(name))
    throw new InputError(`${quoted(name)} is neither a parameter nor a variable${didYouMean(name, settable)}`);
}

/** The same problem, with a new parameter for the initial value of each variable among `names`. */
export function withInitialParameters(given: InitialValueProblem, names: readonly string[]) {
  const taken = new Set([...given.parameters, ...given.variables].map(({ name }) => name));
  const added = new Map<string, Parameter>();
  for (const variable of given.variables.filter(({ name }) => names.includes(name))) {
    let name = `initial${added.size}`;
    while (taken.has(name) || given.definitions.has(name)) name += "_";
    added.set(variable.name, {
      name,
      symbol: given.graph.symbol(name),
      value: finiteValue(variable.initial, given.parameters),
    });
  }
  const problem: InitialValueProblem = {
    ...given,
    parameters: [...given.parameters, ...added.values()],
    variables: given.variables.map((variable) => ({
      ...variable,
      initial: added.get(variable.name)?.symbol ?? variable.initial,
    })),
  };
  return { problem, parameterOf: (name: string) => added.get(name)?.name ?? name };
}
