// Verdicts that are easily got wrong, against published values.
import { describe, expect, test } from "vitest";
import { analyze, check, refine } from "../../src/index.js";
import { fileOf, methodOf } from "../support/helpers.js";

const codesOf = ({ findings }) => findings.map(({ code }) => code);

test("a tiny error constant is no rounding error", () => {
  // Any mean of the two rows of a 5(4) pair has order 4, unless it is the first row itself.
  const { A, b, bHat } = fileOf("dormand-prince-5");
  const mean = methodOf({ A, b: b.map((weight, j) => `(${weight}) + ((${bHat[j]}) - (${weight}))/20000`) });
  const poor = fileOf(mean, 34);
  const padded = (row) => row.map((entry) => (entry.length > 30 ? `${entry}777777` : entry));
  expect(check(methodOf({ A: poor.A.map(padded), b: padded(poor.b) })).order).toBe(4);
});

test("storage forms with five digits are rounded", () => {
  const williamson = { A: ["0", "-0.55556", "-1.19531"], B: ["0.33333", "0.9375", "0.53333"] };
  expect(check(methodOf({ williamson }))).toMatchObject({ holds: true, order: 3, exact: false });
});

test("a slip in the seventh of eight digits shows in its node", () => {
  const ralston = { c: ["0", "0.4", "0.45573725", "1"], b: ["0.17476028", "-0.55148066", "1.20553560", "0.17118478"] };
  const withEntry = (entry) =>
    methodOf({ ...ralston, A: [[], ["0.4"], ["0.29697761", "0.15875964"], ["0.21810040", "-3.05096516", entry]] });
  expect(check(withEntry("3.83286476")).holds).toBe(true);
  const { holds, suspects } = check(withEntry("3.83286416"));
  expect(holds).toBe(false);
  expect(suspects).toContainEqual(expect.objectContaining({ entry: "a[4,3]", suggested: "3.83286476" }));
});

test("order p implies B(p), also where the last digits are poor", () => {
  expect(analyze("ssprk-5-3").simplifyingAssumptions.B).toBe(3);
});

test("the SSP coefficients are Ruuth's, before and after refining", () => {
  expect(analyze("ssprk-5-4").sspCoefficient).toBeCloseTo(1.50818005, 7);
  expect(analyze(refine("ssprk-5-3", 25)).sspCoefficient).toBeCloseTo(2.65062919, 7);
});

describe("a splitting as a pair of tableaux", () => {
  // Two steps of Störmer and Verlet's method: kicks 1/4, 1/2, 1/4 and drifts 1/2, 1/2.
  const drifts = { A: [[], ["1/2"], ["1/2", "1/2"]], b: ["1/2", "1/2", "0"] };
  const kicks = { A: [["1/4"], ["1/4", "1/2"], ["1/4", "1/2", "1/4"]], b: ["1/4", "1/2", "1/4"] };
  const pair = analyze(methodOf({ kind: "partitioned", separable: true, parts: [drifts, kicks] }));

  test("is symmetric if it is a palindrome", () => expect(pair.symmetric).toBe(true));

  test("has the error norm of the same composition, a quarter of that of one step", () => {
    const composition = analyze(methodOf({ kind: "composition", weights: ["1/2", "1/2"] }));
    expect(pair.principalErrorNorm).toBeCloseTo(composition.principalErrorNorm, 14);
    expect(pair.principalErrorNorm).toBeCloseTo(analyze("stormer-verlet").principalErrorNorm / 4, 14);
  });
});

test("a node that costs no order is no error, and one that does is", () => {
  const midpoint = (c) => check(methodOf({ A: [[], ["1/2"]], b: ["0", "1"], c }));
  expect(midpoint(["1/4", "1/2"])).toMatchObject({ holds: true, findings: [{ code: "nodes", severity: "warning" }] });
  expect(midpoint(["0", "1/4"]).holds).toBe(false);
});

test("a run of entries in the wrong columns is moved back", () => {
  const { A, b } = fileOf("fehlberg-78");
  const { findings, suspects } = check(methodOf({ A: A.with(7, [...A[7].toSpliced(1, 1), "0"]), b }));
  expect(findings[0].message).toBe("entries of row 8 of A stand in the wrong columns");
  expect(suspects.map(({ entry, suggested }) => [entry, suggested])).toEqual([
    ["a[8,4]", "0"],
    ["a[8,5]", "61/225"],
    ["a[8,6]", "-2/9"],
    ["a[8,7]", "13/900"],
  ]);
});

test("repairs that fit alike are said to", () => {
  const result = check(methodOf({ A: [[], ["1/2"]], b: ["1/4", "1/2"], claims: { order: 1 } }));
  expect(new Set(result.suspects.map(({ repair }) => repair)).size).toBe(2);
  expect(codesOf(result)).toContain("several-repairs");
});

test("one slip on every axis of a stencil is one repair", () => {
  const onAxes = (k, weight) => [`${k},0`, `-${k},0`, `0,${k}`, `0,-${k}`].map((offset) => [offset, weight]);
  const weights = Object.fromEntries([["0,0", "-5"], ...onAxes(1, "5/3"), ...onAxes(2, "-1/12")]);
  const { suspects } = check(methodOf({ kind: "stencil", weights }));
  expect(suspects.filter(({ repair }) => repair === 1).map(({ suggested }) => suggested)).toEqual(Array(4).fill("4/3"));
});

test("a claim that holds to all digits makes a tiny residual the error constant", () => {
  const third = `0.${"3".repeat(40)}`;
  const A = [[], [third], [`-0.00000001${"0".repeat(32)}`, `0.66666667${"6".repeat(31)}7`]];
  expect(check(methodOf({ A, b: ["1/4", "0", "3/4"], claims: { order: 2 } }))).toMatchObject({
    holds: true,
    order: 2,
    findings: [],
  });
});
