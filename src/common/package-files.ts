import { readdirSync, readFileSync } from "node:fs";

// This file is two folders below the package's root, both as source and as built.
const root = new URL("../../", import.meta.url);

export function packageFileUrl(path: string): URL {
  return new URL(path, root);
}

/** A template, a runtime source or catalogue data that ships in the package. */
export function readPackageFile(path: string): string {
  return readFileSync(packageFileUrl(path), "utf8").replaceAll("\r\n", "\n");
}

export function listPackageFolder(path: string): string[] {
  return readdirSync(new URL(`${path}/`, root), { recursive: true, encoding: "utf8" })
    .filter((name) => name.includes("."))
    .sort();
}
