// Gives each side of the box its condition, for each field.
import { range } from "../../common/arrays.js";
import { at, InputError } from "../../common/errors.js";
import { didYouMean, quoted } from "../../common/words.js";
import { partial } from "../../expression/differentiate.js";
import { isZero, type Expression } from "../../expression/graph.js";
import { EQUALS } from "../../expression/syntax.js";
import { dependsOn, isAffineIn, substituted } from "../../expression/traverse.js";
import type { Named } from "../initial-value.js";
import type { GridParser } from "./parser.js";
import { positionOn, valueAt, type Condition, type GridDraft } from "./problem.js";

type Entry = GridDraft["boundary"][number];
/** An axis, and 0 for its low end or 1 for its high one. */
type SideIndex = readonly [axis: number, end: number];

const SIDE_WORDS = ["left", "right", "bottom", "top", "front", "back"];
const REGION_WORDS = ["region", "curved"];
const DEFAULT_WORDS = ["default", "else", "other", "all", "*"];
const WORD_CONDITIONS = /^\s*(?:(periodic)|(outflow|free|none)|(insulated|neumann|no-flux))\s*$/i;

export class Boundary {
  private readonly parser: GridParser;
  private readonly entries: readonly { entry: Entry; sides?: readonly SideIndex[]; isCurved: boolean }[];

  constructor(parser: GridParser, entries: GridDraft["boundary"]) {
    this.parser = parser;
    this.entries = entries.map((written) => {
      const given = this.withoutPositions(written);
      // The keys of `boundary` may be fields as well as sides.
      const isField = given.side !== undefined && parser.fieldNames.includes(given.side.name);
      const entry = isField
        ? { ...given, side: given.field ? { ...given.side, name: given.field } : undefined, field: given.side.name }
        : given;
      if (entry.field !== undefined) parser.fieldIndex(entry);
      const key = entry.side?.name.trim().toLowerCase() ?? DEFAULT_WORDS[0];
      const isCurved = REGION_WORDS.includes(key);
      return {
        entry,
        isCurved,
        sides: DEFAULT_WORDS.includes(key) ? undefined : isCurved ? [] : this.sidesNamed(entry.side!),
      };
    });
  }

  isPeriodic(axis: number): boolean {
    const isOn = (sides?: readonly SideIndex[]) => sides?.some(([own]) => own === axis);
    const own = this.entries.filter(({ sides }) => isOn(sides));
    const deciding = own.length > 0 ? own : this.entries.filter(({ sides }) => !sides);
    const other = deciding.find(({ entry }) => !WORD_CONDITIONS.exec(entry.text)?.[1]);
    if (other && deciding.some(({ entry }) => WORD_CONDITIONS.exec(entry.text)?.[1]))
      throw new InputError(
        `${this.parser.axes[axis].name} is periodic, so it can have no other condition`,
        other.entry.place,
      );
    return deciding.length > 0 && !other;
  }

  /** Nothing, if the side has none for this field. */
  condition(field: number, side: SideIndex): Condition | undefined {
    const named = this.entries.filter(({ sides }) => sides?.some(([axis, end]) => axis === side[0] && end === side[1]));
    return (
      this.choose(named, field, side) ??
      this.choose(
        this.entries.filter(({ sides }) => !sides),
        field,
        side,
      )
    );
  }

  /** The field's value on the edge of the region. */
  curved(field: number): Expression | undefined {
    const candidates = [this.entries.filter(({ isCurved }) => isCurved), this.entries.filter(({ sides }) => !sides)];
    const found = this.choose(candidates[0], field) ?? this.choose(candidates[1], field);
    return found?.kind === "value" ? found.data : undefined;
  }

  /** A condition such as u(0, t) = 1 names its own side. */
  private withoutPositions(entry: Entry): Entry {
    const { axes, fieldNames } = this.parser;
    let { side } = entry;
    const text = entry.text.replace(
      /(?<![\p{L}\d_])(\p{L}[\p{L}\d_]*'*)\(([^()]*)\)/gu,
      (all, name: string, inside: string) => {
        const places = inside
          .split(",")
          .map((part) => part.trim())
          .filter((part) => part !== "t");
        const fixed = places.flatMap((place, axis) =>
          place === axes[axis]?.name ? [] : `${axes[axis]?.name}=${place}`,
        );
        if (
          !fieldNames.includes(name.replace(/_\p{L}+$|'+$/u, "")) ||
          places.length !== axes.length ||
          fixed.length !== 1
        )
          return all;
        side ??= { ...entry, name: fixed[0] };
        return name;
      },
    );
    return { ...entry, side, text };
  }

  /** One that names the field wins over a plain value. */
  private choose(entries: Boundary["entries"], field: number, side?: SideIndex): Condition | undefined {
    const read = entries
      .filter(({ entry }) => !WORD_CONDITIONS.exec(entry.text)?.[1])
      .map(({ entry }) => ({ entry, ...at(entry.place, "in the boundary condition", () => this.read(entry, side)) }));
    const [own, general] = [field, undefined].map((wanted) => read.filter((item) => item.field === wanted));
    const [first, second] = own.length > 0 ? own : general;
    if (second)
      throw new InputError(`this side already has a condition on ${this.parser.fieldNames[field]}`, second.entry.place);
    return first?.condition;
  }

  private sidesNamed({ name, place }: Named): SideIndex[] {
    const { axes } = this.parser;
    const [, letter, position] = /^\s*(\p{L})\s*(?:==?(.+))?$/su.exec(name) ?? [];
    const axis = axes.findIndex((candidate) => candidate.name === letter);
    const word = SIDE_WORDS.slice(0, 2 * axes.length).indexOf(name.toLowerCase());
    if (word >= 0) return [[word >> 1, word % 2]];
    const sides = axes.flatMap((own) => [0, 1].map((end) => `${own.name}=${positionOn(own, end)}`));
    if (axis < 0)
      throw new InputError(
        `${quoted(name)} is not a side, such as "${sides[0]}"${didYouMean(name, [...SIDE_WORDS, ...this.parser.fieldNames])}`,
        place,
      );
    if (position === undefined) return [0, 1].map((end) => [axis, end]);
    const value = this.parser.number({ text: position, place }, "a side");
    const [low, high] = [0, 1].map((end) => positionOn(axes[axis], end));
    const end = [low, high].findIndex((candidate) => Math.abs(candidate - value) <= 1e-6 * (high - low));
    if (end < 0) throw new InputError(`${quoted(name)} is not a side: ${letter} runs from ${low} to ${high}`, place);
    return [[axis, end]];
  }

  private read(entry: Entry, side?: SideIndex): { field?: number; condition: Condition } {
    const { parser } = this;
    const { graph, calculus, axes, fieldNames } = parser;
    const { zero } = graph;
    const named = entry.field === undefined ? undefined : parser.fieldIndex(entry);
    const [, , free, insulated] = WORD_CONDITIONS.exec(entry.text) ?? [];
    if (free ?? insulated)
      return { field: named, condition: { kind: free ? "free" : "slope", data: zero, coupling: zero } };
    if (!EQUALS.test(entry.text))
      return { field: named, condition: { kind: "value", data: parser.known(entry, ""), coupling: zero } };

    const [axis, end] = side ?? [0, 0];
    const outward = (value: Expression) => (end === 0 ? graph.neg(value) : value);
    const across = (field: number) => calculus.along(axis, calculus.derivative(field));
    const equation = substituted(graph, calculus.expanded(parser.difference(entry, "")), (symbol) => {
      const field = fieldNames.findIndex((name) => graph.symbol(`${name}_n`) === symbol);
      return field < 0 ? undefined : outward(across(field));
    });
    parser.refuseStray(equation);
    const held = calculus.slopes(equation).map(([symbol]) => symbol);
    const field = calculus.derivatives.get(held[0])?.field;
    if (field === undefined) throw new InputError(`it does not hold ${fieldNames.join(" or ")}`);
    const [u, slope] = [calculus.derivative(field), across(field)];
    if (held.some((symbol) => fieldNames[calculus.derivatives.get(symbol)!.field].endsWith("_t")))
      throw new InputError("a derivative in time cannot stand in it");
    if (!side && held.some((symbol) => symbol !== u))
      throw new InputError('the edge of a region takes only a value; give it under the key "region"');
    if (held.some((symbol) => symbol !== u && symbol !== slope) || !isAffineIn(equation, calculus.isUnknown)) {
      const name = fieldNames[field];
      throw new InputError(
        `it must be linear in ${name} and ${name}_${axes[axis].name} (or ${name}_n, outward), and hold no other unknown`,
      );
    }
    const [a, b] = [u, slope].map((symbol) => partial(graph, equation, symbol));
    const g = graph.neg(substituted(graph, equation, (symbol) => (calculus.isUnknown(symbol) ? zero : undefined)));
    const middle = range(0, axes.length).map((k) => positionOn(axes[k], k === axis ? end : 0.382));
    if (isZero(b) || valueAt(parser, b, middle, 0.382) === 0)
      return { field, condition: { kind: "value", data: graph.div(g, a), coupling: zero } };
    const coupling = outward(graph.div(a, b));
    if (dependsOn(coupling, (node) => node === parser.time))
      throw new InputError("the coefficients of a Robin condition may not depend on t");
    return { field, condition: { kind: "slope", data: outward(graph.div(g, b)), coupling } };
  }
}
