import { formatCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { sum } from "../../algebra/field.js";
import { mapMatrix, type Matrix } from "../../algebra/linear.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { Tower } from "../../algebra/tower.js";
import { limits } from "../../common/limits.js";
import { mapTableau, type Tableau } from "../../theory/one-step/tableau.js";
import { precisionOf } from "../../theory/precision.js";
import { roundedTableau } from "./derive-implicit.js";
import { nodesOf, type RungeKutta } from "./method.js";
import { FORM_PARTS, givenForms, slipInForm, tableauOfForm } from "./storage-slips.js";
import type { JsonValue } from "../../formats/json.js";
import {
  HEADER_KEYS,
  readHeader,
  readMatrix,
  readStageCount,
  readVector,
  writeHeader,
} from "../../formats/method-json.js";

/** The keys of other forms, which stand in for A and b. */
export const STORAGE_FORMS = ["williamson", "shuOsher"] as const;

function readStorageForm(
  key: (typeof STORAGE_FORMS)[number],
  json: JsonValue,
  tower: Tower,
  notes: string[],
): Tableau<Coefficient> {
  const [first, second] = FORM_PARTS[key];
  const fields = json.fields([first, second], [], notes);
  const stages = readStageCount(fields[second]);
  const [left, right] = [fields[first], fields[second]].map((list) =>
    key === "williamson" ? [readVector(list, stages, tower)] : readMatrix(list, stages, tower),
  );
  const form = { key, parts: [left, right] };
  if (key === "shuOsher") {
    const { places } = precisionOf([...left, ...right].flat());
    const isOff = (row: readonly Surd[], i: number) =>
      Math.abs(surds.toNumber(sum(surds, row.slice(0, i + 1))) - 1) > 10 ** (1 - (places || 16));
    const wrong = mapMatrix(left, ({ value }) => value).findIndex(isOff);
    const slip = wrong >= 0 && slipInForm(form)?.suspect;
    if (wrong >= 0)
      throw fields[first].fail(
        `must have rows that sum to 1, and row ${wrong + 1} does not${slip ? `: ${slip.found} should be ${slip.suggested}` : ""}`,
      );
  }
  const tableau = tableauOfForm(form);
  givenForms.set(tableau.A, form);
  return tableau;
}

export function readRungeKutta(json: JsonValue): RungeKutta {
  const notes: string[] = [];
  const tower = new Tower();
  const optional = [...HEADER_KEYS, "c", "bHat", "dense", "denseStages", "design"] as const;
  const form = STORAGE_FORMS.find((key) => json.members().has(key));
  const fields = json.fields(form ? [form] : ["A", "b"], optional, notes);
  const given = form && readStorageForm(form, fields[form], tower, notes);
  const stages = given?.b.length ?? readStageCount(fields.b);
  const extra = fields.denseStages?.items() ?? [];
  if (stages + extra.length > limits.stages)
    throw fields.denseStages!.fail(`make more than ${limits.stages} stages, which is the limit`);
  const design = fields.design?.fields(["request", "seed", "starts"], [], notes);
  return {
    kind: "runge-kutta",
    ...readHeader(fields, notes),
    ...(given ?? { A: readMatrix(fields.A, stages, tower), b: readVector(fields.b, stages, tower) }),
    bHat: fields.bHat && readVector(fields.bHat, stages, tower),
    c: fields.c && readVector(fields.c, stages, tower),
    dense: fields.dense?.items().map((row) => readVector(row, stages + extra.length, tower)),
    denseStages: fields.denseStages && extra.map((row, k) => readVector(row, stages + k, tower, true)),
    design: design && { request: design.request.string(), seed: design.seed.whole(), starts: design.starts.whole() },
  };
}

export function denseTexts({ b, dense, denseStages }: RungeKutta, digits?: number) {
  const texts = (rows?: Matrix<Coefficient>) => rows && mapMatrix(rows, (entry) => formatCoefficient(entry, digits));
  return { denseStages: texts(denseStages?.map((row, k) => row.slice(0, b.length + k))), dense: texts(dense) };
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
  return { ...writeHeader(method), c, A, b, bHat, ...denseTexts(method, digits), design: method.design };
}
