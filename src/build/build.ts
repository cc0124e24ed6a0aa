import { existsSync, readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { emit } from "../api/emit.js";
import type { EmittedFile } from "../backends/typescript/module-files.js";
import { isRuntimeFileName } from "../backends/typescript/runtime-areas.js";
import { at, Refusal } from "../common/errors.js";
import { isFile, withFile } from "../formats/text-file.js";
import { defaultConfig, type KernelConfig, readConfig } from "./config.js";
import { isGenerated, stateOf, writeEmitted } from "./write.js";

export interface BuildOptions {
  /** The configuration file. Default: methodsmith.config.json or .ts in the working folder. */
  readonly config?: string;
  /** Only reports what is out of date. */
  readonly check?: boolean;
}

export interface BuildResult {
  /** Whether the output is now up to date. */
  readonly fresh: boolean;
  readonly files: readonly { readonly path: string; readonly state: "fresh" | "written" | "stale" | "missing" }[];
  readonly notes: readonly string[];
}

const stemOf = (path: string) => basename(path).split(".")[0];

function emitKernel(kernel: KernelConfig): EmittedFile[] {
  try {
    return at(kernel.place, `kernel ${kernel.name}`, () => emit(kernel.method, kernel));
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(`kernel ${kernel.name}: ${error.message}`, error.details) : error;
  }
}

/** Emits all that the configuration lists. If any kernel cannot be emitted, nothing is written. */
export function build({ config = defaultConfig(), check = false }: BuildOptions = {}): BuildResult {
  const { outDir, kernels, notes } = readConfig(config);
  // Kernels share the runtime, which is the same for all.
  const emitted = [...new Map(kernels.flatMap(emitKernel).map((file) => [file.name, file])).values()];
  const written = check ? [] : writeEmitted(outDir, emitted);
  const files = emitted.map(({ name, text }) => {
    const path = join(outDir, name);
    const state = written.includes(path) ? "written" : stateOf(path, text);
    return { path, state: state === "foreign" ? "stale" : state } as const;
  });

  const present = existsSync(outDir) ? withFile(outDir, "read", () => readdirSync(outDir)) : [];
  const leftOver = present
    .filter((name) => /\.m?[jt]s$/.test(name) && !emitted.some((file) => file.name === name))
    .map((name) => join(outDir, name))
    .filter((path) => isFile(path) && isGenerated(path))
    // Modules that were emitted by hand, or by an earlier release, may still import a file of the runtime.
    .filter(
      (path, _, all) => !isRuntimeFileName(stemOf(path)) || all.every((other) => isRuntimeFileName(stemOf(other))),
    );
  return {
    fresh: files.every(({ state }) => state === "fresh" || state === "written"),
    files,
    notes: [
      ...notes,
      ...leftOver.map((path) => `${path} is generated, but not by this configuration; it may be deleted`),
    ],
  };
}
