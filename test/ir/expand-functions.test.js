import { expect, test } from "vitest";
import { routine, through } from "../../src/ir/builder.js";
import { DOUBLES, operation, variable } from "../../src/ir/nodes.js";
import { expandFunctions } from "../../src/ir/passes/expand-functions.js";
import { spread } from "../../src/ir/passes/spread.js";
import { runInWasm } from "../support/lanes.js";

// The references are Taylor series in fixed point, which share nothing with the product's polynomials.
const BITS = 400n;
const ONE = 1n << BITS;
const fixed = (x) => BigInt(x * 2 ** 300) << (BITS - 300n);
const [times, over] = [(a, b) => (a * b) / ONE, (a, b) => (a * ONE) / b];

function series(first, next) {
  let sum = 0n;
  for (let [term, k] = [first, 1n]; term !== 0n; term = next(term, k++)) sum += term;
  return sum;
}
const exp = (x) => (x < 0n ? over(ONE, exp(-x)) : series(ONE, (term, k) => times(term, x) / k));
const wave = (x, odd) =>
  series(odd ? x : ONE, (term, k) => -times(times(term, x), x) / ((2n * k - 1n + odd) * (2n * k + odd)));
/** Two steps of Newton's method, from a double. */
const log = (x) => [1, 2].reduce((y) => y + times(fixed(x), exp(-y)) - ONE, fixed(Math.log(x)));

const REFERENCES = {
  exp: (x) => exp(fixed(x)),
  log,
  sin: (x) => wave(fixed(x), 1n),
  cos: (x) => wave(fixed(x), 0n),
  tanh: (x) => ONE - over(2n * ONE, exp(fixed(2 * x)) + ONE),
  pow: (x, y) => exp(times(log(x), fixed(y))),
};

/** Each item of `inputs` is a list of arguments. Their number must be even. */
function inLanes(name, inputs) {
  const [cells, vectors] = [variable("cells", DOUBLES), inputs.length / 2];
  const all = routine("all", [cells], (b) =>
    b.fill(cells, vectors, (i) => operation(name, ...inputs[0].map((_, k) => cells.at(i.plus(k * vectors))))),
  );
  const columns = inputs[0].flatMap((_, k) => inputs.map((args) => args[k]));
  return runInWasm(through(all, expandFunctions, spread(1)), columns).slice(0, inputs.length);
}

const ulpOf = (x) => 2 ** Math.max(-1074, Math.floor(Math.log2(Math.abs(x))) - 52);
/** Evenly but irregularly spread, by the multiples of an irrational number. */
const between = (low, high, k, step = Math.SQRT2) => low + (high - low) * ((k * step) % 1);

test.each([
  ["exp", (k) => [between(-60, 60, k)]],
  ["exp", (k) => [between(-1, 1, k)]],
  ["log", (k) => [Math.exp(between(-40, 40, k))]],
  ["log", (k) => [between(0.6, 1.5, k)]],
  ["sin", (k) => [between(-40, 40, k)]],
  ["sin", (k) => [((k % 20) + 1) * Math.PI + 10 ** between(-14, -1, k)]],
  ["cos", (k) => [between(-40, 40, k)]],
  ["tanh", (k) => [between(-1.5, 1.5, k)]],
  ["tanh", (k) => [Math.exp(between(-20, 3, k))]],
  ["pow", (k) => [Math.exp(between(-3, 3, k)), between(-24, 24, k, Math.PI)]],
  ["pow", (k) => [Math.exp(between(-30, 30, k)), between(-3, 3, k, Math.PI)]],
])("%s is within 2 ulp (range %#)", (name, argumentsOf) => {
  const inputs = Array.from({ length: 1500 }, (_, k) => argumentsOf(k + 1));
  const errors = inLanes(name, inputs).map(
    (value, k) => Math.abs(Number(fixed(value) - REFERENCES[name](...inputs[k]))) / 2 ** 400 / ulpOf(value),
  );
  expect(Math.max(...errors)).toBeLessThanOrEqual(2);
});

const EXTREMES = [
  0,
  1,
  2,
  3,
  0.5,
  5e-324,
  1e-310,
  1e-300,
  709.7,
  710,
  745,
  746,
  1e7,
  1e22,
  1e300,
  Infinity,
  NaN,
].flatMap((x) => [x, -x]);

test.each(Object.keys(REFERENCES))("%s treats extreme arguments as the host does", (name) => {
  const inputs = EXTREMES.flatMap((x) => (name === "pow" ? EXTREMES.map((y) => [x, y]) : [[x]]));
  const wrong = inLanes(name, inputs).flatMap((value, k) => {
    // An empty lane holds NaN and must not ask for the host, so there NaN⁰ stays NaN.
    const expected = Number.isNaN(inputs[k][0]) ? NaN : Math[name](...inputs[k]);
    const isRight = Number.isFinite(expected)
      ? Math.abs(value - expected) <= 3 * ulpOf(expected)
      : Object.is(value, expected);
    return isRight ? [] : `${name}(${inputs[k]}) is ${value}, not ${expected}`;
  });
  expect(wrong).toEqual([]);
});
