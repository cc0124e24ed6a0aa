import { pathToFileURL } from "node:url";
import { compileGrid, deriveStencil, emit, parseGridProblem, writeEmitted } from "../dist/library/index.js";
import { bestTime, printTable, reportTarget } from "./measure.js";
import { nativePeer, OUT } from "./native.js";

const CASES = [
  { name: "5 points, 1023²", operator: "u_xx + u_yy", dimension: 2, inner: 1023 },
  { name: "7 points, 255³", operator: "u_xx + u_yy + u_zz", dimension: 3, inner: 255 },
];

async function stencilTimes({ operator, dimension, inner }) {
  const path = `${OUT}/stencil${dimension}.mjs`;
  writeEmitted(OUT, emit(deriveStencil({ operator }), { fileName: path }));
  const shape = Array(dimension).fill(inner + 2);
  const u = new Float64Array((inner + 2) ** dimension).map((_, p) => p % 7);
  const out = new Float64Array(u.length);
  // Each is loaded afresh, as a second pair of arrays costs the first its constants.
  const [one, two] = await Promise.all([1, 2].map((copy) => import(`${pathToFileURL(path)}?${copy}`)));
  two.apply(out.slice(), out, shape);
  return [() => one.apply(u, out, shape), () => two.apply(u, out, shape)].map(
    (sweep) => () => (1e6 * bestTime(sweep, 700)) / u.length,
  );
}

/** A stage also reads the state, and stores or reads a slope. Two lengths of run are subtracted, to leave out the setup. */
function stepTime({ operator, dimension, inner }) {
  const domain = Object.fromEntries([..."xyz".slice(0, dimension)].map((axis) => [axis, [0, 1]]));
  const problem = { equation: `u_t = ${operator}`, domain, intervals: inner + 1, boundary: 0, initial: "x" };
  const stepper = compileGrid("heun-2", parseGridProblem(JSON.stringify(problem))).createStepper({ step: 1e-7 });
  const steps = dimension === 2 ? 100 : 10;
  const time = (count) => bestTime(() => stepper.advance(count * 1e-7), 0);
  return () => (1e6 * (time(steps + 2) - time(2))) / (2 * steps) / inner ** dimension;
}

export default async function () {
  const native = nativePeer("sweeps", "nothing else", ["-march=native"]);
  const rows = [];
  for (const item of CASES) {
    const timers = [() => native?.(item.dimension, item.inner) ?? NaN, ...(await stencilTimes(item)), stepTime(item)];
    const rounds = [1, 2].map(() => timers.map((timer) => timer()));
    rows.push({ item, times: timers.map((_, k) => Math.min(...rounds.map((round) => round[k]))) });
  }
  printTable("Sweeps, in ns a point", [
    ["stencil", "C", "apply", "with a second pair of arrays", "a fused stage of Heun's method"],
    ...rows.map(({ item, times }) => [item.name, ...times.map((time) => time.toFixed(2))]),
  ]);
  for (const { item, times } of rows)
    reportTarget(`${item.name} within 1.3 times C (${(times[1] / times[0]).toFixed(2)})`, times[1] <= 1.3 * times[0]);
}
