// What `derive --format` writes is run by the language itself, where that is installed.
import { execFileSync, spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { check, formatMethod, loadMethod, parseMethod } from "../../src/index.js";
import { expectNear, fileOf, methodOf, scratch } from "../support/helpers.js";

const [ROOT3, CUBE2] = [Math.sqrt(3), Math.cbrt(2)];
const LONG = `0.${"1234567890".repeat(30)}`;

/** Each with some of its lists, and their values. */
const CASES = [
  [
    "closed forms",
    methodOf({ A: [[], [], [], [], [], []], b: ["cbrt(-1/8)", "pi/4", "(-2)^3", "2^(-1/3)", "cos(pi/3)", LONG] }),
    { b: [-0.5, Math.PI / 4, -8, 1 / CUBE2, 0.5, Number(LONG)] },
  ],
  ["gauss:2", "gauss:2", { c: [0.5 - ROOT3 / 6, 0.5 + ROOT3 / 6] }],
  ["bdf:4", "bdf:4", { alpha: [3, -16, 36, -48, 25].map((x) => x / 25), beta: [0, 0, 0, 0, 12 / 25] }],
  ["rodas-4", "rodas-4", { d: [0.25, -0.1043, 0.1035, -0.0362, 0, 0] }],
  ["yoshida-4", "yoshida-4", { weights: [1, -CUBE2, 1].map((x) => x / (2 - CUBE2)) }],
  ["ars-222", "ars-222", { b2: [0, Math.SQRT1_2, 1 - Math.SQRT1_2] }],
  ["a Nyström method", methodOf({ kind: "nystrom", c: ["1/2"], A: [[]], bBar: ["1/2"], b: ["1"] }), { bBar: [0.5] }],
  [
    "a stencil",
    methodOf({ kind: "stencil", weights: { 0: "-3/2", 1: "2", 2: "-1/2" } }),
    { offsets: [0, 1, 2], weights: [-1.5, 2, -0.5] },
  ],
  ["pade:2,2", "pade:2,2", { denominator: [1, -0.5, 1 / 12] }],
];

function compiled(compiler, flags, name, text) {
  const path = scratch({ [name]: text });
  execFileSync(compiler, [path(name), "-o", path("program"), ...flags]);
  return execFileSync(path("program"));
}

/** Each prints the entries of the lists with these names. */
const LANGUAGES = [
  [
    "python",
    "python3",
    (text, names) => execFileSync("python3", ["-c", `${text}\nprint(${names.map((name) => `*${name}`)})`]),
  ],
  [
    "c",
    "gcc",
    (text, names) => {
      const printed = names.map(
        (name) => `for (size_t k = 0; k < sizeof ${name} / sizeof *${name}; k++) printf("%.17g ", ${name}[k]);`,
      );
      return compiled(
        "gcc",
        ["-std=c99", "-pedantic-errors", "-lm"],
        "main.c",
        `#include <math.h>\n#include <stdio.h>\nint main(void) {\n${text}\n${printed.join("\n")}\n}\n`,
      );
    },
  ],
  [
    "fortran",
    "gfortran",
    (text, names) => {
      const [, list] = /subroutine tableau\((.*)\)/.exec(text);
      const [, declared] = /:: (.*)/.exec(text.slice(text.indexOf("intent")));
      return compiled(
        "gfortran",
        ["-std=f2008"],
        "main.f90",
        `${text}\nprogram main\ndouble precision :: ${declared}\ncall tableau(${list})\nprint *, ${names}\nend\n`,
      );
    },
  ],
];

describe.each(LANGUAGES)("%s", (format, program, run) => {
  test.skipIf(spawnSync(program, ["--version"]).status !== 0).each(CASES)(
    "computes the values of %s",
    (_, method, lists) => {
      const printed = run(formatMethod(method, { format }), Object.keys(lists));
      expectNear(`${printed}`.trim().split(/\s+/).map(Number), Object.values(lists).flat(), 4e-15);
    },
  );
});

test.each(["python", "julia", "matlab", "c", "fortran"])("a multistep method reads back from %s", (format) => {
  const back = parseMethod(formatMethod("bdf:3", { format }));
  expect(fileOf(back)).toMatchObject({ alpha: ["-2/11", "9/11", "-18/11", "1"], beta: ["0", "0", "0", "6/11"] });
  expect(check(back).order).toBe(3);
});

test("coefficients that are functions are refused", () => {
  expect(() => formatMethod(loadMethod("etd-rk4"), { format: "c" })).toThrow(/"1\/2\*phi1\(z\/2\)" is no number/);
});
