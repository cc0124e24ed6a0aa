// The entries of `exports` that have code, each with the declarations that tsc writes for its source.
import { readFileSync } from "node:fs";
import { basename } from "node:path";

/** The `outDir` of tsconfig.json. It is not shipped. */
export const UNBUNDLED = "dist/unbundled";
const SOURCES = { index: "index", pool: "pool/index" };

const { exports } = JSON.parse(readFileSync("package.json", "utf8"));

export const typedEntries = Object.entries(exports).flatMap(([entry, { types, default: code }]) => {
  if (!(types && code)) return [];
  const name = basename(types, ".d.ts");
  return { entry, name, unbundled: `${UNBUNDLED}/${SOURCES[name] ?? `build/bundlers/${name}`}.d.ts` };
});
