// Finds the unknowns of a grid problem, gives its names their meanings, and parses its formulas.
import { Rational } from "../../algebra/rational.js";
import { range } from "../../common/arrays.js";
import { at, checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { count, didYouMean, quoted } from "../../common/words.js";
import { constantOf, Graph, type Expression } from "../../expression/graph.js";
import { parseExpression, type Scope } from "../../expression/parse.js";
import { EQUALS, namesIn } from "../../expression/syntax.js";
import { dependsOn, reachable } from "../../expression/traverse.js";
import { finiteValue, resolveNames, TIME } from "../definitions.js";
import type { Parameter, Written } from "../initial-value.js";
import { Calculus } from "./calculus.js";
import { gridScope, rateName, undefinedNames, withOperatorCalls, type FieldName } from "./notation.js";
import type { Axis, ForField, GridDraft } from "./problem.js";

export class GridParser {
  readonly graph = new Graph();
  readonly time = this.graph.symbol(TIME);
  readonly calculus: Calculus;
  readonly axes: readonly Omit<Axis, "isPeriodic">[];
  readonly unknowns: readonly FieldName[];
  /** Each unknown, followed by its rates below the highest. */
  readonly fieldNames: readonly string[];
  readonly parameters: readonly Parameter[];
  private readonly scope: Scope;
  private readonly letters: string;
  private readonly called: (text: string) => string;

  constructor(draft: GridDraft) {
    const { graph } = this;
    const axisNames = draft.domain.map(({ name }) => name);
    this.letters = `${axisNames.join("")}t`;
    const defined = new Set(draft.definitions.map(({ name }) => name));
    this.called = (text) => withOperatorCalls(text, this.letters, defined);
    const definitions = draft.definitions.map((item) => ({
      ...item,
      text: this.called(item.text),
    }));
    const taken = definitions.find(({ name }) => axisNames.includes(name));
    if (taken) throw new InputError(`${taken.name} is an axis, and cannot be given another meaning`, taken.place);

    checkWhole("the number of equations", draft.equations.length, limits.gridFields);
    this.unknowns = undefinedNames(
      [...draft.equations.map(({ text }) => this.called(text)), ...definitions.map(({ text }) => text)],
      defined,
      this.letters,
      ["u", ...[...draft.initial, ...draft.exact].flatMap(({ field }) => field ?? [])],
    ).slice(0, draft.equations.length);
    if (this.unknowns.length < draft.equations.length) {
      const counts = `${count(draft.equations.length, "equation")} for ${count(this.unknowns.length, "unknown")}`;
      throw new InputError(`this makes ${counts}`, draft.equations.at(-1)!.place);
    }
    this.fieldNames = this.unknowns.flatMap(({ name, timeOrder }) =>
      range(0, Math.max(1, timeOrder)).map((times) => rateName(name, times)),
    );
    this.calculus = new Calculus(
      graph,
      axisNames.map((name) => graph.symbol(name)),
    );

    // The spacing is folded into the weights, so what the domain depends on cannot change later.
    const fixed = new Set(draft.domain.flatMap(({ ends }) => ends.flatMap(({ text }) => namesIn(text))));
    for (const name of fixed)
      for (const used of namesIn(definitions.find((item) => item.name === name)?.text ?? "")) fixed.add(used);
    const outer = gridScope(graph, this.calculus, axisNames, this.fieldNames);
    const names = resolveNames(graph, { equations: [], events: [], definitions }, [], outer, fixed);
    this.scope = names.scope;
    this.parameters = names.parameters;

    if (draft.intervals.length > 1 && draft.intervals.length !== axisNames.length) {
      const counts = `${count(draft.intervals.length, "entry", "entries")}, but the domain has ${count(axisNames.length, "axis", "axes")}`;
      throw new InputError(`intervals has ${counts}`, draft.place);
    }
    this.axes = draft.domain.map(({ name, ends }, axis) => {
      const [start, end] = ends.map((written) => {
        const value = this.number(written, "the domain");
        return constantOf(this.parse(written, "the domain")) ?? Rational.fromNumber(value);
      });
      if (start.compare(end) >= 0)
        throw new InputError(`${name} must run from a lower end to a higher one`, ends[0].place);
      return { name, symbol: graph.symbol(name), start, end, intervals: draft.intervals[axis] ?? draft.intervals[0] };
    });
  }

  parse({ text, place }: Written, subject: string): Expression {
    const parsed = () => parseExpression(this.graph, this.called(text), this.scope);
    return subject ? at(place, `in ${subject}`, parsed) : parsed();
  }

  /** The right side less the left. Without a sign of equality, the right side is zero. */
  difference({ text, place }: Written, subject: string): Expression {
    const [left, right = "0", extra] = text.split(EQUALS);
    if (extra !== undefined) throw new InputError("an equation has one sign of equality", place);
    const [from, to] = [left, right].map((side) => this.parse({ text: side, place }, subject));
    return this.graph.sub(to, from);
  }

  number(written: Written, subject: string): number {
    const expression = this.known(written, subject);
    return at(written.place, `in ${subject}`, () => finiteValue(expression, this.parameters));
  }

  /** A formula in the coordinates, the time and the parameters. */
  known(written: Written, subject: string): Expression {
    const expression = this.parse(written, subject);
    at(written.place, subject && `in ${subject}`, () => {
      if (dependsOn(expression, this.calculus.isUnknown)) throw new InputError("it may not depend on an unknown");
      this.refuseStray(expression);
    });
    return expression;
  }

  /** For symbols that have a meaning only elsewhere. */
  refuseStray(expression: Expression): void {
    const inner = [...this.calculus.fluxes.values()].map((flux) => flux.inner);
    for (const node of reachable([expression, ...inner])) {
      if (node.op !== "symbol" || this.calculus.isUnknown(node) || this.calculus.isCoordinate(node)) continue;
      if (node.name.startsWith("grad:")) throw new InputError("grad may stand only inside div");
      if (node === this.time && this.unknowns.every(({ timeOrder }) => timeOrder === 0))
        throw new InputError("t is used, but the equation has no derivative in time");
      if (node !== this.time && !this.parameters.some(({ symbol }) => symbol === node))
        throw new InputError(`${node.name} has no meaning here`);
    }
  }

  fieldIndex({ field = this.fieldNames[0], place }: ForField): number {
    const index = /^\d+$/.test(field) ? Number(field) : this.fieldNames.indexOf(field.replace(/'$/, "_t"));
    if (index >= 0 && index < this.fieldNames.length) return index;
    throw new InputError(
      `${quoted(field)} is not one of the unknowns, ${this.fieldNames.join(", ")}${didYouMean(field, this.fieldNames)}`,
      place,
    );
  }
}
