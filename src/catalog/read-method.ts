// Tells what kind of text a method is written in, and reads it.
import type { Coefficient } from "../algebra/coefficient.js";
import { surds } from "../algebra/surd.js";
import { sortedBy, total } from "../common/arrays.js";
import { at, InputError, unlessUnusable } from "../common/errors.js";
import { limits } from "../common/limits.js";
import type { Method } from "../families/index.js";
import { readRecurrence } from "../families/multistep/recurrence.js";
import { STORAGE_FORMS } from "../families/runge-kutta/files.js";
import type { RungeKutta } from "../families/runge-kutta/method.js";
import { readListing } from "../families/runge-kutta/read-listing.js";
import { readStageFormulas } from "../families/runge-kutta/stage-formulas.js";
import { ONLY_FOR_READING } from "../families/runge-kutta/tableau-writers.js";
import { readSchemeText } from "../families/scheme/files.js";
import { looksLikeScheme } from "../families/scheme/method.js";
import { isGridJson } from "../formats/grid-json.js";
import { looksLikeJsonObject, parseJson } from "../formats/json.js";
import { namedForm } from "../formats/listing/named-forms.js";
import { isMatrixMarket } from "../formats/matrix-market.js";
import type { SourceText } from "../formats/text-file.js";
import { readMethodJson } from "./catalog.js";

export function readMethod(source: SourceText, reading?: number): Method {
  if (isMatrixMarket(source.text))
    throw new InputError("this is a matrix, and a method is needed here; see `analyze`, `solve` and `spectrum`", {
      file: source.file,
    });
  if (!looksLikeJsonObject(source.text)) return readText(source, reading);
  const json = parseJson(source);
  // Other programs' JSON has other keys, but is a listing like any other.
  const members = json.members();
  if ((isGridJson(json) && members.has("domain")) || members.has("equations") || members.has("hamiltonian"))
    throw new InputError(
      "this is a problem, and a method is needed here; give a problem with --problem, as in `emit auto --problem FILE`",
      { file: source.file },
    );
  const isMultistep = ["alpha", "beta"].every(
    (key) => members.get(key)?.type === "array" && members.get(key)!.items()[0]?.type !== "array",
  );
  const isOurs =
    ["A", "kind", "parts", ...STORAGE_FORMS].some((key) => members.has(key)) || isMultistep || members.size < 2;
  return isOurs ? readMethodJson(json) : readListing(source, reading);
}

/** A tableau wins, as the text around one often quotes a recurrence. But any stray numbers make one of a single stage. */
function readText(source: SourceText, reading?: number): Method {
  if (source.text.includes(ONLY_FOR_READING))
    throw new InputError("a method of this kind is read only from JSON, which `derive --json` prints", {
      file: source.file,
    });
  if (looksLikeScheme(source.text)) return readSchemeText(source);
  const form = reading === undefined && at({ file: source.file }, "", () => namedForm(source.text));
  if (form) {
    const method = at({ file: source.file }, form.description, () => readWithoutPlaces(form.file));
    return { ...method, notes: [`taken as read: ${form.description}`, ...(method.notes ?? [])] };
  }
  let tableau: RungeKutta;
  try {
    tableau = readListing(source, reading);
  } catch (error) {
    const found = error instanceof InputError && readFormulas(source);
    if (found) return found;
    throw error;
  }
  return tableau.b.length > 1 ? (asNystrom(tableau) ?? tableau) : (readFormulas(source) ?? tableau);
}

function readFormulas(source: SourceText): Method | undefined {
  if (source.text.length > limits.listingCharacters) return undefined;
  try {
    return readRecurrence(source) ?? readStageFormulas(source);
  } catch (error) {
    const stages = error instanceof InputError && unlessUnusable(() => readStageFormulas(source));
    if (stages) return stages;
    throw error;
  }
}

/** The lines of a file that was put together here would mean nothing to the user. */
function readWithoutPlaces(file: object): Method {
  try {
    return readMethodJson(parseJson({ text: JSON.stringify(file) }));
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.reason) : error;
  }
}

/** A Nyström method is printed as a Butcher array whose rows sum to c²/2, over weights that sum to 1/2 and to 1. */
function asNystrom({ A, b, bHat, c }: RungeKutta): Method | undefined {
  const sumOf = (row: readonly Coefficient[]) => total(row.map(({ value }) => surds.toNumber(value)));
  if (!c || !bHat) return undefined;
  const [bBar, weights] = sortedBy([b, bHat], (row) => Math.abs(sumOf(row) - 0.5) - Math.abs(sumOf(row) - 1));
  const fitting = A.filter((row, i) => Math.abs(sumOf(row) - sumOf([c[i]]) ** 2 / 2) < 1e-4);
  const isPlain = fitting.length === A.length && A.length > 2;
  if (!isPlain && (fitting.length < Math.max(2, A.length - 1) || Math.abs(sumOf(bBar) - 0.5) > 0.2)) return undefined;
  return {
    kind: "nystrom",
    c,
    A,
    bBar,
    b: weights,
    notes: ["taken as read: the rows sum to c²/2, so this is a Nyström method for x'' = f(x)"],
  };
}
