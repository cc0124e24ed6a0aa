import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, parseProblem, solve } from "../../src/index.js";
import { expectNear, solverFor } from "../support/helpers.js";

/** The value of a formula as emitted code computes it: one Euler step of length 1 from 0. */
function emitted(formula, shape) {
  const text = `a = 2; b = 3\nx' = 0; x(0) = 0.5\nr' = ${formula}\nr(0) = 0\nt = 0..1`;
  return solverFor(text, "euler", { shape }).solve({ step: 1 }).y[1];
}

describe("formulas", () => {
  test.each([
    ["a - b - x", -1.5],
    ["a/b/x", 4 / 3],
    ["-x^2", -0.25],
    ["2^-a^2", 1 / 16],
    ["x**-1.5", 0.5 ** -1.5],
    ["(x - a)^3", -3.375],
    ["a(1 - x)^2", 0.5],
    ["2x + 3 (a)", 7],
    ["a − b·x²", 1.25],
    ["x(t) + e^x + 2*pi", 0.5 + Math.exp(0.5) + 2 * Math.PI],
    ["log(8, a) + ln(x) + log10(100)", 5 + Math.log(0.5)],
    ["atan2(x, -a) + hypot(b, 4) + sec(x)", Math.atan2(0.5, -2) + 5 + 1 / Math.cos(0.5)],
    ["min(a, b, x) + max(a, b) + mod(-x, a)", 5],
    ["x < 1 ? a : b", 2],
    ["if(x >= 1 or not (a != 2), 10, 20)", 10],
    ["piecewise(x < 0, 1, 0 < x < 1, 2, 3)", 2],
    ["(x > 0)*b + heaviside(-x) + sign(-a)*abs(-x)", 2.5],
    ["a - -(x*-b)", 0.5],
  ])("%s", (formula, value) => {
    for (const shape of ["fused", "looped"]) expectNear(emitted(formula, shape), value, 1e-14);
  });

  test("random formulas keep their value through every pass", () => {
    const leaf = fc.constantFrom(["a", 2], ["b", 3], ["x", 0.5], ["0", 0], ["1", 1], ["0.7", 0.7]);
    const { formula } = fc.letrec((tie) => ({
      formula: fc.oneof({ maxDepth: 5 }, leaf, tie("binary"), tie("binary"), tie("unary")),
      binary: fc
        .tuple(fc.constantFrom(..."+-*/"), tie("formula"), tie("formula"))
        .map(([op, [p, u], [q, v]]) =>
          op === "/"
            ? [`((${p})/(1 + (${q})^2))`, u / (1 + v * v)]
            : [`(${p} ${op} ${q})`, { "+": u + v, "-": u - v, "*": u * v }[op]],
        ),
      unary: fc
        .tuple(fc.constantFrom("-", "cos", "abs", "atan"), tie("formula"))
        .map(([f, [p, u]]) => [`(${f}(${p}))`, f === "-" ? -u : Math[f](u)]),
    }));
    fc.assert(
      fc.property(formula, fc.constantFrom("fused", "unrolled"), ([text, value], shape) => {
        expectNear(emitted(text, shape), value, 1e-11 * (1 + Math.abs(value)));
      }),
    );
  });
});

test("the text form and JSON say the same", () => {
  const text = `
    # a damped spring
    w2 = k/m            // defined before its parts
    k = 8; m = 2
    drag(v) = 0*v
    d^2x/dt^2 = -w2*x -
       drag(x')
    x(0) = A; x'(0) = 0
    A = 1/2
    t = 0..pi`;
  const json = JSON.stringify({
    parameters: { k: 8, m: 2, A: "1/2" },
    definitions: { w2: "k/m" },
    equations: { x: "v", v: "-w2*x" },
    initial: { x: "A", v: 0 },
    span: [0, "pi"],
  });
  for (const source of [text, json]) {
    const at = (set) => solve(parseProblem(source), { set, rtol: 1e-11 }).y.x;
    expectNear([at({}), at({ k: 2, A: 3 }), at({ x: 2 })], [0.5, -3, 2], 1e-8);
  }
});

test("any name may be a variable or a parameter", () => {
  const names =
    "new h e y a21 ha21 k1_h t_2 u1 p1 constants Math in to end mod E θ __proto__ constructor from state NaN step".split(
      " ",
    );
  for (const shape of ["fused", "looped"]) {
    const text = names
      .map((name, k) => `${name}' = ${k}*t*this + 0.5^this*(${name} - ${name}); ${name}(0) = 1`)
      .join("\n");
    const { y } = solverFor(`this = 2\n${text}\nt = 0..1`, "dopri5", { shape }).solve();
    expectNear(
      y,
      names.map((_, k) => 1 + k),
      1e-12,
    );
  }
});

test("a sum of 30,000 terms is no deeper than the stack", () => {
  const terms = Array.from({ length: 30000 }, (_, k) => `x*${k}`).join(" + ");
  expect(emitted(terms)).toBe((0.5 * 29999 * 30000) / 2);
});

test.each([
  ["x' = -rate*x\nrat = 1\nx(0) = 1", /p\.ode:1: .*unknown name "rate"; did you mean "rat"/],
  ["x' = x", /p\.ode:1: x has no initial value/],
  ["x'' = x\nx(0) = 1", /x' has no initial value/],
  ["x' = 1\nx(0) = 1\ny(0) = 2", /p\.ode:3: "y" has an initial value but no equation/],
  ["x' = 1\nx' = 2\nx(0) = 1", /p\.ode:2: x is already defined at p\.ode:1/],
  ["a = b\nb = a\nx' = a\nx(0) = 1", /a → b → a/],
  ["x' = 1\nx(1) = 1\nt = 0..2", /given at t = 1, but the span starts at 0/],
  ["x' = 1\nx(0) = x", /may use parameters, but not x/],
  ["x' = x(t - 1)\nx(0) = 1", /only as x\(t\)/],
  ["x' = 1/2x\nx(0) = 1", /may mean/],
  ["x' = sin x\nx(0) = 1", /needs brackets/],
  ["x' = (x\nx(0) = 1", /p\.ode:1: .*not closed/],
  ["x' = x * / 2\nx(0) = 1", /"\/" is unexpected/],
  ["x' = x ? 1 : 2\nx(0) = 1", /must be a comparison/],
  ["x' = x/0\nx(0) = 1", /division by zero/],
  ["x' = process.exit(7)\nx(0) = 1", /has no meaning/],
  ["x" + "' = evaluate(x)\nx(0) = 1", /unknown function/],
  [`x' = ${"(".repeat(9999)}x\nx(0) = 1`, /nested/],
  [`x' = ${"-".repeat(99999)}x\nx(0) = 1`, /nested/],
  ['{"equations": {"y": "1"},\n "intial": {"y": 1}}', /p\.ode:2:12: intial is not a known key; did you mean "initial"/],
  ['{"equations": {"y": "1", "y": "2"}, "initial": {"y": 1}}', /given twice/],
  ['{"equations": {"y": "1"}\n"initial": {}}', /p\.ode:2:1: not valid JSON: comma expected/],
  ["[".repeat(100000), /nested/],
  ["", /no differential equations/],
])("bad input %# names its place and cause", (text, message) => {
  expect(() => parseProblem(text, { file: "p.ode" })).toThrow(InputError);
  expect(() => parseProblem(text, { file: "p.ode" })).toThrow(message);
});

test.each([
  ["a = 1, b = 2\ny' = a + b", 3],
  ["u = 2*t\ny' = u(t)", 1],
  ["x' = 2; x(0) = 0\ny' = x'", 2],
  ["m = 2\nm*y' = 6", 3],
])("%j is read as people mean it", (text, end) => {
  expectNear(solve(parseProblem(`${text}\ny(0) = 0\nt = 0..1`)).y.y, end, 1e-9);
});

test.each([
  ["y' = e^-2t; y(0) = 0", /bracket/],
  ["y' = sin t; y(0) = 0", /bracket|operator/],
  ["x' = 1; y' = 1; x(0) = 1; y(0) = 2*x(0)", /give it a name/],
])("%s is refused, not guessed at", (text, message) => {
  expect(() => parseProblem(text)).toThrow(message);
});
