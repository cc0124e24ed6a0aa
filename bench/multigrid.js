import { execFileSync, spawnSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { emit, parseGridProblem, writeEmitted } from "../dist/library/index.js";
import { printTable, reportTarget } from "./measure.js";
import { nativePeer, OUT } from "./native.js";

/** PFMG's relaxation type and sweeps. The fastest is reported. */
const PFMG_SETTINGS = [
  [1, 1],
  [3, 1],
  [3, 2],
];

/**
 * In a process of its own, so that its peak memory can be read. The first solve includes V8's warming up.
 * No collection is forced between solves, as V8 would then discard its optimised code. */
function ownRun(dimension, intervals) {
  const axes = [..."xyz".slice(0, dimension)];
  const file = {
    equation: `${axes.map((axis) => `-u_${axis}${axis}`).join("")} = 1`,
    domain: Object.fromEntries(axes.map((axis) => [axis, [0, 1]])),
    intervals,
    boundary: 0,
  };
  const path = `${OUT}/multigrid.mjs`;
  writeEmitted(OUT, emit("multigrid", { problem: parseGridProblem(JSON.stringify(file)), fileName: path }));
  const script = `
    const before = process.memoryUsage().rss;
    const { solve } = await import(${JSON.stringify(pathToFileURL(path))});
    const timed = () => {
      const start = performance.now();
      const { iterations, status } = solve({ rtol: 1e-8 });
      if (status !== "ok") throw new Error(status);
      return { ms: performance.now() - start, iterations };
    };
    const first = timed();
    const bytes = 1024 * process.resourceUsage().maxRSS - before;
    const later = Array.from({ length: first.ms < 700 ? 12 : 2 }, () => timed().ms);
    console.log(JSON.stringify({ ...first, bytes, warm: Math.min(...later) }));`;
  const run = JSON.parse(execFileSync(process.execPath, ["--input-type=module", "-e", script], { encoding: "utf8" }));
  return { ...run, unknowns: (intervals - 1) ** dimension, name: `${intervals - 1}${dimension === 2 ? "²" : "³"}` };
}

export default function () {
  const mpi = spawnSync("pkg-config", ["--cflags", "--libs", "mpi-cxx"], { encoding: "utf8" }).stdout ?? "";
  const pfmg = nativePeer("pfmg", "libhypre-dev", ["-I/usr/include/hypre", ...mpi.trim().split(/\s+/), "-lHYPRE"]);
  const pairs = [
    [2, 1024],
    [3, 128],
  ].map(([dimension, intervals]) => {
    const rounds = [1, 2].map(() => ({
      peers: PFMG_SETTINGS.map((settings) => pfmg?.(dimension, intervals - 1, ...settings) ?? { ms: NaN }),
      own: ownRun(dimension, intervals),
    }));
    const [peer] = rounds.flatMap(({ peers }) => peers).sort((a, b) => a.ms - b.ms);
    return { own: rounds.map(({ own }) => own).sort((a, b) => a.warm - b.warm)[0], peer };
  });
  printTable("Poisson's equation to a relative residual of 1e-8, in ms", [
    ["unknowns", "multigrid", "its first call", "cycles", "PFMG", "cycles", "ratio"],
    ...pairs.map(({ own, peer }) => [
      own.name,
      own.warm.toFixed(0),
      own.ms.toFixed(0),
      own.iterations,
      peer.ms.toFixed(0),
      peer.iterations,
      (peer.ms / own.warm).toFixed(1),
    ]),
  ]);
  reportTarget("1023² at least 3 times as fast as PFMG", pairs[0].peer.ms >= 3 * pairs[0].own.warm);
  const runs = [pairs[0].own, ownRun(2, 2048), ownRun(2, 4096)];
  printTable("Multigrid on larger grids, for each unknown", [
    ["unknowns", "ns", "cycles", "doubles at the peak"],
    ...runs.map(({ name, warm, iterations, bytes, unknowns }) => [
      name,
      ((1e6 * warm) / unknowns).toFixed(0),
      iterations,
      // A small run's peak can be hidden by that of this process, which it inherits.
      unknowns > 2e6 ? (bytes / 8 / unknowns).toFixed(1) : "",
    ]),
  ]);
  reportTarget("at most 5 doubles an unknown on 4095²", runs[2].bytes <= 40 * runs[2].unknowns);
}
