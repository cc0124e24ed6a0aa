import { range, tabulate } from "../../../common/arrays.js";
import { expressionsIn, Graph } from "../../../expression/graph.js";
import { VARIABLE_ORDERS, type VariableOrder } from "../method.js";
import { stepCoefficients, termsFor } from "../variable-order.js";
import { Block } from "../../../backends/typescript/block.js";
import { code, identifier, indent, join, type Code } from "../../../backends/typescript/code.js";
import { functionView } from "../../../backends/typescript/function-view.js";
import { sumCode, type KernelPlan } from "../../../kernels/kernel-plan.js";
import { Names } from "../../../backends/typescript/names.js";
import { schedule } from "../../../ir/schedule.js";
import { assign, declare, prune, type Statement } from "../../../backends/typescript/statements.js";

const ARRAYS = ["steps", "scales", "weights", "errors"];
/** About the real stability interval of the low orders, to which a stiff problem drives the method. */
const ADAMS_STABILITY_LIMIT = 1;

/** The symbolic layer's recurrences, run on expressions. */
function coefficientsFor(name: VariableOrder["name"], order: number) {
  const graph = new Graph();
  const steps = tabulate(termsFor(name, order) + 1, (j) => graph.symbol(`h${j}`));
  const { scales, weights, error, forecasts } = stepCoefficients(expressionsIn(graph), name, steps);
  const [STEPS, ...targets] = ARRAYS.map(identifier);
  const outputs = [scales, weights, [error, ...forecasts]].flatMap((values, k) =>
    values.map((value, j) => ({ value, place: code`${targets[k]}[${j}]` })),
  );
  const block = new Block({
    names: new Names(ARRAYS),
    input: (node) =>
      steps.includes(node)
        ? { name: `h${steps.indexOf(node)}`, from: code`${STEPS}[${steps.indexOf(node)}]` }
        : undefined,
    label: () => undefined,
  });
  const body = prune(
    block.write(schedule(outputs.map(({ value }) => value)), (k, value) => assign(outputs[k].place, value)).statements,
  );
  return functionOf(`coefficients${order}`, ARRAYS, body);
}

function functionOf(name: string, arrays: readonly string[], body: readonly Statement[]) {
  return functionView(name, Object.fromEntries(arrays.map((array) => [array, "Float64Array"])), "void", body);
}

/** The two passes over the table. Each is a loop over the components, with a line for each difference. */
function passesFor(name: VariableOrder["name"], order: number) {
  const terms = termsFor(name, order);
  const stride = termsFor(name, VARIABLE_ORDERS[name]) + 2;
  const [TABLE, SCALES, WEIGHTS, PLAIN, WEIGHTED, VALUES, TOLERANCES, SQUARES] =
    "table scales weights plain weighted values inverseTolerances squares".split(" ").map(identifier);
  const [beta, w, term, phi, sum] = ["beta", "w", "term", "phi", "sum"].map(
    (stem) => (j: number) => identifier(stem + j),
  );
  const place = (j: number) => (j === 0 ? code`${TABLE}[first]` : code`${TABLE}[first + ${j}]`);
  const scaled = (j: number) => (j === 0 ? place(j) : code`${beta(j)} * ${place(j)}`);
  const loaded = range(0, terms + 1).flatMap((j) => [
    declare(beta(j), code`${SCALES}[${j}]`),
    declare(w(j), code`${WEIGHTS}[${j}]`),
  ]);
  const loop = (array: Code, lines: readonly Statement[]): Statement => ({
    code: code`for (let i = 0, first = 0; i < ${array}.length; i++, first += ${stride}) {\n${indent(
      join(
        lines.map((line) => line.code),
        code`\n`,
      ),
    )}\n}`,
  });

  // The small terms are summed first. BDF gives the value itself no weight.
  const descending = range(0, terms).reverse();
  const predict = loop(PLAIN, [
    ...descending.map((j) => declare(term(j), scaled(j))),
    assign(code`${PLAIN}[i]`, sumCode(descending.map(term))),
    assign(
      code`${WEIGHTED}[i]`,
      sumCode(descending.filter((j) => j >= terms - order).map((j) => code`${w(j)} * ${term(j)}`)),
    ),
  ]);
  const measured = range(terms - 1, terms + 2);
  const update = [
    ...measured.map((j) => ({ code: code`let ${sum(j)} = 0;` })),
    loop(VALUES, [
      declare(phi(0), code`${VALUES}[i]`),
      ...range(0, terms + 1).map((j) => declare(phi(j + 1), code`${phi(j)} - ${scaled(j)}`)),
      ...range(0, terms + 2).map((j) => assign(place(j), phi(j))),
      declare(identifier("weight"), code`${TOLERANCES}[i]`),
      ...measured.map((j) => ({ code: code`${sum(j)} += ${phi(j)} * weight * (${phi(j)} * weight);` })),
    ]),
    ...measured.map((j, k) => assign(code`${SQUARES}[${k}]`, sum(j))),
  ];
  return [
    functionOf(`predict${order}`, ["table", "scales", "weights", "plain", "weighted"], prune([...loaded, predict])),
    functionOf(
      `update${order}`,
      ["table", "scales", "values", "inverseTolerances", "squares"],
      prune([...loaded, ...update]),
    ),
  ];
}

export function variableOrderKernel({ name }: VariableOrder): KernelPlan {
  const orders = range(1, VARIABLE_ORDERS[name] + 1);
  const formulas = orders.flatMap((order) => [coefficientsFor(name, order), ...passesFor(name, order)]);
  const table = orders.map((k) => `  { coefficients: coefficients${k}, predict: predict${k}, update: update${k} },`);
  const isStiff = name === "bdf";
  const base = isStiff ? "Bdf" : "Adams";
  return {
    template: "multistep",
    construction: "new MultistepKernel(context)",
    view: {
      sums: [],
      formulas,
      base,
      isStiff,
      argument: "formulas",
      table: table.join("\n"),
    },
    constants: [],
    linearSystems: isStiff ? "real" : undefined,
    stabilityLimit: isStiff ? undefined : ADAMS_STABILITY_LIMIT,
    // That of the first step.
    estimateOrder: 2,
    remarks: ["That is its highest order. It starts at order 1, and chooses each step and order."],
  };
}
