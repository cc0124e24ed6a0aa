// One method, Kutta's 3/8 rule of order 4, in the habits of each language.
import { expect, test } from "vitest";
import { checkSource, summaryOf, withTypo } from "../support/sources.js";

const STYLES = [
  [
    "rows in a tuple of arrays",
    "py",
    `rule = Table(
    lower=(np.array([1 / 3]), np.array([-1 / 3, 1.0]), np.array([1.0, -1.0, 1.0])),
    weights=np.array([1, 3, 3, 1]) / 8,
)`,
    "3, 3, 1]",
    "3, 5, 1]",
  ],
  [
    "weights that are a slice",
    "py",
    `A = np.zeros((5, 5))
A[1, 0] = 1/3
A[2, :2] = [-1/3, 1]
A[3, :3] = [1, -1, 1]
A[4, :4] = [1/8, 3/8, 3/8, 1/8]
B = A[4, :4]`,
    "[-1/3",
    "[1/3",
  ],
  [
    "text with a bracket before the table",
    "py",
    `title = r'\\begin{array}{'
A = [[], [1/3], [-1/3, 1], [1, -1, 1]]
b = [1/8, 3/8, 3/8, 1/8]`,
    "3/8, 1/8",
    "3/8, 1/6",
  ],
  [
    "a macro around each number",
    "c",
    `#define R(x) x
table->A[1][0] = R(1.0) / R(3.0);
table->A[2][0] = -table->A[1][0]; table->A[2][1] = R(1.0);
table->A[3][0] = R(1.0); table->A[3][1] = R(-1.0); table->A[3][2] = R(1.0);
table->b[0] = table->b[3] = R(0.125);
table->b[1] = R(0.375);
table->b[2] = R(0.375);`,
    "b[2] = R(0.375)",
    "b[2] = R(0.357)",
  ],
  [
    "a flat matrix with its zeros left out",
    "c",
    `A[4] = 1.0/3.0; A[8] = -1.0/3.0; A[9] = 1.0;
A[12] = 1.0; A[13] = -1.0; A[14] = 1.0;
b[0] = 1.0/8.0; b[1] = 3.0/8.0; b[2] = 3.0/8.0; b[3] = 1.0/8.0;`,
    "A[13] = -1.0",
    "A[13] = 1.0",
  ],
  [
    "calls that set entries",
    "c",
    `matrix_set(A, 1, 0, 1.0 / 3);
matrix_set(A, 2, 0, -1.0 / 3); matrix_set(A, 2, 1, 1.0);
matrix_set(A, 3, 0, 1.0); matrix_set(A, 3, 1, -1.0); matrix_set(A, 3, 2, 1.0);
const double b[] = {0.125, 0.375, 0.375, 0.125};`,
    "2, 0, -1.0",
    "2, 0, 1.0",
  ],
  [
    "a step with pointers, and results in arguments",
    "c",
    `void step(double t, double h, double *y, double *sum) {
  rhs(t, y, k1);
  for (i = 0; i < n; i++) *(w + i) = *(y + i) + h * *(k1 + i) / 3.0;
  status = rhs(t + h / 3.0, w, k2);
  for (i = 0; i < n; i++) w[i] = y[i] + h * (k2[i] - k1[i] / 3.0);
  rhs(t + 2.0 * h / 3.0, w, k3);
  for (i = 0; i < n; i++) w[i] = y[i] + h * (k1[i] - k2[i] + k3[i]);
  rhs(t + h, w, k4);
  for (i = 0; i < n; i++) y[i] += h * (k1[i] + 3.0 * k2[i] + 3.0 * k3[i] + k4[i]) / 8.0;
}`,
    "k1[i] - k2[i]",
    "k1[i] + k2[i]",
  ],
  [
    "a class for each row",
    "hpp",
    `template <class V> struct rule_a1 : std::array<V, 1> { rule_a1(void) { (*this)[0] = static_cast<V>(1) / static_cast<V>(3); } };
template <class V> struct rule_a2 : std::array<V, 2> { rule_a2(void) { (*this)[0] = V(-1) / V(3); (*this)[1] = V(1); } };
template <class V> struct rule_a3 : std::array<V, 3> { rule_a3(void) { (*this)[0] = V(1); (*this)[1] = V(-1); (*this)[2] = V(1); } };
template <class V> struct rule_b : std::array<V, 4> { rule_b(void) { (*this)[0] = V(1) / V(8); (*this)[1] = V(3) / V(8); (*this)[2] = V(3) / V(8); (*this)[3] = V(1) / V(8); } };`,
    "[2] = V(3)",
    "[2] = V(5)",
  ],
  [
    "functions that return the arrays",
    "java",
    `class ThreeEighths {
  double[][] getA() { return new double[][] {{1d / 3d}, {-1d / 3d, 1d}, {1d, -1d, 1d}}; }
  double[] getB() { return new double[] {1d / 8d, 3d / 8d, 3d / 8d, 1d / 8d}; }
}`,
    "{1d, -1d, 1d}",
    "{1d, -7d, 1d}",
  ],
  [
    "vector arithmetic as calls",
    "java",
    `double[] step(double t, double[] y, double h) {
  double[] k1 = ode.rate(t, y);
  double[] k2 = ode.rate(t + h / 3.0, add(y, multiply(h / 3.0, k1)));
  double[] k3 = ode.rate(t + 2.0 * h / 3.0, add(y, multiply(-h / 3.0, k1), multiply(h, k2)));
  double[] k4 = ode.rate(t + h, add(y, multiply(h, add(subtract(k1, k2), k3))));
  return add(y, multiply(h / 8.0, add(k1, multiply(3.0, k2), multiply(3.0, k3), k4)));
}`,
    "t + 2.0 * h",
    "t + 5.0 * h",
  ],
  [
    "constants of a type, one used above its definition",
    "rs",
    `impl Tableau for Euler { const B: &'static [f64] = &[1.0]; }
impl Tableau for ThreeEighths {
    const A: &'static [&'static [f64]] = &[&[], &[1.0 / 3.0], &[-1.0 / 3.0, 1.0], &[1.0, -1.0, 8.0 * Self::B[0]]];
    const B: &'static [f64] = &[0.125, 0.375, 0.375, 0.125];
}`,
    "0.375, 0.125",
    "0.375, 0.152",
  ],
  [
    "whole numbers for weights",
    "js",
    `export const rule = (f) => rungeKutta(f, [[1/3], [-1/3, 1], [1, -1, 1]],
  [1, 3, 3, 1]);`,
    "[-1/3, 1]",
    "[1/3, 1]",
  ],
  [
    "rows as blocks, and a typed list",
    "jl",
    `function three_eighths(T)
    a = @big [[0 0 0 0]
              [1//3 0 0 0]
              [-1//3 1 0 0]
              [1 -1 1 0]]
    b = T[1//8,
          3//8, 3//8, 1//8]
end`,
    "[1//3 0",
    "[1//8 0",
  ],
  [
    "fixed form, with other assignments around",
    "f",
    `      SUBROUTINE COEFS(FAC1,FAC2)
      FAC1=0.2D0
      FAC2=4.D0
C     THE THREE-EIGHTHS RULE
      A21=1.D0/3.D0
      A31=-1.D0/
     &    3.D0
      A32=1.D0
      A41=1.D0
      A42=-1.D0
      A43=1.D0
      DATA B1,B2,B3,B4 /0.125D0,0.375D0,0.375D0,0.125D0/
      END`,
    "A42=-1",
    "A42=1",
  ],
  [
    "a step with calls of a procedure",
    "f90",
    `subroutine step(me, t, x, h, xf)
  associate (third => h/3.0_wp)
    call me%f(t, x, f1)
    call me%f(t + third, x + third*f1, f2)
    call me%f(t + 2.0_wp*third, x - third*f1 + h*f2, f3)
    call me%f(t + h, x + h*(f1 - f2 + f3), f4)
    xf = x + h*(f1 + 3.0_wp*(f2 + f3) + f4)/8.0_wp
  end associate
end subroutine`,
    "/8.0_wp",
    "/6.0_wp",
  ],
  [
    "a transposed matrix",
    "m",
    `B = [1/3 -1/3  1 1/8
     0    1   -1 3/8
     0    0    1 3/8
     0    0    0 1/8];
A = [1/3, 2/3, 1, 1];`,
    "-1 3/8",
    "-1 5/8",
  ],
  [
    "a matrix by columns, and a member called c",
    "R",
    `rule <- list(A = matrix(c(0, 1/3, -1/3, 1,
                          0, 0, 1, -1,
                          0, 0, 0, 1,
                          0, 0, 0, 0), nrow = 4),
             b = as.matrix(c(1/8, 3/8, 3/8, 1/8)), c = c(0, 1/3, 2/3, 1))`,
    "0, 0, 1, -1",
    "0, 0, 1, 1",
  ],
];

test.each(STYLES)("%s, in a .%s file", (_, ending, text, right, wrong) => {
  const sound = checkSource(ending, text);
  expect(summaryOf(sound).at(-1)).toEqual(["runge-kutta", 4, null, true]);
  expect(sound.unread).toEqual([]);

  const typo = withTypo(text, right, wrong);
  const { holds, suspects } = checkSource(ending, typo.text);
  expect([holds, suspects[0].line]).toEqual([false, typo.line]);
});

test("a suspect has the name and the place at which it is written", () => {
  const text = "a21 = 0.5d0\na32 = 0.5d0\na43 = 1.d0\nb1 = 1.d0/6.d0; b2 = 1.d0/3.d0\nb3 = 1.d0/8.d0; b4 = b1";
  expect(checkSource("f90", text).suspects[0]).toMatchObject({
    name: "b3",
    entry: "b[3]",
    suggested: "1/3",
    line: 5,
    column: 6,
  });
});

test("a power with a fraction for its exponent is a root", () => {
  const text = "A = [0 0; 10^(1/2)/4 0];\nb = [1 - 2/10^(1/2), 2/sqrt(10)];";
  expect(checkSource("m", text)).toMatchObject({ order: 2, exact: true });
});

test("a quotient of integers is a fault where the language cuts it short", () => {
  const text = "double A[2][2] = {{0, 0}, {1/2, 0}};\ndouble b[2] = {0, 1};";
  expect(checkSource("c", text).findings[0]).toMatchObject({ code: "whole-division", severity: "error" });
  expect(checkSource("js", "const A = [[0, 0], [1/2, 0]];\nconst b = [0, 1];").holds).toBe(true);
});
