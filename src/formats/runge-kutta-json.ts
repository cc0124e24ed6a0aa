import { formatCoefficient } from "../algebra/coefficient.js";
import { Tower } from "../algebra/tower.js";
import { mapTableau, type Tableau } from "../methods/one-step/tableau.js";
import { roundedTableau } from "../methods/runge-kutta/derive-implicit.js";
import { nodesOf, type RungeKutta } from "../methods/runge-kutta/method.js";
import type { JsonValue } from "./json.js";
import { HEADER_KEYS, readHeader, readMatrix, readStageCount, readVector, writeHeader } from "./method-json.js";

export function readRungeKutta(json: JsonValue): RungeKutta {
  const notes: string[] = [];
  const fields = json.fields(["A", "b"], [...HEADER_KEYS, "c", "bHat"], notes);
  const stages = readStageCount(fields.b);
  const tower = new Tower();
  return {
    kind: "runge-kutta",
    ...readHeader(fields, notes),
    A: readMatrix(fields.A, stages, tower),
    b: readVector(fields.b, stages, tower),
    bHat: fields.bHat && readVector(fields.bHat, stages, tower),
    c: fields.c && readVector(fields.c, stages, tower),
  };
}

/** Every entry as text, the nodes included. */
export function tableauTexts(method: RungeKutta, digits?: number): Tableau<string> & { c: readonly string[] } {
  const shown =
    method.construction && digits ? roundedTableau(method.construction, digits) : { ...method, c: nodesOf(method) };
  const texts = mapTableau(shown, (entry) => formatCoefficient(entry, digits));
  return { ...texts, c: texts.c! };
}

export function writeRungeKutta(method: RungeKutta, digits?: number): object {
  const { c, A, b, bHat } = tableauTexts(method, digits);
  return { ...writeHeader(method), c, A, b, bHat };
}
