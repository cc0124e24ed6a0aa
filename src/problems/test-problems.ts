// Problems with known solutions, on which a method shows its true order: they are systems, nonlinear and dependent
// on t, so no order condition is met by accident. Each is y′ = F(t, y) − F(t, Y) + Y′ for a chosen solution Y(t).
// They use only the four operations, and end on values that doubles hold, so they serve at any precision.

export interface TestProblem {
  readonly text: string;
  /** Each is run in another shape, so that both are tried. */
  readonly shape: "fused" | "looped";
}

export const TEST_PROBLEMS: readonly TestProblem[] = [
  {
    shape: "fused",
    text: `
      name: three coupled rational equations
      X = 1/(1 + t)
      Y = 2*t/(1 + t^2)
      Z = 1 - t^3/4
      f(x, y, z) = y*z - t*x^2 + 1/(2 + y^2)
      g(x, y, z) = x*z^2 - y + t*x*y
      h(x, y, z) = x - y*z/(1 + x^2) + t^2*z/2
      x' = f(x, y, z) - f(X, Y, Z) - X^2
      y' = g(x, y, z) - g(X, Y, Z) + 2*(1 - t^2)/(1 + t^2)^2
      z' = h(x, y, z) - h(X, Y, Z) - 3*t^2/4
      x(0) = 1; y(0) = 0; z(0) = 1
      t = 0..1
      reference x = 1/2; reference y = 1; reference z = 3/4`,
  },
  {
    shape: "looped",
    text: `
      name: a driven nonlinear oscillator
      X = t - 2/(1 + t)
      V = 3/(2 + t^2)
      f(x, v) = 2*v/(1 + x^2) + t*x/2
      g(x, v) = -2*x*v - t*v^2/(2 + t*x)
      x' = f(x, v) - f(X, V) + 1 + 2/(1 + t)^2
      v' = g(x, v) - g(X, V) - 6*t/(2 + t^2)^2
      x(0) = -2; v(0) = 3/2
      t = 0..1
      reference x = 0; reference v = 1`,
  },
];

/** y′ = λ(y − Y) + Y′, with λ so large that only the limit shows. */
export const PROTHERO_ROBINSON = `
  Y = 3/(2 + t) + t/(1 + t^2)
  y' = -2^40*(y - Y) - 3/(2 + t)^2 + (1 - t^2)/(1 + t^2)^2
  y(0) = 3/2
  t = 0..1
  reference y = 3/2`;

const DAE_SOLUTION = `
  X = 1/(1 + t)
  Y = 2*t/(1 + t^2)
  Z = 3/(2 + t)
  x' = f(x, y, z) - f(X, Y, Z) - X^2
  y' = g(x, y, z) - g(X, Y, Z) + 2*(1 - t^2)/(1 + t^2)^2
  x(0) = 1; y(0) = 0; z(0) = 3/2
  t = 0..1
  reference x = 1/2; reference y = 1; reference z = 1`;

/** By index, from 1. The last variable is the algebraic one. */
export const DAE_PROBLEMS: readonly string[] = [
  `f(x, y, z) = y*z - t*x^2
   g(x, y, z) = x*z^2/2 - y
   k(x, y, z) = z*(2 + x^2) + z^2*y - x*y + t*x
   0 = k(x, y, z) - k(X, Y, Z)
   ${DAE_SOLUTION}`,
  `f(x, y, z) = z*(1 + x*y/2) + z^2/8 - t*x^2
   g(x, y, z) = x*z/2 - y*x
   k(x, y) = 2*x + y + x*y^2/2
   0 = k(x, y) - k(X, Y)
   ${DAE_SOLUTION}`,
];

const SEPARABLE = `
    name: separable equations
    X = t^3 - 1/(1 + t)
    Y = 2/(1 + t)^2 - 5/(1 + t)
    f(x, y) = x*y/2 - t*x^2 + 1/(2 + y^2)
    g(x, y) = x*y^2/8 - y/2 + t*x
    x' = u^2 + 3*v^2
    y' = 4*u^3*v + u^2
    u' = f(x, y) - f(X, Y) - 1/(1 + t)^2
    v' = g(x, y) - g(X, Y) + 1
    x(0) = -1; y(0) = -3; u(0) = 1; v(0) = 0
    t = 0..1
    reference x = 1/2; reference y = -2; reference u = 1/2; reference v = 1`;

/** The last is not separable. */
export const PARTITIONED_PROBLEMS: readonly TestProblem[] = [
  { shape: "fused", text: SEPARABLE },
  { shape: "looped", text: SEPARABLE },
  TEST_PROBLEMS[1],
];

const secondOrder = (name: string, drag: string) => `
    name: ${name}
    X = 1/(1 + t)
    Y = t - 2/(1 + t)
    f(x, y, u, v) = 2*x*y - t*x^2 + 1/(2 + y^2) + ${drag}*(u*v/2 - x*v^2/8)
    g(x, y, u, v) = x*y^2 - 3*y + t*x + ${drag}*(y*u - u^2*v/4)
    x'' = f(x, y, x', y') - f(X, Y, -X^2, 1 + 2*X^2) + 2*X^3
    y'' = g(x, y, x', y') - g(X, Y, -X^2, 1 + 2*X^2) - 4*X^3
    x(0) = 1; x'(0) = -1; y(0) = -2; y'(0) = 3
    t = 0..1
    reference x = 1/2; reference x' = -1/4; reference y = 0; reference y' = 3/2`;

export const SECOND_ORDER_PROBLEMS: readonly TestProblem[] = [
  { shape: "looped", text: secondOrder("two equations of second order", "0") },
  { shape: "looped", text: secondOrder("the same with drag", "1") },
];

export const SPLIT_PROBLEMS: readonly TestProblem[] = [
  {
    shape: "looped",
    text: `
    name: equations in two parts
    X = t - 2/(1 + t)
    V = 3/(2 + t^2)
    f(x, v) = 2*v/(1 + x^2) - t*x
    g(x, v) = -x*v - 2*v
    p(x, v) = x*v^2/2 + t
    q(x, v) = x - t*v^2/(3 + t*x)
    x' = stiff(f(x, v)) + p(x, v) - f(X, V) - p(X, V) + 1 + 2/(1 + t)^2
    v' = stiff(g(x, v)) + q(x, v) - g(X, V) - q(X, V) - 6*t/(2 + t^2)^2
    x(0) = -2; v(0) = 3/2
    t = 0..1
    reference x = 0; reference v = 1`,
  },
  TEST_PROBLEMS[0],
];
