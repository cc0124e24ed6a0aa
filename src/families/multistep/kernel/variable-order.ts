import { range, tabulate } from "../../../common/arrays.js";
import { expressionsIn, Graph } from "../../../expression/graph.js";
import { type Builder, routine, through } from "../../../ir/builder.js";
import { lower } from "../../../ir/lower.js";
import { DOUBLES, type Routine, sumOf, type Value, variable } from "../../../ir/nodes.js";
import { prune } from "../../../ir/passes/prune.js";
import type { KernelPlan } from "../../../kernels/kernel-plan.js";
import { VARIABLE_ORDERS, type VariableOrder } from "../method.js";
import { stepCoefficients, termsFor } from "../variable-order.js";

const arraysNamed = (names: string) => names.split(" ").map((name) => variable(name, DOUBLES));
/** About the real stability interval of the low orders, to which a stiff problem drives the method. */
const ADAMS_STABILITY_LIMIT = 1;

/** The symbolic layer's recurrences, run on expressions. */
function coefficientsFor(name: VariableOrder["name"], order: number) {
  const graph = new Graph();
  const steps = tabulate(termsFor(name, order) + 1, (j) => graph.symbol(`h${j}`));
  const { scales, weights, error, forecasts } = stepCoefficients(expressionsIn(graph), name, steps);
  const parameters = arraysNamed("steps scales weights errors");
  const [given, ...targets] = parameters;
  const outputs = [scales, weights, [error, ...forecasts]].flatMap((values, k) =>
    values.map((value, j) => ({ value, place: targets[k].at(j) })),
  );
  const coefficients = routine(`coefficients${order}`, parameters, (b) => {
    const loaded = steps.map((_, j) => b.let(`h${j}`, given.at(j)));
    lower(
      b,
      outputs.map(({ value }) => value),
      { input: (node) => loaded[steps.indexOf(node)] },
      (value, k) => b.set(outputs[k].place, value),
    );
  });
  return through(coefficients, prune);
}

/** The two passes over the table. Each is a loop over the components, with a line for each difference. */
function passesFor(name: VariableOrder["name"], order: number): Routine[] {
  const terms = termsFor(name, order);
  const stride = termsFor(name, VARIABLE_ORDERS[name]) + 2;
  const [table, scales, weights, plain, weighted, values, tolerances, squares] = arraysNamed(
    "table scales weights plain weighted values inverseTolerances squares",
  );
  const loaded = (b: Builder, stem: string, array: Value) =>
    range(0, terms + 1).map((j) => b.let(stem + j, array.at(j)));
  function eachRow(
    b: Builder,
    array: Value,
    write: (i: Value, place: (j: number) => Value, scaled: (j: number) => Value) => void,
  ): void {
    const betas = loaded(b, "beta", scales);
    b.each(0, array.length, (i) => {
      const first = b.let("first", i.scaled(stride));
      const place = (j: number) => table.at(first.plus(j));
      write(i, place, (j) => place(j).scaled(j === 0 ? 1 : betas[j]));
    });
  }

  const predict = routine(`predict${order}`, [table, scales, weights, plain, weighted], (b) => {
    const w = loaded(b, "w", weights);
    eachRow(b, plain, (i, _, scaled) => {
      // The small terms are summed first. BDF gives the value itself no weight.
      const descending = range(0, terms)
        .reverse()
        .map((j) => ({ j, term: b.let(`term${j}`, scaled(j)) }));
      b.set(plain.at(i), sumOf(descending.map(({ term }) => term)));
      b.set(
        weighted.at(i),
        sumOf(descending.filter(({ j }) => j >= terms - order).map(({ j, term }) => w[j].times(term))),
      );
    });
  });
  const update = routine(`update${order}`, [table, scales, values, tolerances, squares], (b) => {
    const sums = range(terms - 1, terms + 2).map((j) => ({ j, sum: b.let(`sum${j}`, 0) }));
    eachRow(b, values, (i, place, scaled) => {
      const phi = [b.let("phi0", values.at(i))];
      for (const j of range(0, terms + 1)) phi.push(b.let(`phi${j + 1}`, phi[j].minus(scaled(j))));
      phi.forEach((own, j) => b.set(place(j), own));
      const weight = b.let("weight", tolerances.at(i));
      for (const { j, sum } of sums) b.add(sum, phi[j].times(weight).squared());
    });
    sums.forEach(({ sum }, k) => b.set(squares.at(k), sum));
  });
  return [predict, update].map((own) => through(own, prune));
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
      functions: formulas,
      base,
      isStiff,
      argument: "formulas",
      table: table.join("\n"),
    },
    linearSystems: isStiff ? "real" : undefined,
    stabilityLimit: isStiff ? undefined : ADAMS_STABILITY_LIMIT,
    // That of the first step.
    estimateOrder: 2,
    remarks: ["That is its highest order. It starts at order 1, and chooses each step and order."],
  };
}
