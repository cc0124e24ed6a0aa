import { describe, expect, test } from "vitest";
import { analyze, check, InputError, loadMethod, refine, repair } from "../../../src/index.js";
import { expectNear, fileOf, methodOf } from "../../support/helpers.js";

const binomial = (n, k) => (k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k);
const valueOf = (text) => text.split("/").reduce((a, b) => a / b) * 1;

/** The closed form of the numerator of the Padé approximant (k, j). */
function padeNumerator(k, j) {
  const terms = [1];
  for (let i = 1; i <= k; i++) terms.push((terms[i - 1] * (k - i + 1)) / (i * (k + j - i + 1)));
  return terms;
}

// The classical results: what 2s and s lack of the order, stage order and Padé degrees.
describe.each([
  ["gauss", 0, 0, 0, 0],
  ["radau-i", 1, 0, 0, 1],
  ["radau-ia", 1, 1, 1, 0],
  ["radau-ii", 1, 1, 0, 1],
  ["radau-iia", 1, 0, 1, 0],
  ["lobatto-iii", 2, 1, 0, 2],
  ["lobatto-iiia", 2, 0, 1, 1],
  ["lobatto-iiib", 2, 2, 1, 1],
  ["lobatto-iiic", 2, 1, 2, 0],
])("%s", (family, order, stageOrder, above, below) => {
  test.each([3, 4, 7])("with %i stages", (s) => {
    const result = analyze(`${family}:${s}`);
    expect(result).toMatchObject({ holds: true, order: 2 * s - order, stageOrder: s - stageOrder });
    expectNear(result.stabilityFunction.numerator.map(valueOf), padeNumerator(s - above, s - below), 1e-14);
    expect(result.aStable).toBe(above >= below);
  });

  test("has that order as plain numbers too", () => {
    expect(check(methodOf(fileOf(`${family}:4`, 40)))).toMatchObject({ holds: true, order: 8 - order });
  });
});

test("closed forms are kept", () => {
  expect(fileOf("radau-iia:3").c).toEqual(["2/5 - sqrt(6)/10", "2/5 + sqrt(6)/10", "1"]);
  expect(fileOf("collocation:1/3,1")).toMatchObject({
    A: [
      ["5/12", "-1/12"],
      ["3/4", "1/4"],
    ],
    b: ["3/4", "1/4"],
  });
});

test("digits are right: Gauss nodes are roots of the Legendre polynomial", () => {
  const [s, unit] = [6, 10n ** 100n];
  for (const text of fileOf(`gauss:${s}`, 80).c) {
    const x = BigInt(text.slice(2).padEnd(100, "0"));
    let value = 0n;
    for (let k = s; k >= 0; k--)
      value = (value * x) / unit + BigInt((-1) ** k * binomial(s, k) * binomial(s + k, k)) * unit;
    expect(value < 0n ? -value : value).toBeLessThan(10n ** 22n);
  }
});

test("θ methods and Padé approximants are stable where they should be", () => {
  expect(["2/5", "1/2", "1"].map((theta) => analyze(`theta:${theta}`))).toMatchObject([
    { order: 1, aStable: false, realStabilityInterval: 10 },
    { order: 2, aStable: true, lStable: false },
    { order: 1, lStable: true },
  ]);
  // Ehle's conjecture, as Wanner, Hairer and Nørsett proved it.
  for (let k = 0; k <= 5; k++)
    expect(analyze(`pade:${k},4`)).toMatchObject({ order: k + 4, aStable: k >= 2 && k <= 4 });
});

test.each(["gauss:0", "gauss:61", "gauss:x", "lobatto-iiia:1", "collocation:1/2,1/2", "pade:1"])(
  "%s is refused",
  (name) => {
    expect(() => loadMethod(name)).toThrow(InputError);
  },
);

test.each(["kvaerno-3", "kencarp4"])("refining %s keeps it L-stable", (name) => {
  expect(analyze(refine(methodOf(fileOf(name, 12)), 40)).lStable).toBe(true);
});

describe("Rosenbrock methods", () => {
  test.each([
    ["rodas-4", { order: 4, embeddedOrder: 3, denseOrder: 3 }],
    ["rodas-5p", { order: 5, embeddedOrder: 4, denseOrder: 4 }],
  ])("%s has its published orders", (name, orders) => {
    expect(analyze(name)).toMatchObject({ ...orders, holds: true, lStable: true });
  });

  test("the linearly implicit midpoint rule has order 2, exactly", () => {
    const method = methodOf({ kind: "rosenbrock", gamma: "1/2", A: [[]], C: [[]], m: ["2"] });
    expect(analyze(method)).toMatchObject({ order: 2, exact: true, valueAtInfinity: -1 });
  });

  test.each([
    ["A", 3, 1],
    ["C", 4, 2],
  ])("a wrong entry of %s is located and mended", (matrix, i, j) => {
    const file = fileOf("rodas-4");
    const right = Number(file[matrix][i][j]);
    file[matrix][i][j] = (right * 1.01).toPrecision(16);
    const { result, repaired } = repair(methodOf(file));
    expect(result.suspects[0].entry).toBe(`${matrix.replace("A", "a")}[${i + 1},${j + 1}]`);
    expectNear(Number(fileOf(repaired)[matrix][i][j]), right, 1e-9);
  });
});
