import fc from "fast-check";
import { expect, test } from "vitest";
import {
  analyze,
  check,
  deriveStencil,
  formatMethod,
  InputError,
  parseMethod,
  Refusal,
  setParameters,
} from "../../../src/index.js";
import { cli, expectNear, fileOf, methodOf } from "../../support/helpers.js";

const derived = (operator, offsets, more) => fileOf(deriveStencil({ operator, offsets: offsets?.split(" "), ...more }));
const stencil = (weights, more) => methodOf({ kind: "stencil", weights, ...more });

// Fornberg, 1988, and Abramowitz and Stegun, chapter 25.
test.each([
  ["u_x", "0 1 2 3", 3, ["-11/6", "3", "-3/2", "1/3"]],
  ["u_xx", "-2 -1 0 1 2", 4, ["-1/12", "4/3", "-5/2", "4/3", "-1/12"]],
  ["u_x", "-3/2 -1/2 1/2 3/2", 4, ["1/24", "-9/8", "9/8", "-1/24"]],
  ["u", "-3/2 -1/2 1/2 3/2", 4, ["-1/16", "9/16", "9/16", "-1/16"]],
  ["u_xx", "-a 0 1", 1, ["2/(a*(1 + a))", "-2/a", "2/(1 + a)"]],
  ["integral(0,2)", "0 1 2", 4, ["1/3", "4/3", "1/3"]],
  ["integral(-1,1)", "-sqrt(3)/3 sqrt(3)/3", 4, ["1", "1"]],
])("%s on %s", (operator, offsets, order, weights) => {
  expect(derived(operator, offsets)).toMatchObject({
    order,
    weights: Object.fromEntries(offsets.split(" ").map((key, k) => [key, weights[k]])),
  });
});

test("a stencil is right on polynomials below the degree of its error", () => {
  const offsets = fc.uniqueArray(fc.integer({ min: -5, max: 5 }), { minLength: 4, maxLength: 6 });
  fc.assert(
    fc.property(offsets, fc.integer({ min: 1, max: 3 }), (points, d) => {
      const { weights, order } = fileOf(
        deriveStencil({ operator: `u_${"x".repeat(d)}`, offsets: points.map(String) }),
        17,
      );
      const applied = (degree) => Object.entries(weights).reduce((sum, [x, weight]) => sum + weight * x ** degree, 0);
      for (let degree = 0; degree < d + order; degree++)
        expectNear(applied(degree), degree === d ? [1, 1, 2, 6][d] : 0, 1e-8);
      expect(Math.abs(applied(d + order))).toBeGreaterThan(1e-6);
    }),
    { numRuns: 40 },
  );
});

test("stencils in several dimensions", () => {
  expect(derived("u_xy").weights).toEqual({ "1,1": "1/4", "-1,-1": "1/4", "1,-1": "-1/4", "-1,1": "-1/4" });
  expect(derived("u_xy", "-1,-1 -1,0 -1,1 0,-1 0,0 0,1 1,-1 1,0 1,1").weights).toEqual(derived("u_xy").weights);
  expect(derived("u_xxxx + 2*u_xxyy + u_yyyy").weights).toMatchObject({
    "0,0": "20",
    "1,0": "-8",
    "1,1": "2",
    "2,0": "1",
  });
  expect(Object.keys(derived("u_xx + u_yy + u_zz", undefined, { accuracy: 4 }).weights)).toHaveLength(13);
  expect(derived("u_xx + u_yy").truncation).toBe("1/12*u_xxxx + 1/12*u_yyyy");
});

// Collatz's Mehrstellen formulas, and Lele, 1992.
test.each([
  ["u_xx + u_yy", 4, { "0,0": "-10/3", "1,0": "2/3", "1,1": "1/6" }, { "0,0": "2/3", "0,1": "1/12" }],
  ["u_xx + u_yy + u_zz", 4, { "0,0,0": "-4", "1,0,0": "1/3", "1,1,0": "1/6" }, { "0,0,0": "1/2" }],
  ["u_x", 6, { 1: "7/15", 2: "1/60" }, { 0: "3/5", 1: "1/5" }],
])("the compact scheme for %s of order %i", (operator, accuracy, weights, rhsWeights) => {
  expect(derived(operator, undefined, { accuracy, compact: true })).toMatchObject({
    order: accuracy,
    weights,
    rhsWeights,
  });
});

test("derivatives of several orders keep their weights apart", () => {
  expect(derived("u_xx + 2*u_x")).toMatchObject({
    order: 2,
    weights: { 0: "-2", 1: "2" },
    weightsByOrder: { 1: { 1: "1", "-1": "-1" } },
  });
});

test.each([{ operator: "u_xx - c*u_x" }, { operator: "u_xx", compact: true }, { operator: "u", offsets: ["0", "1"] }])(
  "%j reads back",
  (request) => {
    const method = deriveStencil(request);
    expect(check(parseMethod(formatMethod(method, { format: "json" })))).toEqual(check(method));
  },
);

test("a user's stencil is named, rounded or not", () => {
  expect(check(stencil({ "1,0": -1, "-1,0": -1, "0,1": -1, "0,-1": -1, "0,0": 4 }))).toMatchObject({
    holds: true,
    operator: "-u_xx - u_yy",
    order: 2,
  });
  const rounded = stencil({ "-2": "0.0833333", "-1": "-0.6666667", 1: "0.6666667", 2: "-0.0833333" });
  expect(check(rounded)).toMatchObject({
    holds: true,
    operator: "u_x",
    order: 4,
    exact: false,
    truncation: "-1/30*u_xxxxx",
  });
  expect(check(stencil({ 0: -1, 1: 1 }, { order: 2 })).holds).toBe(false);
  expect(check(stencil({ "-1": 1, 0: -2.1, 1: 1 })).suspects).toMatchObject([{ entry: "weights[0]", suggested: "-2" }]);
});

test("symbols, wavenumbers and M-matrices", () => {
  const [central, wide, pade] = [
    { operator: "u_xx" },
    { operator: "u_xx", accuracy: 4 },
    { operator: "u_x", compact: true },
  ].map((request) => analyze(deriveStencil(request)));
  expect([central.mMatrix, wide.mMatrix, central.symbol]).toEqual([true, false, "2*cos(θ) - 2"]);
  for (const [theta, ...value] of central.modifiedWavenumber) expectNear(value, [2 * Math.sin(theta / 2), 0], 1e-12);
  for (const [theta, ...value] of pade.modifiedWavenumber)
    expectNear(value, [(3 * Math.sin(theta)) / (2 + Math.cos(theta)), 0], 1e-12);
});

test.each([
  [{ operator: "u_xxx", offsets: ["-1", "0", "1"] }, Refusal],
  [{ operator: "u_x", offsets: ["0", "1"], accuracy: 2 }, Refusal],
  [{ operator: "u*u_x" }, InputError],
  [{ operator: "x*u_x" }, InputError],
  [{ operator: "u_x", offsets: ["1", "2/2"] }, InputError],
])("%j is refused", (request, kind) => expect(() => deriveStencil(request)).toThrow(kind));

test("the command takes negative offsets", () => {
  expect(cli("derive", "stencil", "u_x", "--offsets=-1,1", "--json").json().weights).toEqual({
    "-1": "-1/2",
    1: "1/2",
  });
});

test("a parameter of a stencil can be set", () => {
  const uneven = deriveStencil({ operator: "u_xx", offsets: ["-a", "0", "1"] });
  expect(fileOf(setParameters(uneven, { a: "2" })).weights).toEqual({ "-2": "1/3", 0: "-1", 1: "2/3" });
  expect(() => setParameters(uneven, { a: "0" })).toThrow("with these values");
});
