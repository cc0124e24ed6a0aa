import fc from "fast-check";
import { expect, test } from "vitest";
import { Rational } from "../../../src/algebra/rational.js";
import { check, deriveExplicit, deriveExplicitFamily, Refusal } from "../../../src/index.js";
import { fileOf } from "../../support/helpers.js";

const derive = (stages, order, set, more) => deriveExplicit({ stages, order, set, ...more });

function refusal(...args) {
  try {
    derive(...args);
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
  throw new Error("it was not refused");
}

test.each([
  ["euler", ["1"], ["0"]],
  ["ralston-2", ["1/4", "3/4"], ["2/3", "0"]],
  ["heun-3", ["1/4", "0", "3/4"], ["0", "2/3", "0"]],
  ["kutta-3", ["1/6", "2/3", "1/6"], ["-1", "2", "0"]],
  ["ssprk-3-3", ["1/6", "1/6", "2/3"], ["1/4", "1/4", "0"]],
  ["rk4", ["1/6", "1/3", "1/3", "1/6"], ["0", "0", "1", "0"]],
  ["rk4-three-eighths", ["1/8", "3/8", "3/8", "1/8"], ["1", "-1", "1", "0"]],
])("%s comes out as published", (name, b, lastRow) => {
  expect(fileOf(name).b).toEqual(b);
  expect(fileOf(name).A.at(-1)).toEqual(lastRow);
});

test("so do a pair and two methods with square roots", () => {
  expect(fileOf("bs3")).toMatchObject({ b: ["2/9", "1/3", "4/9", "0"], bHat: ["7/24", "1/4", "1/3", "1/8"] });
  expect(fileOf("ralston-4").b[0]).toBe("263/1812 + 2*sqrt(5)/151");
  const gill = derive(4, 4, { c2: "1/2", c3: "1/2", b3: "(2 + sqrt(2))/6" });
  expect(fileOf(gill).A[3]).toEqual(["0", "-sqrt(2)/2", "1 + sqrt(2)/2", "0"]);
});

test("any two nodes give Kutta's closed form for b2, or a refusal where it has a pole", () => {
  const node = fc.integer({ min: -6, max: 18 }).map((n) => Rational.of(n, 12));
  fc.assert(
    fc.property(node, node, (u, v) => {
      const [x, y] = [u.toNumber(), v.toNumber()];
      const poles = x * y * (1 - x) * (1 - y) * (y - x) * (1 - 2 * x) * (6 * x * y - 4 * (x + y) + 3);
      const set = { c2: `${u}`, c3: `${v}` };
      if (Math.abs(poles) < 1e-12)
        return expect(refusal(4, 4, set).message).toMatch(/there is no|free parameter/) && true;
      const method = derive(4, 4, set);
      expect(Number(fileOf(method, 17).b[1])).toBeCloseTo((2 * y - 1) / (12 * x * (y - x) * (1 - x)), 11);
      expect(check(method)).toMatchObject({ order: 4, exact: true });
    }),
    { numRuns: 40 },
  );
});

test.each([
  [2, 2, {}, ["c2"]],
  [3, 3, {}, ["c2", "c3"]],
  [4, 4, {}, ["c2", "c3"]],
  [4, 4, { c2: "1/3" }, ["c3"]],
  [4, 4, { c2: "1/2" }, ["b3"]],
  [3, 3, { c2: "2/3", c3: "2/3" }, ["b3"]],
  [3, 3, { c2: "2/3", c3: "0" }, ["b3"]],
  [4, 4, { c2: "1", c3: "1/2" }, ["b4"]],
  [4, 4, { c2: "1/2", c3: "0" }, ["b3"]],
])("%i stages, order %i, %j: %j must be set", (stages, order, set, parameters) => {
  expect(refusal(stages, order, set).details).toEqual({ parameters });
  expect(fileOf(deriveExplicitFamily({ stages, order, set })).parameters).toEqual(parameters);
});

test.each([
  [3, 2, {}],
  [4, 3, {}],
  [5, 4, {}],
  [6, 4, {}],
  [8, 3, {}],
  [3, 3, { embeddedOrder: 2, fsal: false, stages: 4 }],
  [5, 4, { embeddedOrder: 3, fsal: true }],
])("setting what it asks for gives a method: %i stages, order %i, %j", (stages, order, more) => {
  const { parameters } = refusal(stages, order, {}, more).details;
  const set = Object.fromEntries(parameters.map((name, k) => [name, `${k + 2}/${2 * k + 11}`]));
  expect(check(derive(stages, order, set, more))).toMatchObject({ order, exact: true, holds: true });
});

test("several solutions are ranked, and each can be had", () => {
  const set = { c2: "1/2", b3: "1/2" };
  const nodes = [1, 2].map((solution) => fileOf(derive(3, 3, set, { solution })).c[2]);
  expect(nodes.toSorted()).toEqual(["1/4 + sqrt(33)/12", "1/4 - sqrt(33)/12"]);
});

test("impossible requests say why", () => {
  expect(refusal(5, 5).message).toMatch(/at least 6 stages.*Butcher/);
  expect(refusal(10, 8).message).toMatch(/at least 11 stages/);
  expect(refusal(2, 3).message).toMatch(/at least 3 stages/);
  expect(refusal(2, 2, { c2: "0" }).message).toMatch(/Σ b_i c_i = 1\/2 contradicts/);
  expect(refusal(4, 4, { c2: "1/3", c3: "2/3", c4: "1/2" }).message).toMatch(/would allow.*c4 = 1/);
  expect(refusal(4, 4, { c2: "1/3", c3: "2/3" }, { embeddedOrder: 3 }).message).toMatch(/b itself/);
  expect(() => derive(2, 2, { a12: "1" })).toThrow(/not an entry that can be set/);
});
