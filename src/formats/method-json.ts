// The parts of a method file that every family shares.
import { parseCoefficient, ZERO_COEFFICIENT, type Coefficient } from "../algebra/coefficient.js";
import { surds } from "../algebra/surd.js";
import type { Tower } from "../algebra/tower.js";
import { tabulate } from "../common/arrays.js";
import { at, InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { count } from "../common/words.js";
import type { MethodHeader } from "../theory/method.js";
import type { JsonValue } from "./json.js";

export const HEADER_KEYS = ["kind", "name", "source", "claims"] as const;

/** Products of larger entries would overflow the doubles in which sensitivities and kernels are computed. */
const LARGEST_ENTRY = 1e15;

export function readHeader(
  fields: Partial<Record<(typeof HEADER_KEYS)[number], JsonValue>>,
  notes: string[],
): Omit<MethodHeader, "kind"> {
  const claims = fields.claims?.fields([], ["order", "embeddedOrder"], notes);
  return {
    name: fields.name?.string(),
    source: fields.source?.string(),
    claims: claims && { order: claims.order?.whole(), embeddedOrder: claims.embeddedOrder?.whole() },
    notes,
  };
}

export function writeHeader({ kind, name, source, claims }: MethodHeader): object {
  return { kind, name, source, claims };
}

export function readEntry(text: string, tower: Tower): Coefficient {
  const coefficient = parseCoefficient(text, tower);
  if (Math.abs(surds.toNumber(coefficient.value)) <= LARGEST_ENTRY) return coefficient;
  throw new InputError(`it is larger than the limit of ${LARGEST_ENTRY.toExponential()} for an entry`);
}

export function readStageCount(weights: JsonValue): number {
  const stages = weights.items().length;
  if (stages === 0) throw weights.fail("is empty");
  if (stages > limits.stages) throw weights.fail(`has ${stages} entries, and the limit is ${limits.stages} stages`);
  return stages;
}

/** With `padded`, a short list is filled with zeros. */
export function readVector(list: JsonValue, stages: number, tower: Tower, padded = false): Coefficient[] {
  const items = list.items();
  if (padded ? items.length > stages : items.length !== stages) {
    throw list.fail(`has ${count(items.length, "entry", "entries")}, but the method has ${count(stages, "stage")}`);
  }
  return tabulate(stages, (j) => (j < items.length ? readScalar(items[j], tower) : ZERO_COEFFICIENT));
}

export function readScalar(item: JsonValue, tower: Tower): Coefficient {
  const text = item.formula();
  return text === "0" ? ZERO_COEFFICIENT : at(item.place, item.path, () => readEntry(text, tower));
}

/** Rows may be short. The empty first row of a strictly lower triangle may be left out. */
export function readMatrix(matrix: JsonValue, stages: number, tower: Tower): Coefficient[][] {
  const rows = matrix.items();
  const lacksFirst = rows.length === stages - 1 && rows.every((row, i) => row.items().length === i + 1);
  if (rows.length !== stages && !lacksFirst) {
    throw matrix.fail(`has ${count(rows.length, "row")}, but the method has ${count(stages, "stage")}`);
  }
  const read = rows.map((row) => readVector(row, stages, tower, true));
  return lacksFirst ? [tabulate(stages, () => ZERO_COEFFICIENT), ...read] : read;
}
