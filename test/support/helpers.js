import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";
import { run } from "../../src/cli/program.js";
import { Terminal } from "../../src/cli/terminal.js";
import { compile, formatMethod, parseGridProblem, parseMethod, parseProblem } from "../../src/index.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const COMMAND = join(ROOT, "dist/cli/main.cjs");

/** A folder with these files, removed when the test ends. Returns a function that makes paths in it. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "methodsmith-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content.constructor === Object ? JSON.stringify(content) : content);
  }
  return (name = "") => join(folder, name);
}

/** The same, as a user's project: it has the built package installed, and a copy of the examples. */
export function application(files = {}) {
  const path = scratch({ "package.json": { type: "module" }, ...files });
  cpSync(join(ROOT, "examples"), path("examples"), { recursive: true });
  mkdirSync(path("node_modules"));
  symlinkSync(ROOT, path("node_modules/methodsmith"), "junction");
  return path;
}

/** Runs the command line in this process. */
export function cli(...args) {
  const result = { out: "", err: "" };
  const stream = (key) => ({ write: (text) => (result[key] += text) });
  const exit = run(args, new Terminal(stream("out"), stream("err")));
  return { ...result, exit, json: () => JSON.parse(result.out) };
}

export const methodOf = (file) => parseMethod(JSON.stringify(file));
export const fileOf = (method, digits) => JSON.parse(formatMethod(method, { format: "json", digits }));
export const solverFor = (text, method = "dopri5", options = {}) =>
  compile(method, { problem: parseProblem(text), ...options });

export function expectNear(actual, expected, tolerance) {
  const [got, wanted] = [actual, expected].map((value) => (typeof value === "number" ? [value] : [...value]));
  expect(got).toHaveLength(wanted.length);
  got.forEach((value, i) =>
    expect(Math.abs(value - wanted[i]), `${value} against ${wanted[i]}`).toBeLessThanOrEqual(tolerance),
  );
}

const UNIT_BOX = [["x"], ["x", "y"], ["x", "y", "z"]].map((names) =>
  Object.fromEntries(names.map((name) => [name, [0, 1]])),
);

/** On the unit interval, square or cube, with 16 intervals and zero on the boundary, unless `file` says otherwise. */
export const gridProblem = (dimension, file) =>
  parseGridProblem(JSON.stringify({ domain: UNIT_BOX[dimension - 1], intervals: 16, boundary: 0, ...file }));
