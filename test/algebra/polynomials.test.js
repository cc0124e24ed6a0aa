import fc from "fast-check";
import { expect, test } from "vitest";
import { rationals } from "../../src/algebra/field.js";
import { apply, identity, invert, multiply, solveLinear } from "../../src/algebra/linear.js";
import { multivariates } from "../../src/algebra/multivariate.js";
import { solvePolynomialSystem } from "../../src/algebra/polynomial-system.js";
import { divide, polynomialGcd, polynomials } from "../../src/algebra/polynomial.js";
import { Rational } from "../../src/algebra/rational.js";
import { midpoint, narrow, realRoots } from "../../src/algebra/real-roots.js";
import { formatSurd, surds } from "../../src/algebra/surd.js";
import { expectNear } from "../support/helpers.js";

const ring = polynomials(rationals);
const small = fc
  .tuple(fc.integer({ min: -40, max: 40 }), fc.integer({ min: 1, max: 12 }))
  .map(([n, d]) => Rational.of(n, d));
const withRoots = (roots) => roots.reduce((p, root) => ring.mul(p, [root.neg(), Rational.ONE]), ring.one);
const whole = (rows) => rows.map((row) => row.map((n) => Rational.of(n)));

test("division leaves quotient·divisor + remainder", () => {
  fc.assert(
    fc.property(fc.array(small), fc.array(small), (a, b) => {
      const [p, q] = [withRoots(a), withRoots(b)];
      const { quotient, remainder } = divide(rationals, p, q);
      expect(ring.add(ring.mul(quotient, q), remainder)).toEqual(p);
      expect(polynomialGcd(rationals, ring.mul(p, q), q)).toEqual(q);
    }),
  );
});

test("isolation finds each real root once, repeated or not", () => {
  fc.assert(
    fc.property(fc.array(small, { minLength: 1 }), (roots) => {
      const p = ring.mul(withRoots([...roots, roots[0]]), whole([[1, 1, 1]])[0]);
      const distinct = [...new Set(roots.map((root) => root.toNumber()))].sort((a, b) => a - b);
      expectNear(
        realRoots(p).map((root) => midpoint(narrow(root, 60)).toNumber()),
        distinct,
        1e-14,
      );
    }),
  );
});

test("a known inverse", () => {
  const matrix = whole([
    [3, 1, 6],
    [2, 1, 3],
    [1, 1, 1],
  ]);
  expect(invert(rationals, matrix)).toEqual(
    whole([
      [-2, 5, -3],
      [1, -3, 3],
      [1, -2, 1],
    ]),
  );
  expect(multiply(rationals, matrix, invert(rationals, matrix))).toEqual(identity(rationals, 3));
  expect(
    invert(
      rationals,
      whole([
        [1, 2],
        [2, 4],
      ]),
    ),
  ).toBeUndefined();
});

test("consistent systems of any shape are solved, and others are not", () => {
  const row = fc.array(small, { minLength: 4, maxLength: 4 });
  fc.assert(
    fc.property(fc.array(row, { minLength: 1, maxLength: 6 }), row, (matrix, x) => {
      const rhs = apply(rationals, matrix, x);
      expect(apply(rationals, matrix, solveLinear(rationals, matrix, rhs).solution)).toEqual(rhs);
      expect(solveLinear(rationals, [...matrix, matrix[0]], [...rhs, rhs[0].add(Rational.ONE)])).toBeUndefined();
    }),
  );
});

test("polynomial systems: points, families and contradictions", () => {
  const plane = multivariates(surds, 2);
  const { add, sub, mul, one } = plane;
  const [x, y] = [plane.variable(0), plane.variable(1)];
  const circle = sub(add(mul(x, x), mul(y, y)), one);
  const solve = (...equations) => solvePolynomialSystem(plane, equations, { remaining: 1e6 });
  expect(solve(circle, sub(x, y)).points.map((point) => point.map(formatSurd))).toEqual([
    ["-sqrt(2)/2", "-sqrt(2)/2"],
    ["sqrt(2)/2", "sqrt(2)/2"],
  ]);
  expect(solve(circle)).toEqual({ kind: "family", free: [0] });
  expect(solve(circle, sub(circle, one)).kind).toBe("inconsistent");
  expect(solve(circle, sub(mul(x, y), one))).toMatchObject({ points: [], incomplete: false });
});
