// The runtime as the one file that is written beside emitted modules.
import { posix } from "node:path";
import { lazy } from "../../common/lazy.js";
import { readPackageFile } from "../../common/package-files.js";

/**
 * The number changes whenever the runtime stops serving the modules of an earlier release. Modules emitted by two
 * releases can then share a folder.
 */
export const RUNTIME_NAME = "methodsmith-runtime-1";

const IMPORT = /^(?:import|export \*) [^;]*"(\.[\w./-]+)\.js";\n/gm;
const DECLARATION = /^(export )?(?:abstract )?(class|const|function|interface|type) (\w+)/m;
const PROSE = /"(?:[^"\n\\]|\\.)*"|\/\*[^]*?\*\/|\/\/.*|`[^`]*`/g;

/** Each module's text, after those that it imports. */
const runtimeModules = lazy(() => {
  const ordered = new Map<string, string>();
  const open = new Set<string>();
  function include(module: string): void {
    if (open.has(module)) return;
    open.add(module);
    const text = readPackageFile(`src/runtime/${module}.ts`);
    for (const [statement, path] of text.matchAll(IMPORT))
      if (!statement.startsWith("import type")) include(posix.join(posix.dirname(module), path));
    ordered.set(module, text.replace(IMPORT, ""));
  }
  include("index");
  ordered.delete("index");
  return ordered;
});

export const runtimeSource = lazy(() => [...runtimeModules().values()].join("\n"));

/** What users' declarations refer to. */
export const runtimeTypes = lazy(() =>
  [...runtimeModules()].flatMap(([module, text]) => (posix.basename(module) === "types" ? text : [])).join("\n"),
);

/** By name, each with the comment before it. */
const declarations = lazy(() => {
  const pieces = [""];
  for (const line of runtimeSource().split("\n")) {
    if (/^[/a-z]/.test(line) && DECLARATION.test(pieces.at(-1)!)) pieces.push("");
    pieces[pieces.length - 1] += `${line}\n`;
  }
  return new Map(pieces.map((piece) => [DECLARATION.exec(piece)?.[3] ?? "", piece]));
});

/** For each name that a module may import, whether it is only a type. */
export const runtimeExports = lazy(() => {
  const found = [...runtimeSource().matchAll(new RegExp(DECLARATION, "gm"))].filter(([, exported]) => exported);
  return new Map(found.map(([, , kind, name]) => [name, kind === "interface" || kind === "type"]));
});

/** The words of some code, but for comments, strings, members and the keys of objects. */
export function namesUsedIn(source: string): Set<string> {
  const interpolated = (text: string) => (text.startsWith("`") ? (text.match(/\$\{[^}]*\}/g)?.join() ?? "") : "");
  return new Set(source.replace(PROSE, interpolated).match(/(?<![\w)\]]\??\.|\w)\w+\b(?!:)/g));
}

/** Only the declarations that `names` lead to. */
export function runtimeFor(names: Iterable<string>): string {
  const needed = new Set(names);
  for (const name of needed) for (const word of namesUsedIn(declarations().get(name) ?? "")) needed.add(word);
  return [...declarations()].flatMap(([name, piece]) => (needed.has(name) ? piece : [])).join("");
}
