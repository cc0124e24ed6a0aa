import { GCProfiler, getHeapStatistics } from "node:v8";
import { emit, parseProblem } from "../dist/library/index.js";
import { bestTime, printTable, reportTarget } from "./measure.js";
import { emittedSolver } from "./work.js";

/** Lorenz's 1996 ring of `size` equations. */
function ring(size) {
  const x = (i) => `x${(i + size) % size}`;
  const lines = Array.from(
    { length: size },
    (_, i) => `${x(i)}' = (${x(i + 1)} - ${x(i - 2)})*${x(i - 1)} - ${x(i)} + F; ${x(i)}(0) = ${8 + (i % 7) / 8}`,
  );
  return `F = 8\n${lines.join("\n")}\nt = 0..1`;
}

/** Bytes allocated in a call: the heap's growth, and what was collected meanwhile. */
function allocated(action) {
  const profiler = new GCProfiler();
  profiler.start();
  const before = getHeapStatistics().used_heap_size;
  action();
  const growth = getHeapStatistics().used_heap_size - before;
  const used = ({ heapStatistics }) => heapStatistics.usedHeapSize;
  return profiler
    .stop()
    .statistics.reduce((sum, { beforeGC, afterGC }) => sum + used(beforeGC) - used(afterGC), growth);
}

/** Unoptimised code boxes its numbers, so the least of several calls counts. */
const allocatedWhenWarm = (action) => Math.min(...Array.from({ length: 12 }, () => allocated(action)));

export default async function () {
  const [small, large] = [400, 4000]
    .map(ring)
    .map((text) => bestTime(() => emit("tsit5", { problem: parseProblem(text) }), 2000));
  printTable("Parsing and emitting", [
    ["equations", "ms"],
    [400, small.toFixed(0)],
    [4000, large.toFixed(0)],
  ]);
  reportTarget(`about ten times (${(large / small).toFixed(1)})`, large < 14 * small);

  const rows = [];
  for (const shape of ["fused", "unrolled", "looped"]) {
    const { solve, createStepper } = await emittedSolver("tsit5", { problem: "examples/lorenz.ode", shape });
    const events = [{ when: (t, y) => y[2] + 1 }];
    const stepper = createStepper();
    const frames = (count) => {
      for (let frame = 0; frame < count; frame++) stepper.advance(0.01);
    };
    const runs = {
      fixed: (steps) => solve({ step: 10 / steps }),
      adaptive: (steps) => solve({ maxStep: 10 / steps }),
      "with an event": (steps) => solve({ maxStep: 10 / steps, events }),
      stepper: frames,
    };
    for (const [name, run] of Object.entries(runs))
      rows.push([`${shape}, ${name}`, ...[1e5, 1e3].map((steps) => allocatedWhenWarm(() => run(steps)))]);
  }
  printTable("Bytes allocated in a run", [["kernel", "100,000 steps", "1,000 steps"], ...rows]);
  reportTarget(
    "no step allocates",
    rows.every(([, many, few]) => many - few < 20_000),
  );
}
