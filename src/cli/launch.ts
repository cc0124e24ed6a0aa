#!/usr/bin/env node
// Starts the command from bytecode that the build has saved, as compiling it takes longer than most checks do.
// V8 passes over bytecode from another version of itself.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";

const [filename, bytecode] = ["program.cjs", "program.bytecode"].map((name) => join(__dirname, name));
const load = createRequire(filename);

// Only Node's own loader heeds a source map.
if (process.env.METHODSMITH_DEBUG) load(filename);
else {
  const script = new Script(`(function (require, __filename) {${readFileSync(filename, "utf8")}\n})`, {
    filename,
    cachedData: existsSync(bytecode) ? readFileSync(bytecode) : undefined,
  });
  (script.runInThisContext() as (require: NodeJS.Require, filename: string) => void)(load, filename);
  if (process.env.METHODSMITH_SAVE_BYTECODE) writeFileSync(bytecode, script.createCachedData());
}
