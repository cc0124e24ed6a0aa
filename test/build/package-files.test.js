import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { listPackageFolder, readPackageFile } from "../../src/common/package-files.js";
import { ROOT, scratch } from "../support/helpers.js";

const FILES = { "a.hbs": "1\n", "a/b/c.hbs": "2\n", "a/d.hbs": "3\n", "ab/e.hbs": "4\n" };
const PACK = { folder: "templates", pack: "dist/packed/templates.json", files: Object.keys(FILES) };
const FOLDER = Object.fromEntries(
  Object.entries(FILES).map(([file, text]) => [`templates/${file}`, text.replace("\n", "\r\n")]),
);

test.each([
  ["a folder", FOLDER, {}],
  ["a pack", { [PACK.pack]: FILES }, { PACKS: JSON.stringify([PACK]) }],
])("%s is listed in depth and in order, and read", async (_, files, define) => {
  const path = scratch({ ...files, "templates.txt": "beside" });
  const outfile = path("dist/library/files.mjs");
  const entryPoints = [join(ROOT, "src/common/package-files.ts")];
  buildSync({ entryPoints, outfile, define, bundle: true, platform: "node", format: "esm" });
  const { listPackageFolder: list, readPackageFile: read } = await import(pathToFileURL(outfile).href);
  expect(list("templates")).toEqual(Object.keys(FILES));
  expect(list("templates/a")).toEqual(["b/c.hbs", "d.hbs"]);
  expect(read("templates/a/b/c.hbs")).toBe("2\n");
  expect(read("templates.txt")).toBe("beside");
  expect(() => read("templates/none.hbs")).toThrow(/none\.hbs/);
});

test.each(["templates", "src/runtime", "src/catalog/tableaux"])("the build packs all of %s", (folder) => {
  const packed = JSON.parse(readFileSync(join(ROOT, `dist/packed/${folder.split("/").at(-1)}.json`), "utf8"));
  const texts = listPackageFolder(folder).map((file) => [file, readPackageFile(`${folder}/${file}`)]);
  expect(packed).toEqual(Object.fromEntries(texts));
});
