import { count } from "../common/words.js";
import { firstOrderEquations } from "../problems/assemble.js";
import { canonicalVariables } from "../problems/hamiltonian.js";
import type { Named, ProblemDraft, Written } from "../problems/initial-value.js";
import type { JsonValue } from "./json.js";

export const DIRECTIONS = ["rising", "falling", "both"] as const;

export const writtenIn = (value: JsonValue): Written => ({ text: value.formula(), place: value.place });

const named = (object?: JsonValue): Named[] =>
  [...(object?.members() ?? [])].map(([name, value]) => ({ name, ...writtenIn(value) }));

/** A key such as "f(x, y)" defines a function. */
export function readDefinitions(...objects: (JsonValue | undefined)[]): ProblemDraft["definitions"] {
  return objects.flatMap(named).map((definition) => {
    const call = /^([^(]+)\((.*)\)$/.exec(definition.name);
    return call
      ? { ...definition, name: call[1], arguments: call[2].split(",").map((part) => part.trim()) }
      : definition;
  });
}

export function readProblemJson(json: JsonValue, notes: string[]): ProblemDraft {
  const members = json.members();
  const isHamiltonian = members.has("hamiltonian");
  if (isHamiltonian)
    for (const key of ["equations", "mass"])
      if (members.has(key))
        throw members.get(key)!.fail("cannot stand beside a Hamiltonian, which gives the equations");
  const optional = [
    "kind",
    "name",
    "source",
    "parameters",
    "definitions",
    "span",
    "events",
    "reference",
    "mass",
  ] as const;
  const fields = json.fields(
    isHamiltonian ? ["hamiltonian", "positions", "momenta", "initial"] : ["equations", "initial"],
    optional,
    notes,
  );
  const ends = fields.span?.items();
  if (ends && ends.length !== 2) throw fields.span!.fail("must be [start, end]");
  // The key x holds x′. With primes, the key is the derivative itself: x'' holds x″.
  const variables = (list: JsonValue) =>
    list.items().map((item) => ({ name: item.string(), text: "", place: item.place }));
  const equations = isHamiltonian
    ? canonicalVariables(variables(fields.positions), variables(fields.momenta), fields.momenta.place)
    : named(fields.equations).flatMap((equation) => {
        const name = equation.name.replace(/'+$/, "");
        return firstOrderEquations(name, Math.max(1, equation.name.length - name.length), equation);
      });
  const sized = (list: JsonValue) => {
    if (list.items().length === equations.length) return list.items();
    throw list.fail(
      `has ${count(list.items().length, "entry", "entries")}, but there are ${equations.length} equations`,
    );
  };
  return {
    place: { file: json.place.file },
    name: fields.name?.string(),
    source: fields.source?.string(),
    equations,
    constraints: [],
    hamiltonian: isHamiltonian ? writtenIn(fields.hamiltonian) : undefined,
    mass: fields.mass && sized(fields.mass).map((row) => sized(row).map(writtenIn)),
    definitions: readDefinitions(fields.parameters, fields.definitions),
    initial: named(fields.initial),
    span: ends && [writtenIn(ends[0]), writtenIn(ends[1])],
    events: (fields.events?.items() ?? []).map((event) => {
      const { when, direction, terminal } = event.fields(["when"], ["direction", "terminal", "name"], notes);
      return { ...writtenIn(when), direction: direction?.oneOf(DIRECTIONS), terminal: terminal?.boolean() };
    }),
    reference: named(fields.reference),
  };
}
