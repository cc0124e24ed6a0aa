import { range } from "../../common/arrays.js";
import { at, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { count } from "../../common/words.js";
import { conditionIn } from "../../expression/builtins.js";
import { partial } from "../../expression/differentiate.js";
import type { Expression } from "../../expression/graph.js";
import { dependsOn, isAffineIn, substituted } from "../../expression/traverse.js";
import type { Written } from "../initial-value.js";
import { margin } from "../switching.js";
import { Boundary } from "./boundary.js";
import { rateName } from "./notation.js";
import { GridParser } from "./parser.js";
import {
  positionOn,
  valueAt,
  type Condition,
  type ForField,
  type GridDraft,
  type GridProblem,
  type Unknown,
} from "./problem.js";

type Balance = Pick<Unknown, "equation" | "sign" | "rateOf">;

/** Parses a draft's formulas, and checks that together they make one problem. */
export function assembleGridProblem(draft: GridDraft): GridProblem {
  const parser = new GridParser(draft);
  const { graph, calculus, time, parameters, fieldNames } = parser;
  const nodes = parser.axes.reduce((product, { intervals }) => product * (intervals + 1), fieldNames.length);
  if (nodes > limits.gridNodes)
    throw new InputError(
      `the grid has ${nodes.toExponential(1)} values, and the limit is ${count(limits.gridNodes, "value")}`,
      draft.place,
    );
  const notes = [...draft.notes];
  const isSteady = parser.unknowns.every(({ timeOrder }) => timeOrder === 0);
  if (isSteady && draft.span)
    throw new InputError(
      "there is a span, but the equation has no derivative in time, such as u_t",
      draft.span[0].place,
    );
  const balances = (isSteady ? steadyBalances : evolutionBalances)(parser, draft.equations);
  const equations = balances.map(({ equation }) => equation);
  const boundary = new Boundary(parser, draft.boundary);
  const axes = parser.axes.map((axis, k) => ({ ...axis, isPeriodic: boundary.isPeriodic(k) }));
  const free: Condition = { kind: "free", data: graph.zero, coupling: graph.zero };
  const rate = (expression: Expression) => partial(graph, expression, time);

  function sidesOf(field: number): Condition[][] {
    const orders = axes.map((_, axis) => calculus.highestOrder(equations, field, axis));
    return axes.map(({ name, isPeriodic, ...ends }, axis) => {
      if (isPeriodic) return [];
      if (orders[axis] > 2) {
        const advice = `make ${name} periodic${isSteady ? `, or write the equation as a system, with v = u_${name}${name} and a condition on each of u and v` : ""}`;
        throw new InputError(
          `a derivative of order ${orders[axis]} needs more than one condition on a side: ${advice}`,
          draft.equations[0].place,
        );
      }
      // A field that is never differentiated follows its own equation up to the boundary.
      const found = [0, 1].map((end) =>
        orders.some((order) => order > 0) ? boundary.condition(field, [axis, end]) : free,
      );
      const end = found.findIndex((condition) => (condition ?? free).kind === "free");
      const side = `${name} = ${positionOn(ends, end)}`;
      if (orders[axis] === 2 && end >= 0 && !draft.region)
        throw new InputError(
          `${fieldNames[field]} needs a boundary condition at ${side}`,
          draft.boundary[0]?.place ?? draft.place,
        );
      if (orders[axis] === 1 && found.every((condition) => !condition) && fieldNames.length === 1 && !draft.region)
        throw new InputError(
          `${fieldNames[field]} needs a boundary condition where it flows in along ${name}`,
          draft.place,
        );
      for (const open of orders[axis] === 1 ? [0, 1].filter((k) => !found[k]) : [])
        notes.push(
          `${fieldNames[field]} has no condition at ${name} = ${positionOn(ends, open)}, which is taken for an outflow`,
        );
      const curved = draft.region && orders[axis] === 2 && boundary.curved(field);
      return found.map((condition) => condition ?? (curved ? { ...free, kind: "value", data: curved } : free));
    });
  }

  const [initial, exact] = [
    byField(parser, draft.initial, "the initial value"),
    byField(parser, draft.exact, "the exact solution"),
  ];
  const fields: Unknown[] = [];
  balances.forEach((balance, field) => {
    const name = fieldNames[field];
    const base = fields[balance.rateOf ?? -1] as Unknown | undefined;
    const isCarried = axes.some((_, axis) => calculus.highestOrder(equations, field, axis) > 0);
    const curved = base
      ? base.curved && rate(base.curved)
      : draft.region && (boundary.curved(field) ?? (isCarried ? undefined : graph.zero));
    if (draft.region && !curved)
      throw new InputError(
        `${name} needs a value on the edge of the region: give "boundary" one, or a key "region"`,
        draft.region.place,
      );
    const first = initial.get(field) ?? (base?.exact ? rate(base.exact) : isSteady ? undefined : exact.get(field));
    if (first && base && !initial.has(field))
      notes.push(`${name} has no initial value, and takes that of the exact solution`);
    if (!first && base) notes.push(`${name} has no initial value, and starts at 0`);
    else if (!first && !isSteady) throw new InputError(`${name} has no initial value: add "initial"`, draft.place);
    fields.push({
      name,
      ...balance,
      sides: base?.sides.map((ends) => ends.map((side) => ({ ...side, data: rate(side.data) }))) ?? sidesOf(field),
      curved,
      initial: first ?? (base && graph.zero),
      exact: exact.get(field),
    });
  });

  const { name, source, accuracy, upwind, elements, lumped } = draft;
  return {
    kind: "grid",
    ...{ name, source, notes, draft, graph, calculus, axes, time, isSteady, parameters, fields },
    ...{ accuracy, upwind, elements, lumped },
    span: draft.span?.map((end) => parser.number(end, "the span")),
    margin: draft.region && marginOf(parser, draft.region),
  };
}

function marginOf(parser: GridParser, region: Written): Expression {
  const condition = conditionIn(parser.graph, parser.known(region, "the region"));
  if (!condition || dependsOn(condition, (node) => node === parser.time || node.op === "equal"))
    throw new InputError("the region must be an inequality in the coordinates, such as x^2 + y^2 < 1", region.place);
  return margin(parser.graph, condition);
}

function byField(parser: GridParser, items: readonly ForField[], subject: string): Map<number, Expression> {
  return new Map(
    items.map((item) => {
      // As in u(x, 0) = sin(x).
      const [, field = item.field, text = item.text] =
        /^\s*([\p{L}\d_']+)\s*(?:\([^()]*\))?\s*=(?!=)(.*)$/su.exec(item.text) ?? [];
      return [parser.fieldIndex({ ...item, field }), parser.known({ ...item, text }, subject)];
    }),
  );
}

/** Solves each equation for the highest derivative in time that it holds. */
function evolutionBalances(parser: GridParser, equations: readonly Written[]): Balance[] {
  const { graph, calculus, unknowns } = parser;
  const rates = unknowns.map(({ name, timeOrder }) => graph.symbol(rateName(name, Math.max(1, timeOrder))));
  const solved = new Map<Expression, Expression>();
  for (const written of equations) {
    const difference = parser.difference(written, "the equation");
    at(written.place, "in the equation", () => {
      const [rate, other] = rates.filter((symbol) => dependsOn(difference, (node) => node === symbol));
      if (!rate || other || solved.has(rate))
        throw new InputError("each equation must hold the highest derivative in time of one unknown, and of no other");
      if (!isAffineIn(difference, (node) => node === rate))
        throw new InputError("it must be linear in the derivative in time");
      const rest = substituted(graph, difference, (symbol) => (symbol === rate ? graph.zero : undefined));
      solved.set(rate, graph.div(rest, graph.neg(partial(graph, difference, rate))));
      parser.refuseStray(solved.get(rate)!);
    });
  }
  return unknowns.flatMap(({ name, timeOrder }, k) => {
    const first = parser.fieldNames.indexOf(name);
    return range(0, timeOrder).map((times) => ({
      equation: times === timeOrder - 1 ? solved.get(rates[k])! : calculus.derivative(first + times + 1),
      sign: 1,
      rateOf: times > 0 ? first + times - 1 : undefined,
    }));
  });
}

/** Gives each equation to the field of its highest derivative, and the sign that makes that term a diffusion. */
function steadyBalances(parser: GridParser, equations: readonly Written[]): Balance[] {
  const { graph, calculus, axes } = parser;
  const balances = new Map<number, Balance>();
  const somewhere = axes.map((axis) => positionOn(axis, 0.382));
  for (const written of equations) {
    const difference = parser.difference(written, "the equation");
    at(written.place, "in the equation", () => parser.refuseStray(difference));
    const [leading] = calculus
      .slopes(calculus.expanded(difference))
      .map(([symbol, slope]) => ({ ...calculus.derivatives.get(symbol)!, order: calculus.orderOf(symbol), slope }))
      .filter(({ field }) => !balances.has(field))
      .sort((a, b) => b.order - a.order || Math.max(...b.orders) - Math.max(...a.orders));
    if (!leading) throw new InputError("the equation holds no unknown of its own", written.place);
    const slope = valueAt(parser, leading.slope, somewhere, 0, () => 0.5);
    const sign = leading.order % 2 === 0 && slope * (-1) ** (leading.order / 2) > 0 ? -1 : 1;
    balances.set(leading.field, { equation: sign > 0 ? difference : graph.neg(difference), sign });
  }
  return parser.fieldNames.map((_, field) => balances.get(field)!);
}
