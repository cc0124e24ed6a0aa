import { exactCoefficient, formatCoefficient, parseCoefficient } from "../../algebra/coefficient.js";
import { equal, sum } from "../../algebra/field.js";
import { symbolsOf } from "../../algebra/formula.js";
import { Fractions, type Fraction } from "../../algebra/fractions.js";
import { at } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { precisionOf } from "../../theory/precision.js";
import { accuracyOf, describeTerms } from "./accuracy.js";
import { AXES, gathered, keyOf, type Stencil, type Tap } from "./method.js";
import { dimensionOfOperator, parametersOfOperator, parseOperator } from "./operator.js";
import { formatCombination } from "../../formats/combination.js";
import type { JsonValue } from "../../formats/json.js";
import { latexNumber } from "../../formats/latex.js";
import { HEADER_KEYS, readHeader, writeHeader } from "../../formats/method-json.js";
import { headerComment } from "../runge-kutta/tableau-writers.js";

export function readStencil(json: JsonValue): Stencil {
  const notes: string[] = [];
  const fields = json.fields(
    ["weights"],
    [...HEADER_KEYS, "order", "operator", "rhsWeights", "weightsByOrder", "parameters", "truncation"],
    notes,
  );
  const byOrder = [...(fields.weightsByOrder?.members() ?? [])];
  const tables = [
    fields.weights,
    ...(fields.rhsWeights ? [fields.rhsWeights] : []),
    ...byOrder.map(([, table]) => table),
  ];
  const entries = tables.flatMap((table) => [...table.members()]);
  if (fields.weights.members().size === 0) throw fields.weights.fail("is empty");
  if (fields.weights.members().size > limits.stencilPoints)
    throw fields.weights.fail(`has more than ${limits.stencilPoints} points, which is the limit`);
  const operator = fields.operator?.string();
  const field = new Fractions([
    ...new Set([
      ...parametersOfOperator(operator ?? ""),
      ...entries.flatMap(([key, weight]) => symbolsOf(`${key} ${weight.formula()}`)),
    ]),
  ]);
  const dimension = entries[0][0].split(",").length;

  const read = (table: JsonValue): Tap[] =>
    gathered(
      field,
      [...table.members()].map(([key, weight]) => {
        if (key.split(",").length !== dimension || dimension > AXES.length)
          throw weight.fail("must have as many coordinates as the other offsets, and at most 3");
        return at(weight.place, weight.path, () => ({
          offset: key.split(",").map((x) => field.parse(x)),
          weight: field.parse(weight.formula()),
        }));
      }),
    );
  const [taps, rhs] = [read(fields.weights), fields.rhsWeights && read(fields.rhsWeights)];
  const parts = byOrder.length > 0 ? new Map(byOrder.map(([order, table]) => [Number(order), read(table)])) : undefined;
  const written = field.names.length === 0 ? entries.map(([, weight]) => parseCoefficient(weight.formula())) : [];
  const { digits = 0 } = precisionOf(written);
  // With as many digits in each, the largest weight has the fewest places.
  const places =
    digits >= 4
      ? Math.min(
          ...written.flatMap(({ rounding }) => (rounding && rounding.digits >= digits - 1 ? rounding.places : [])),
        )
      : undefined;

  const negated = taps.map((tap) => ({ ...tap, weight: field.neg(tap.weight) }));
  if (places === undefined && parts && gathered(field, [...negated, ...[...parts.values()].flat()]).length > 0)
    throw fields.weightsByOrder!.fail("must add up to the weights");
  const scale =
    places === undefined && rhs
      ? sum(
          field,
          rhs.map(({ weight }) => weight),
        )
      : field.one;
  if (field.isZero(scale)) throw fields.rhsWeights!.fail("must not sum to 0");
  if (!equal(field, scale, field.one))
    notes.push(`both sides are divided by ${field.format(scale)}, so that rhsWeights sum to 1`);
  const scaled = (own: readonly Tap[]) => own.map((tap) => ({ ...tap, weight: field.div(tap.weight, scale) }));
  if (fields.operator && dimensionOfOperator(operator!) > dimension)
    throw fields.operator.fail("has more dimensions than the offsets");
  if (
    fields.operator &&
    at(fields.operator.place, "", () => parseOperator(operator!, field, dimension)).length > 1 &&
    !parts
  ) {
    throw fields.operator.fail(
      "has derivatives of several orders, so weightsByOrder must say which weights belong to each",
    );
  }
  const header = readHeader(fields, notes);
  return {
    ...header,
    kind: "stencil",
    claims: fields.order ? { order: fields.order.whole() } : header.claims,
    field,
    dimension,
    operator,
    taps: scaled(taps),
    rhs: rhs && scaled(rhs),
    parts: parts && new Map([...parts].map(([order, own]) => [order, scaled(own)])),
    places,
  };
}

function textOf({ field }: Stencil, weight: Fraction, digits?: number): string {
  const value = field.constantOf(weight);
  return value ? formatCoefficient(exactCoefficient(value), digits) : field.format(weight);
}

export function writeStencil(stencil: Stencil, digits = stencil.places): object {
  const { field, operator, taps, rhs, parts, claims } = stencil;
  const table = (own: readonly Tap[]) =>
    Object.fromEntries(own.map(({ offset, weight }) => [keyOf(field, offset), textOf(stencil, weight, digits)]));
  return {
    ...writeHeader({ ...stencil, claims: undefined }),
    operator,
    order: claims?.order,
    parameters: field.names.length > 0 ? field.names : undefined,
    weights: table(taps),
    rhsWeights: rhs && table(rhs),
    weightsByOrder: parts && Object.fromEntries([...parts].map(([order, own]) => [order, table(own)])),
    truncation: describeTerms(stencil, accuracyOf(stencil).truncation),
  };
}

export function stencilIn(style: "text" | "latex") {
  return (stencil: Stencil, digits = stencil.places): string => {
    const { field, taps, rhs, parts } = stencil;
    const { functionals, order, truncation } = accuracyOf(stencil);
    const isLatex = style === "latex";
    const combination = (own: readonly Tap[], letter: string) =>
      formatCombination(
        own.map(({ offset, weight }) => [
          textOf(stencil, weight, digits),
          isLatex ? `${letter}_{${keyOf(field, offset)}}` : `${letter}[${keyOf(field, offset)}]`,
        ]),
        isLatex ? latexNumber : undefined,
      );
    const formula = (text: string) =>
      isLatex
        ? text
            .replace(/_([xyz]+)/g, "_{$1}")
            .replace(/\^(\d+)/g, "^{$1}")
            .replaceAll("*", " \\, ")
        : text;
    const power = (exponent: number) => formula(exponent === 1 ? "h" : `h^${exponent}`);
    const left = functionals.map(
      ({ scaling }) => `(${combination(parts?.get(scaling) ?? taps, "u")})${scaling > 0 ? `/${power(scaling)}` : ""}`,
    );
    const operator = formula(
      (
        stencil.operator ??
        describeTerms(
          stencil,
          functionals.flatMap(({ terms }) => terms),
        )
      ).replace(/\s+/g, " "),
    );
    const error =
      truncation.length > 0
        ? ` + ${power(order)} (${formula(describeTerms(stencil, truncation))}) + ${isLatex ? "\\dots" : "..."}`
        : "";
    return [
      ...headerComment(stencil, isLatex ? "%" : "#"),
      left.join(" + "),
      `  = ${rhs ? combination(rhs, "f") : operator}${error}${rhs ? `, ${isLatex ? "\\quad" : "where"} f = ${operator}` : ""}`,
    ].join("\n");
  };
}
