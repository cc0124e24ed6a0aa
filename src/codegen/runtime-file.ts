// The runtime as the one file that is written beside emitted modules.
import { lazy } from "../common/lazy.js";
import { readPackageFile } from "../common/package-files.js";

/**
 * The number changes whenever src/runtime/kernel.ts changes what it asks of a kernel. Modules emitted by two
 * releases can then share a folder.
 */
export const RUNTIME_NAME = "methodsmith-runtime-1";

const IMPORT = /^import [^;]*"\.\/([\w-]+)\.js";\n/gm;

const read = (module: string) => readPackageFile(`src/runtime/${module}.ts`);

/** The modules that nothing else in the runtime leads to, by what an emitted module imports from them. */
const ENTRIES = {
  solveSystem: "solve",
  makeConsistent: "consistent-start",
  Newton: "newton",
  NonstiffMultistep: "multistep",
  StiffMultistep: "stiff-multistep",
  Adams: "adams",
  Bdf: "bdf",
};

/** The sources joined, each after those that it imports: all of them, or as many as give `imports`. */
export function runtimeSource(imports: readonly string[] = Object.keys(ENTRIES)): string {
  const ordered = new Map<string, string>();
  function include(module: string): void {
    if (ordered.has(module)) return;
    const text = read(module);
    for (const [, imported] of text.matchAll(IMPORT)) include(imported);
    ordered.set(module, text.replace(IMPORT, ""));
  }
  for (const [name, module] of Object.entries(ENTRIES)) if (imports.includes(name)) include(module);
  return [...ordered.values()].join("\n");
}

export const runtimeTypes = lazy(() => read("types"));
