import { describe, expect, test } from "vitest";
import { check, formatMethod, InputError, listMethods, loadMethod, parseMethod } from "../../src/index.js";
import { expectNear, fileOf, methodOf } from "../support/helpers.js";

const numbers = (method) => {
  const { A, b, bHat = [], c } = fileOf(method, 17);
  return [...A.flat(), ...b, ...bHat, ...c].map(Number);
};

/** The text gives this catalogue method, with no second reading as good. */
function expectToRead(name, text, tolerance = 1e-15) {
  const method = parseMethod(text);
  expectNear(numbers(method), numbers(name), tolerance);
  expect(method.doubts).toEqual([]);
}

const raw = String.raw;

describe("tables", () => {
  test.each([
    [
      "LaTeX with bare digits and phantoms",
      "kutta-3",
      raw`\begin{table}\caption{Order 3, 1901}
      \begin{tabular}{@{}c|rrr@{}} \toprule
        $0$ & & & \\[4pt]  % first stage
        $\frac12$ & $\phantom{-}\tfrac12$ & & \\
        $1$ & $-1$ & $\phantom{-}2$ & \\ \midrule
        $b$ & $\dfrac16$ & $\nicefrac{2}{3}$ & {1\over 6} \\ \bottomrule
      \end{tabular}\end{table}`,
    ],
    [
      "LaTeX with a symbol beside it",
      "norsett-sdirk-3",
      raw`With $\gamma = \frac{3+\sqrt3}{6}$ and order 3:
      \[ \begin{array}{c|cc} \gamma & \gamma & 0 \\ 1-\gamma & 1 - 2\gamma & \gamma \\ \hline & \frac{1}{2} & \frac{1}{2} \end{array} \]`,
    ],
    [
      "LaTeX with empty cells for zeros",
      "rk4",
      raw`\begin{array}{c|cccc} 0\\ 1/2&1/2\\ 1/2& &1/2\\ 1& & &1\\ \hline &1/6&1/3&1/3&1/6\end{array}`,
    ],
    [
      "LaTeX matrices",
      "heun-3",
      raw`A = \begin{bmatrix} 0&0&0\\ \frac13&0&0\\ 0&\frac23&0 \end{bmatrix},\quad
      b = \begin{bmatrix} \frac14 \\ 0 \\ \frac34 \end{bmatrix}`,
    ],
    [
      "LaTeX equations",
      "heun-2",
      raw`\begin{align} a_{21} &= 1, & b_1 &= \frac{1}{2}, & b_2 &= \frac12 \\ \hat{b}_1 &= 1, & \hat b_2 &= 0 \end{align}`,
    ],
    [
      "LaTeX rows with no environment",
      "ralston-2",
      raw`0 & 0 & 0 \\ \frac{2}{3} & \frac{2}{3} & 0 \\ \hline & \frac14 & \frac34`,
    ],
    [
      "a PDF with loose signs",
      "rk4-three-eighths",
      "Table 1.2. The 3/8 rule\n0\n1/3 1/3\n2/3 − 1/3 1\n1 1 − 1 1\n1/8 3/8 3/8 1/8\n(1.7)",
    ],
    ["a page with vulgar fractions", "rk4", "0\n½ ½\n½ 0 ½\n1 0 0 1\n⅙ ⅓ ⅓ ⅙"],
    [
      "roots and spaces",
      "norsett-sdirk-3",
      "1/2 + √3/6 | 1/2 + √3/6\n1/2 − √3/6 | −√3/3   1/2 + √3/6\n───────────┼──────\n | 1/2  1/2",
    ],
    [
      "a symbol in prose",
      "norsett-sdirk-3",
      "γ | γ\n1-γ | 1-2γ  γ\n----\n | 0.5 0.5\nwhere γ = (3 + sqrt(3))/6 is the larger root.",
    ],
    [
      "a comment with labels",
      "bs3",
      "! Bogacki-Shampine 3(2), 1989\n!  0   |\n!  1/2 | 1/2\n!  3/4 | 0 3/4\n!  1   | 2/9 1/3 4/9\n! -----+----\n!  3rd | 2/9 1/3 4/9 0\n!  2nd | 7/24 1/4 1/3 1/8",
    ],
    ["labels after the weights", "heun-2", "0 |\n1 | 1\n--+---\n  | 1/2 1/2 (order 2)\n  | 1 0 (order 1)"],
    [
      "no first stage and a short row of weights",
      "bs3",
      "1/2 1/2\n3/4 0 3/4\n1 2/9 1/3 4/9\n2/9 1/3 4/9\n7/24 1/4 1/3 1/8",
    ],
    ["no nodes", "kutta-3", "0 0 0\n1/2 0 0\n-1 2 0\n1/6 2/3 1/6"],
    [
      "differences below the weights",
      "bs3",
      "0\n1/2 1/2\n3/4 0 3/4\n1 2/9 1/3 4/9\nb 2/9 1/3 4/9 0\ne -5/72 1/12 1/9 -1/8",
    ],
    [
      "Markdown with bold and code",
      "heun-2",
      "# Heun\n\n| c | a1 | a2 |\n|--:|:-:|:-:|\n| 0 | | |\n| `1` | 1 | |\n| b | $1/2$ | 1/2 |\n| b* | 1 | 0 |",
    ],
    [
      "CSV with a margin and column numbers",
      "ralston-2",
      ",Ralston,,\n,,1,2\n,0,0,0\n,0.666666666666666667,0.666666666666666667,0\n,,0.25,0.75",
    ],
    ["CSV with quoted decimal commas", "explicit-midpoint", '"0","0","0"\n"0,5","0,5","0"\n"","0","1"'],
    [
      "an accountant's negatives",
      "rk4-three-eighths",
      "0\n1/3;1/3\n2/3;-1/3;1\n1;1;(1.00);1\n;0.125;0.375;0.375;0.125",
    ],
    ["tabs and decimal commas", "explicit-midpoint", "0\t\t\n0,5\t0,5\t\n\t0\t1"],
    [
      "blocks under headings",
      "kutta-3",
      "A =\n  0 0 0\n  1/2 0 0\n  -1 2 0\n\nb =\n  1/6 2/3 1/6\n\nc =\n  0\n  1/2\n  1",
    ],
    ["bare numbers", "rk4", "+0.5\n+0.0\n+0.5\n+0.0\n+0.0\n+1.0\n1/6\n1/3\n1/3\n1/6"],
    [
      "sections counted from 0",
      "kutta-3",
      "k a[k]\n0 0.0\n1 0.5\n2 1.0\n\nk c[k]\n0 1/6\n1 2/3\n2 1/6\n\nk j ß[k,j]\n1 0 0.5\n2 0 -1.0\n2 1 2.0",
    ],
  ])("%s", (_, name, text) => expectToRead(name, text));
});

describe("source code", () => {
  test.each([
    [
      "Maple, running on into interpolation stages",
      "bs3",
      `c[2]:=.5: c[3]:=.75: c[4]:=1: c[5]:=2^(-1):
      a[2,1] := 1/2; a[3,2] := .75e0; a[4,1] := 2/9; a[4,2] := 1/3; a[4,3] := 4/9;
      b[1] = 2/9  b[2] = 1/3  b[3] = 4/9  b[4] = 0
      bh[1] = 7/24, bh[2] = 1/4, bh[3] = 1/3, bh[4] = 1/8.
      a[5,1] = 17/72, a[5,2] = 1/6, a[5,3] = 2/9, a[5,4] = -1/8
      bi[1,0] = 0, bi[1,1] = 1, bi[2,1] = 0`,
    ],
    [
      "MATLAB, transposed as ode23 has it",
      "bs3",
      `pow = 1/3; A = [1/2, 3/4, 1];
      B = [
          1/2  0    2/9
          0    3/4  1/3
          0    0    4/9
          0    0    0
          ];
      E = [-5/72; 1/12; 1/9; -1/8];
      f = zeros(neq,4,dataType);`,
    ],
    [
      "MATLAB with a common factor and rows set one by one",
      "rk4",
      "A = zeros(4);\nA(2,1) = 1/2;\nA(3,1:2) = [0 1/2];\nA(4,:) = [0 0 1 0];\nb = [1 2 2 1]'/6; % weights",
    ],
    ["MATLAB sums and signs", "kutta-3", "A = [0 0 0; 1 - 1/2 0 0; -1 +2 0]; b = 1/6*[1 4 1];"],
    [
      "Julia",
      "kutta-3",
      'function kutta(T)\n  A = zeros(T, 3, 3)\n  A[2, 1] = big".5"\n  A[3, 1] = convert(T, -1 // 1)\n  A[3, 2] = parse(T, "2.0")\n  α = T[1 // 6; 2//3; 1//6]\nend',
    ],
    [
      "SciPy, with its last stage implied",
      "bs3",
      `class RK23(RungeKutta):
        """Order 3(2), see [1]."""
        order = 3
        n_stages = 3
        C = np.array([0, 1/2, 3/4])
        A = np.array([
            [0, 0, 0],
            [1/2, 0, 0],
            [0, 3/4, 0]
        ])
        B = np.array([2/9, 1/3, 4/9], dtype=float)
        E = np.array([5/72, -1/12, -1/9, 1/8])
        P = np.array([[1, -4 / 3, 5 / 9], [0, 1, -2/3], [0, 4/3, -8/9], [0, -1, 1]])`,
    ],
    [
      "Python tuples and fractions",
      "heun-3",
      "tableau = Tableau(a=((Fraction(1, 3),), (0, Fraction(2, 3))), b=(Fraction(1, 4), 0, Fraction(3, 4)))",
    ],
    [
      "a JavaScript object",
      "heun-2",
      "export const heun = { nodes: [1], matrix: [[1]], // lower part\n weights: [0.5, 0.5], errors: [-0.5, 0.5] };",
    ],
    [
      "another program's JSON",
      "heun-2",
      '{"name": "Heun", "a": [[0, 0], [1, 0]], "b": ["1/2", "1/2"], "b_star": [1, 0]}',
    ],
    [
      "C arrays",
      "rk4",
      "static const double a[4][3] = {{0}, {0.5L}, {0, .5f}, {0, 0, 1}};\nstatic const double w[4] = {1.0/6, 1./3, (double)1/3, RCONST(1.0)/RCONST(6.0)};",
    ],
    [
      "a flat C array",
      "heun-3",
      "double A[9] = {0, 0, 0,\n 1.0/3, 0, 0,\n 0, 2.0/3, 0};\ndouble b[3] = {0.25, 0, 0.75};",
    ],
    [
      "Rust",
      "heun-3",
      "const A: [[f64; 2]; 2] = [[1.0 / 3.0, 0.0], [0.0, 2.0_f64 / 3.0]];\nconst B: [f64; 3] = [0.25, 0.0, 0.75];",
    ],
    [
      "Fortran with errors for weights",
      "bs3",
      "C     COEFFICIENTS OF ORDER 3\n      PARAMETER (C2=0.5D0, C3=0.75D0, A21=C2, A32=0.75D0,\n     &  A41=2.D0/9.D0, A42=1.D0/3.D0, A43=4.D0/9.D0)\n      E1=-5.D0/72.D0\n      E2=1.D0/12.D0\n      E3=1.D0/9.D0\n      E4=-0.125D0",
    ],
    [
      "Fortran, by columns",
      "kutta-3",
      "real(dp), parameter :: a(3,3) = reshape((/ 0._dp, 0.5_dp, -1._dp, &\n 0._dp, 0._dp, 2._dp, 0._dp, 0._dp, 0._dp /), [3,3])\nreal(dp), parameter :: b(3) = [1._dp, 4._dp, 1._dp]/6",
    ],
    ["Mathematica", "norsett-sdirk-3", "g = 1/2 + Sqrt[3]/6; amat = {{g}, {1 - 2 g, g}}; bvec = {5.`20*^-1, 1/2};"],
  ])("%s", (_, name, text) => expectToRead(name, text));

  test("a109 is row 10, column 9", () => {
    const { A, b, bHat, c } = fileOf("fehlberg-78");
    const lines = (name, row) =>
      row.flatMap((text, j) => (text === "0" ? [] : `${name}${j + 1} = ${text.replace(/\d+/g, "$&.D0")}`));
    expectToRead(
      "fehlberg-78",
      [
        ...A.flatMap((row, i) => lines(`B${i + 1}`, row)),
        ...lines("A", c),
        ...lines("C", b),
        ...lines("CH", bHat),
      ].join("\n"),
    );
  });
});

describe.each(["text", "json", "latex", "python", "julia", "matlab", "c", "fortran"])(
  "what is written as %s",
  (format) => {
    const gauss = parseMethod('{"A": [["1/4", "1/4 - sqrt(3)/6"], ["1/4 + sqrt(3)/6", "1/4"]], "b": ["1/2", "1/2"]}');
    const closedForms = parseMethod(
      '{"A": [["1/(2 - 2^(1/3))"], ["cos(pi/18)/3", "1.25e-9"]], "b": ["sqrt(2 + sqrt(2))", "1 - sqrt(2 + sqrt(2))"]}',
    );
    test("reads back to the same method", () => {
      for (const method of [
        ...listMethods()
          .filter(({ type }) => /^explicit|implicit$/.test(type))
          .map(({ name }) => loadMethod(name)),
        gauss,
      ]) {
        const [{ A, b, bHat, c }, again] = [method, parseMethod(formatMethod(method, { format }))].map((each) =>
          fileOf(each),
        );
        expect({ A: again.A, b: again.b, bHat: again.bHat, c: again.c }, method.name).toEqual({ A, b, bHat, c });
      }
      expectNear(numbers(parseMethod(formatMethod(closedForms, { format }))), numbers(closedForms), 1e-15);
    });
  },
);

test("it says what it assumed", () => {
  const { findings } = check(parseMethod("A = [[1]]\nb = [0.5, 0.5]\nerr = [-0.5, 0.5]"));
  expect(findings.map(({ message }) => message).join()).toMatch(
    /first row, all zeros, is left out.*err holds differences/,
  );
});

test("the label of a weight row is a claim", () => {
  expect(check(parseMethod(raw`\begin{array}{c|cc} 0 \\ 1 & 1 \\ \hline 3 & 1/2 & 1/2 \end{array}`))).toMatchObject({
    holds: false,
    order: 2,
  });
});

test("two tableaux in one text are offered as two readings", () => {
  const text = `${formatMethod("kutta-3")}\n\nand another\n\n${formatMethod("rk4")}`;
  const [, other] = /--reading (\d+)/.exec(parseMethod(text).doubts[0]);
  expect(
    [parseMethod(text), parseMethod(text, { reading: Number(other) })].map((method) => check(method).order),
  ).toEqual([4, 3]);
});

test.each([
  [raw`\begin{array}{c|cc} 0 \\ 1 & 1 & \cdots \\ \hline & 1/2 & 1/2 \end{array}`, /m:1: the table is incomplete/],
  ["0 |\n1/2 | 1/2\n⋮ | ⋮\n1 | -1 2\n | 1/6 2/3 1/6", /m:3: the table is incomplete/],
  ["0 |\n1/2 | 1/2\n1 | -1 2\n | 1/6 2/0 1/6", /m:4: .*division by zero/],
  ["0;;;\n0,5;0,5;;\n1;-1;02-Jan;\n;0,1667;0,6667;0,1667", /m:3: .*Jan/],
  ["1/2 | γ 0\n1 | 1-γ γ\n | 1/2 1/2", /"γ" has no value/],
  ["a21 = 1/2\na31 = -1\na32 = system(1)\nb1 = 1/6\nb2 = 2/3\nb3 = 1/6", /m:1: .*"system" has no value/],
  ["Dear colleague, see you in 2027.", /no tableau was found/],
  ["", /empty/],
  [`A = ${"[".repeat(5000)}`, /nested/],
  [`\\frac${"{".repeat(5000)}`, /nested/],
])("bad listing %# is refused with its place", (text, message) => {
  expect(() => parseMethod(text, { file: "m" })).toThrow(InputError);
  expect(() => parseMethod(text, { file: "m" })).toThrow(message);
});

describe("idioms", () => {
  const trapezoid = methodOf({ A: [[], [1]], b: ["1/2", "1/2"] });

  test.each([
    ["Python's repeats", "kutta-3", "A = [[0]*3, [1/2] + [0]*2, [-1, 2, 0]]\nb = [1/6, 2/3, 1/6]"],
    ["Rust's repeats", trapezoid, "const A: [[f64; 2]; 2] = [[0.0; 2], [1.0, 0.0]];\nconst B: [f64; 2] = [0.5; 2];"],
    ["zeros that are filled in", trapezoid, "A = [[0, 0], [0, 0]]\nb = [0]*2\nA[1][0] = 1\nb[0] = b[1] = 1/2"],
    [
      "tensors with a type",
      "kutta-3",
      "beta = [t.tensor([1/2], dtype=t.float64),\n t.tensor([-1, 2], dtype=t.float64)]\nw = [1/6, 2/3, 1/6]",
    ],
    [
      "a scalar as the first row",
      "heun-3",
      "ah[] = {1.0/3, 2.0/3}; b21 = 1.0/3; b3[] = {0, 2.0/3}; c1 = 0.25; c3 = 0.75;",
    ],
    ["named constants", trapezoid, "B->A[1][0] = ONE;\nB->b[0] = HALF;\nB->b[1] = RCONST(0.5);"],
    [
      "a class for each row",
      trapezoid,
      "struct k_a1 { k_a1() {\n(*this)[0] = 1; } };\nstruct k_b { k_b() {\n(*this)[0] = 0.5;\n(*this)[1] = 0.5; } };",
    ],
    ["Fortran's kinds after a point", trapezoid, "a21 = 1._dp\nb = [12._dp/24._dp, 1._dp/2._dp]"],
    ["a page number", "ralston-2", "0\n2/3 2/3\n1/4 3/4\n178"],
    [
      "stage numbers and bold labels",
      trapezoid,
      "| i | c | 1 | 2 |\n|--|--|--|--|\n| 1 | 0 | 0 | 0 |\n| 2 | 1 | 1 | 0 |\n| **b** | | 1/2 | 1/2 |",
    ],
    [
      "a symbol in math tags",
      trapezoid,
      raw`\begin{array}{c|cc} 0 \\ 1 & 1 \\ \hline & 1-x & x \end{array} with <math>x = \frac12</math>.`,
    ],
  ])("%s", (_, name, text) => expectToRead(name, text));

  test.each([
    ["a ragged table", "0\n1/2 1/2\n1/2 0 1/2\n1 0 0 -1\n1/6 1/3 1/3 1/6", "a[4,3]", "1"],
    ["a ragged table's weights", "0\n1/2 1/2\n1 -1 2\n1/6 2/3 1/5", "b[3]", "1/6"],
    ["nodes that sum to 1", "A = [[0, 0], [2/3, 0]]\nb = [1/4, 3/4]\nc = [0, 1]", "c[2]", "2/3"],
    ["Fehlberg's letters", "a2 = 1/3\na3 = 2/3\nb21 = 1/3\nb32 = -2/3\nc1 = 1/4\nc3 = 3/4", "a[3,2]", "2/3"],
    ["weights that sum to 0", "A = [0 0 0; 1/2 0 0; -1 2 0]\nb = [1/6 2/3 1/6]\nbhat = [-1/2 0 1/2]", "bHat[1]", "1/2"],
  ])("a fault does not change the reading of %s", (_, text, entry, suggested) => {
    expect(check(parseMethod(text)).suspects[0]).toMatchObject({ entry, suggested });
  });

  test("the last row can be the weights, with the last two nodes left out", () => {
    const { A, c } = fileOf("dopri5");
    const entries = A.flatMap((row, i) =>
      row.flatMap((entry, j) => (entry === "0" ? [] : `A${i + 1}${j + 1}=${entry}`)),
    );
    const nodes = [2, 3, 4, 5].map((i) => `C${i}=${c[i - 1]}`);
    expect(check(parseMethod([...nodes, ...entries].join("\n")))).toMatchObject({ holds: true, stages: 7, order: 5 });
  });

  test("an entry that is set later counts", () => {
    expect(fileOf(parseMethod("A = [[0, 0], [1, 0]]\nb = [5/6, 1/6]\nA[1,0] = 3")).A[1][0]).toBe("3");
  });

  test("what cannot be followed is named", () => {
    expect(() =>
      parseMethod(raw`\begin{array}{c|cc} x & x & 0 \\ 1 & 1-x & x \\ \hline & 1-x & x \end{array}`),
    ).toThrow(/x in "1-x" has no value/);
  });
});
