import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dot, rationals } from "../../../src/algebra/field.js";
import { Rational } from "../../../src/algebra/rational.js";
import { analyze, check, deriveMultistep, recoverExact, Refusal, repair, setParameters } from "../../../src/index.js";
import { classicalWeights } from "../../../src/families/multistep/classical.js";
import { stepCoefficients, termsFor } from "../../../src/families/multistep/variable-order.js";
import { expectNear, fileOf, methodOf } from "../../support/helpers.js";

const multistep = (alpha, beta = alpha.map(() => 0)) => methodOf({ kind: "multistep", alpha, beta });

// Textbook values.
test.each([
  ["adams-bashforth:1", 1, "1/2", 2],
  ["adams-bashforth:3", 3, "3/8", 6 / 11],
  ["adams-bashforth:4", 4, "251/720", 0.3],
  ["adams-moulton:2", 3, "-1/24", 6],
  ["adams-moulton:4", 5, "-3/160", 90 / 49],
  ["nystrom:3", 3, "1/3", 0],
  ["milne-simpson:2", 4, "-1/90", 0],
])("%s has its order, error constant and interval", (name, order, errorConstant, interval) => {
  expect(analyze(name)).toMatchObject({
    holds: true,
    order,
    errorConstant,
    realStabilityInterval: expect.closeTo(interval, 12),
  });
});

test.each([
  [2, 90, 0],
  [3, 86.032, 1 / 12],
  [4, 73.352, 2 / 3],
  [5, 51.84, 2.327],
  [6, 17.84, 6.075],
])("BDF %i has its angle and stiff abscissa", (steps, ...expected) => {
  const { alphaAngle, stiffAbscissa, aStable, gStable } = analyze(`bdf:${steps}`);
  expectNear([alphaAngle, stiffAbscissa], expected, 1e-3);
  expect([aStable, gStable]).toEqual([steps === 2, steps === 2]);
});

test("symmetric methods are stable on a piece of the imaginary axis", () => {
  const intervals = ["nystrom:2", "milne-simpson:2"].map((name) => analyze(name).imaginaryStabilityInterval);
  expectNear(intervals, [1, Math.sqrt(3)], 1e-12);
  expect(analyze("adams-moulton:1").imaginaryStabilityInterval).toBe(Infinity);
});

test("the locus of Euler's method is a circle", () => {
  const radii = analyze("ab1").boundaryLocus.map(([re, im]) => Math.hypot(re + 1, im));
  expectNear(radii, Array(129).fill(1), 1e-14);
});

test("the root condition is that of the factors from which ρ is built", () => {
  const inside = ["z - 1/2", "z + 99/100", "z^2 + z/3 + 9/10", "z"];
  const onCircle = ["z + 1", "z^2 + 1", "z^2 - z/2 + 1"];
  const outside = ["z - 101/100", "z^2 + z + 1001/1000", "z^2 - 5*z/2 + 1", "z - 1"];
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom(...inside, ...inside, ...onCircle, ...onCircle, ...outside), { maxLength: 4 }),
      (factors) => {
        const weak = factors.filter((factor) => onCircle.includes(factor));
        const zeroStable = !factors.some((factor) => outside.includes(factor)) && new Set(weak).size === weak.length;
        const method = deriveMultistep({ rho: ["z - 1", ...factors].map((factor) => `(${factor})`).join("*") });
        expect(check(method)).toMatchObject({ zeroStable, stronglyStable: zeroStable && weak.length === 0 });
      },
    ),
  );
});

test("what is not zero-stable fails, and says why", () => {
  expect(check("bdf:7").findings[0].message).toMatch(/modulus 1\.022218/);
  expect(check(multistep([1, -2, 1], [-1, 1, 0])).findings[0].message).toMatch(/repeated root/);
  expect(check(multistep([-5, 4, 1], [2, 4, 0])).findings.map(({ code }) => code)).toEqual([
    "zero-stability",
    "barrier",
  ]);
});

describe("deriving", () => {
  test("a pattern gives the classical method that has it", () => {
    const found = (request) => fileOf(deriveMultistep(request));
    expect(found({ beta: ["0", "0", "?"] })).toMatchObject({ alpha: ["1/3", "-4/3", "1"], beta: ["0", "0", "2/3"] });
    expect(found({ rho: "z^3 - z^2", explicit: true }).beta).toEqual(["5/12", "-4/3", "23/12", "0"]);
    expect(found({ steps: 2 }).beta).toEqual(["1/3", "4/3", "1/3"]);
  });

  test("parameters stay symbolic", () => {
    const family = deriveMultistep({ rho: "(z - 1)*(z - a)" });
    expect(fileOf(family)).toMatchObject({ parameters: ["a"], beta: ["(-1 - 5*a)/12", "(2 - 2*a)/3", "(5 + a)/12"] });
    expect(analyze(family)).toMatchObject({ order: 3, errorConstant: "(-1 - a)/24" });
    expect(check(setParameters(family, { a: "-1" })).order).toBe(4);
    expect(fileOf(deriveMultistep({ steps: 2, order: 3 })).parameters).toEqual(["alpha0"]);
  });

  test.each([
    ["(z - 1)*(z^2 + (1 + a)*z + 1)", [{ from: -3, to: 1, includesFrom: false, includesTo: false }]],
    ["(z - 1)*(z - a)", [{ from: -1, to: 1, includesFrom: true, includesTo: false }]],
    [
      "(z - 1)*(z - 1/a)",
      [
        { from: null, to: -1, includesTo: true },
        { from: 1, to: null, includesFrom: false },
      ],
    ],
    ["(z - 1)*(z - a^2/2)", [{ from: expect.closeTo(-Math.SQRT2, 12), to: expect.closeTo(Math.SQRT2, 12) }]],
  ])("the zero-stable range of %s", (rho, ranges) => {
    expect(analyze(deriveMultistep({ rho })).zeroStableRanges).toMatchObject(ranges);
  });

  test.each([
    [{ steps: 3, order: 5 }, /first barrier.*at most 4/],
    [{ steps: 3, order: 4, explicit: true }, /first barrier.*at most 3/],
    [{ rho: "z^2 - z", order: 4 }, /highest order on this pattern is 3/],
    [{ alpha: ["1", "1"] }, /sum to 0/],
  ])("%j is refused", (request, message) => {
    expect(() => deriveMultistep(request)).toThrow(Refusal);
    expect(() => deriveMultistep(request)).toThrow(message);
  });

  test("weights for unequal steps", () => {
    expect(fileOf("adams-bashforth:2,steps=variable").beta).toEqual(["-w1/2", "(2 + w1)/2", "0"]);
    expect(fileOf(setParameters("bdf:2,steps=variable", { w1: "2" }))).toMatchObject({
      alpha: ["4/5", "-9/5", "1"],
      beta: ["0", "0", "3/5"],
    });
    expect(check("bdf:3,steps=variable").order).toBe(3);
    // Grigorieff, 1983.
    expectNear(analyze("bdf:2,steps=variable").zeroStableRanges.at(-1).to, 1 + Math.SQRT2, 1e-12);
  });
});

test.each([
  ["adams", "adams-moulton"],
  ["bdf", "bdf"],
])("the divided differences of %s give the weights that interpolation does", (name, family) => {
  const small = fc.integer({ min: 1, max: 9 }).map((n) => Rational.of(n, 4));
  const list = fc.array(small, { minLength: 7, maxLength: 7 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 5 }), list, list, (order, steps, data) => {
      const terms = termsFor(name, order);
      const times = steps.reduce((all, step) => [...all, all.at(-1).sub(step)], [Rational.ZERO]);
      const divided = (i, j) =>
        i === j
          ? data[i]
          : divided(i, j - 1)
              .sub(divided(i + 1, j))
              .div(times[i].sub(times[j]));
      const difference = (i, j) =>
        times.slice(i + 1, i + j + 1).reduce((x, t) => x.mul(times[i].sub(t)), divided(i, i + j));
      const { scales, weights } = stepCoefficients(rationals, name, steps.slice(0, terms + 1));
      const found = dot(
        rationals,
        weights,
        weights.map((_, j) => (j < terms ? scales[j].mul(difference(1, j)) : difference(0, terms))),
      );

      const [points, values] = [times, data].map((all) => all.slice(0, order + 1).reverse());
      const { alpha, beta } = classicalWeights(rationals, family, points);
      const expected = name === "bdf" ? dot(rationals, alpha, values).div(beta.at(-1)) : dot(rationals, beta, values);
      expect(`${found}`).toBe(`${expected}`);
    }),
  );
});

describe("faults", () => {
  test("any one wrong weight is located and mended", () => {
    const names = fc.constantFrom("ab4", "ab6", "adams-moulton:3", "bdf:4", "milne-simpson:4");
    fc.assert(
      fc.property(
        names,
        fc.constantFrom("alpha", "beta"),
        fc.nat(),
        fc.integer({ min: 1, max: 50 }),
        (name, key, place, error) => {
          const { alpha, beta } = fileOf(name);
          const wrong = { alpha, beta };
          const index = place % (alpha.length - 1);
          wrong[key] = wrong[key].with(index, `${wrong[key][index]} + ${error}/7`);
          const { result, repaired } = repair(multistep(wrong.alpha, wrong.beta));
          expect(result.suspects[0].entry).toBe(`${key}[${index}]`);
          expect(fileOf(repaired)).toMatchObject({ alpha, beta });
        },
      ),
      { numRuns: 30 },
    );
  });

  test("two weights that changed places are found, though the method stays consistent", () => {
    const { suspects } = check(multistep([0, 0, -1, 1], ["-16/12", "5/12", "23/12", 0]));
    expect(suspects).toMatchObject([
      { entry: "beta[0]", suggested: "5/12" },
      { entry: "beta[1]", suggested: "-4/3" },
    ]);
  });

  test("a sound method of order 1 is left alone", () => {
    expect(check(multistep([-1, 1], ["1/4", "3/4"]))).toMatchObject({ holds: true, order: 1, suspects: [] });
  });
});

test("rounded weights keep their order and stability, and give back their fractions", () => {
  const rounded = methodOf(fileOf("bdf:4", 9));
  expect(analyze(rounded)).toMatchObject({
    holds: true,
    order: 4,
    exact: false,
    alphaAngle: expect.closeTo(73.352, 3),
  });
  expect(fileOf(recoverExact(methodOf(fileOf("adams-moulton:4", 12)))).beta[0]).toBe("-19/720");
});

test("pairs have their order, interval and Milne's factor", () => {
  expect(analyze("pece:4")).toMatchObject({
    order: 4,
    milneFactor: "-19/270",
    realStabilityInterval: expect.closeTo(1.2848, 4),
  });
  // Euler's method and the trapezoidal rule make Heun's method. With one correction by backward Euler, R = 1 + z + z².
  const pair = (predictor, corrector, mode) =>
    analyze(
      methodOf({ kind: "predictor-corrector", predictor: fileOf(predictor), corrector: fileOf(corrector), mode }),
    );
  expect(pair("ab1", "adams-moulton:1", "PECE")).toMatchObject({
    order: 2,
    milneFactor: null,
    realStabilityInterval: expect.closeTo(2, 9),
  });
  expectNear(
    ["PECE", "PEC"].map((mode) => pair("ab1", "bdf:1", mode).realStabilityInterval),
    [1, 2 / 3],
    1e-9,
  );
  expect(["PECE", "P(EC)^2E", "PECECECE"].map((mode) => pair("ab1", "adams-moulton:3", mode).order)).toEqual([2, 3, 4]);
});

test("G is the published matrix for BDF2, and contracts for any A-stable two-step method", () => {
  expectNear(
    analyze("bdf:2")
      .gMatrix.flat()
      .map((entry) => 9 * entry),
    [1, -2, -2, 5],
    1e-12,
  );
  const share = fc.integer({ min: 0, max: 9 });
  const value = fc.integer({ min: -9, max: 9 });
  fc.assert(
    fc.property(share, share, fc.tuple(value, value, value), (a, extra, y) => {
      // Order 2 with ρ = (ζ − 1)(ζ − a) is A-stable from β₂ = 1/2 on.
      const file = fileOf(
        deriveMultistep({ rho: `(z - 1)*(z - ${a}/10)`, beta: ["?", "?", `1/2 + ${extra + 1}/10`] }),
        17,
      );
      const G = analyze(deriveMultistep({ alpha: file.alpha, beta: ["?", "?", file.beta[2]] })).gMatrix;
      const times = (row, values) => row.reduce((sum, weight, j) => sum + weight * values[j], 0);
      const norm = (values) =>
        times(
          G.map((row) => times(row, values)),
          values,
        );
      expect(norm(y.slice(1)) - norm(y.slice(0, 2))).toBeLessThanOrEqual(
        times(file.alpha, y) * times(file.beta, y) + 1e-9,
      );
      expect(G[0][0] * G[1][1] - G[0][1] ** 2).toBeGreaterThan(0);
    }),
    { numRuns: 20 },
  );
});
