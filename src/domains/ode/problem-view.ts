// What the templates need of a problem, whatever the method: its right-hand side, events and defaults.
import type { Expression } from "../../expression/graph.js";
import { arrayFunction, type ArrayFunction } from "../../kernels/array-function.js";
import { booleanLiteral, code, listCode, stringLiteral, wrapped, type Code } from "../../backends/typescript/code.js";
import type { Model } from "../../kernels/model.js";
import { CONSTANTS, Names } from "../../backends/typescript/names.js";
import { assign, linesOf, readsOf, type Statement } from "../../backends/typescript/statements.js";

export interface ProblemView {
  readonly variables: string;
  readonly parameterType: string;
  readonly parameterEntries: string;
  readonly constantCount: string;
  readonly prepare: string;
  readonly defaults: { readonly parameters: string; readonly body: string };
  readonly rightHandSide: ArrayFunction | false;
  readonly energy: ArrayFunction | false;
  readonly switches: { readonly count: string; readonly values: ArrayFunction } | false;
  readonly events: { readonly rules: string; readonly values: ArrayFunction } | false;
}

/** Call this after the kernel is built, as building it may hoist more constants. */
export function problemView(model: Model, needsRightHandSide: boolean): ProblemView {
  const { variables, parameters, events } = model.problem;
  const energy =
    model.energy.length > 0 && arrayFunction(model, "energyValue", model.scheduleHot(model.energy), "values");
  const rightHandSide =
    needsRightHandSide && arrayFunction(model, "rightHandSide", model.scheduleHot(model.derivatives), "dy");
  const rules = events.map(
    ({ direction = "both", terminal = false }) =>
      code`{ direction: ${stringLiteral(direction)}, terminal: ${booleanLiteral(terminal)} }`,
  );
  const eventValues = arrayFunction(model, "eventValues", model.scheduleHot(model.events), "values");
  const switchValues = arrayFunction(model, "switchValues", model.scheduleHot(model.switches), "values");
  const parameterNames = parameters.map(({ name }) => stringLiteral(name));
  return {
    variables: listCode(variables.map(({ name }) => stringLiteral(name))).text,
    parameterType: wrapped(parameterNames, code` |`).text || "never",
    parameterEntries: listCode(parameters.map(({ value }, k) => code`[${parameterNames[k]}, ${value}]`)).text,
    constantCount: `${model.constants.length}`,
    prepare: prepareBody(model),
    defaults: defaultsFunction(model),
    rightHandSide,
    energy,
    switches: model.switches.length > 0 && { count: `${model.switches.length}`, values: switchValues },
    events: events.length > 0 && { rules: listCode(rules).text, values: eventValues },
  };
}

function prepareBody(model: Model): string {
  const first = model.problem.parameters.length;
  const { block, lines } = model.coldBlock(new Names(), model.constants.slice(first));
  return linesOf(
    block.write(lines, (output, value) => assign(code`${CONSTANTS}[${first + output}]`, value)).statements,
  );
}

function defaultsFunction(model: Model): ProblemView["defaults"] {
  const { initial, span } = model;
  const { block, lines } = model.coldBlock(new Names(), [...initial, ...span]);
  const temporaries = lines.filter(({ output }) => output === undefined);
  block.write(temporaries, (_, value) => ({ code: value }));
  const member = (key: Code, nodes: readonly Expression[]) =>
    nodes.length === 0 ? [] : [code`${key}: ${listCode(nodes.map((node) => block.value(node)))}`];
  const members = [...member(code`y0`, initial), ...member(code`span`, span)];
  const body: Statement[] = [...block.statements, { code: code`return { ${wrapped(members, code`,`)} };` }];
  return { parameters: readsOf(body).has(CONSTANTS.text) ? "constants: Float64Array" : "", body: linesOf(body) };
}
