// The files under some paths that may hold methods.
import type ignore from "ignore";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { lazyPackage } from "../common/lazy.js";
import { languageOfFile } from "../formats/source/languages.js";
import { cleanText, isFile, withFile } from "../formats/text-file.js";

const ignorePackage = lazyPackage<typeof ignore>("ignore");

const isDocument = (path: string) => /\.(?:tex|md|rst|txt|json)$/i.test(path);

interface Rules {
  readonly folder: string;
  readonly patterns: ignore.Ignore;
}

function rulesIn(folder: string): Rules[] {
  const path = join(folder, ".gitignore");
  return isFile(path)
    ? [
        {
          folder,
          patterns: ignorePackage()({ ignorecase: false }).add(
            cleanText(withFile(path, "read", () => readFileSync(path, "utf8"))),
          ),
        },
      ]
    : [];
}

/** Those of the folders above, as far as the root of the repository. Outside a repository there are none. */
function rulesAbove(folder: string): Rules[] | undefined {
  if (existsSync(join(folder, ".git"))) return [];
  const above = dirname(folder) === folder ? undefined : rulesAbove(dirname(folder));
  return above && [...above, ...rulesIn(dirname(folder))];
}

/** The deepest file of rules that speaks of a path decides. */
function isIgnored(path: string, isFolder: boolean, all: readonly Rules[]): boolean {
  const answers = all.map(({ folder, patterns }) =>
    patterns.test(relative(folder, path).split(sep).join("/") + (isFolder ? "/" : "")),
  );
  return answers.findLast(({ ignored, unignored }) => ignored || unignored)?.ignored ?? false;
}

/** Links are not followed, as they may lead in a circle or out of the project. */
function filesUnder(folder: string, outer: readonly Rules[]): string[] {
  const rules = [...outer, ...rulesIn(resolve(folder))];
  const entries = withFile(folder, "read", () => readdirSync(folder, { withFileTypes: true })).sort((a, b) =>
    a.name < b.name ? -1 : 1,
  );
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    const isWanted = entry.isDirectory()
      ? !/^(?:\.git|node_modules)$/.test(entry.name)
      : entry.isFile() && (languageOfFile(path) !== undefined || isDocument(path));
    if (!isWanted || isIgnored(resolve(path), entry.isDirectory(), rules)) return [];
    return entry.isDirectory() ? filesUnder(path, rules) : path;
  });
}

/** A path that is named is taken even if it is ignored. */
export function filesToAudit(paths: readonly string[]): string[] {
  const found = paths.flatMap((path) => {
    if (!withFile(path, "read", () => statSync(path)).isDirectory()) return path;
    const above = rulesAbove(resolve(path)) ?? [];
    return filesUnder(path, isIgnored(resolve(path), true, above) ? [] : above);
  });
  return [...new Map(found.map((path) => [resolve(path), path])).values()];
}
