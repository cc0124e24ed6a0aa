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

/** The sources joined, each after those that it imports. Explicit methods need only a part. */
export function runtimeSource(withImplicit: boolean): string {
  const ordered = new Map<string, string>();
  function include(module: string): void {
    if (ordered.has(module)) return;
    const text = read(module);
    for (const [, imported] of text.matchAll(IMPORT)) include(imported);
    ordered.set(module, text.replace(IMPORT, ""));
  }
  (withImplicit ? ["solve", "consistent-start", "newton"] : ["solve"]).forEach(include);
  return [...ordered.values()].join("\n");
}

export const runtimeTypes = lazy(() => read("types"));
