// Builds dist/: bundles of the declarations, the library, the command and the folders that they read. Node takes
// longer to load a hundred small modules than `check` takes to run.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, isAbsolute } from "node:path";
import { buildSync } from "esbuild";
import { createJiti } from "jiti";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import { typedEntries, UNBUNDLED } from "./typed-entries.js";

/** What src/common/package-files.ts reads at run time. The folders themselves are not shipped. */
const PACKED = ["templates", "src/runtime", "src/catalog/tableaux"];

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], { stdio: "inherit" });

const declarations = await rollup({
  input: Object.fromEntries(typedEntries.map(({ name, unbundled }) => [name, unbundled])),
  external: (id) => !id.startsWith(".") && !isAbsolute(id) && !id.startsWith(UNBUNDLED),
  plugins: [dts()],
  onwarn(warning, warn) {
    // What is public is decided by the entries, and not by which types they happen to share.
    if (!warning.message.includes("private shared type exports")) warn(warning);
  },
});
await declarations.write({ dir: "dist/types", entryFileNames: "[name].d.ts", chunkFileNames: "shared-[hash].d.ts" });

const { listPackageFolder, readPackageFile } = await createJiti(import.meta.url, { fsCache: false }).import(
  "../src/common/package-files.ts",
);
mkdirSync("dist/packed");
const packs = PACKED.map((folder) => ({
  folder,
  pack: `dist/packed/${basename(folder)}.json`,
  files: listPackageFolder(folder),
}));
for (const { folder, pack, files } of packs)
  writeFileSync(
    pack,
    JSON.stringify(Object.fromEntries(files.map((file) => [file, readPackageFile(`${folder}/${file}`)]))),
  );

// All bundles lie two folders deep, as src/common/package-files.ts expects.
const define = { PACKS: JSON.stringify(packs) };
const shared = { define, bundle: true, packages: "external", platform: "node", target: "node20" };
buildSync({
  ...shared,
  entryPoints: ["src/index.ts", "src/build/bundlers/*.ts"],
  outdir: "dist/library",
  entryNames: "[name]",
  splitting: true,
  format: "esm",
});
buildSync({ ...shared, entryPoints: ["src/pool/*.ts"], outdir: "dist/pool", format: "esm" });
buildSync({ ...shared, entryPoints: ["src/audit/file.ts"], outfile: "dist/audit/worker.js", format: "esm" });
buildSync({ ...shared, entryPoints: ["src/design/start.ts"], outfile: "dist/design/worker.js", format: "esm" });
// CommonJS spares the command the start of Node's module loader, and minifying a third of the time to parse it.
buildSync({
  ...shared,
  entryPoints: ["src/cli/main.ts"],
  outfile: "dist/cli/program.cjs",
  // A script that is run from bytecode has no import().
  supported: { "dynamic-import": false },
  format: "cjs",
  minify: true,
  sourcemap: true,
  sourcesContent: false,
  define: { ...define, "import.meta.url": "bundleUrl" },
  banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
});
buildSync({ ...shared, entryPoints: ["src/cli/launch.ts"], outfile: "dist/cli/main.cjs", format: "cjs" });

// Each run adds the functions that it has called.
for (const line of ["check examples/paper.tex", "solve examples/lorenz.ode", "check rk4"])
  spawnSync(process.execPath, ["dist/cli/main.cjs", ...line.split(" ")], {
    env: { ...process.env, METHODSMITH_SAVE_BYTECODE: "1" },
  });
