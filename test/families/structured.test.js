import { expect, test } from "vitest";
import {
  adjoint,
  analyze,
  check,
  compose,
  formatMethod,
  modifiedEquation,
  orderConditions,
  parseMethod,
  parseProblem,
  recoverExact,
  repair,
} from "../../src/index.js";
import { exactRecurrence, chebyshevMethod } from "../../src/families/chebyshev/method.js";
import { chebyshevRecurrence } from "../../src/runtime/index.js";
import { cli, expectNear, fileOf, methodOf } from "../support/helpers.js";

const unclaimed = (method) => ({ ...fileOf(method), claims: undefined });
const tableauOf = (method) => (({ A, b }) => ({ A, b }))(fileOf(method));

// Hairer, Lubich and Wanner, Table III.2.1, and Hairer, Nørsett and Wanner, II.14.
test.each([
  ["additive", [2, 4, 14, 52, 214, 916]],
  ["separable", [2, 2, 4, 8, 18, 40]],
  ["nystrom", [1, 2, 3, 5, 9, 16]],
])("the number of %s conditions", (family, counts) => {
  const conditions = orderConditions({ order: 6, family });
  expect(counts.map((_, k) => conditions.filter(({ order }) => order === k + 1).length)).toEqual(counts);
});

test.each([
  ["lobatto-pair:3", 4],
  ["lobatto-pair:4", 6],
  ["triple-jump:6", 6],
  ["suzuki:4", 4],
  ["triple-jump:6,base=gauss:2", 6],
  ["gbs:2", 4],
  ["gbs:6", 12],
  ["extrapolate:heun-2", 3],
  ["extrapolate:implicit-midpoint", 4],
  ["extrapolate:rodas-4", 5],
  ["rkn:rk4", 4],
  ["rkn-collocation:gauss:2", 4],
  ["rkn-collocation:0,1/3,1", 3],
  ["rkc:7", 2],
  ["rkc:300,order=1", 1],
  ["exprb43", 4],
  ["ars-222", 2],
])("%s has order %i, also when its file is read back", (name, order) => {
  expect(check(name)).toMatchObject({ holds: true, order });
  expect(check(methodOf(unclaimed(name))).order).toBe(order);
  expect(formatMethod(name, { format: "latex" })).not.toMatch(/undefined|NaN/);
});

test("the trees agree with the theorem on a composition that is given in decimals", () => {
  const { weights } = fileOf("suzuki:6", 30);
  expect(check(methodOf({ kind: "composition", weights }))).toMatchObject({ order: 6, exact: false });
});

test("two methods of order 4 with other nodes couple only to order 2", () => {
  const result = check(methodOf({ kind: "additive", parts: ["rk4", "rk4-three-eighths"] }));
  expect(result.order).toBe(2);
  expect(result.findings.at(-1).message).toMatch(/each part alone has order 4/);
});

test("Ruth's method has order 3 only for a separable Hamiltonian", () => {
  const [drifts, kicks] = [
    ["2/3", "-2/3", "1"],
    ["7/24", "3/4", "-1/24"],
  ];
  const parts = [
    { A: drifts.map((_, i) => drifts.slice(0, i)), b: drifts },
    { A: kicks.map((_, i) => kicks.slice(0, i + 1)), b: kicks },
  ];
  expect(analyze(methodOf({ kind: "partitioned", parts }))).toMatchObject({
    order: 1,
    separableOrder: 3,
    symplectic: false,
    symplecticIfSeparable: true,
  });
  expect(check(methodOf({ kind: "partitioned", separable: true, parts })).order).toBe(3);
});

test.each([
  ["kennedy-carpenter-ark4", (file) => (file.parts[1].A[3][1] = "-654414/2922500"), "a'[4,2]", "-654441/2922500"],
  ["nystrom-5", (file) => (file.A[3][1] = "2/35"), "a[4,2]", "-2/35"],
  ["nystrom-5", (file) => (file.c[2] = "3/2"), "c[3]", "2/3"],
  ["nystrom-5", (file) => (file.bBar[1] = "25/48"), "bBar[2]", "25/84"],
  ["lobatto-pair:3", (file) => (file.parts[1].A[1][0] = "1/3"), "a'[2,1]", "1/6"],
])("a slip in %s is located", (name, spoil, entry, suggested) => {
  const file = fileOf(name);
  spoil(file);
  const { result, repaired } = repair(methodOf(file));
  expect(result.suspects[0]).toMatchObject({ entry, suggested });
  expect(check(repaired).holds).toBe(true);
});

test("the fractions of a Nyström method are recovered from its decimals", () => {
  expect(fileOf(recoverExact(methodOf(fileOf("nystrom-5", 14)))).b).toEqual(["1/24", "125/336", "27/56", "5/48"]);
});

test.each([
  ["symplectic-euler", true, false, 2],
  ["stormer-verlet", true, true, 2],
  ["lobatto-pair:3", true, true, 2 * Math.SQRT2],
  ["triple-jump:4", true, true, 1.5734],
  ["nystrom-4", false, false],
])("the structure of %s", (name, symplectic, symmetric, interval) => {
  const analysis = analyze(name);
  expect(analysis).toMatchObject({ symplectic, symmetric });
  if (interval) expectNear(analysis.imaginaryStabilityInterval, interval, 1e-4);
});

test("adjoints", () => {
  expect(tableauOf(adjoint("radau-iia:2"))).toEqual(tableauOf("radau-i:2"));
  expect(tableauOf(adjoint("gauss:3"))).toEqual(tableauOf("gauss:3"));
  for (const name of ["rk4", "nystrom-5", "ars-222", "symplectic-euler"]) {
    expect(check(adjoint(name)).order).toBe(check(name).order);
    expect({ ...fileOf(adjoint(adjoint(name))), name }).toEqual(fileOf(name));
  }
});

test("a method composed with its adjoint is symmetric, and of even order", () => {
  expect(tableauOf(compose(["euler", "backward-euler"]))).toEqual(tableauOf("trapezoidal"));
  expect(analyze(compose(["kutta-3", adjoint("kutta-3")]))).toMatchObject({ order: 4, symmetric: true });
  expect(analyze(compose(["symplectic-euler", adjoint("symplectic-euler")]))).toMatchObject({
    order: 2,
    symmetric: true,
    symplectic: true,
  });
  expect(cli("derive", "euler", "--adjoint", "--compose", "euler", "--shares", "1/3,2/3", "--json").json().b).toEqual([
    "1/3",
    "2/3",
  ]);
});

test("Chebyshev methods", () => {
  expect(analyze("rkc:3,order=1,damping=0").stabilityFunction.numerator).toEqual(["1", "1", "4/27", "4/729"]);
  expectNear(analyze("rkc:1000,order=1,damping=0").realStabilityInterval, 2e6, 1e-3);
  expectNear(analyze("rkc:50,damping=0").realStabilityInterval, (2 / 3) * (50 ** 2 - 1), 1e-8);
  expectNear(analyze("rkc:200").realStabilityInterval / 200 ** 2, 0.653, 1e-3);
  expectNear(
    chebyshevRecurrence(30, 2, 2 / 13),
    exactRecurrence(chebyshevMethod(30), 30)
      .flat()
      .map((x) => x.toNumber()),
    1e-13,
  );
  const edited = fileOf("rkc:3");
  edited.b[0] = "1";
  expect(check(methodOf(edited)).holds).toBe(false);
});

// Hochbruck and Ostermann, 2005.
test.each([
  ["exponential-euler", 1, 1],
  ["etd-rk4", 4, 2],
  ["krogstad-4", 4, 3],
  ["hochbruck-ostermann-4", 4, 4],
  ["exponential-rosenbrock-euler", 2, 2],
  ["exprb32", 3, 3],
])("%s has order %i, and stiff order %i", (name, order, stiffOrder) => {
  expect(check(name)).toMatchObject({ order, stiffOrder, exact: true });
});

test("φ functions are read as people write them, and a wrong weight lowers the order", () => {
  const file = { kind: "exponential", rosenbrock: true, A: [[], ["φ1(z)"]], b: ["\\varphi_1 - 2 phi3", "2phi_3(1*z)"] };
  expect(fileOf(methodOf(file)).b).toEqual(["phi1 - 2*phi3", "2*phi3"]);
  expect(check(methodOf({ ...file, b: ["phi1 - 3*phi3", "3*phi3"] })).order).toBe(2);
  expect(check(methodOf({ kind: "exponential", A: [[]], b: ["phi1"] })).order).toBe(1);
  expect(() => methodOf({ ...file, b: ["phi1*phi2", "0"] })).toThrow(/b\[1\].*no products/);
});

// Hairer, Lubich and Wanner, IX.1.1, IX.3 and IX.9.
test("modified equations", () => {
  expect(modifiedEquation("euler", parseProblem("y' = y^2; y(0) = 1"), { power: 5 }).terms.y).toEqual([
    "y^2",
    "-y^3",
    "3/2*y^4",
    "-8/3*y^5",
    "31/6*y^6",
    "-157/15*y^7",
  ]);
  expect(modifiedEquation("trapezoidal", parseProblem("y' = t^2; y(0) = 1")).terms.y).toEqual(["t^2", "0", "1/6"]);
  const spring = parseProblem("omega = 2; x'' = -omega^2*x; x(0) = 1; x'(0) = 0");
  const { terms, latex } = modifiedEquation("stormer-verlet", spring);
  expect(terms).toEqual({ x: ["v_x", "0", "1/6*omega^2*v_x"], "x'": ["-omega^2*x", "0", "1/12*omega^4*x"] });
  expect(latex).toContain("{\\omega}^{4}");
  expect(modifiedEquation("exprb2", spring, { power: 3 }).terms.x).toEqual(["v_x", "0", "0", "0"]);
});

test("a printed pair is not taken for a plain tableau", () => {
  for (const name of ["verlet", "nystrom-4", "etd-rk2", "yoshida-4"])
    expect(() => parseMethod(formatMethod(name))).toThrow(/only from JSON/);
});

test("shares that do not make up the step are refused", () => {
  expect(() => compose(["euler", "euler"], ["1", "2"])).toThrow("must sum to 1");
});
