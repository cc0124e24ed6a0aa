// The runtime as the files that are written beside emitted modules: one for each area, which is a folder of its source.
import { posix } from "node:path";
import { lazy } from "../../common/lazy.js";
import { readPackageFile } from "../../common/package-files.js";

/**
 * The number changes whenever an area stops serving the modules of an earlier release. Modules emitted by two releases
 * can then share a folder.
 */
export const areaFileName = (area: string) => `methodsmith-${area}-1`;

/** These include `methodsmith-runtime-1`, which held all areas and which modules of the first release still import. */
export const isRuntimeFileName = (stem: string) => /^methodsmith-[a-z]+-\d+$/i.test(stem);

const IMPORT = /^(?:import|export \*) [^;]*"(\.[\w./-]+)\.js";\n/gm;
const DECLARATION = /^(export )?(?:abstract |async )?(class|const|function|interface|type) (\w+)/m;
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

const runtimeSource = lazy(() => [...runtimeModules().values()].join("\n"));

/** For each name that a module may import: its area, and whether it is only a type. */
export const runtimeExports = lazy(() => {
  const found = new Map<string, { area: string; isType: boolean }>();
  for (const [module, text] of runtimeModules()) {
    for (const [, exported, kind, name] of text.matchAll(new RegExp(DECLARATION, "gm")))
      if (exported) found.set(name, { area: posix.dirname(module), isType: kind === "interface" || kind === "type" });
  }
  return found;
});

export interface Area {
  /** Without its imports. */
  readonly source: string;
  /** What users' declarations refer to, if anything. */
  readonly types: string;
  /** The names that it takes from other areas. */
  readonly imported: readonly string[];
}

export function areaOf(area: string): Area {
  const modules = [...runtimeModules()].filter(([module]) => posix.dirname(module) === area);
  const statements = modules.flatMap(([module]) => readPackageFile(`src/runtime/${module}.ts`).match(IMPORT) ?? []);
  const names = statements.flatMap((statement) => /\{([^}]*)\}/.exec(statement)![1].match(/\w+(?=\s*(?:,|$))/g) ?? []);
  return {
    source: modules.map(([, text]) => text).join("\n"),
    types: runtimeModules().get(`${area}/types`) ?? "",
    imported: [...new Set(names)].filter((name) => runtimeExports().get(name)!.area !== area).sort(),
  };
}

/** By name, each with the comment before it. */
const declarations = lazy(() => {
  const pieces = [""];
  for (const line of runtimeSource().split("\n")) {
    if (/^[/a-z]/.test(line) && DECLARATION.test(pieces.at(-1)!)) pieces.push("");
    pieces[pieces.length - 1] += `${line}\n`;
  }
  return new Map(pieces.map((piece) => [DECLARATION.exec(piece)?.[3] ?? "", piece]));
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
