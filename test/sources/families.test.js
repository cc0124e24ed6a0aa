// Each kind of method, with the order that its authors publish, and one typo in it.
import { expect, test } from "vitest";
import { checkSource, summaryOf, withTypo } from "../support/sources.js";

const BS3 = "A = [[], [1/2], [0, 3/4], [2/9, 1/3, 4/9]]\nb = [2/9, 1/3, 4/9, 0]\n";
const WILLIAMSON_B = "B = [1/3, 15/16, 8/15]";

const METHODS = [
  ["error weights", `${BS3}E = [5/72, -1/12, -1/9, 1/8]`, ["runge-kutta", 3, 2], "5/72", "5/27"],
  [
    "both rows in one list",
    "A = [1/2, 0, 3/4, 2/9, 1/3, 4/9]\nB = [2/9, 1/3, 4/9, 0,\n 7/24, 1/4, 1/3, 1/8]",
    ["runge-kutta", 3, 2],
    "7/24",
    "7/42",
  ],
  ["weights at the midpoint", `${BS3}mid = [17/72, 1/6, 2/9, -1/8]`, ["runge-kutta", 3, null], "17/72", "71/72"],
  [
    "an interpolant",
    `${BS3}P = [[1, -4/3, 5/9],\n [0, 1, -2/3],\n [0, 4/3, -8/9],\n [0, -1, 1]]`,
    ["runge-kutta", 3, null],
    "-8/9",
    "8/9",
  ],
  ["Williamson's form", `A = [0, -5/9, -153/128]\n${WILLIAMSON_B}`, ["runge-kutta", 3, null], "153", "135"],
  [
    "Williamson's form without its signs",
    `A = [0, 5/9, 153/128]\n${WILLIAMSON_B}`,
    ["runge-kutta", 3, null],
    "15/16",
    "13/16",
  ],
  [
    "Shu and Osher's form",
    "alpha = [[1], [3/4, 1/4], [1/3, 0, 2/3]]\nbeta = [[1], [0, 1/4],\n [0, 0, 2/3]]",
    ["runge-kutta", 3, null],
    "[0, 1/4]",
    "[0, 1/5]",
  ],
  [
    "Shu and Osher's form with two states",
    "RKA = [[1, 0], [3/4, 1/4], [1/3, 2/3]]\nRKB = [1, 1/4, 2/3]",
    ["runge-kutta", 3, null],
    "[1, 1/4,",
    "[1, 1/7,",
  ],
  [
    "an IMEX pair",
    `g = (3 + sqrt(3))/6
A_exp = [[0, 0, 0], [g, 0, 0],
         [g - 1, 2*(1 - g), 0]]
A_imp = [[0, 0, 0], [0, g, 0], [0, 1 - 2*g, g]]
b = [0, 1/2, 1/2]
c = [0, g, 1 - g]`,
    ["additive", 3, null],
    "2*(1 - g)",
    "3*(1 - g)",
  ],
  [
    "a Rosenbrock method, transformed",
    `gamma = 1/2
A = [[], [0], [2, 0], [2, 0, 1]]
C = [[], [4], [1, -1],
     [1, -1, -8/3]]
m = [2, 0, 1, 1]
order = 3`,
    ["rosenbrock", 3, null],
    "-8/3",
    "-5/3",
  ],
  [
    "a Rosenbrock method with alpha and Gamma",
    `gamma = 0.2928932188134525
alpha = [[0, 0], [1, 0]]
Gamma = [[gamma, 0],
         [-0.5857864376269050, gamma]]
b = [0.5, 0.5]`,
    ["rosenbrock", 2, null],
    "0.58578",
    "0.58758",
  ],
  [
    "a Nyström method",
    "c = [0, 1/2, 1]\nA = [[], [1/8], [0, 1/2]]\nb = [1/6, 1/3, 0]\nbp = [1/6, 4/6, 1/6]",
    ["nystrom", 4, null],
    "4/6",
    "5/6",
  ],
  [
    "Adams-Moulton weights",
    "ADAMS = [251/720, 646/720, -264/720, 106/720, -19/720]",
    ["multistep", 5, null],
    "646",
    "664",
  ],
  ["a backward difference formula", "bdf_a = [18/11, -9/11, 2/11]\nb = 6/11", ["multistep", 3, null], "6/11", "6/17"],
  ["Milne and Simpson's formula", "alpha = [-1, 0, 1]\nbeta = [1/3, 4/3, 1/3]", ["multistep", 4, null], "4/3", "5/3"],
  [
    "Adams-Bashforth in a formula",
    "def adams(y, f, h):\n    return y + h * (23*f[n] - 16*f[n-1] + 5*f[n-2]) / 12",
    ["multistep", 3, null],
    "16",
    "61",
  ],
  ["a splitting", "drift = [7/24, 3/4, -1/24]\nkick = [2/3, -2/3, 1]", ["partitioned", 3, null], "7/24", "5/24"],
  [
    "half of a composition",
    "# Yoshida's solution A\nw = [0.784513610477560, 0.235573213359357,\n -1.17767998417887]",
    ["composition", 6, null],
    "0.235573",
    "0.235753",
  ],
  [
    "a difference quotient",
    "def slope(f, x, h):\n    return (-f(x + 2*h) + 4*f(x + h) - 3*f(x)) / (2*h)",
    ["stencil", 2, null],
    "4*f",
    "5*f",
  ],
  [
    "a stencil in values with names",
    "def second_derivative():\n    return (-um2 + 16*um1 - 30*u0 + 16*up1 - up2) / 12",
    ["stencil", 4, null],
    "(-um2",
    "(um2",
  ],
];

test.each(METHODS)("%s", (_, text, expected, right, wrong) => {
  const sound = checkSource("py", text);
  expect([summaryOf(sound), sound.unread]).toEqual([[[...expected, true]], []]);

  const typo = withTypo(text, right, wrong);
  const { holds, suspects } = checkSource("py", typo.text);
  expect([holds, suspects[0].line]).toEqual([false, typo.line]);
});

test("methods that reuse their names are kept apart", () => {
  const text = `A = [[0, 0], [1, 0]]\nb = [1/2, 1/2]\nA = [[5/12, -1/12], [3/4, 1/4]]\nb = [3/4, 1/4]\n${BS3}`;
  expect(checkSource("py", text).methods.map(({ order, line }) => [order, line])).toEqual([
    [2, 1],
    [3, 3],
    [3, 5],
  ]);
});

test("a splitting that is made for x'' = f(x) has its order there", () => {
  // McLachlan and Atela's method of order 4 has only order 3 on other separable problems.
  const text = `drift = [0.515352837431122936, -0.085782019412973646, 0.441583023616466524, 0.128846158365384185]
kick = [0.134496199277431089, -0.224819803079420806, 0.756320000515668291, 0.334003603286321425]`;
  expect(summaryOf(checkSource("py", text))).toEqual([["partitioned", 4, null, true]]);
});

test("a forward difference has the order of the points at which it is written", () => {
  expect(checkSource("py", "def slope(f, x, h):\n    return (f(x + h) - f(x)) / h").order).toBe(1);
});

test("a wrong divisor in a difference quotient is pointed out", () => {
  const { findings } = checkSource("py", "def slope(f, x, h):\n    return (f(x + h) - f(x - h)) / (3 * h)");
  expect(findings.find(({ severity }) => severity === "warning").message).toContain("0.666667 times the derivative");
});

test("a slip that leaves a sound method of lower order is a warning, where no order is stated", () => {
  const { holds, order, findings } = checkSource(
    "py",
    "gamma = 1/2\nA = [[], [0], [2, 0], [2, 0, 1]]\nC = [[], [4], [1, -1], [1, -1, -5/3]]\nm = [2, 0, 1, 1]",
  );
  expect([holds, order]).toEqual([true, 2]);
  expect(findings.find(({ code }) => code === "near-miss").message).toContain("C[3][2] on line 3 were -8/3");
});

test("a table of constants that another table has too is checked, or listed as unread", () => {
  const text = `g = 1 - 1/sqrt(2)\nd = 1/(2*sqrt(2))\nw = (3 + 2*sqrt(2))/6
a_ex = [[0, 0, 0], [2*g, 0, 0], [1 - w, w, 0]]\na_im = [[0, 0, 0], [g, g, 0], [d, d, g]]\nb = [d, d, g]  # an IMEX pair`;
  expect(summaryOf(checkSource("py", text))).toEqual([["additive", 2, null, true]]);
  const { holds, unread, methods } = checkSource("py", text.replace("[d, d, g]]", "[g, d, g]]"));
  expect(!holds || unread.length > 0 || methods.some(({ order }) => order < 2)).toBe(true);
});

test("a diagonal may be one constant beside the table", () => {
  const text = "gamma = (3 + sqrt(3))/6\na21 = 1 - 2*gamma\nb1 = 1/2\nb2 = 1/2";
  expect(summaryOf(checkSource("py", text))).toEqual([["runge-kutta", 3, null, true]]);
});

test("two steps in one function are two methods", () => {
  const text = `function step(f, t, y, h, order) {
    if (order === 2) { k1 = h * f(t, y); k2 = h * f(t + h, y + k1); y = y + (k1 + k2) / 2; }
    if (order === 3) { k1 = h * f(t, y); k2 = h * f(t + h/2, y + k1/2); k3 = h * f(t + h, y - k1 + 2*k2); out.push(y + (k1 + 4*k2 + k3) / 6); }
  }`;
  expect(checkSource("js", text).methods.map(({ order }) => order)).toEqual([2, 3]);
});

test("Williamson's form without its signs is right only if the step subtracts, and a warning says so", () => {
  const { findings } = checkSource("py", `A = [0, 5/9, 153/128]\n${WILLIAMSON_B}`);
  expect(findings.find(({ severity }) => severity === "warning").message).toContain("only if the step subtracts it");
});

test("a mistyped short decimal among fractions is no rounding", () => {
  const rows =
    "b21 = 1/5; b31 = 3/40; b32 = 9/40; b41 = 3/10; b42 = -9/10; b43 = 6/5\nb51 = -11/54; b52 = 5/2; b53 = -70/27; b54 = 35/27";
  const last = "b61 = 1631/55296; b62 = 175/512; b63 = 575/13824; b64 = 44275/110592; b65 = 253/4096";
  const text = `a2 = 0.2; a3 = 0.3; a4 = 0.6; a5 = 1; a6 = 0.857\n${rows}\n${last}\nc1 = 37/378; c3 = 250/621; c4 = 125/594; c6 = 512/1771`;
  expect(checkSource("py", text).suspects[0]).toMatchObject({ name: "a6", suggested: "7/8" });
});
