import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { lusolve } from "mathjs";
import { CholeskyDecomposition, Matrix, solve as mlSolve } from "ml-matrix";
import { emit, loadMatrix, writeEmitted } from "../dist/library/index.js";
import { bestTime, printTable, reportTarget } from "./measure.js";
import { nativePeer, OUT } from "./native.js";

/** Too many for the processor to learn their pivots. */
const BATCH = 2000;
const CASES = [...[3, 4, 5, 6, 7, 8, 10, 12].map((n) => ["lu", n]), ...[3, 6, 12].map((n) => ["cholesky", n])];

function randomNumbers() {
  let seed = 1;
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 31 - 1;
}

function systems(algorithm, n) {
  const next = randomNumbers();
  return Array.from({ length: BATCH }, () => {
    const [a, b] = [n * n, n].map((length) => Float64Array.from({ length }, next));
    const definite = (entry, k) => entry + a[(k % n) * n + Math.floor(k / n)] + (k % (n + 1) === 0 ? 2 * n : 0);
    return { a: algorithm === "lu" ? a : a.map(definite), b };
  });
}

async function solveTimes([algorithm, n], eigen) {
  const path = `${OUT}/${algorithm}${n}.mjs`;
  writeEmitted(OUT, emit(`${algorithm}:${n}`, { fileName: path }));
  // The loop is compiled with its kernel, as a user's would be.
  const loop = `import { solve } from "${pathToFileURL(path)}";
    export function run(batch, x) {
      let sum = 0;
      for (let k = 0; k < batch.length; k++) {
        solve(batch[k].a, batch[k].b, x);
        for (let i = 0; i < ${n}; i++) sum += x[i];
      }
      return sum;
    }`;
  const { run } = await import(`data:text/javascript,${encodeURIComponent(loop)}`);
  const [batch, x] = [systems(algorithm, n), new Float64Array(n)];
  const rounds = [1, 2, 3].map(() => ({ own: bestTime(() => run(batch, x), 200), peer: eigen?.(algorithm, n, BATCH) }));
  if (Math.abs(run(batch, x) / rounds[0].peer?.checksum - 1) > 1e-6) throw new Error("Eigen's solutions differ");

  const few = batch.slice(0, 100).map(({ a, b }) => [Matrix.from1DArray(n, n, a), Matrix.columnVector(b)]);
  const plain = few.map((pair) => pair.map((matrix) => matrix.to2DArray()));
  const timeOf = (list, solve) => bestTime(() => list.forEach(([a, b]) => solve(a, b)), 200) / list.length;
  const times = [
    Math.min(...rounds.map(({ own }) => own)) / BATCH,
    Math.min(...rounds.map(({ peer }) => peer?.ms ?? NaN)) / BATCH,
    timeOf(few, algorithm === "lu" ? mlSolve : (a, b) => new CholeskyDecomposition(a).solve(b)),
    timeOf(plain, lusolve),
  ];
  return { name: `${algorithm}:${n}`, times: times.map((ms) => 1e6 * ms) };
}

/** Entries in random places, with all the digits of a double. */
function reading(entries) {
  const [next, size, path] = [randomNumbers(), entries / 5, `${OUT}/sparse.mtx`];
  const index = () => 1 + Math.floor(((next() + 1) / 2) * size);
  const lines = Array.from({ length: entries }, () => `${index()} ${index()} ${next().toExponential(16)}`);
  writeFileSync(
    path,
    `%%MatrixMarket matrix coordinate real general\n${size} ${size} ${entries}\n${lines.join("\n")}\n`,
  );
  const start = performance.now();
  const { starts, columns, values } = loadMatrix(path).matrix;
  const bytes = [starts, columns, values].reduce((sum, { buffer }) => sum + buffer.byteLength, 0);
  return { entries, seconds: (performance.now() - start) / 1000, bytes };
}

export default async function () {
  const eigen = nativePeer("eigen", "libeigen3-dev", ["-I/usr/include/eigen3"]);
  const rows = [];
  for (const item of CASES) rows.push(await solveTimes(item, eigen));
  printTable("Small solves, in ns", [
    ["kernel", "emitted", "Eigen", "ml-matrix", "mathjs", "over Eigen"],
    ...rows.map(({ name, times }) => [name, ...times.map((time) => time.toFixed(0)), (times[0] / times[1]).toFixed(2)]),
  ]);
  reportTarget(
    "within 1.5 times Eigen",
    rows.every(({ times }) => times[0] <= 1.5 * times[1]),
  );
  reportTarget(
    "5 times as fast as ml-matrix and mathjs",
    rows.every(({ times }) => 5 * times[0] <= Math.min(times[2], times[3])),
  );

  const files = [1e6, 3e6].map(reading);
  printTable("Reading a Matrix Market file", [
    ["entries", "seconds", "bytes kept for each"],
    ...files.map(({ entries, seconds, bytes }) => [entries, seconds.toFixed(2), (bytes / entries).toFixed(1)]),
  ]);
  reportTarget("a million entries in under 2 s", files[0].seconds < 2);
}
