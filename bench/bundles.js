// What an imported problem adds to a page.
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import methodsmith from "methodsmith/esbuild";
import { printTable } from "./measure.js";

const CASES = { "tsitouras-5, lean": {}, "tsitouras-5, with events": { lean: false }, auto: { method: "auto" } };

export default async function bundles() {
  const rows = [["solver", "minified", "gzipped"]];
  for (const [name, options] of Object.entries(CASES)) {
    const { outputFiles } = await build({
      stdin: { contents: `export * from "./lorenz.ode";`, resolveDir: "examples" },
      plugins: [methodsmith({ ...options, declarations: false })],
      bundle: true,
      minify: true,
      format: "esm",
      write: false,
    });
    const [{ contents }] = outputFiles;
    rows.push([name, contents.length, gzipSync(contents).length]);
  }
  printTable("Bytes of a bundled Lorenz solver", rows);
}
