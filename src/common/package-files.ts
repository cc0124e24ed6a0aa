import { readdirSync, readFileSync } from "node:fs";
import { cached } from "./lazy.js";

/** A folder that the build has packed into one JSON file. Its list is kept apart, as most commands need no more. */
interface Pack {
  readonly folder: string;
  readonly pack: string;
  readonly files: readonly string[];
}

/** Defined by scripts/build.js. The source reads the folders themselves. */
declare const PACKS: readonly Pack[] | undefined;

// This file is two folders below the package's root, both as source and as built.
const root = new URL("../../", import.meta.url);
const opened = new Map<string, Partial<Record<string, string>>>();

const packOf = (path: string) =>
  typeof PACKS === "undefined" ? undefined : PACKS.find(({ folder }) => path.startsWith(`${folder}/`));

export function packageFileUrl(path: string): URL {
  return new URL(path, root);
}

/** A template, a runtime source or catalogue data that ships in the package. */
export function readPackageFile(path: string): string {
  const found = packOf(path);
  if (!found) return readFileSync(packageFileUrl(path), "utf8").replaceAll("\r\n", "\n");
  const { folder, pack } = found;
  const texts = cached(opened, pack, () => JSON.parse(readPackageFile(pack)) as Record<string, string>);
  const text = texts[path.slice(folder.length + 1)];
  if (text === undefined) throw new Error(`${path} is not in ${pack}`);
  return text;
}

/** The files in a folder and in those below it, as sorted relative paths with forward slashes. */
export function listPackageFolder(path: string): string[] {
  const found = packOf(`${path}/`);
  if (found) {
    const inner = `${path}/`.slice(found.folder.length + 1);
    return found.files.filter((file) => file.startsWith(inner)).map((file) => file.slice(inner.length));
  }
  return readdirSync(packageFileUrl(`${path}/`), { withFileTypes: true })
    .flatMap((entry) =>
      entry.isDirectory()
        ? listPackageFolder(`${path}/${entry.name}`).map((file) => `${entry.name}/${file}`)
        : entry.name,
    )
    .sort();
}
