import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { cli, COMMAND, expectNear, fileOf, scratch } from "../support/helpers.js";

const spring = "# ä spring\nk = 4\nx'' = -k*x\nx(0) = 1\nx'(0) = 0\nt = 0..1\n";

test.each([
  [["check", "rk4"], 0],
  [["check", "rk4", "--order", "5"], 1],
  [["check", "rk4", "--embedded-order", "3"], 1],
  [["check", "missing.json"], 2],
  [["check", "rk4", "--order", "four"], 2],
  [["chek"], 2],
  [["derive", "explicit", "--stages", "5", "--order", "5"], 1],
  [["derive", "rk4", "--format", "constructor"], 2],
  [["conditions", "--order", "0"], 2],
  [["solve", "examples/lorenz.ode", "--at", "11"], 2],
  [["solve", "examples/lorenz.ode", "--set", "sigm=1"], 2],
  [["solve", "examples/lorenz.ode", "--max-steps", "3"], 1],
  [["solve", "examples"], 2],
  [["--help"], 0],
])("%j exits with %i", (args, exit) => {
  expect(cli(...args).exit).toBe(exit);
});

test("an answer of no still prints one JSON document", () => {
  expect(cli("check", "rk4", "--order", "5", "--json").json()).toMatchObject({ holds: false, order: 4 });
  expect(cli("derive", "explicit", "--stages", "3", "--order", "3", "--json").json().parameters).toEqual(["c2", "c3"]);
});

test("standard input is read", () => {
  const { stdout } = spawnSync(process.execPath, [COMMAND, "check", "-", "--json"], {
    input: JSON.stringify(fileOf("heun")),
  });
  expect(JSON.parse(stdout)).toMatchObject({ order: 2, embeddedOrder: 1 });
});

test("CSV has a row for each output time", () => {
  const path = scratch({ "p.ode": spring });
  const rows = cli("solve", path("p.ode"), "--at", "0:0.1:0.3", "--csv")
    .out.trim()
    .split("\n")
    .map((line) => line.split(","));
  expect(rows.map(([t]) => t)).toEqual(["t", "0", "0.1", "0.2", "0.3"]);
  expectNear(Number(rows[4][1]), Math.cos(0.6), 1e-6);
});

test.each([
  ["a byte-order mark and CRLF", Buffer.from(`\ufeff${spring.replaceAll("\n", "\r\n")}`)],
  ["UTF-16", Buffer.from(`\ufeff${spring}`, "utf16le")],
  ["UTF-16, big-endian and unmarked", Buffer.from(spring, "utf16le").swap16()],
  [
    "Windows-1252 with its quotes and dashes",
    Buffer.from(spring.replaceAll("'", "\x92").replace("-", "\x96"), "latin1"),
  ],
  ["no-break spaces and lone CRs", spring.replaceAll(" ", "\u00a0").replaceAll("\n", "\r")],
])("a file with %s reads as a clean one", (_, bytes) => {
  expectNear(cli("solve", scratch({ "p.ode": bytes })("p.ode"), "--json").json().y.x, Math.cos(2), 1e-5);
});

test("a file that we did not generate is never overwritten", () => {
  const path = scratch({ "k.d.ts": "mine", "m.json": "mine" });
  expect(cli("emit", "rk4", "-o", path("k.js"))).toMatchObject({ exit: 2, err: expect.stringContaining("k.d.ts") });
  expect(existsSync(path("k.js"))).toBe(false);
  expect(cli("derive", "rk4", "-o", path("m.json")).exit).toBe(2);
  expect([readFileSync(path("k.d.ts"), "utf8"), readFileSync(path("m.json"), "utf8")]).toEqual(["mine", "mine"]);
  expect([cli("emit", "rk4", "-o", path("new/k.ts")).exit, cli("emit", "euler", "-o", path("new/k.ts")).exit]).toEqual([
    0, 0,
  ]);
});

test("--fix writes a method that passes, and leaves the original", () => {
  const table = "0\n1/2 1/2\n1 1 2\n1/6 2/3 1/6\n";
  const path = scratch({ "paper.txt": table });
  expect(cli("check", path("paper.txt"), "--fix").exit).toBe(1);
  expect(cli("check", path("paper.fixed.json"), "--json").json()).toMatchObject({ holds: true, order: 3 });
  expect(cli("check", path("paper.txt"), "--fix", path("paper.txt")).exit).toBe(2);
  expect(readFileSync(path("paper.txt"), "utf8")).toBe(table);
});
