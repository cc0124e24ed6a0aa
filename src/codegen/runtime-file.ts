// The runtime as the one file that is written beside emitted modules.
import { lazy } from "../common/lazy.js";
import { listPackageFolder, readPackageFile } from "../common/package-files.js";

/**
 * The number changes whenever src/runtime/kernel.ts changes what it asks of a kernel. Modules emitted by two
 * releases can then share a folder.
 */
export const RUNTIME_NAME = "methodsmith-runtime-1";

const IMPORT = /^import [^;]*"\.\/([\w-]+)\.js";\n/gm;

const read = (module: string) => readPackageFile(`src/runtime/${module}.ts`);

const DECLARATION = /^(?:export )?(?:abstract )?(?:class|const|function|interface|type) (\w+)/m;
const PROSE = /"[^"\n`$]*"|\/\*[^]*?\*\/|\/\/.*/g;

/** The sources joined, each after those that it imports. */
export const runtimeSource = lazy(() => {
  const ordered = new Map<string, string>();
  function include(module: string): void {
    if (ordered.has(module)) return;
    const text = read(module);
    for (const [, imported] of text.matchAll(IMPORT)) include(imported);
    ordered.set(module, text.replace(IMPORT, ""));
  }
  for (const file of listPackageFolder("src/runtime").sort()) include(file.replace(/\.ts$/, ""));
  return [...ordered.values()].join("\n");
});

/** Only the declarations that `names` lead to, each with the comment before it. */
export function runtimeFor(names: readonly string[]): string {
  const pieces = [""];
  for (const line of runtimeSource().split("\n")) {
    if (/^[/a-z]/.test(line) && DECLARATION.test(pieces.at(-1)!)) pieces.push("");
    pieces[pieces.length - 1] += `${line}\n`;
  }
  const declarations = new Map(pieces.map((piece) => [DECLARATION.exec(piece)?.[1], piece]));
  const needed = new Set(names);
  for (const name of needed)
    for (const word of declarations
      .get(name)
      ?.replace(PROSE, "")
      .match(/(?<!\w\.|\w)\w+/g) ?? [])
      needed.add(word);
  return [...declarations].flatMap(([name, piece]) => (needed.has(name!) ? piece : [])).join("");
}

export const runtimeTypes = lazy(() => read("types"));
