import { execFileSync } from "node:child_process";

/** What the built command prints. */
export const methodsmith = (...args) =>
  execFileSync(process.execPath, ["dist/cli/main.cjs", ...args], { encoding: "utf8" });
