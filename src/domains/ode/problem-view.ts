// What the templates need of a problem, whatever the method: its right-hand side, events and defaults.
import { booleanLiteral, code, listCode, stringLiteral, wrapped } from "../../backends/typescript/code.js";
import { printParts } from "../../backends/typescript/print-routine.js";
import { Builder, routine } from "../../ir/builder.js";
import { lower, lowered } from "../../ir/lower.js";
import type { Routine } from "../../ir/nodes.js";
import { variablesRead } from "../../ir/walk.js";
import { arrayFunction } from "../../kernels/array-function.js";
import { CONSTANTS } from "../../kernels/contract.js";
import type { Model } from "../../kernels/model.js";

export interface ProblemView {
  readonly variables: string;
  readonly parameterType: string;
  readonly parameterEntries: string;
  readonly constantCount: string;
  readonly prepare: Routine | false;
  readonly defaults: { readonly parameters: string; readonly body: string; readonly object: string };
  readonly rightHandSide: readonly Routine[] | false;
  readonly energy: readonly Routine[] | false;
  readonly switches: { readonly count: string; readonly values: readonly Routine[] } | false;
  readonly events: { readonly rules: string; readonly values: readonly Routine[] } | false;
}

/** Call this after the kernel is built, as building it may hoist more constants. */
export function problemView(model: Model, needsRightHandSide: boolean): ProblemView {
  const { variables, parameters, events } = model.problem;
  const energy = model.energy.length > 0 && arrayFunction(model, "energyValue", model.energy, "values");
  const rightHandSide = needsRightHandSide && arrayFunction(model, "rightHandSide", model.derivatives, "dy");
  const rules = events.map(
    ({ direction = "both", terminal = false }) =>
      code`{ direction: ${stringLiteral(direction)}, terminal: ${booleanLiteral(terminal)} }`,
  );
  const eventValues = arrayFunction(model, "eventValues", model.events, "values");
  const switchValues = arrayFunction(model, "switchValues", model.switches, "values");
  const parameterNames = parameters.map(({ name }) => stringLiteral(name));
  return {
    variables: listCode(variables.map(({ name }) => stringLiteral(name))).text,
    parameterType: wrapped(parameterNames, code` |`).text || "never",
    parameterEntries: listCode(parameters.map(({ value }, k) => code`[${parameterNames[k]}, ${value}]`)).text,
    constantCount: `${model.constants.length}`,
    prepare: prepareFunction(model),
    defaults: defaultsFunction(model),
    rightHandSide,
    energy,
    switches: model.switches.length > 0 && { count: `${model.switches.length}`, values: switchValues },
    events: events.length > 0 && { rules: listCode(rules).text, values: eventValues },
  };
}

function prepareFunction(model: Model): Routine | false {
  const first = model.problem.parameters.length;
  const prepare = routine("prepare", [CONSTANTS], (b) =>
    lower(b, model.constants.slice(first), model.coldSource(b, CONSTANTS), (value, k) =>
      b.set(CONSTANTS.at(first + k), value),
    ),
  );
  return prepare.body.length > 0 && { ...prepare, comment: "Computes what depends on the parameters alone." };
}

function defaultsFunction(model: Model): ProblemView["defaults"] {
  const b = new Builder();
  const values = lowered(b, [...model.initial, ...model.span], model.coldSource(b, CONSTANTS));
  const given = b.body.some((own) => variablesRead([own]).has(CONSTANTS)) ? [CONSTANTS] : [];
  const { parameters, body, results } = printParts(
    { name: "defaults", parameters: given, returns: "void", body: b.body },
    values,
  );
  const list = (items: readonly string[]) =>
    `[${items.map((item, k) => (k > 0 && k % 10 === 0 ? `\n  ${item}` : item)).join(", ")}]`;
  const span = model.span.length > 0 ? `, span: ${list(results.slice(model.size))}` : "";
  return { parameters: parameters.join(), body, object: `{ y0: ${list(results.slice(0, model.size))}${span} }` };
}
