// A difference scheme in one dimension, as it is typed: Σ w·u[n + level, j + offset] = 0, with the step k and the spacing h.
import { plainSigns, symbolsOf } from "../../algebra/formula.js";
import { Fractions, type Fraction } from "../../algebra/fractions.js";
import { total } from "../../common/arrays.js";
import { at, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { quoted } from "../../common/words.js";
import type { MethodHeader } from "../../theory/method.js";

export interface SchemeTerm {
  readonly level: number;
  readonly offset: number;
  readonly weight: Fraction;
}

export interface TypedScheme extends MethodHeader {
  readonly kind: "scheme";
  readonly equation: string;
  /** Names for formulas, such as r for a*k/h. */
  readonly definitions: Readonly<Record<string, string>>;
  /** Its names are k, h, and then the parameters. */
  readonly field: Fractions;
  readonly terms: readonly SchemeTerm[];
}

const INDEX = String.raw`\s*([nijm])\s*([-+]\s*\d+)?\s*`;
const braced = (mark: string) => String.raw`${mark}(?:[{(]${INDEX}[})]|([nijm])())`;
const FORMS = [
  String.raw`[[(]${INDEX}(?:,|\]\[)${INDEX}[\])]`,
  braced("_") + braced("\\^"),
  braced("\\^") + braced("_"),
];
/** u[n+1,j], u(j,n+1), u[n+1][j] or u_j^{n+1}. */
export const GRID_VALUE = new RegExp(String.raw`(?<![A-Za-z_])[uUvw](?:${FORMS.join("|")})`, "g");
const MOST_LEVELS = 3;

export function looksLikeScheme(text: string): boolean {
  return text.length < 100_000 && text.includes("=") && (plainSigns(text).match(GRID_VALUE)?.length ?? 0) > 1;
}

const withPlainSteps = (text: string) =>
  plainSigns(text)
    .replace(/\bdt\b|Δt|\btau\b|τ/g, "k")
    .replace(/\bdx\b|Δx/g, "h");

export function schemeOfText(
  header: Omit<MethodHeader, "kind">,
  equation: string,
  definitions: TypedScheme["definitions"],
): TypedScheme {
  const points = new Map<string, Omit<SchemeTerm, "weight">>();
  const sides = withPlainSteps(equation)
    .replace(GRID_VALUE, (all) => {
      const indices = [...all.slice(1).matchAll(/([nijm])\s*([-+]\s*\d+)?/g)];
      const [level, offset] = [true, false].map((isTime) => indices.find(([, letter]) => (letter === "n") === isTime));
      if (!level || !offset) throw new InputError(`${quoted(all)} needs one index n in time, and one index j in space`);
      const point = {
        level: Number(level[2]?.replace(/\s/g, "") ?? 0),
        offset: Number(offset[2]?.replace(/\s/g, "") ?? 0),
      };
      if (Math.abs(point.offset) > limits.gridAccuracy)
        throw new InputError(`${quoted(all)} is more than ${limits.gridAccuracy} nodes away`);
      const name = `u_${point.level}_${point.offset}`.replaceAll("-", "m");
      points.set(name, point);
      return `(${name})`;
    })
    .split("=");
  if (sides.length !== 2 || points.size === 0)
    throw new InputError("a scheme is one equation in values such as u[n+1,j] and u[n,j-1]");
  const levels = [...points.values()].map(({ level }) => level);
  const span = Math.max(...levels) - Math.min(...levels) + 1;
  if (span < 2 || span > MOST_LEVELS)
    throw new InputError(`a scheme has 2 or ${MOST_LEVELS} levels in time, not ${span}`);

  const defined = new Map(
    Object.entries(definitions).map(([name, text]) => [withPlainSteps(name), withPlainSteps(text)]),
  );
  const names = [...new Set(["k", "h", ...[...sides, ...defined.values()].flatMap(symbolsOf)])];
  const wide = new Fractions(names);
  const field = new Fractions(names.filter((name, k) => k < 2 || !(points.has(name) || defined.has(name))));
  function valueOf(name: string, open: readonly string[]): Fraction {
    if (!defined.has(name)) return field.variable(name);
    if (open.includes(name) || name === "k" || name === "h")
      throw new InputError(`${name} cannot be defined in this way`);
    return wide.evaluate(
      at({}, name, () => wide.parse(defined.get(name)!)),
      field,
      (other) => valueOf(other, [...open, name]),
    );
  }
  const difference = wide.sub(wide.parse(sides[0]), wide.parse(sides[1]));
  const degree = ({ monomial }: { monomial: readonly number[] }) =>
    total(monomial.filter((_, k) => points.has(names[k])));
  if (
    difference.numerator.some((term) => degree(term) !== 1) ||
    difference.factors.flat().some((term) => degree(term) > 0)
  )
    throw new InputError("a scheme must be linear in the values of u, with no other term");
  const terms = [...points].map(([own, point]) => ({
    ...point,
    weight: wide.evaluate(difference, field, (name) =>
      name === own ? field.one : points.has(name) ? field.zero : valueOf(name, []),
    ),
  }));
  return {
    ...header,
    kind: "scheme",
    equation,
    definitions,
    field,
    terms: terms.filter(({ weight }) => !field.isZero(weight)),
  };
}
