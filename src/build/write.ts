// Writing output so that nothing is lost: atomically, and never over a file that we did not generate.
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type writeFileAtomic from "write-file-atomic";
import { GENERATED_MARK, type EmittedFile } from "../backends/typescript/module-files.js";
import { InputError } from "../common/errors.js";
import { lazyPackage } from "../common/lazy.js";
import { withFile } from "../formats/text-file.js";

const atomic = lazyPackage<typeof writeFileAtomic>("write-file-atomic");

export type FileState = "fresh" | "stale" | "missing" | "foreign";

/** A checkout may have changed the line ends, and an editor may have added a byte-order mark. */
function readExisting(path: string): string {
  return withFile(path, "read", () => readFileSync(path, "utf8"))
    .replace(/^\ufeff/, "")
    .replaceAll("\r\n", "\n");
}

export function isGenerated(path: string): boolean {
  return GENERATED_MARK.test(readExisting(path));
}

export function stateOf(path: string, text: string): FileState {
  if (!existsSync(path)) return "missing";
  const existing = readExisting(path);
  return existing === text ? "fresh" : existing === "" || GENERATED_MARK.test(existing) ? "stale" : "foreign";
}

function write(path: string, text: string): void {
  withFile(path, "write", () => {
    mkdirSync(dirname(path), { recursive: true });
    atomic().sync(path, text);
  });
}

/** Writes the files that differ, and returns their paths. If any is in the way, none is written. */
export function writeEmitted(folder: string, files: readonly EmittedFile[]): string[] {
  const planned = files.map(({ name, text }) => ({ path: join(folder, name), text }));
  const changed = planned.filter(({ path, text }) => {
    const state = stateOf(path, text);
    if (state !== "foreign") return state !== "fresh";
    throw new InputError("methodsmith did not generate this file, and will not overwrite it", { file: path });
  });
  for (const { path, text } of changed) write(path, text);
  return changed.map(({ path }) => path);
}

/** For data, which carries no mark of who wrote it. */
export function writeNewFile(path: string, text: string): void {
  const state = stateOf(path, text);
  if (state === "missing") write(path, text);
  else if (state !== "fresh")
    throw new InputError("it exists, and will not be overwritten; choose a new name", { file: path });
}
