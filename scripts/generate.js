// Writes the files that follow from the code, or with --check fails if any differs. It needs a build.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import * as prettier from "prettier";
import { plot } from "methodsmith";
import { apiReport } from "./generated-files/api.js";
import { catalogue } from "./generated-files/catalogue.js";
import { schemas } from "./generated-files/schemas.js";

const files = {
  "docs/api.txt": apiReport(),
  "docs/catalogue.md": catalogue(),
  ...Object.fromEntries(
    Object.entries(schemas).map(([name, schema]) => [`schemas/${name}.schema.json`, JSON.stringify(schema)]),
  ),
};
const isCheck = process.argv.includes("--check");

// Its last digits depend on the engine's logarithms, so it is not compared.
if (!isCheck) files["docs/regions.svg"] = plot(["rk4", "dormand-prince-5", "methodsmith-5", "ssprk-10-4"]);

for (const [path, raw] of Object.entries(files)) {
  const options = { ...(await prettier.resolveConfig(path)), filepath: path };
  const text = /\.(json|md)$/.test(path) ? await prettier.format(raw, options) : raw;
  if (existsSync(path) && readFileSync(path, "utf8") === text) continue;
  console.error(isCheck ? `${path} is out of date: run \`npm run generate\`, and review the change` : `wrote ${path}`);
  if (isCheck) process.exitCode = 1;
  else {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}
