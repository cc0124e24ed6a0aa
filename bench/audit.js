// An audit of 10,000 files of ordinary code, which are those of the installed packages, with the examples among them.
import { spawnSync } from "node:child_process";
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { printTable, reportTarget } from "./measure.js";

const FILES = 10_000;

export default function () {
  const folder = mkdtempSync(join(tmpdir(), "methodsmith-audit-"));
  const sources = readdirSync("node_modules", { recursive: true })
    .map((name) => join("node_modules", name))
    .filter((path) => /\.[cm]?[jt]s$/.test(path) && statSync(path).isFile())
    .sort()
    .slice(0, FILES);
  sources.forEach((path, k) => {
    mkdirSync(join(folder, `${k}`));
    copyFileSync(path, join(folder, `${k}`, basename(path)));
  });
  cpSync("examples", join(folder, "examples"), { recursive: true });

  const start = performance.now();
  const { stdout } = spawnSync(process.execPath, ["dist/cli/main.cjs", "audit", folder, "--json"], {
    encoding: "utf8",
  });
  const seconds = (performance.now() - start) / 1000;
  rmSync(folder, { recursive: true });
  const { files, methods, unread } = JSON.parse(stdout);
  const megabytes = sources.reduce((sum, path) => sum + statSync(path).size, 0) / 1e6;
  printTable("Audit, as a whole process", [
    ["files", "MB", "methods", "failing", "unread", "seconds"],
    [
      files,
      megabytes.toFixed(0),
      methods.length,
      methods.filter(({ holds }) => !holds).length,
      unread.length,
      seconds.toFixed(1),
    ],
  ]);
  reportTarget("under 30 s", seconds < 30);
}
