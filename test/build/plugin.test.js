import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import * as esbuild from "esbuild";
import esbuildPlugin from "methodsmith/esbuild";
import rollupPlugin from "methodsmith/rollup";
import vitePlugin from "methodsmith/vite";
import webpackPlugin from "methodsmith/webpack";
import { rollup } from "rollup";
import * as vite from "vite";
import { expect, onTestFinished, test, vi } from "vitest";
import webpack from "webpack";
import { browserTest } from "../support/browser.js";
import { application, expectNear, ROOT } from "../support/helpers.js";

const SPRING = "k = 1\nx'' = -k*x\nx(0) = 1\nx'(0) = 0\nt = 0..1";
const MAIN = `import { solve } from "./a.ode"; console.log(solve({ rtol: 1e-10, parameters: { k: 4 } }).y[0]);`;

/** Each bundles main.js into out/main.js. The third argument adds to the bundler's own settings. */
const BUNDLERS = {
  vite: (path, options, build) =>
    vite.build({
      root: path(),
      logLevel: "silent",
      plugins: [vitePlugin(options)],
      build: { outDir: "out", lib: { entry: "main.js", formats: ["es"], fileName: "main" }, ...build },
    }),
  async rollup(path, options, { onwarn, ...output } = {}) {
    const bundle = await rollup({ input: path("main.js"), plugins: [rollupPlugin(options)], onwarn });
    return bundle.write({ dir: path("out"), ...output });
  },
  esbuild: (path, options, settings) =>
    esbuild.build({
      entryPoints: [path("main.js")],
      outdir: path("out"),
      bundle: true,
      minify: true,
      logLevel: "silent",
      plugins: [esbuildPlugin(options)],
      ...settings,
    }),
  async webpack(path, options, { plugins = [], ...settings } = {}) {
    const stats = await promisify(webpack)({
      mode: "none",
      context: path(),
      entry: "./main.js",
      output: { path: path("out"), publicPath: "" },
      plugins: [webpackPlugin(options), ...plugins],
      ...settings,
    });
    if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString("errors-warnings"));
  },
};

const output = (path) => execFileSync(process.execPath, [path("out/main.js")], { encoding: "utf8" });
const printed = (path) => Number(output(path));

test.each(Object.keys(BUNDLERS))("%s imports a problem as its solver, and points at a fault in it", async (name) => {
  const path = application({
    "a.ode": Buffer.from(`\ufeff${SPRING.replaceAll("\n", "\r\n")}`, "utf16le"),
    "main.js": MAIN,
  });
  await BUNDLERS[name](path);
  expectNear(printed(path), Math.cos(2), 1e-9);
  writeFileSync(path("a.ode"), SPRING.replace("-k*x", "-k*x\n + kk"));
  await expect(BUNDLERS[name](path)).rejects.toThrow(/a\.ode:3:4.*"kk"/);
});

test.each(Object.keys(BUNDLERS))("an ensemble's lanes and threads survive %s", async (name) => {
  const main = `import { solveEnsembleAsync } from "./a.ode";
    solveEnsembleAsync({ count: 2, parameters: { k: [1, 4] }, rtol: 1e-10, threads: 2 }).then(({ y, stats }) => console.log(y[2] * stats.inLanes));`;
  const path = application({ "a.ode": SPRING, "main.js": main });
  await BUNDLERS[name](path, { ensemble: true });
  expectNear(printed(path), 2 * Math.cos(2), 1e-8);
});

test("a stiff problem gets a stiff method, and a file may have its own", async () => {
  const main = `import { solve } from "./a.ode"; console.log(solve().stats.jacobians);`;
  const path = application({ "a.ode": readFileSync(join(ROOT, "examples/robertson.ode")), "main.js": main });
  await BUNDLERS.esbuild(path);
  expect(printed(path)).toBeGreaterThan(0);
  await BUNDLERS.esbuild(path, { files: { "a.ode": { method: "rk4" } } });
  expect(printed(path)).toBe(0);
});

test("the import has the problem's own types, and general ones before the first build", async () => {
  const path = application({
    "a.ode": SPRING,
    "main.js": MAIN,
    "use.ts": `/// <reference types="methodsmith/client" />\nimport { solve } from "./a.ode";\nexport const y: Float64Array = solve({ parameters: { q: 1 } }).y;`,
  });
  const tsc = [
    join(ROOT, "node_modules/typescript/bin/tsc"),
    ..."--noEmit --strict --skipLibCheck --module preserve use.ts".split(" "),
  ];
  const complaints = () => spawnSync(process.execPath, tsc, { cwd: path(), encoding: "utf8" }).stdout;
  expect(complaints()).toBe("");
  await BUNDLERS.esbuild(path);
  expect(complaints()).toMatch(/^use\.ts\(3,.*'q' does not exist/);
});

test("a bundled Lorenz solver is under 10 kB, and holds only its own module", async () => {
  const path = application({
    "a.ode": readFileSync(join(ROOT, "examples/lorenz.ode")),
    "main.js": `export * from "./a.ode";`,
  });
  const { outputFiles, metafile } = await esbuild.build({
    entryPoints: [path("main.js")],
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    metafile: true,
    plugins: [esbuildPlugin()],
  });
  expect(outputFiles[0].contents.length).toBeLessThan(10_000);
  expect(Object.keys(metafile.inputs)).toHaveLength(2);
});

browserTest("the example page animates, and heeds its slider", async ({ page, complaints }) => {
  const root = application()("examples/lorenz-page");
  const server = await vite.createServer({ root, logLevel: "silent", server: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());
  await server.listen();
  await page.goto(server.resolvedUrls.local[0]);
  await page.getByText(/t = [1-9]/).waitFor();
  const inked = await page
    .locator("canvas")
    .evaluate(
      (canvas) => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.filter(Boolean).length,
    );
  expect(inked).toBeGreaterThan(1000);
  // Below ρ = 1 every orbit falls into the origin.
  await page.locator("input").fill("0");
  await page.getByText("z = 0.00").waitFor();
  expect(complaints).toEqual([]);
});

test.each([
  [{ methd: "rk4" }, /did you mean "method"/],
  ["vern9", /must be an object/],
  [{ method: 5 }, /method must be a string/],
  [{ files: { "*.ode": {} } }, /one \.ode file/],
])("the options %j are refused", (options, message) => expect(() => rollupPlugin(options)).toThrow(message));

test("a worker and a dependency may import a problem in Vite", async () => {
  const path = application({
    "a.ode": SPRING,
    "work.js": MAIN,
    "main.js": `new Worker(new URL("./work.js", import.meta.url), { type: "module" });`,
    "index.html": `<script type="module">import "model";</script>`,
  });
  expect(JSON.stringify(await BUNDLERS.vite(path))).toContain("is not a parameter");
  cpSync(path("a.ode"), path("node_modules/model/a.ode"));
  writeFileSync(path("node_modules/model/index.js"), `export * from "./a.ode";`);
  writeFileSync(path("node_modules/model/package.json"), `{ "name": "model", "type": "module" }`);
  const server = await vite.createServer({
    root: path(),
    logLevel: "silent",
    plugins: [vitePlugin()],
    server: { middlewareMode: true, ws: false },
  });
  onTestFinished(() => server.close());
  const bundled = path("node_modules/.vite/deps/model.js");
  await server.environments.client.depsOptimizer.scanProcessing;
  await vi.waitFor(() => expect(readFileSync(bundled, "utf8")).toContain("createStepper"), 30_000);
  expect(existsSync(path("node_modules/model/a.ode.d.ts"))).toBe(false);
});

test("webpack leaves the file alone where it is an asset", async () => {
  const path = application({ "a.ode": SPRING, "main.js": `console.log(new URL("./a.ode", import.meta.url));` });
  await BUNDLERS.webpack(path);
  expect(readdirSync(path("out")).filter((name) => name.endsWith(".ode"))).toHaveLength(1);
});

test.each([
  "eval",
  "eval-source-map",
  "eval-cheap-source-map",
  "eval-cheap-module-source-map",
  "source-map",
  "cheap-source-map",
  "cheap-module-source-map",
  "inline-source-map",
  "hidden-source-map",
  "nosources-source-map",
])("webpack works with the devtool %s", async (devtool) => {
  const path = application({ "a.ode": SPRING, "main.js": MAIN });
  await BUNDLERS.webpack(path, {}, { devtool, mode: devtool === "source-map" ? "production" : "development" });
  expectNear(printed(path), Math.cos(2), 1e-9);
});

test("the other bundlers write a source map without a warning", async () => {
  const path = application({ "a.ode": SPRING, "main.js": MAIN });
  const onwarn = vi.fn();
  await BUNDLERS.rollup(path, {}, { sourcemap: true, onwarn });
  await BUNDLERS.vite(path, {}, { sourcemap: true, rolldownOptions: { onwarn } });
  expect(onwarn.mock.calls).toEqual([]);
  expect((await BUNDLERS.esbuild(path, {}, { sourcemap: true })).warnings).toEqual([]);
});

const CATCH_ALL = { exclude: [/\.(js|mjs|jsx|ts|tsx)$/, /\.html$/, /\.json$/], type: "asset/resource" };

test.each([
  ["alone", { module: { rules: [CATCH_ALL] } }],
  ["in oneOf", { module: { rules: [{ oneOf: [{ test: /\.txt$/, type: "asset/source" }, CATCH_ALL] }] } }],
  ["with settings", { module: { rules: [{ ...CATCH_ALL, type: "asset", generator: { filename: "[name][ext]" } }] } }],
  ["from a later plugin", { plugins: [({ options }) => void options.module.rules.push(CATCH_ALL)] }],
])("webpack gives the solver beside a catch-all asset rule, %s", async (_, settings) => {
  const path = application({ "a.ode": SPRING, "main.js": MAIN });
  await BUNDLERS.webpack(path, {}, settings);
  expectNear(printed(path), Math.cos(2), 1e-9);
  expect(readdirSync(path("out"))).toEqual(["main.js"]);
});

test.each(Object.keys(BUNDLERS))("%s passes over a query or a fragment", async (name) => {
  const suffixes = ["?y=1", "?rawness&curl", "?from=b.ode", "#part", "?y=1#part"];
  const path = application({
    "a.ode": SPRING,
    "main.js": suffixes
      .map((suffix, i) => `import * as m${i} from "./a.ode${suffix}"; console.log(m${i}.solve({ step: 0.25 }).y[0]);`)
      .join("\n"),
  });
  await BUNDLERS[name](path, { files: { "a.ode": { method: "euler" } } });
  // The real part of (1 + i/4)⁴.
  expect(output(path)).toBe("0.62890625\n".repeat(suffixes.length));
  expect(readdirSync(path()).filter((file) => file.endsWith(".ts"))).toEqual(["a.ode.d.ts"]);
});

test.each(Object.keys(BUNDLERS))("%s gives the file itself for ?raw and ?url", async (name) => {
  const path = application({
    "a.ode": SPRING,
    "main.js": `import text from "./a.ode?raw"; import url from "./a.ode?y=1&url"; console.log(JSON.stringify([text, url]));`,
  });
  const asModule = {
    output: { path: path("out"), filename: "main.js", module: true },
    experiments: { outputModule: true },
  };
  await BUNDLERS[name](path, {}, name === "webpack" ? { ...asModule, module: { rules: [CATCH_ALL] } } : {});
  const [text, href] = JSON.parse(output(path));
  expect(text).toBe(SPRING);
  const url = new URL(href, pathToFileURL(path("out/main.js")));
  expect(url.protocol === "data:" ? await (await fetch(url)).text() : readFileSync(url, "utf8")).toBe(SPRING);
});

test("Vite's server passes over a query", async () => {
  const path = application({ "a.ode": SPRING });
  const server = await vite.createServer({
    root: path(),
    logLevel: "silent",
    plugins: [vitePlugin()],
    server: { middlewareMode: true, ws: false },
  });
  onTestFinished(() => server.close());
  expect((await server.transformRequest("/a.ode?y=1")).code).toContain("createStepper");
});

test("another plugin's module is left alone, though its name holds a problem's", async () => {
  const path = application({ "a.ode": SPRING });
  const ids = [`\0${path("a.ode")}?commonjs-proxy`, `${path("page.vue")}?src=a.ode`];
  const other = { name: "other", resolveId: (id) => id, load: () => "console.log(1);" };
  for (const input of ids) {
    const bundle = await rollup({ input, plugins: [rollupPlugin(), other] });
    expect((await bundle.generate({})).output[0].code).toBe("console.log(1);\n");
  }
});

test("webpack finds a problem in a folder with # in its name", async () => {
  const path = application({ "c#/a.ode": SPRING, "c#/main.js": MAIN });
  await BUNDLERS.webpack(path, {}, { context: path("c#") });
  expectNear(printed(path), Math.cos(2), 1e-9);
});
