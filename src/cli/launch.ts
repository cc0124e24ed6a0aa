#!/usr/bin/env node
// Starts the command from bytecode that the build has saved, as compiling it takes longer than most checks do.
// V8 passes over bytecode from another version of itself, but of the source it checks only the length. So the saved
// file ends with the source that it was made from: comparing that is exact, and quicker than loading a hash function.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";

const [filename, bytecode] = ["program.cjs", "program.bytecode"].map((name) => join(__dirname, name));
const load = createRequire(filename);

// Only Node's own loader heeds a source map.
if (process.env.METHODSMITH_DEBUG) load(filename);
else {
  const source = readFileSync(filename);
  const saved = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(`(function (require, __filename) {${source.toString()}\n})`, {
    filename,
    cachedData: saved?.subarray(-source.length).equals(source) ? saved.subarray(0, -source.length) : undefined,
  });
  (script.runInThisContext() as (require: NodeJS.Require, filename: string) => void)(load, filename);
  if (process.env.METHODSMITH_SAVE_BYTECODE)
    writeFileSync(bytecode, Buffer.concat([script.createCachedData(), source]));
}
