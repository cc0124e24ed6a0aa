import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMAND, scratch } from "../support/helpers.js";

/** The launcher beside a program that has been run once, to save its bytecode. */
function launcher() {
  const path = scratch({
    "program.cjs": `console.log("old");`,
    "spy.cjs": `const vm = require("node:vm");
      vm.Script = class extends vm.Script {
        constructor(...args) { super(...args); console.log(this.cachedDataRejected === false ? "cached" : "compiled"); }
      };`,
  });
  cpSync(COMMAND, path("main.cjs"));
  const run = (env) =>
    execFileSync(process.execPath, ["--require", path("spy.cjs"), path("main.cjs")], {
      encoding: "utf8",
      env: { ...process.env, ...env },
    });
  run({ METHODSMITH_SAVE_BYTECODE: "1" });
  return { path, run };
}

test("bytecode serves only the very text that it was made from", () => {
  const { path, run } = launcher();
  expect(run()).toBe("cached\nold\n");
  writeFileSync(path("program.cjs"), `console.log("new");`);
  expect(run()).toBe("compiled\nnew\n");
  run({ METHODSMITH_SAVE_BYTECODE: "1" });
  expect(run()).toBe("cached\nnew\n");
});

test("the command starts though its bytecode is cut short, empty or missing", () => {
  const { path, run } = launcher();
  const saved = readFileSync(path("program.bytecode"));
  for (const length of [saved.length - 1, 5, 0]) {
    writeFileSync(path("program.bytecode"), saved.subarray(0, length));
    expect(run()).toBe("compiled\nold\n");
  }
  rmSync(path("program.bytecode"));
  expect(run()).toBe("compiled\nold\n");
});
