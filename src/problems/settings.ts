// New values for an initial value problem's parameters and first state.
import { at, InputError } from "../common/errors.js";
import { didYouMean, quoted } from "../common/words.js";
import { finiteValue } from "./definitions.js";
import type { InitialValueProblem } from "./initial-value.js";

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
  const settable = new Set([...problem.parameters, ...problem.variables].map(({ name }) => name));
  for (const name of settings.keys()) {
    if (problem.definitions.has(name)) throw new InputError(`${name} is computed from other names; set those`);
    if (!settable.has(name)) {
      throw new InputError(`${quoted(name)} is neither a parameter nor a variable${didYouMean(name, settable)}`);
    }
  }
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
