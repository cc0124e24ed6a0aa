import { solveMany } from "methodsmith/pool";
import { expect, test } from "vitest";
import { emit, parseProblem, writeEmitted } from "../../src/index.js";
import { expectNear, scratch } from "../support/helpers.js";

function decay(fileName) {
  const path = scratch();
  writeEmitted(path(), emit("tsit5", { problem: parseProblem("k = 1; y' = -k*y; y(0) = 1; t = 0..1"), fileName }));
  return path(fileName);
}

test.each(["decay.mjs", "decay.ts"])("the results of %s come in the order of the runs", async (name) => {
  const rates = Array.from({ length: 101 }, (_, k) => k / 20);
  let reached = 0;
  const results = await solveMany(
    decay(name),
    rates.map((k) => ({ parameters: { k }, rtol: 1e-10 })),
    { workers: 2, onProgress: (done) => (reached = done) },
  );
  expectNear(
    results.map(({ y }) => y[0]),
    rates.map((k) => Math.exp(-k)),
    1e-9,
  );
  expect(reached).toBe(101);
});

test("a bad run is named, and an abort ends the work", async () => {
  const module = decay("decay.mjs");
  await expect(solveMany(module, [{}, { parameters: { q: 1 } }])).rejects.toThrow(/^runs\[1\]: .*q/);
  await expect(solveMany(module, [{ f() {} }])).rejects.toThrow("holds a function");
  const endless = Array(1000).fill({ step: 1e-9 });
  await expect(solveMany(module, endless, { signal: AbortSignal.timeout(50) })).rejects.toThrow("timeout");
});
