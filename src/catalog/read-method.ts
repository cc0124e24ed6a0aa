// Tells what kind of text a method is written in, and reads it.
import { InputError } from "../common/errors.js";
import type { Method } from "../families/index.js";
import { STORAGE_FORMS } from "../families/runge-kutta/files.js";
import { isGridJson } from "../formats/grid-json.js";
import { looksLikeJsonObject, parseJson } from "../formats/json.js";
import { isMatrixMarket } from "../formats/matrix-market.js";
import type { SourceText } from "../formats/text-file.js";
import { readMethodJson } from "./catalog.js";
import { readFromListing } from "./read-text.js";

export function readMethod(source: SourceText, reading?: number): Method {
  if (isMatrixMarket(source.text))
    throw new InputError("this is a matrix, and a method is needed here; see `analyze`, `solve` and `spectrum`", {
      file: source.file,
    });
  if (!looksLikeJsonObject(source.text)) return readFromListing(source, reading, readMethodJson);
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
  return isOurs ? readMethodJson(json) : readFromListing(source, reading, readMethodJson);
}
