import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { build, watch } from "../../src/index.js";
import { application, fileOf, scratch } from "../support/helpers.js";

const decay = (rate) => `y' = -${rate}*y\ny(0) = 1\nt = 0..1`;
const kernels = [
  { name: "decay", method: "tsit5", problem: "p.ode" },
  { name: "own", method: "m.json", extension: "mjs" },
];
const project = (config = { kernels }) => scratch({ "c.json": config, "p.ode": decay(2), "m.json": fileOf("heun") });

test("a check sees missing, fresh and stale output, and writes nothing", () => {
  const path = project();
  const config = path("c.json");
  expect(build({ config, check: true }).fresh).toBe(false);
  expect(existsSync(path("generated"))).toBe(false);
  build({ config });
  writeFileSync(path("generated/decay.ts"), readFileSync(path("generated/decay.ts"), "utf8").replaceAll("\n", "\r\n"));
  expect(build({ config, check: true }).fresh).toBe(true);
  writeFileSync(path("p.ode"), decay(3));
  const outOfDate = build({ config, check: true }).files.filter(({ state }) => state !== "fresh");
  expect(outOfDate).toEqual([{ path: path("generated/decay.ts"), state: "stale" }]);
});

test.each([
  [{ name: "../out", method: "rk4" }, /plain file name/],
  [{ name: "Decay", method: "rk4" }, /another kernel/],
  [{ name: "k", method: "rk44x" }, /c\.json:1:\d+: kernel k: .*did you mean rk4/],
  [{ name: "k", method: "rk4", problme: "p.ode" }, /did you mean "problem"/],
])("with the kernel %j nothing is written", (kernel, message) => {
  const path = project({ kernels: [...kernels, kernel] });
  expect(() => build({ config: path("c.json") })).toThrow(message);
  expect(existsSync(path("generated"))).toBe(false);
});

test("watching follows edits, survives an error, and picks up new inputs", async () => {
  const path = project();
  const errors = [];
  const watcher = watch({ config: path("c.json"), onError: (error) => errors.push(error.message) });
  onTestFinished(() => watcher.close());
  const eventually = (holds) => vi.waitFor(holds, { timeout: 30_000 });
  const emitted = (text) => eventually(() => expect(readFileSync(path("generated/decay.ts"), "utf8")).toContain(text));

  await emitted("-2 * y");
  writeFileSync(path("p.ode"), decay("oops"));
  await eventually(() => expect(errors.join()).toContain("oops"));
  writeFileSync(path("p.ode"), decay(30));
  await emitted("-30 * y");
  writeFileSync(path("c.json"), JSON.stringify({ kernels: [{ ...kernels[0], problem: "later.ode" }] }));
  await eventually(() => expect(errors.join()).toContain("later.ode"));
  writeFileSync(path("later.ode"), decay(400));
  await emitted("-400 * y");
  writeFileSync(path("c.json"), JSON.stringify({ kernels: [{ ...kernels[0], problem: "new/p.ode" }] }));
  await eventually(() => expect(errors.join()).toContain("new"));
  mkdirSync(path("new"));
  writeFileSync(path("new/p.ode"), decay(5000));
  await emitted("-5000 * y");
});

test("a configuration may be typed TypeScript, and is read afresh each time", () => {
  const program = (names) => `import { defineConfig } from "methodsmith";
const names: string[] = ${names};
export default defineConfig({ outDir: "out", kernels: names.map((name) => ({ name, method: name })) });`;
  const path = application({ "c.ts": program(`["rk4"]`) });
  const config = path("c.ts");
  build({ config });
  expect(readFileSync(path("out/rk4.ts"), "utf8")).toContain("order 4");
  writeFileSync(config, program(`["rk4", "heun"]`));
  expect(build({ config, check: true }).files).toContainEqual({ path: path("out/heun.ts"), state: "missing" });
  for (const fault of ["[,,;", "absent()"]) {
    writeFileSync(config, program(fault));
    expect(() => build({ config })).toThrow(/c\.ts:2: /);
  }
});
