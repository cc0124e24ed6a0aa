import { expect, test } from "vitest";
import { check, formatMethod, InputError, loadMethod, parseMethod, repair, verify } from "../../src/index.js";
import { fileOf, methodOf } from "../support/helpers.js";

const tableauOf = (method) => (({ A, b }) => ({ A, b }))(fileOf(method));
const suspectsIn = (method, options) =>
  check(method, options)
    .suspects.filter((own) => own.repair === 1)
    .map(({ entry, suggested }) => `${entry} ${suggested}`);

test.each([
  [
    "rk4",
    "k1 = h f(t, y)\nk2 = h f(t + h/2, y + k1/2)\nk3 = h f(t + h/2, y + k2/2)\nk4 = h f(t + h, y + k3)\ny_{n+1} = y + (k1 + 2 k2 + 2 k3 + k4)/6",
  ],
  ["heun", "def step(f, t, y, dt):\n  k1 = f(t, y)\n  k2 = f(t + dt, y + dt*k1)\n  return y + 0.5*dt*(k1 + k2)"],
  [
    "ssprk-3-3",
    String.raw`u^{(1)} &= u^n + \Delta t L(u^n) \\ u^{(2)} &= \frac34 u^n + \frac14 u^{(1)} + \frac14 \Delta t L(u^{(1)}) \\ u^{n+1} &= \frac13 u^n + \frac23 u^{(2)} + \frac23 \Delta t L(u^{(2)})`,
  ],
  ["ssprk-3-3", "alpha = [1 0 0; 3/4 1/4 0; 1/3 0 2/3];\nbeta = [1 0 0; 0 1/4 0; 0 0 2/3];"],
  ["williamson-3", "A = [0, -5/9, -153/128]\nB = [1/3, 15/16, 8/15]"],
  ["gauss:2", "s3 = np.sqrt(3)\nA = [[1/4, 1/4 - s3/6], [1/4 + s3/6, 1/4]]\nb = [1/2, 1/2]"],
])("%s is known in %j", (name, text) => expect(tableauOf(parseMethod(text))).toEqual(tableauOf(name)));

test.each([
  ["multistep", 2, "alpha = [0, -1, 1]\nbeta = [-1/2, 3/2, 0]"],
  ["multistep", 3, "yn+1 = yn + h/12 (23fn − 16fn−1 + 5fn−2)"],
  ["additive", 2, "Ae = [[0, 0], [1/2, 0]]\nbe = [0, 1]\nAi = [[0, 0], [0, 1/2]]\nbi = [0, 1]"],
  ["nystrom", 4, "0 |\n1/2 | 1/8\n1 | 0 1/2\n-----\n | 1/6 1/3 0\n | 1/6 4/6 1/6"],
  [
    "rosenbrock",
    2,
    "gamma = 1 - 1/sqrt(2)\nA = [[0, 0], [1/gamma, 0]]\nC = [[0, 0], [-2/gamma, 0]]\nm = [3/(2*gamma), 1/(2*gamma)]",
  ],
  [
    "scheme",
    2,
    String.raw`u_j^{n+1} = u_j^n - \frac{\nu}{2}(u_{j+1}^n - u_{j-1}^n) + \frac{\nu^2}{2}(u_{j+1}^n - 2u_j^n + u_{j-1}^n)`,
  ],
  ["partitioned", 3, "c = [7/24, 3/4, -1/24]\nd = [2/3, -2/3, 1]"],
  ["runge-kutta", 3, "c1 = 1/2\nc2 = 1\na21 = 1/2\na31 = -1\na32 = 2\nb1 = 1/6\nb2 = 2/3\nb3 = 1/6"],
  ["composition", 4, `{"kind": "composition", "weights": ["1/(2 - cbrt(2))", "1 - 2/(2 - cbrt(2))"]}`],
  [
    "stencil",
    4,
    `{"kind": "stencil", "weights": {"-1": "-3/4", "1": "3/4"}, "rhsWeights": {"-1": "1/4", "0": 1, "1": "1/4"}}`,
  ],
])("a method of the kind %s and order %d is known in %j", (kind, order, text) => {
  expect(parseMethod(text).kind).toBe(kind);
  expect(check(parseMethod(text))).toMatchObject({ holds: true, order });
});

test.each([
  ["gamma = 1/2\na21 = 1\ngamma21 = -1\na31 = 1\na32 = 0\ngamma31 = 1\ngamma32 = 1\nb1 = 1", /no method could be read/],
  [formatMethod("rodas-4"), /only from JSON/],
])("%j is not mistaken for a tableau", (text, message) => expect(() => parseMethod(text)).toThrow(message));

test("a round decimal among fractions is exact, and so hides no slip", () => {
  const pair = parseMethod(
    "A = [[0.5], [0, 0.75], [2/9, 1/3, 4/9]]\nb = [2/9, 1/3, 4/9, 0]\nbHat = [7/25, 0.25, 1/3, 0.125]",
  );
  expect(suspectsIn(pair)).toEqual(["bHat[1] 7/24"]);
  const adams = loadMethod("y[n+1] = y[n] + h*(55/24*f[n] - 59/24*f[n-1] + 38/24*f[n-2] - 0.375*f[n-3])");
  expect(fileOf(repair(adams).repaired).beta).toEqual(["-3/8", "37/24", "-59/24", "55/24", "0"]);
});

test("a slip is named in the form that was given", () => {
  expect(suspectsIn(methodOf({ williamson: { A: [0, "-5/9", "-135/128"], B: ["1/3", "15/16", "8/15"] } }))).toEqual([
    "williamson.A[3] -153/128",
  ]);
  const shuOsher = { alpha: [[1], ["3/4", "1/4"], ["1/3", 0, "2/3"]], beta: [[1], [0, "1/2"], [0, 0, "2/3"]] };
  expect(suspectsIn(methodOf({ shuOsher }))).toEqual(["shuOsher.beta[2,2] 1/4"]);
});

test("a row of fractions in Shu and Osher's form that misses 1 by 5e-15 is refused", () => {
  const alpha = [[1], ["1/2", "100000000000001/200000000000000"]];
  expect(() => methodOf({ shuOsher: { alpha, beta: [[1], [0, "1/2"]] } })).toThrow("row 2 does not");
});

test("a slip on both sides of a stencil", () => {
  const weights = { "-3": "-1/60", "-2": "3/2", "-1": "-3/4", 1: "3/4", 2: "-3/2", 3: "1/60" };
  expect(suspectsIn(methodOf({ kind: "stencil", weights })).sort()).toEqual(["weights[-2] 3/20", "weights[2] -3/20"]);
  expect(check(methodOf({ kind: "stencil", weights: { "-2": -1, "-1": -2, 1: 2, 2: 1 } })).holds).toBe(true);
  const rounded = { "-2": -0.0833333, "-1": 1.33333, 0: -2.5, 1: 1.33333, 2: -0.0833333 };
  expect(check(methodOf({ kind: "stencil", operator: "u_xx", weights: rounded })).order).toBe(4);
});

test("multistep coefficients that run newest first are turned round", () => {
  const { repaired } = repair(methodOf({ alpha: ["3/2", -2, "1/2"], beta: [1, 0, 0] }));
  expect(fileOf(repaired)).toMatchObject({ alpha: ["1/3", "-4/3", "1"], beta: ["0", "0", "2/3"] });
});

test("a pair with a slip fails to verify, and is mended", () => {
  const pair = parseMethod(`p[n+1] = y[n] + h/24 (55 f[n] - 59 f[n-1] + 37 f[n-2] - 9 f[n-3])
    y[n+1] = y[n] + h/24 (9 f[n+1] + 91 f[n] - 5 f[n-1] + f[n-2])`);
  expect(verify(pair).passed).toBe(false);
  expect(check(repair(pair).repaired).order).toBe(4);
});

test("a plain object is not taken for a method", () => {
  for (const given of [{ A: [[0]], b: [1] }, fileOf("rk4"), null]) expect(() => check(given)).toThrow(InputError);
});

test("a pair as formulas, whose main result feeds its last stage", () => {
  const text = `k1 = f(y, t); k2 = f(y + h*k1/2, t + h/2); k3 = f(y + 3/4*h*k2, t + 3/4*h)
    y1 = y + h*(2/9*k1 + 1/3*k2 + 4/9*k3); k4 = f(y1, t + h)
    z1 = y + h*(7/24*k1 + 1/4*k2 + 1/3*k3 + 1/8*k4)`;
  expect(check(parseMethod(text))).toMatchObject({ holds: true, order: 3, embeddedOrder: 2 });
  expect(() => parseMethod(text.replace("t + h/2", "t + 1/2"))).toThrow(/line 1: the time/);
  expect(() => parseMethod(text.replace("3/4*h*k2", "3/4*k2"))).toThrow(/line 1: .*h once/);
});

test("a slip of one unit in a short decimal is not taken for rounding", () => {
  const file = fileOf("cash-karp-5");
  const withEntry = (text) => methodOf({ ...file, A: file.A.with(2, ["3/40", text]) });
  expect(suspectsIn(withEntry("0.226"))).toEqual(["a[3,2] 9/40"]);
  expect(check(methodOf({ A: [[], ["1/2"], [0, "1/2"], [0, 0, 1]], b: ["1/6", "0.333", "1/3", "1/6"] })).holds).toBe(
    true,
  );
});

test("the nodes of an additive pair are read too", () => {
  const text = "Ae = [[0, 0], [1/2, 0]]\nbe = [0, 1]\nce = [0, 1/3]\nAi = [[0, 0], [0, 1/2]]\nbi = [0, 1]";
  expect(suspectsIn(parseMethod(text))).toEqual(["c[2] 1/2"]);
});

test("the result may stand before its stages, and several formulas on one line", () => {
  const text = String.raw`\[y_{n+1}=y_n+\frac{1}{6}(k_1+4k_2+k_3)\] where
    \[k_1=hf(t_n,y_n)\]\[k_2=hf(t_n+\frac{h}{2},y_n+\frac{1}{2}k_1)\]\[k_3=hf(t_n+h,y_n-k_1+2k_2)\]`;
  expect(check(parseMethod(text))).toMatchObject({ holds: true, stages: 3, order: 3 });
  expect(check(parseMethod(text.replace("4k_2", "5k_2"))).holds).toBe(false);
});
