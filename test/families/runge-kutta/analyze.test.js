import fc from "fast-check";
import { expect, test } from "vitest";
import { analyze } from "../../../src/index.js";
import { cli, expectNear, fileOf, methodOf } from "../../support/helpers.js";

const gauss = methodOf({
  A: [
    ["1/4", "1/4 - sqrt(3)/6"],
    ["1/4 + sqrt(3)/6", "1/4"],
  ],
  b: ["1/2", "1/2"],
});
const sdirk = (g) => methodOf({ A: [[g], [`1 - 2*(${g})`, g]], b: ["1/2", "1/2"] });

test.each([
  ["kutta-3", 2.512745, Math.sqrt(3)],
  ["rk4", 2.785294, Math.sqrt(8)],
  ["dopri5", 3.306568, 0.997189],
  ["heun", 2, 0],
  ["merson", 3.548322, Math.sqrt(12)],
])("the stability intervals of %s, exact or rounded", (name, real, imaginary) => {
  for (const method of [name, methodOf(fileOf(name, 12))]) {
    const { realStabilityInterval, imaginaryStabilityInterval } = analyze(method);
    expectNear([realStabilityInterval, imaginaryStabilityInterval], [real, imaginary], 1e-6);
  }
});

test("a stability function that touches 1 goes on", () => {
  // 1 + z + 4z²/27 + 4z³/729 is Chebyshev's T₃(1 + z/9).
  for (const digits of [undefined, 14]) {
    const chebyshev = methodOf(fileOf(methodOf({ A: [[], ["1/27"], [0, "4/27"]], b: [0, 0, 1] }), digits));
    expectNear(analyze(chebyshev).realStabilityInterval, 18, 1e-9);
  }
});

test("|R| crosses 1 where the real interval ends, for any explicit tableau", () => {
  const entry = fc.integer({ min: -8, max: 12 }).map((n) => n / 8);
  fc.assert(
    fc.property(fc.array(entry, { minLength: 5, maxLength: 5 }), ([p, q, r, u, v]) => {
      const eighths = (row) => row.map((x) => `${8 * x}/8`);
      const R = (z) => {
        const second = 1 + z * p;
        return Math.abs(1 + z * (1 - u - v + u * second + v * (1 + z * (q + r * second))));
      };
      const { realStabilityInterval: length } = analyze(
        methodOf({ A: [[], [p], [q, r]].map(eighths), b: eighths([1 - u - v, u, v]) }),
      );
      for (let k = 1; k <= 50; k++) expect(R((-length * k) / 50)).toBeLessThan(1 + 1e-9);
      expect(R(-length * 1.001)).toBeGreaterThan(1);
    }),
    { numRuns: 40 },
  );
});

test("error norms and the measures of a pair", () => {
  expectNear(analyze("ralston-2").principalErrorNorm, 1 / 6, 1e-14);
  expectNear(analyze("tsit5").principalErrorNorm, 1.385e-4, 1e-7);
  const { principalErrorNorm, pair, maxCoefficient } = analyze("dopri5");
  expectNear([principalErrorNorm * 1e4, pair.B, pair.C, maxCoefficient], [3.99, 1.54, 1.67, 11.6], 0.01);
});

test("Gauss is symplectic, symmetric and A-stable, exact or rounded", () => {
  for (const method of [gauss, methodOf(fileOf(gauss, 10))]) {
    expect(analyze(method)).toMatchObject({
      stageOrder: 2,
      simplifyingAssumptions: { B: 4, C: 2, D: 2 },
      aStable: true,
      lStable: false,
      algebraicallyStable: true,
      symplectic: true,
      symmetric: true,
      dispersionOrder: 4,
      dissipationOrder: Infinity,
    });
  }
  expect(analyze(gauss).stabilityFunction).toEqual({
    numerator: ["1", "1/2", "1/12"],
    denominator: ["1", "-1/2", "1/12"],
  });
  expect(analyze("trapezoidal")).toMatchObject({ symmetric: true, symplectic: false, algebraicallyStable: false });
});

test("of the two-stage SDIRKs of order 3, only one is A-stable", () => {
  const [upper, lower] = ["1/2 + sqrt(3)/6", "1/2 - sqrt(3)/6"].map((g) => analyze(sdirk(g)));
  expect([upper.aStable, upper.algebraicallyStable, lower.aStable, lower.alphaAngle]).toEqual([true, true, false, 0]);
  expectNear([upper.valueAtInfinity, lower.valueAtInfinity], [1 - Math.sqrt(3), 1 + Math.sqrt(3)], 1e-14);
});

test("A-stability is decided exactly at its border, and a pole on the left denies it", () => {
  expect(["1/4", "1/4 - 1/10^25"].map((g) => analyze(sdirk(g)).aStable)).toEqual([true, false]);
  expect(analyze(methodOf({ A: [["-1/2"]], b: ["-1"] })).aStable).toBe(false);
  expect(analyze("kvaerno-5")).toMatchObject({ lStable: true, endsOnLastStage: true, stageOrder: 2 });
});

test("the A(α) angle is where a ray first meets |R| = 1", () => {
  const { aStable, alphaAngle, stabilityFunction } = analyze(
    methodOf({ A: [["1/6"], ["1/3", "1/6"], ["1/4", "7/12", "1/6"]], b: ["1/4", "7/12", "1/6"] }),
  );
  const size = (p, r, angle) => {
    const parts = p.map((text, k) => text.split("/").reduce((a, b) => a / b) * (-r) ** k);
    return Math.hypot(
      ...[Math.cos, Math.sin].map((wave) =>
        parts.reduce((sum, part, k) => sum + part * wave((k * angle * Math.PI) / 180), 0),
      ),
    );
  };
  const radii = Array.from({ length: 4000 }, (_, k) => (k + 1) / 100);
  const peak = (angle) =>
    Math.max(
      ...radii.map((r) => size(stabilityFunction.numerator, r, angle) / size(stabilityFunction.denominator, r, angle)),
    );
  expect([aStable, peak(alphaAngle - 0.01) < 1, peak(alphaAngle + 0.01) > 1]).toEqual([false, true, true]);
});

test.each([
  ["euler", 1],
  ["ralston-2", 0.5],
  ["ssprk-4-3", 2],
  ["ssprk-10-4", 6],
  ["rk4", 0],
  ["trapezoidal", 2],
  ["backward-euler", Infinity],
])("the SSP coefficient of %s is %d", (name, radius) => expect(analyze(name).sspCoefficient).toBe(radius));

test("rounded SSP methods keep their published coefficients", () => {
  expectNear([analyze("ssprk-5-4").sspCoefficient, analyze("ssprk-5-3").sspCoefficient], [1.508, 2.65], 2e-3);
  expectNear(analyze(methodOf(fileOf("ssprk-10-4", 15))).sspCoefficient, 6, 1e-6);
});

test("Shu and Osher's own form is found", () => {
  expect(analyze("ssprk-3-3").shuOsherForm).toEqual({
    radius: "1",
    v: ["1", "0", "3/4", "1/3"],
    alpha: [
      ["0", "0", "0"],
      ["1", "0", "0"],
      ["0", "1/4", "0"],
      ["0", "0", "2/3"],
    ],
  });
});

test("dispersion, dissipation and internal amplification", () => {
  expect(analyze("rk4")).toMatchObject({ dispersionOrder: 4, dissipationOrder: 5 });
  expect(analyze("kutta-3")).toMatchObject({ dispersionOrder: 4, dissipationOrder: 3 });
  // The midpoint rule's one response is z itself, largest on |1 + z + z²/2| = 1 where |z|² = 2 + 2√2.
  expectNear(analyze("midpoint").internalAmplification, Math.sqrt(2 + 2 * Math.SQRT2), 2e-3);
});

test("several methods print side by side, and a faulty one is still described", () => {
  expect(cli("analyze", "rk4", "heun").out).toMatch(/order +4 +2\n/);
  expect(analyze(methodOf({ A: [[0]], b: [2] }))).toMatchObject({ holds: false, order: 0, realStabilityInterval: 1 });
});

test("six digits are enough for the stability intervals", () => {
  const [rounded, full] = [methodOf(fileOf("dopri5", 6)), "dopri5"].map((method) => analyze(method));
  const intervals = (result) => [result.realStabilityInterval, result.imaginaryStabilityInterval];
  expectNear(intervals(rounded), intervals(full), 1e-3);
});
