import { readFileSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";
import { analyze, compile, readProblem, solve, verify } from "../../src/index.js";
import { application, cli, expectNear, gridProblem, scratch } from "../support/helpers.js";

const SPRING = "k = 4\nx'' = -k*x\nx(0) = 1; x'(0) = 0\nt = 0..1";
const spring = readProblem({ text: SPRING });
const poisson = gridProblem(1, { equation: "-u_xx = 2", exact: "x*(1 - x)" });
const heat = gridProblem(1, { equation: "u_t = u_xx", initial: "sin(pi*x)", span: [0, 0.1] });
const matrix = readProblem({ text: "2 -1\n-1 2" });

test("readProblem tells the kinds apart, and holds to one that is asked for", () => {
  expect([spring, readProblem("examples/heat.json"), matrix].map(({ kind }) => kind)).toEqual([
    "initial-value",
    "grid",
    "matrix",
  ]);
  expect(() => readProblem("examples/heat.json", "initial-value")).toThrow(/this is a grid problem/);
  expect(() => readProblem({ text: SPRING }, "grid")).toThrow(/a grid problem is needed/);
  expect(() => readProblem({ text: "x' = )", file: "a.ode" })).toThrow(/a\.ode:1/);
  expect(() => readProblem(7)).toThrow(/takes a path/);
});

test("each verb takes each kind", () => {
  expectNear(solve(spring, { rtol: 1e-10 }).y.x, Math.cos(2), 1e-9);
  expectNear(solve(poisson).u[8], 1 / 4, 1e-12);
  expectNear(solve(matrix, { rhs: [1, 1] }).x, [1, 1], 1e-15);
  expectNear(compile("auto", { problem: poisson }).solve().u[8], 1 / 4, 1e-12);
  expectNear(analyze("jacobi:omega=1", { problem: poisson }).convergenceFactor, Math.cos(Math.PI / 16), 1e-9);
  expectNear(analyze("jacobi:omega=1", { problem: matrix }).convergenceFactor, 1 / 2, 1e-9);
  expectNear(analyze("euler", { problem: heat }).maxStableStep, 1 / 512, 1e-4);
  expect(analyze("euler", { problem: spring }).text).toContain("h");
  expect([analyze(matrix).rows, analyze([[1, 2]]).columns]).toEqual([2, 2]);
  expectNear(verify("auto", { problem: poisson }).space.observedOrder, 2, 0.2);
  expect(
    [verify("lu:3"), verify("lu", { problem: matrix }), verify("sor", { problem: poisson })].map(
      ({ passed }) => passed,
    ),
  ).toEqual([true, true, true]);
});

test.each([
  [() => solve(spring, { rhs: [1] }), /--rhs applies only to a matrix/],
  [() => solve(spring, { parameters: { k: 1 } }), /by name in `set`/],
  [() => solve(matrix, { rhs: [1, 1], step: 1 }), /--step does not apply to a matrix/],
  [() => solve(heat, { sweep: { a: [1] } }), /--sweep applies only to an initial value problem/],
  [() => solve(spring, { sweep: { kk: [1] } }), /did you mean "k"/],
  [() => solve(spring, { sweep: { k: [] } }), /list of finite numbers/],
  [() => solve(spring, { sweep: { k: [1] }, set: { k: 2 } }), /both set and swept/],
  [() => solve(spring, { sweep: { k: new Float64Array(2000), x: new Float64Array(2000) } }), /number of runs/],
  [() => analyze("rk4", { problem: heat, power: 2 }), /--power needs/],
  [() => verify("gauss:2", { target: "wasm" }), /no kernel in WebAssembly/],
  [() => verify("rk4", { target: "java" }), /not a target/],
])("what does not apply is refused (%#)", (call, message) => expect(call).toThrow(message));

test("a sweep takes every combination of parameters and initial values", () => {
  const { runs } = solve(spring, { sweep: { k: [1, 9], "x'": [0, 3] }, set: { x: 2 }, rtol: 1e-10 });
  expect(runs.map(({ parameters }) => Object.values(parameters).join())).toEqual(["1,0", "1,3", "9,0", "9,3"]);
  const exact = ({ parameters: { k, "x'": v } }) => 2 * Math.cos(k ** 0.5) + (v * Math.sin(k ** 0.5)) / k ** 0.5;
  expectNear(
    runs.map(({ y }) => y.x),
    runs.map(exact),
    1e-8,
  );
});

test("a sweep with a run that fails exits 1, and still gives its table and its plot", () => {
  const path = scratch({ "a.ode": "y' = y^2; y(0) = 1; t = 0..1" });
  const { exit, out, err } = cli(
    "solve",
    path("a.ode"),
    "--sweep",
    "y=0.5,2",
    "--at",
    "0,0.75",
    "--csv",
    "--plot",
    path("a.svg"),
  );
  const [head, ...rows] = out
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  expect([exit, head, rows.map((row) => row[3])]).toEqual([
    1,
    ["y(0)", "t", "y", "status"],
    ["ok", "ok", "failed", "failed"],
  ]);
  expectNear([rows[1][2], rows[3][1]].map(Number), [0.8, 0.5], 1e-4);
  expect(err).toContain("1 of 2 runs failed. For y = 2");
  expect(readFileSync(path("a.svg"), "utf8")).toContain("1 run failed");
});

test.each([
  ["rk4", 4],
  ["rodas-4", 4],
  ["vern7", 7],
])("%s has its order in WebAssembly, and no higher one", (method, order) => {
  expectNear(verify(method, { target: "wasm" }).observedOrder, order, 0.3);
  expect(verify(method, { target: "wasm", order: order + 1 }).passed).toBe(false);
});

test("the overloads give each kind its type, and older programs keep theirs", () => {
  const path = application({
    "use.ts": `import { analyze, compile, readProblem, solve, solveGrid, verify } from "methodsmith";
      import type { Analysis, CompileOptions, Integrator, Method, SolveOptions, SolveResult, VerifyResult } from "methodsmith";
      declare const [anything, options, given, method]: [any, SolveOptions, CompileOptions, Method];
      const [grid, matrix] = [readProblem("a", "grid"), readProblem({ text: "" }, "matrix")];
      export const older: SolveResult[] = [solve("a"), solve(anything, anything), solve("a", options), null! as ReturnType<typeof solve>];
      export const analyses: Analysis[] = [analyze("a"), analyze(anything), analyze(method, anything)];
      export const verdicts: VerifyResult[] = [verify("rk4"), verify(anything), verify(method, { order: 2 })];
      export const modules: Integrator[] = [compile("a", { problem: "b" }), compile("a", given), compile("a", anything)];
      export const newer = [solve(grid).u, solveGrid(grid).u, solve(matrix, { rhs: [1] }).x, solve("a", { sweep: { k: [1] } }).runs,
        solve(readProblem("a")).status, analyze(matrix).bandwidth, analyze("a", { problem: readProblem("a", "initial-value") }).latex,
        verify("lu:3").backwardError, compile("a", { problem: grid }).axes, compile("a", { problem: "b", ensemble: true }).solveEnsemble];
      // @ts-expect-error: a field has no variables by name.
      solve(grid).y;`,
  });
  const program = ts.createProgram([path("use.ts")], {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
  });
  expect(
    ts.getPreEmitDiagnostics(program).map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, " ")),
  ).toEqual([]);
});
