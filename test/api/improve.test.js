import { describe, expect, test } from "vitest";
import { check, recoverExact, refine, Refusal, verify } from "../../src/index.js";
import { expectNear, fileOf, methodOf } from "../support/helpers.js";

const rounded = (name, digits) => methodOf(fileOf(name, digits));
const radau = methodOf({
  A: [
    ["(88 - 7*sqrt(6))/360", "(296 - 169*sqrt(6))/1800", "(-2 + 3*sqrt(6))/225"],
    ["(296 + 169*sqrt(6))/1800", "(88 + 7*sqrt(6))/360", "(-2 - 3*sqrt(6))/225"],
    ["(16 - sqrt(6))/36", "(16 + sqrt(6))/36", "1/9"],
  ],
  b: ["(16 - sqrt(6))/36", "(16 + sqrt(6))/36", "1/9"],
});

describe("exact values are recovered", () => {
  test.each([
    ["rk4", 4],
    ["dopri5", 16],
    ["dopri5", 9],
    ["bs5", 16],
    ["fehlberg-78", 12],
    ["tr-bdf2", 10],
    ["cooper-verner-8", 16],
    ["ralston-4", 16],
    ["vern6", 40],
    [radau, 10],
  ])("case %#, from %i digits", (name, digits) => {
    const { A, b, bHat } = fileOf(name);
    expect(fileOf(recoverExact(rounded(name, digits)))).toMatchObject({ A, b, ...(bHat && { bHat }) });
  });

  test("and not invented where there are none", () => {
    expect(() => recoverExact(rounded("kvaerno-3", 16))).toThrow(Refusal);
  });
});

describe("refining", () => {
  test.each([
    ["ssprk-5-3", 14, 60],
    ["tsit5", 15, 50],
    ["dopri5", 6, 30],
    ["prince-dormand-8", undefined, 50],
    ["dop853", 16, 100],
    ["kvaerno-5", 12, 500],
    ["hairer-10", 16, 50],
    ["feagin-10", 20, 80],
  ])("%s from %s to %i digits", (name, from, to) => {
    const refined = refine(rounded(name, from), to);
    const { order, embeddedOrder = null } = fileOf(name).claims;
    expect(check(refined)).toMatchObject({ holds: true, order, embeddedOrder });
    expect(check(refined).digits).toBeGreaterThanOrEqual(to - 3);
    const values = (method) => fileOf(method, 17).A.flat().map(Number);
    expectNear(values(refined), values(name), 10 ** (5 - Math.min(from ?? 16, 16)));
  });

  test("finds the digits of an isolated solution", () => {
    expect(fileOf(refine(rounded("norsett-sdirk-3", 8), 40)).A[0][0]).toBe(
      "0.7886751345948128822545743902509787278238",
    );
  });

  test("keeps zeros, FSAL and the nodes that were chosen", () => {
    const { A, b, c } = fileOf(refine(rounded("tsit5", 15), 40));
    expect(A[6]).toEqual(b);
    expect([c[1], c[2], b[6]]).toEqual(["0.161", "0.327", "0"]);
  });

  test("refuses a method with a wrong entry", () => {
    expect(() =>
      refine(methodOf({ ...fileOf("rk4", 8), b: [0.16666667, 0.33333333, 0.33833333, 0.16666667] }), 30),
    ).toThrow(/fails its check/);
  });

  test("lets verify measure a method given to few digits", () => {
    expect(verify(rounded("fehlberg-78", 8))).toMatchObject({
      passed: true,
      observedOrder: expect.closeTo(8, 0.3),
      notes: [expect.stringContaining("refined")],
    });
  });
});
