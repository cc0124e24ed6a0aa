import { symbolsOf } from "../../algebra/formula.js";
import { Fractions } from "../../algebra/fractions.js";
import { tabulate } from "../../common/arrays.js";
import { at } from "../../common/errors.js";
import { oneLine } from "../../common/words.js";
import { factoredForms } from "../../formats/factored-forms.js";
import type { JsonValue } from "../../formats/json.js";
import { HEADER_KEYS, readHeader, readStageCount, writeHeader } from "../../formats/method-json.js";
import { allValues, mapTableau, rowSums } from "../../theory/one-step/tableau.js";
import { describeSingularCase, excludedValues, type RungeKuttaFamily } from "./parametric.js";
import { headerComment, latexTableau, ONLY_FOR_READING, textTableau } from "./tableau-writers.js";

export function readRungeKuttaFamily(json: JsonValue): RungeKuttaFamily {
  const notes: string[] = [];
  const fields = json.fields(
    ["A", "b", "parameters"],
    [...HEADER_KEYS, "c", "bHat", "excluded", "singularCases"],
    notes,
  );
  const stages = readStageCount(fields.b);
  const names = fields.parameters.items().map((item) => {
    if (symbolsOf(item.string())[0] !== item.string()) throw item.fail("is not a name");
    return item.string();
  });
  const field = new Fractions([...new Set(names)]);
  const sized = (list: JsonValue, least: number) => {
    if (list.items().length < least || list.items().length > stages) throw list.fail(`must have ${stages} entries`);
    return list.items();
  };
  const vector = (list: JsonValue, least = stages) => {
    const entries = sized(list, least).map((item) => at(item.place, item.path, () => field.parse(item.formula())));
    return tabulate(stages, (j) => entries[j] ?? field.zero);
  };
  const strings = (list: JsonValue) => list.items().map((item) => item.string());
  return {
    ...readHeader(fields, notes),
    kind: "runge-kutta-family",
    field,
    A: sized(fields.A, stages).map((row) => vector(row, 0)),
    b: vector(fields.b),
    bHat: fields.bHat && vector(fields.bHat),
    c: fields.c && vector(fields.c),
    singularCases: fields.singularCases?.items().map((item) => {
      const { where, parameters } = item.fields(["where"], ["parameters"], notes);
      return { where: strings(where), parameters: parameters ? strings(parameters) : null };
    }),
  };
}

const withNodes = (family: RungeKuttaFamily) => ({ ...family, c: family.c ?? rowSums(family.field, family.A) });

export function writeRungeKuttaFamily(family: RungeKuttaFamily): object {
  const { field, singularCases } = family;
  const { c, A, b, bHat } = mapTableau(withNodes(family), (entry) => field.format(entry));
  return {
    ...writeHeader({ ...family, kind: "runge-kutta" }),
    parameters: field.names,
    c,
    A,
    b,
    bHat,
    excluded: excludedValues(family),
    singularCases,
  };
}

export function familyIn(style: "text" | "latex") {
  return (family: RungeKuttaFamily): string => {
    const { field, A, singularCases = [] } = family;
    const forms = factoredForms(field, allValues(withNodes(family)));
    const texts = mapTableau(withNodes(family), (entry) => forms.get(field.format(entry))!);
    const overhang = A.some((row, i) => row.slice(i).some((entry) => !field.isZero(entry))) ? Infinity : 0;
    const mark = style === "text" ? "#" : "%";
    const excluded = excludedValues(family);
    const remarks = [
      `parameters: ${field.names.join(", ")}`,
      ...(excluded.length > 0 ? [`excluded: ${excluded.join("; ")}`] : []),
      ...singularCases.map((found) => `singular case: ${oneLine(describeSingularCase(found))}`),
    ];
    return [
      ...headerComment(family, mark),
      ...remarks.map((line) => `${mark} ${line}`),
      ...(style === "text" ? textTableau : latexTableau)(texts, overhang),
      `${mark} ${ONLY_FOR_READING}`,
    ].join("\n");
  };
}
