import { type Coefficient, formatCoefficient } from "../../algebra/coefficient.js";
import { surds } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { total } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import type { JsonValue } from "../../formats/json.js";
import { latexNumber } from "../../formats/latex.js";
import { HEADER_KEYS, readHeader, readScalar, writeHeader } from "../../formats/method-json.js";
import { markOf, type Style } from "../partitioned/files.js";
import { headerComment, ONLY_FOR_READING } from "../runge-kutta/tableau-writers.js";
import type { Composition } from "./method.js";
export function readComposition(json: JsonValue): Composition {
  const notes: string[] = [];
  const tower = new Tower();
  const base = json.members().get("base");
  if (base)
    throw base.fail(
      "cannot be chosen: these weights compose stormer-verlet. For another, use `derive --compose --shares`",
    );
  const fields = json.fields(["weights"], HEADER_KEYS, notes);
  const items = fields.weights.items();
  if (items.length === 0 || items.length > limits.composedSteps)
    throw fields.weights.fail(`has ${items.length} entries, and needs from 1 to ${limits.composedSteps}`);
  const known = new Map<string, Coefficient>();
  const given = items.map((item) => cached(known, item.formula(), () => readScalar(item, tower)));
  // Papers print half of a symmetric method, up to its middle or from there.
  const wholes = [given, ...[given, given.toReversed()].map((half) => [...half, ...half.toReversed().slice(1)])];
  const weights =
    wholes.find((own) => Math.abs(total(own.map(({ value }) => surds.toNumber(value))) - 1) < 1e-6) ?? given;
  if (weights !== given)
    notes.push("the weights sum to 1 only if they are half of a symmetric method, and are taken so");
  return { kind: "composition", ...readHeader(fields, notes), weights };
}

function weightTexts({ weights }: Composition, digits?: number): string[] {
  const known = new Map<Coefficient, string>();
  return weights.map((weight) => cached(known, weight, () => formatCoefficient(weight, digits)));
}

export const writeComposition = (method: Composition, digits?: number): object => ({
  ...writeHeader(method),
  weights: weightTexts(method, digits),
});

export const compositionIn =
  (style: Style) =>
  (method: Composition, digits?: number): string => {
    const lines = weightTexts(method, digits).map((text, k) =>
      style === "text" ? `weights[${k + 1}] = ${text}` : `\\gamma_{${k + 1}} = ${latexNumber(text)}`,
    );
    const body = style === "text" ? lines : ["\\begin{gather*}", lines.join(" \\\\\n"), "\\end{gather*}"];
    return [
      ...headerComment(method, markOf(style)),
      `${markOf(style)} steps of stormer-verlet, over these shares of h`,
      ...body,
      `${markOf(style)} ${ONLY_FOR_READING}`,
    ].join("\n");
  };
