// Builds dist/: declarations by tsc, and one bundle each for the library and the command. Node takes longer to
// load a hundred small modules than `check` takes to run.
import { execFileSync, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { createRequire } from "node:module";
import { buildSync } from "esbuild";

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, [createRequire(import.meta.url).resolve("typescript/bin/tsc")], { stdio: "inherit" });

// All bundles lie two folders deep, as src/common/package-files.ts expects.
const shared = { bundle: true, packages: "external", platform: "node", target: "node20" };
buildSync({
  ...shared,
  entryPoints: ["src/index.ts", "src/build/bundlers/*.ts"],
  outdir: "dist/library",
  entryNames: "[name]",
  splitting: true,
  format: "esm",
});
buildSync({ ...shared, entryPoints: ["src/pool/*.ts"], outdir: "dist/pool", format: "esm" });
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
  define: { "import.meta.url": "bundleUrl" },
  banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
});
buildSync({ ...shared, entryPoints: ["src/cli/launch.ts"], outfile: "dist/cli/main.cjs", format: "cjs" });

// Each run adds the functions that it has called.
for (const line of ["check examples/paper.tex", "solve examples/lorenz.ode", "check rk4"])
  spawnSync(process.execPath, ["dist/cli/main.cjs", ...line.split(" ")], {
    env: { ...process.env, METHODSMITH_SAVE_BYTECODE: "1" },
  });
