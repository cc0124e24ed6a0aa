import { Fractions } from "../../algebra/fractions.js";
import { at, InputError } from "../../common/errors.js";
import { listed, quoted } from "../../common/words.js";
import { gathered, type Stencil, type Tap } from "./method.js";

/** The stencil with values for some of its parameters. */
export function stencilAt(stencil: Stencil, values: Readonly<Record<string, string>>): Stencil {
  const { field, operator, taps, rhs, parts } = stencil;
  const set = new Map(Object.entries(values));
  const stray = [...set.keys()].find((name) => !field.names.includes(name));
  if (stray)
    throw new InputError(
      `${quoted(stray)} is not a parameter${field.names.length > 0 ? `; there are ${listed(field.names)}` : ""}`,
    );
  const target = new Fractions(field.names.filter((name) => !set.has(name)));
  const valueOf = (name: string) =>
    set.has(name) ? at({}, name, () => target.parse(set.get(name)!)) : target.variable(name);
  const settled = (own: readonly Tap[]) =>
    at({}, "with these values", () =>
      gathered(
        target,
        own.map(({ offset, weight }) => ({
          offset: offset.map((x) => field.evaluate(x, target, valueOf)),
          weight: field.evaluate(weight, target, valueOf),
        })),
      ),
    );
  return {
    ...stencil,
    field: target,
    operator: operator?.replace(/[\p{L}_][\p{L}\d_]*/gu, (name) =>
      set.has(name) ? `(${target.format(valueOf(name))})` : name,
    ),
    taps: settled(taps),
    rhs: rhs && settled(rhs),
    parts: parts && new Map([...parts].map(([order, own]) => [order, settled(own)])),
  };
}
