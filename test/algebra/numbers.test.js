import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { balls } from "../../src/algebra/ball.js";
import { formatCoefficient, parseCoefficient } from "../../src/algebra/coefficient.js";
import { formatDecimal, parseDecimal } from "../../src/algebra/decimal.js";
import { equal, rationals } from "../../src/algebra/field.js";
import { gcd, integerRoot } from "../../src/algebra/integers.js";
import { Rational, simplestBetween } from "../../src/algebra/rational.js";
import { formatSurd, surds } from "../../src/algebra/surd.js";
import { Tower } from "../../src/algebra/tower.js";

const fraction = fc
  .tuple(fc.bigInt(-(10n ** 9n), 10n ** 9n), fc.bigInt(1n, 10n ** 6n))
  .map(([n, d]) => Rational.of(n, d));
const tower = new Tower();
const roots = ["1", "sqrt(2)", "sqrt(15)", "sqrt(3 + sqrt(2))"].map((text) => parseCoefficient(text, tower).value);
const surd = fc
  .tuple(...roots.map(() => fraction))
  .map((parts) => parts.map((x, i) => surds.mul(x, roots[i])).reduce(surds.add));
const enclosures = balls(200);

describe.each([
  ["rationals", rationals, fraction],
  ["surds", surds, surd],
  ["balls", enclosures, surd.map((x) => enclosures.around(x))],
])("%s", (_, field, element) => {
  test("obey the field axioms", () => {
    const { add, sub, mul, div } = field;
    fc.assert(
      fc.property(element, element, element, (a, b, c) => {
        expect(equal(field, mul(a, add(b, c)), add(mul(a, b), mul(a, c)))).toBe(true);
        expect(equal(field, mul(mul(a, b), c), mul(a, mul(b, c)))).toBe(true);
        expect(equal(field, sub(add(a, b), b), a)).toBe(true);
        if (!field.isZero(b)) expect(equal(field, mul(div(a, b), b), a)).toBe(true);
      }),
    );
  });

  test("have the sign of their value", () => {
    fc.assert(
      fc.property(
        element,
        element,
        (a, b) => field.sign(field.mul(a, b)) === Math.sign(field.toNumber(a) * field.toNumber(b)),
      ),
    );
  });
});

test("Lehmer's gcd agrees with Euclid's", () => {
  const euclid = (a, b) => (b === 0n ? a : euclid(b, a % b));
  const large = fc.bigInt(0n, 2n ** 700n);
  fc.assert(fc.property(large, large, large, (a, b, c) => gcd(-a * c, b * c) === euclid(a * c, b * c)));
});

test("integer roots bracket their argument", () => {
  fc.assert(
    fc.property(fc.bigInt(0n, 2n ** 300n), fc.integer({ min: 2, max: 7 }), (n, k) => {
      const root = integerRoot(n, k);
      return root ** BigInt(k) <= n && (root + 1n) ** BigInt(k) > n;
    }),
  );
});

test("fractions round to the double that the engine parses", () => {
  fc.assert(
    fc.property(fc.bigInt(1n, 10n ** 19n), fc.integer({ min: -345, max: 295 }), (digits, exponent) => {
      const text = `${digits}e${exponent}`;
      expect(parseDecimal(text).value.toNumber()).toBe(Number(text));
    }),
    { numRuns: 2000 },
  );
  expect(Rational.of(2n ** 53n + 1n, 2n ** 54n).toNumber()).toBe(0.5);
  expect(Rational.of(2n ** 53n + 3n, 2n ** 54n).toNumber()).toBe(0.5 + 2 ** -52);
});

test("a double survives the trip through a fraction", () => {
  const finite = fc.double({ noNaN: true, noDefaultInfinity: true });
  fc.assert(fc.property(finite, (x) => Rational.fromNumber(x).toNumber() === x));
});

test("the simplest fraction in an interval", () => {
  const between = (low, high) => simplestBetween(parseDecimal(low).value, parseDecimal(high).value).toString();
  expect(between("3.1415929", "3.1415930")).toBe("355/113");
  expect(between("-0.34", "-0.33")).toBe("-1/3");
  expect(between("0.5", "0.5")).toBe("1/2");
});

test("decimals print rounded", () => {
  expect(formatDecimal(Rational.of(2, 3), 5)).toBe("0.66667");
  expect(formatDecimal(Rational.of(-1, 4), 30)).toBe("-0.25");
  expect(formatDecimal(Rational.of(1, 30000000), 3)).toBe("3.33e-8");
});

describe("coefficients", () => {
  test.each([
    ["1/4 − √3/6", "1/4 - sqrt(3)/6"],
    ["sqrt(8)/sqrt(3)", "2*sqrt(6)/3"],
    ["sqrt(3 + 2*sqrt(2)) - sqrt(2)", "sqrt(3 + 2*sqrt(2)) - sqrt(2)"],
    ["sqrt(2) - sqrt(3 + 2*sqrt(2))", "-1"],
    ["5^(1/2)*sqrt(20)", "10"],
    ["9.D0/40.D0", "9/40"],
    ["-2^2", "-4"],
    [".7669e-1", "0.07669"],
  ])("%s is %s", (text, expected) => {
    const shared = new Tower();
    const [{ value }, wanted] = [text, expected].map((formula) => parseCoefficient(formula, shared));
    expect(equal(surds, value, wanted.value)).toBe(true);
  });

  test("a surd's text reads back", () => {
    fc.assert(fc.property(surd, (x) => equal(surds, parseCoefficient(formatSurd(x), new Tower(roots)).value, x)));
  });

  test("a surd keeps its digits when its parts cancel", () => {
    expect(surds.toNumber(parseCoefficient("(sqrt(2) - 1)^100").value) / (Math.SQRT2 - 1) ** 100).toBeCloseTo(1, 12);
  });

  test.each([
    ["pi", "3.141592653589793238462643383279502884197"],
    ["exp(1)", "2.718281828459045235360287471352662497757"],
    ["2^(1/3)", "1.259921049894873164767210607278228350570"],
    ["6*sin(pi/6)*tan(atan(1/9))", "0.3333333333333333333333333333333333333333"],
  ])("%s to 40 digits", (text, digits) => {
    expect(formatCoefficient(parseCoefficient(text), 40)).toBe(digits);
  });

  test("digits that were never given are not made up", () => {
    expect(formatCoefficient(parseCoefficient("0.3333"), 20)).toBe("0.3333");
  });

  test.each([
    ["1/0", /division by zero/],
    ["sqrt(-1)", /negative/],
    ["9^9^9", /too many digits/],
    ["1e999999999", /limit/],
    ["1/2sqrt(3)", /may mean/],
    ["process.exit(1)", /no value/],
    ["(".repeat(500) + "1", /nested/],
  ])("refuses %s", (text, message) => {
    expect(() => parseCoefficient(text)).toThrow(message);
  });
});
