import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";
import { deriveStencil, emit, loadMethod, parseProblem, Refusal, writeEmitted } from "../../src/index.js";
import { loadModule } from "../../src/verify/load.js";
import { gridProblem, expectNear, fileOf, methodOf, ROOT, scratch, solverFor } from "../support/helpers.js";

const spring = "k = 4\nx'' = -k*x\nx(0) = 1\nx'(0) = 0\nt = 0..1";
const busy = "a = 2\nw = sqrt(a)\nq' = t < a ? w*x : 0\nx' = 1\nq(0) = w\nx(0) = 0\nevent x = a, terminal";

/** Each variable relaxes to the mean of all, which every equation shares. */
function meanField(size) {
  const names = Array.from({ length: size }, (_, i) => `x${i}`);
  return `mean = (${names.join(" + ")})/${size}\n${names.map((x, i) => `${x}' = mean - ${x}; ${x}(0) = ${i}`).join("\n")}\nt = 0..1`;
}

function typeErrors(files) {
  const options = {
    strict: true,
    noUnusedLocals: true,
    noUnusedParameters: true,
    exactOptionalPropertyTypes: true,
    noEmit: true,
    types: [],
  };
  const program = ts.createProgram(files, {
    ...options,
    target: ts.ScriptTarget.ES2020,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2020.d.ts"],
  });
  return ts
    .getPreEmitDiagnostics(program)
    .map(({ file, messageText }) => `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
}

test("every form of output passes the strict compiler", () => {
  const path = scratch({
    "package.json": { type: "module" },
    "use.ts": `import { solve, solveEnsembleAsync } from "./declared.js";
      import { createStepper } from "./alone.mjs";
      const x: number = solve({ parameters: { k: 1 } }).y[0];
      void solveEnsembleAsync({ count: 1, parameters: { k: [x] }, threads: 2 }).then(({ failed }) => failed.length);
      // @ts-expect-error: there is no such parameter.
      solve({ parameters: { m: x } });
      createStepper({ f: (_t, y, dy) => dy.set(y), y0: [1] }).advance(1);`,
  });
  const plate = gridProblem(2, {
    equation: "u_t = D*Δu + sin(x*y)*(t < 1)",
    parameters: { D: 1 },
    initial: 0,
    boundary: { x: 0, y: "u + u_n = t" },
  });
  const requests = [
    ...["lu:1", "lu:8", "ldl:4", "qr:6,3", "eigen:3", "svd:2,20", "band:1,1"].map((method) => [method, {}]),
    ...["lu", "cg"].map((method) => [method, { problem: "examples/rod.mtx" }]),
    ...["euler", "tsit5", "radau5", "douglas", "rannacher", "ab2"].map((method) => [method, { problem: plate }]),
    ["auto", { problem: gridProblem(2, { equation: "Δu = exp(u)", region: "x < y" }), standalone: true }],
    ...["multigrid", "fas", "bicg:gs", "adi:shifts=2"].map((method) => [
      method,
      { problem: gridProblem(2, { equation: "-Δu = x" }) },
    ]),
    ...[
      "ark4",
      "etd-rk4",
      "exprb32",
      "rkc",
      "rkc:3",
      "gbs",
      "verlet",
      "triple-jump:4",
      "nystrom-4",
      "extrapolate:rodas-4",
    ].flatMap((method) => [
      [method, {}],
      [
        method,
        {
          problem: parseProblem("forces'' = stiff(-k*forces) + sin(t); k = 3; forces(0) = 1; forces'(0) = 0"),
          standalone: method.length < 5,
        },
      ],
    ]),
    ...["gauss:2", "suzuki:4"].map((method) => [method, { problem: "examples/swing.ode", shape: "looped" }]),
    ...["ars-222", "etd-rk2"].map((method) => [method, { problem: plate }]),
    ...["u_xx", "u_y", "u_xx + u_zz"].map((operator, k) => [
      deriveStencil({ operator }),
      { edges: ["one-sided", "periodic", "zero"][k] },
    ]),
    ...["euler", "rk4", "dopri5", "fehlberg-78"].flatMap((method) => [
      ...["fused", "unrolled", "looped"].map((shape) => [method, { problem: parseProblem(busy), shape }]),
      [method, {}],
    ]),
    ...["auto", "rodas-4", "kvaerno-3", "radau-iia:3", "gauss:2", "lobatto-iiib:3", "theta:1/2"].flatMap((method) => [
      ...[busy, "y' = 0\ny(0) = 0", meanField(30)].map((text) => [method, { problem: parseProblem(text) }]),
      [method, {}],
    ]),
    ...["auto", "rodas-4"].map((method) => [
      method,
      { problem: parseProblem("x' = z; 0 = z - x; x(0) = 1; z(0) = 1") },
    ]),
    ...["ab1", "adams-moulton:2", "bdf:2", "pece:3,mode=PEC", "adams", "bdf"].flatMap((method) => [
      [method, { problem: parseProblem(spring), standalone: true }],
      [method, {}],
    ]),
    ["rk4", { problem: parseProblem("y' = 0\ny(0) = 0") }],
    ["rk4", { problem: parseProblem(meanField(700)) }],
    ...["auto", "gauss:2"].map((method) => [
      method,
      { problem: parseProblem(spring), ensemble: true, standalone: method === "auto" },
    ]),
  ];
  const modules = requests.map(([method, options], k) => {
    // Without its exemption, so that the compiler reads every line.
    const files = emit(method, { ...options, fileName: `k${k}.ts` });
    writeEmitted(
      path(),
      files.map(({ name, text }) => ({ name, text: text.replace(/^\/\/ @ts-nocheck.*\n/m, "") })),
    );
    return path(`k${k}.ts`);
  });
  writeEmitted(path(), emit("rk4", { problem: parseProblem(spring), ensemble: true, fileName: "declared.js" }));
  writeEmitted(path(), emit("rk4", { fileName: "alone.mjs", standalone: true }));
  expect(typeErrors([...modules, path("use.ts")])).toEqual([]);
});

test.each([false, true])("written JavaScript runs with nothing installed (standalone: %s)", (standalone) => {
  const path = scratch();
  const files = emit("tsit5", { problem: parseProblem(spring), fileName: "k.mjs", standalone });
  writeEmitted(path(), files);
  const script = `import { solve } from "${pathToFileURL(path("k.mjs"))}"; console.log(solve({ rtol: 1e-11, parameters: { k: 1 } }).y[0])`;
  expectNear(Number(execFileSync(process.execPath, ["--input-type=module", "-e", script])), Math.cos(1), 1e-9);
  expect(files).toHaveLength(standalone ? 2 : 4);
});

test.each([
  [8, "fused"],
  [9, "unrolled"],
  [32, "unrolled"],
  [33, "looped"],
  [4000, "looped"],
])("%i equations are %s, and solved", (size, shape) => {
  expect(emit("dopri5", { problem: parseProblem(meanField(size)) })[0].text).toContain(`Shape: ${shape}`);
  const mean = (size - 1) / 2;
  const expected = Array.from({ length: size }, (_, i) => mean + (i - mean) / Math.E);
  expectNear(solverFor(meanField(size)).solve({ rtol: 1e-10 }).y, expected, 1e-9 * size);
});

test("no function outgrows what V8 optimises", () => {
  const path = scratch();
  const heavy = Array.from(
    { length: 8 },
    (_, i) =>
      `x${i}' = ${[...Array(12).keys()].map((k) => `sin(${k + 2}*x${(i + k) % 8} + x${i})`).join(" + ")}; x${i}(0) = 1`,
  );
  for (const [method, text] of [
    ["rk4", meanField(4000)],
    ["dopri5", `${heavy.join("\n")}\nt = 0..1`],
    ["feagin-14", meanField(8)],
  ]) {
    writeEmitted(path(), emit(method, { problem: parseProblem(text), fileName: "k.mjs" }));
    const script = `(await import("${pathToFileURL(path("k.mjs"))}")).solve({ step: 0.2 })`;
    const lengths = ["rightHandSide*", "step", "march"].flatMap((filter) => {
      const flags = ["--print-bytecode", `--print-bytecode-filter=${filter}`, "--input-type=module", "-e", script];
      const listing = execFileSync(process.execPath, flags, { encoding: "utf8", maxBuffer: 2 ** 28 });
      return [...listing.matchAll(/Bytecode length: (\d+)/g)].map((match) => Number(match[1]));
    });
    expect(Math.max(...lengths)).toBeGreaterThan(100);
    expect(Math.max(...lengths)).toBeLessThan(61440);
  }
});

test("the same input gives the same bytes, whatever was emitted before", () => {
  const problem = parseProblem(busy);
  const first = emit("dopri5", { problem });
  emit("rk4", { problem, shape: "looped" });
  expect(emit("dopri5", { problem })).toEqual(first);
  expect(emit("dopri5", { problem: parseProblem(busy) })).toEqual(first);
});

test("constants are correctly rounded, and zeros are dropped", () => {
  const { text } = emit("dopri5")[0];
  expect(text).toContain(`const a52 = ${-25360 / 2187}; // -25360/2187`);
  expect(text).not.toMatch(/\bb2\b/);
});

test("each pair of stars takes one square root and one division", () => {
  const [body] = /function rightHandSide[^]*?\n}/.exec(emit("dopri5", { problem: "examples/pleiades.ode" })[0].text);
  expect([body.match(/sqrt/g).length, body.match(/ \/ /g).length]).toEqual([21, 21]);
});

test("users' text cannot leave its comment", () => {
  const hostile = "*/\n\u2028globalThis.escaped = true; {{header}} //";
  const problem = parseProblem(
    JSON.stringify({ name: hostile, source: hostile, equations: { y: "1" }, initial: { y: 0 }, span: [0, 1] }),
  );
  const { text } = emit({ ...loadMethod("rk4"), name: hostile, source: hostile }, { problem })[0];
  const mentions = text.split(/[\n\u2028]/).filter((line) => line.includes("escaped"));
  expect(mentions.map((line) => line.slice(0, 3))).toEqual(["// ", "// ", "// ", "// "]);
});

test("a method that fails its check is emitted only by force", () => {
  const wrong = methodOf({ ...fileOf("rk4"), b: ["1/6", "1/3", "1/3", "1/5"] });
  expect(() => emit(wrong)).toThrow(Refusal);
  expect(emit(wrong, { force: true })[0].text).toContain("FAILS its check");
});

// The runtime file keeps its name only while it serves the modules of earlier releases, which may lie beside it.
test.each(["heun", "backward-euler", "bdf2"])("a module of %s from the first release runs on this runtime", (name) => {
  const { solve, createStepper } = loadModule(
    readFileSync(join(ROOT, `test/fixtures/released/${name}.ts.txt`), "utf8"),
  );
  const stepper = createStepper({ step: 1e-4 });
  stepper.advanceTo(1);
  expectNear([solve({ step: 1e-4 }).y[0], stepper.y[0]], [Math.exp(-1), Math.exp(-1)], 1e-4);
});

test("a module brings only the areas that it uses, and leaves the first release's runtime alone", () => {
  const files = emit("rk4", { fileName: "k.ts" });
  expect(files.map(({ name }) => name)).toEqual(["k.ts", "methodsmith-ode-1.ts"]);
  expect(
    files
      .map(({ text }) => text)
      .join("")
      .split("\n").length,
  ).toBeLessThan(2500);
  const older = "// Generated by methodsmith. Edits will be lost.\nexport const older = true;\n";
  const path = scratch({ "methodsmith-runtime-1.ts": older });
  writeEmitted(path(), files);
  expect(readFileSync(path("methodsmith-runtime-1.ts"), "utf8")).toBe(older);
});
