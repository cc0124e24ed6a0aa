import { expect, test } from "vitest";
import { Fractions } from "../../src/algebra/fractions.js";
import { factoredForms } from "../../src/formats/factored-forms.js";
import {
  check,
  compile,
  deriveExplicit,
  deriveExplicitFamily,
  emit,
  extend,
  parseProblem,
  setParameters,
  solveGrid,
  sweep,
  verify,
} from "../../src/index.js";
import { expectNear, fileOf, gridProblem, methodOf } from "../support/helpers.js";

const kutta = deriveExplicitFamily({ stages: 4, order: 4 });

test("Kutta's family has his formulas and his three singular cases", () => {
  const file = fileOf(kutta);
  const field = new Fractions(["c2", "c3"]);
  expect(field.isZero(field.sub(field.parse(file.b[1]), field.parse("(2*c3 - 1)/(12*c2*(c3 - c2)*(1 - c2))")))).toBe(
    true,
  );
  expect(file.singularCases.map(({ where }) => where.join()).sort()).toEqual([
    "c2 = 1,c3 = 1/2",
    "c2 = 1/2,c3 = 0",
    "c2 = 1/2,c3 = 1/2",
  ]);
  expect(check(methodOf(file))).toMatchObject({ order: 4, exact: true, holds: true });
  expect(check(methodOf({ ...file, b: file.b.with(0, "1/6") })).holds).toBe(false);
  expect(() => setParameters(kutta, { c2: "1/2", c3: "1/2" })).toThrow(/no member with c2 = 1\/2.*b3 free/);
});

test("a sweep finds Ralston's optimum, and marks what is excluded", () => {
  const rows = sweep(deriveExplicitFamily({ stages: 2, order: 2 }), { c2: ["0", "1/2", "2/3", "1"] });
  expect(rows[0].analysis).toBeNull();
  expectNear(
    rows.slice(1).map(({ analysis }) => analysis.principalErrorNorm),
    [Math.sqrt(17) / 24, 1 / 6, Math.sqrt(5) / 12],
    1e-14,
  );
});

test("a wrong or missing proposal for a factored form is not shown", () => {
  const field = new Fractions(["e", "i"]);
  const entry = field.parse("(e^2 + i^2 + 1)/(2*e)");
  for (const proposals of [["(x0+x1)*(x0-x1)"], ["oops("], []])
    expect([...factoredForms(field, [entry], () => proposals).values()]).toEqual([field.format(entry)]);
});

test("denominators are split, so that common factors cancel", () => {
  const field = new Fractions(["a", "b"]);
  expect(field.format(field.parse("(a - b)*(2*a - 1)/((a^2 - b^2)*1 + 0)/(2*a*b - b + 0)"))).toMatch(
    /^1\/\(b\*\((a \+ b|b \+ a)\)\)$/,
  );
});

test("published methods of orders 5 and 6 follow from their nodes", () => {
  const fehlberg = deriveExplicit({
    stages: 6,
    order: 5,
    embeddedOrder: 4,
    set: { c2: "1/4", c3: "3/8", c4: "12/13", c5: "1", c6: "1/2", bHat6: "0" },
  });
  expect(fileOf(fehlberg).A[5].slice(0, 5)).toEqual(["-8/27", "2", "-3544/2565", "1859/4104", "-11/40"]);
  // Butcher's relation is c4 = c3/(15·c3² − 10·c3 + 2).
  const sixth = deriveExplicit({ stages: 7, order: 6, set: { c2: "1/3", c3: "3/5", c5: "1/2", c6: "1/5" } });
  expect(fileOf(sixth).c[3]).toBe("3/7");
  expect(check(sixth)).toMatchObject({ order: 6, exact: true });
});

test("interpolants are Kutta's and Shampine's", () => {
  expect(fileOf(extend("rk4", { denseOrder: 3 })).dense).toEqual([
    ["5/6", "-1/3", "-1/3", "-1/6"],
    ["-2/3", "2/3", "2/3", "-2/3"],
  ]);
  expectNear(Number(fileOf(extend("dopri5", { denseOrder: 4 }), 17).dense[2][6]), -69997945 / 29380423, 1e-4);
  const file = fileOf(extend("dopri5", { denseOrder: 5 }));
  expect(file.denseStages).toHaveLength(2);
  expect(check(methodOf({ ...file, dense: file.dense.with(1, file.dense[1].with(0, "1")) })).denseOrder).toBe(0);
});

test.each([
  ["dopri5", 5, "fused"],
  ["dopri5", 4, "looped"],
  ["cash-karp-5", 4, "unrolled"],
  ["tsit5", 4, "fused"],
])("%s's emitted interpolant of order %i has that order (%s)", (name, denseOrder, shape) => {
  const method = extend(name, { denseOrder });
  const { solve } = compile(method, { problem: parseProblem("y' = 1 + y^2 + 0*t; y(0) = 0.5; t = 0..1"), shape });
  const run = (h) => solve({ span: [0, h], step: h, at: [0.3 * h, 0.7 * h] });
  const error = (h) => Math.max(...run(h).samples.map(({ t, y }) => Math.abs(y[0] - Math.tan(t + Math.atan(0.5)))));
  expect(Math.log2(error(0.02) / error(0.01))).toBeGreaterThan(denseOrder + 0.7);
  expect(run(0.1).stats.evaluations).toBe(fileOf(method).dense[0].length);
});

test.each([
  ["rk4", 3, 5],
  ["dopri5", 3, 7],
  ["radau5", 2, 3],
  ["ssprk-5-4", 3, 5],
])("%s gets embedded weights of order %i, with %i stages", (name, embeddedOrder, stages) =>
  expect(check(extend(name, { embeddedOrder }))).toMatchObject({ holds: true, embeddedOrder, stages }),
);

test("the forms of Williamson and of Shu and Osher are read, and kept in few arrays", () => {
  expect(fileOf("williamson-3").b).toEqual(["1/6", "3/10", "8/15"]);
  const shuOsher = {
    alpha: [["1"], ["3/4", "1/4"], ["1/3", "0", "2/3"]],
    beta: [["1"], ["0", "1/4"], ["0", "0", "2/3"]],
  };
  expect(fileOf(methodOf({ shuOsher })).A).toEqual(fileOf("ssprk-3-3").A);
  expect(emit("ssprk-10-4")[0].text).toContain("in 2 arrays of its own in place of 10");
  for (const method of ["ssprk-10-4", "ssprk-5-4", "merson-4"])
    expect(verify(method, { shape: "low-storage" }).passed).toBe(true);
});

test("a low-storage method keeps its sums on a grid too, and its estimate", () => {
  const problem = gridProblem(1, { equation: "u_t = u_xx", initial: "sin(pi*x)", span: [0, 0.1] });
  const method = extend("ssprk-10-4", { embeddedOrder: 3 });
  expect(emit(method, { problem })[0].text).toMatch(/keeps 2 sums in place of the slopes/);
  for (const options of [{ step: 0.001 }, { rtol: 1e-9 }])
    expectNear(solveGrid(problem, { method, ...options }).u[8], Math.exp(-102.4 * Math.sin(Math.PI / 32) ** 2), 1e-8);
});

test("a family whose embedded weights are b is no pair", () => {
  expect(() => deriveExplicitFamily({ stages: 4, order: 4, embeddedOrder: 3 })).toThrow(/b itself/);
});
