// Whole processes, from start to exit.
import { spawnSync } from "node:child_process";
import { printTable } from "./measure.js";

const COMMANDS = [
  ["check rk4", 0.25],
  ["solve examples/lorenz.ode", 1],
  ["check fehlberg-78", 0.4],
  ["check prince-dormand-8", 0.4],
  ["check prince-dormand-8-exact", 0.4],
  ["check verner-8-efficient", 0.4],
  ["check feagin-14", 3],
];

function medianSeconds(args) {
  const times = Array.from({ length: 7 }, () => {
    const start = performance.now();
    const { status } = spawnSync(process.execPath, args);
    if (status !== 0) throw new Error(`${args.join(" ")} exited with ${status}`);
    return (performance.now() - start) / 1000;
  });
  return times.sort((a, b) => a - b)[3];
}

export default function () {
  const rows = COMMANDS.map(([command, target]) => {
    const seconds = medianSeconds(["dist/cli/main.cjs", ...command.split(" ")]);
    return [command, seconds.toFixed(2), target, seconds < target ? "met" : "MISSED"];
  });
  printTable("Commands, median of 7", [
    ["command", "seconds", "target", ""],
    ...rows,
    ["(Node alone)", medianSeconds(["-e", "0"]).toFixed(2)],
  ]);
}
