import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, formatMethod, listMethods, parseMethod, repair } from "../../src/index.js";
import { fileOf, methodOf } from "../support/helpers.js";

const bare = (name, digits) => ({ ...fileOf(name, digits), claims: undefined, name: undefined });
const codes = ({ findings }) => findings.map(({ code }) => code);
const repairs = ({ suspects }) =>
  suspects.filter((suspect) => suspect.repair === 1).map(({ entry, suggested, slip }) => [entry, suggested, slip]);

function place(file, entry) {
  const [, part, i, j] = /(\w+)\[(\d+),?(\d*)\]/.exec(entry);
  return part === "a" ? [file.A[i - 1], j - 1] : [file[part], i - 1];
}

function mistyped(file, changes) {
  const copy = structuredClone(file);
  for (const [entry, text] of Object.entries(changes)) {
    const [row, index] = place(copy, entry);
    row[index] = text;
  }
  return methodOf(copy);
}

describe("the tolerance follows the digits", () => {
  test.each([
    ["rk4", 3],
    ["dopri5", 5],
    ["dopri5", 8],
    ["tsit5", 7],
    ["vern7", 12],
    ["cooper-verner-8", 10],
    ["hairer-10", 17],
    ["kvaerno-5", 9],
    ["vern6", 400],
  ])("%s rounded to %i digits", (name, digits) => {
    const { order, embeddedOrder = null } = fileOf(name).claims;
    const result = check(methodOf(bare(name, digits)));
    expect(result).toMatchObject({ holds: true, order, embeddedOrder, exact: false, suspects: [] });
    expect(Math.abs(result.digits - digits)).toBeLessThanOrEqual(7);
    expect(codes(result)).not.toContain("wrong-digits");
  });

  test("doubles as they print are no fault", () => {
    for (const { name, order } of listMethods().filter((entry) => entry.order <= 10 && entry.name !== "ssprk-5-3")) {
      const doubles = JSON.stringify(bare(name, 25)).replace(/"(-?[\d.e-]+)"/g, (_, text) => Number(text));
      expect(check(parseMethod(doubles)), name).toMatchObject({ holds: true, order, suspects: [] });
    }
  });

  test("short decimals are taken at their word", () => {
    expect(check(mistyped(bare("dopri5"), { "a[3,1]": "0.075", "a[3,2]": "0.225" }))).toMatchObject({
      order: 5,
      exact: true,
    });
    expect(check(methodOf({ A: [[], [0.6]], b: [0.25, 0.75] })).order).toBe(1);
  });

  test("an error of 1e-30 in a fraction is an error", () => {
    const result = check(mistyped(bare("rk4"), { "b[2]": "1/3 + 1/10^30" }));
    expect(result).toMatchObject({ holds: false, order: 0 });
    expect(repairs(result)[0].slice(0, 2)).toEqual(["b[2]", "1/3"]);
  });

  test("digits that are printed but wrong, and fractions that approximate, are warnings", () => {
    expect(check("ssprk-5-3")).toMatchObject({
      holds: true,
      order: 3,
      digits: 9,
      findings: [{ severity: "warning", code: "wrong-digits" }],
    });
    expect(check("prince-dormand-8")).toMatchObject({
      holds: true,
      exact: false,
      findings: [{ code: "approximate-fractions" }],
    });
  });

  test("one entry cut short is a warning", () => {
    const result = check(mistyped(bare("dopri5", 20), { "a[5,2]": "-11.59579" }));
    expect(result).toMatchObject({ holds: true, order: 5, suspects: [{ entry: "a[5,2]", slip: "cut short" }] });
  });

  test("closed forms beyond square roots hold to many digits, and are not called exact", () => {
    const g = "(cos(pi/18)/sqrt(3) + 1/2)";
    const d = `1/(6*(2*${g} - 1)^2)`;
    const crouzeix = methodOf({ A: [[g], [`1/2 - ${g}`, g], [`2*${g}`, `1 - 4*${g}`, g]], b: [d, `1 - 2*${d}`, d] });
    expect(check(crouzeix)).toMatchObject({ order: 4, exact: false, digits: 120 });
  });
});

describe("faults that have shipped", () => {
  test("two slips in the embedded weights", () => {
    expect(
      repairs(check(mistyped(bare("cash-karp"), { "bHat[3]": "18574/48384", "bHat[4]": "13525/554296" }))),
    ).toEqual([
      ["bHat[3]", "18575/48384", "changed digit"],
      ["bHat[4]", "13525/55296", "extra digit"],
    ]);
  });

  test.each([
    ["a[5,2]", "25360/2187", "-25360/2187", "lost sign"],
    ["a[6,3]", "46732/547", "46732/5247", "lost digit"],
    ["a[6,1]", "9071/3168", "9017/3168", "swapped digits"],
    ["a[4,4]", "1/7", "0", "stray entry"],
    ["a[5,4]", "0", "-212/729", "missing entry"],
    ["a[7,3]", "500/1131", "500/1113", "swapped digits"],
  ])("%s = %s, with and without nodes", (entry, wrong, right, slip) => {
    for (const c of [bare("dopri5").c, undefined]) {
      expect(repairs(check(mistyped({ ...bare("dopri5"), c }, { [entry]: wrong })))).toEqual([[entry, right, slip]]);
    }
  });

  test("a slip in a square root, and in an implicit method", () => {
    expect(repairs(check(mistyped(bare("cooper-verner-8"), { "a[9,7]": "-385/1152 - 25*sqrt(21)/384" })))).toEqual([
      ["a[9,7]", "-385/1152 + 25*sqrt(21)/384", "wrong sign"],
    ]);
    expect(
      repairs(
        check(
          methodOf({
            A: [
              ["5/12", "1/12"],
              ["3/4", "1/4"],
            ],
            b: ["3/4", "1/4"],
          }),
        ),
      ),
    ).toEqual([["a[1,2]", "-1/12", "lost sign"]]);
  });

  test("swapped weight rows", () => {
    const file = fileOf("bs3");
    const { result, repaired } = repair(methodOf({ ...file, b: file.bHat, bHat: file.b }));
    expect(result.findings.map(({ message }) => message).join()).toContain("swapped");
    expect(fileOf(repaired)).toEqual(file);
  });

  test("swapped rows and swapped entries of the matrix", () => {
    const file = bare("fehlberg-45");
    expect(fileOf(repair(methodOf({ ...file, A: file.A.with(3, file.A[4]).with(4, file.A[3]) })).repaired).A).toEqual(
      file.A,
    );
    expect(
      repairs(check(mistyped(file, { "a[5,2]": file.A[4][2], "a[5,3]": file.A[4][1] }))).map(([, , slip]) => slip),
    ).toEqual(["swapped entries", "swapped entries"]);
  });

  test("differences printed as weights, even with a wrong sign among them", () => {
    const differences = ["71/57600", "0", "-71/16695", "71/1920", "-17253/339200", "22/525"];
    for (const last of ["-1/40", "1/40"]) {
      const { result, repaired } = repair(methodOf({ ...bare("dopri5"), bHat: [...differences, last] }));
      expect(result.findings.map(({ message }) => message).join()).toContain("differences");
      expect(fileOf(repaired).bHat).toEqual(fileOf("dopri5").bHat);
    }
  });

  test("a node that only problems with t feel", () => {
    const result = check(mistyped(bare("fehlberg-78"), { "c[6]": "1/3" }));
    expect(result).toMatchObject({ holds: false, order: 8, suspects: [{ entry: "c[6]", suggested: "1/2" }] });
    expect(result.findings[0].message).toMatch(/where f depends on t, the order falls to 1/);
  });

  test("nodes that were summed from a wrong row", () => {
    expect(
      repairs(check(mistyped(bare("dopri5"), { "a[3,2]": "9/4", "c[3]": "93/40" }))).map(([entry]) => entry),
    ).toEqual(["a[3,2]", "c[3]"]);
  });

  test("a row copied from its neighbour", () => {
    const file = bare("dopri5");
    const { result, repaired } = repair(methodOf({ ...file, A: file.A.with(4, file.A[3]) }));
    expect(codes(result)).toContain("copied-row");
    expect(fileOf(repaired).A).toEqual(file.A);
  });

  test("an order read off the stability polynomial", () => {
    const result = check(
      methodOf({ A: [[], ["1/4"], [0, "1/3"], [0, 0, "1/2"]], b: [0, 0, 0, 1], claims: { order: 4 } }),
    );
    expect(codes(result)).toEqual(["order", "linear-order"]);
    expect(result.failedConditions).toMatchObject([{ condition: "Σ b_i c_i^2 = 1/3", residual: "-1/12" }]);
  });

  test("a digit far down in a 35-stage method", () => {
    const file = { ...bare("feagin-14"), c: undefined };
    const right = file.A[19][12];
    const wrong = right.slice(0, 40) + ((Number(right[40]) + 3) % 10) + right.slice(41);
    expect(repairs(check(mistyped(file, { "a[20,13]": wrong })))).toEqual([["a[20,13]", right, "changed digit"]]);
  });
});

test("sound methods are left alone, with no claims and no nodes to vouch for them", () => {
  for (const { name } of listMethods().filter(({ order }) => order <= 10)) {
    const file = bare(name);
    expect(check(methodOf({ ...file, c: file.kind === "nystrom" ? file.c : undefined })), name).toMatchObject({
      holds: true,
      suspects: [],
    });
  }
});

describe("mistyped entries are found again", () => {
  const names = [
    "dopri5",
    "cash-karp",
    "fehlberg-45",
    "bs5",
    "tsit5",
    "butcher-6",
    "dverk",
    "vern7",
    "fehlberg-78",
    "prince-dormand-8",
    "dop853",
    "ssprk-5-4",
    "hairer-sdirk-4",
    "kvaerno-5",
  ];
  const slip = fc.record({
    entry: fc.nat(),
    kind: fc.nat(3),
    position: fc.nat(),
    digit: fc.integer({ min: 1, max: 9 }),
  });

  /** Within the first eight characters, so that the slip is larger than any rounding. */
  function spoil(text, { kind, position, digit }) {
    const digits = [...text.slice(0, 8).matchAll(/\d/g)];
    const at = digits[position % digits.length].index;
    const edits = [
      text.startsWith("-") ? text.slice(1) : `-${text}`,
      text.slice(0, at) + ((Number(text[at]) + digit) % 10) + text.slice(at + 1),
      text.slice(0, at) + text.slice(at + 1),
      text.slice(0, at) + text.slice(at, at + 2).replace(/(\d)(\d)/, "$2$1") + text.slice(at + 2),
    ];
    return edits[kind];
  }
  const value = (text) =>
    text
      .split("/")
      .map(Number)
      .reduce((a, b) => a / b);

  test.each([
    ["one", 1, 120],
    ["two", 2, 40],
  ])("%s at a time", (_, count, numRuns) => {
    fc.assert(
      fc.property(
        fc.constantFrom(...names),
        fc.array(slip, { minLength: count, maxLength: count }),
        fc.boolean(),
        fc.constantFrom("json", "text", "python"),
        (name, slips, withNodes, format) => {
          const file = { ...bare(name), ...(withNodes ? {} : { c: undefined }) };
          const named = (part) => file[part]?.map((_, i) => `${part}[${i + 1}]`) ?? [];
          const entries = [
            ...file.A.flatMap((row, i) => row.map((_, j) => `a[${i + 1},${j + 1}]`)),
            ...["b", "bHat", "c"].flatMap(named),
          ];
          const textOf = (from, entry) => place(from, entry).reduce((row, index) => row[index]);
          const nonzero = entries.filter((entry) => textOf(file, entry) !== "0");
          const changes = Object.fromEntries(
            slips
              .map((each) => [nonzero[each.entry % nonzero.length], each])
              .map(([entry, each]) => [entry, spoil(textOf(file, entry), each)]),
          );
          fc.pre(
            Object.entries(changes).every(
              ([entry, text]) =>
                /^-?\.?\d.*(?<!\/)$|^-?\d$/.test(text) &&
                Math.abs(value(text) - value(textOf(file, entry))) > 1e-7 &&
                Math.abs(value(text)) < 1e4,
            ),
          );

          const wrong = mistyped(file, changes);
          const { result, repaired } = repair(withNodes ? parseMethod(formatMethod(wrong, { format })) : wrong);
          const context = JSON.stringify({ name, changes, withNodes, format });
          expect(result.holds, context).toBe(false);
          expect(
            repairs(result)
              .map(([entry]) => entry)
              .sort(),
            context,
          ).toEqual(Object.keys(changes).sort());
          for (const entry of Object.keys(changes))
            expect(value(textOf(fileOf(repaired), entry)), context).toBeCloseTo(value(textOf(file, entry)), 12);
        },
      ),
      { numRuns: Number(process.env.RUNS ?? numRuns), endOnFailure: true },
    );
  });
});

test("few digits never pass for a higher order without a warning", () => {
  for (const [name, digits] of [
    ["bs5", 3],
    ["vern6", 4],
    ["vern6", 8],
    ["dop853", 4],
    ["hairer-sdirk-4", 4],
    ["kennedy-carpenter-ark5-dirk", 4],
  ]) {
    const result = check(methodOf(bare(name, digits)));
    expect(
      result.order === fileOf(name).claims.order || codes(result).includes("few-digits"),
      `${name} to ${digits}`,
    ).toBe(true);
  }
  expect(check(mistyped(bare("vern6"), { "b[2]": "1.234567e-20" })).order).toBeLessThan(7);
});

test("embedded weights that repeat the main ones are pointed out", () => {
  const { findings } = check(methodOf({ A: [[], [1]], b: ["1/2", "1/2"], bHat: ["1/2", "1/2"] }));
  expect(findings.map(({ code }) => code)).toContain("same-weights");
});
