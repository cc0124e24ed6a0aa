import { range, tabulate } from "../../common/arrays.js";
import { expressionsIn, Graph } from "../../expression/graph.js";
import { VARIABLE_ORDERS, type VariableOrder } from "../../methods/multistep/method.js";
import { stepCoefficients, termsFor } from "../../methods/multistep/variable-order.js";
import { parameterList } from "../array-function.js";
import { Block } from "../block.js";
import { code, identifier, listCode } from "../code.js";
import type { KernelPlan } from "../kernel-plan.js";
import { Names } from "../names.js";
import { schedule } from "../schedule.js";
import { assign, linesOf, prune, readsOf } from "../statements.js";

const ARRAYS = ["steps", "scales", "weights", "errors"];
/** About the real stability interval of the low orders, to which a stiff problem drives the method. */
const ADAMS_STABILITY_LIMIT = 1;

/** The symbolic layer's recurrences, run on expressions. */
function formulaFor(name: VariableOrder["name"], order: number) {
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
  const parameters = parameterList(Object.fromEntries(ARRAYS.map((array) => [array, "Float64Array"])), readsOf(body));
  return { name: `order${order}`, parameters, body: linesOf(body) };
}

export function variableOrderKernel({ name }: VariableOrder): KernelPlan {
  const formulas = range(1, VARIABLE_ORDERS[name] + 1).map((order) => formulaFor(name, order));
  const isStiff = name === "bdf";
  const base = isStiff ? "Bdf" : "Adams";
  return {
    template: "multistep",
    className: "MultistepKernel",
    base,
    view: {
      sums: [],
      formulas,
      base,
      isStiff,
      argument: listCode(formulas.map((formula) => identifier(formula.name))).text,
    },
    constants: [],
    linearSystems: isStiff ? "real" : undefined,
    stabilityLimit: isStiff ? undefined : ADAMS_STABILITY_LIMIT,
    // That of the first step.
    estimateOrder: 2,
    remarks: ["That is its highest order. It starts at order 1, and chooses each step and order."],
  };
}
