// Writes exp, log, sin, cos, tanh and pow as arithmetic, so that they run in lanes. Each is within 2 ulp. An argument is
// reduced to a short range, where a derived polynomial takes over. The rare arguments for which that is not accurate go to
// the host's own function, each lane by itself, so that no lane's result depends on another.

import { balls } from "../../algebra/ball.js";
import { economised } from "../../algebra/economise.js";
import { pi } from "../../algebra/elementary.js";
import { dot, rationals, sum } from "../../algebra/field.js";
import { Rational } from "../../algebra/rational.js";
import { tabulate } from "../../common/arrays.js";
import { lazy } from "../../common/lazy.js";
import { Builder } from "../builder.js";
import { type Body, literal, type Op, type Operand, operation, type Value } from "../nodes.js";
import { mapped, replaced, rewritten } from "../walk.js";

const [ZERO, fraction] = [Rational.ZERO, (num: number, den: number) => Rational.of(num, den)];
const factorial = (n: number): bigint => (n < 2 ? 1n : BigInt(n) * factorial(n - 1));
const alternating = (k: number, power: number) => Rational.of(k % 2 === 0 ? -1n : 1n, factorial(power));

/** The series of tanh, from tanh′ = 1 − tanh², by powers of x² and without its first term. */
function tanhSeries(length: number): Rational[] {
  const terms = [Rational.ONE];
  for (let k = 1; k <= length; k++) terms.push(dot(rationals, terms, terms.toReversed()).div(Rational.of(-2 * k - 1)));
  return terms.slice(1);
}

/** Each stands for what is left of a series after its first terms, so its own error counts for little. */
const derived = lazy(() => {
  const shortened = (series: Rational[], low: Rational, high: Rational, bits: number) =>
    economised(series, low, high, Rational.dyadic(1n, -bits)).map((coefficient) => coefficient.toNumber());
  /** A head so short that its multiples are exact, and the rest. */
  const parted = (value: Rational, bits: number) => {
    const head = Rational.dyadic(value.toFixedPoint(bits), -bits);
    return [head.toNumber(), value.sub(head).toNumber()];
  };
  const field = balls(160);
  const ln2 = sum(
    rationals,
    tabulate(45, (k) => Rational.of(2n, BigInt(2 * k + 1) * 3n ** BigInt(2 * k + 1))),
  );
  const logSeries = tabulate(16, (k) => fraction(2, 2 * k + 3));
  return {
    ln2: parted(ln2, 32),
    halfPi: parted(field.approximate(pi(field), field.bits).div(Rational.of(2)), 29),
    exp: shortened(
      tabulate(18, (k) => Rational.of(1n, factorial(k + 2))),
      fraction(-35, 100),
      fraction(35, 100),
      54,
    ),
    log: shortened(logSeries, ZERO, fraction(3, 100), 50),
    finerLog: shortened(logSeries, ZERO, fraction(3, 100), 56),
    sin: shortened(
      tabulate(11, (k) => alternating(k, 2 * k + 3)),
      ZERO,
      fraction(62, 100),
      55,
    ),
    cos: shortened(
      tabulate(11, (k) => alternating(k, 2 * k + 2)),
      ZERO,
      fraction(62, 100),
      56,
    ),
    tanh: shortened(tanhSeries(26), ZERO, fraction(4, 10), 55),
  };
});

/** The even and the odd terms are summed side by side, which halves the chain of dependent operations. */
function polynomial(b: Builder, coefficients: readonly number[], x: Value): Value {
  const square = b.let("square", x.squared());
  const [first, ...rest] = coefficients;
  const horner = (parity: number) =>
    rest
      .filter((_, k) => k % 2 === parity)
      .map((own) => literal(own))
      .reduceRight((inner, own) => own.plus(square.times(inner)));
  return literal(first).plus(x.times(horner(0).plus(x.times(horner(1)))));
}

/** Veltkamp's splitting: the first 26 bits. */
function headOf(b: Builder, x: Value): Value {
  const scaled = b.let("scaled", x.scaled(2 ** 27 + 1));
  return b.let("head", scaled.minus(scaled.minus(x)));
}

/** exp(x + low), where `low` is small. */
function exp(b: Builder, given: Value, low: Operand = 0): Value {
  const { ln2, exp: coefficients } = derived();
  const x = b.let("x", given.cappedAt(711).raisedTo(-747));
  const k = b.let("k", operation("nearest", x.times(Math.LOG2E)));
  const r = b.let("r", x.minus(k.times(ln2[0])).minus(k.times(ln2[1]).minus(low)));
  const near = literal(1).plus(r.plus(r.squared().times(polynomial(b, coefficients, r))));
  // In two factors, so that it underflows and overflows as it should.
  const half = b.let("half", operation("floor", k.times(0.5)));
  return near.times(operation("powerOfTwo", half)).times(operation("powerOfTwo", k.minus(half)));
}

/** x = 2ᵉ·(1 + f), with 1 + f within √2 of one. log(1 + f) is 2·atanh s. */
function logarithmParts(b: Builder, x: Value) {
  const e = b.let("e", operation("exponent", x.times(Math.SQRT2)));
  const f = b.let("f", x.times(operation("powerOfTwo", e.negated())).minus(1));
  return { e, f, s: b.let("s", f.over(f.plus(2))), isOutside: x.below(2 ** -1021).or(x.above(2 ** 1021)) };
}

interface Expansion {
  readonly value: Value;
  /** Where the host's function must stand in. */
  readonly isOutside?: Value;
}

function log(b: Builder, x: Value): Expansion {
  const { ln2, log: coefficients } = derived();
  const { e, f, s, isOutside } = logarithmParts(b, x);
  const z = b.let("z", s.squared());
  // 2s = f − f²/2 + s·f²/2, in which the rounding of s hardly shows.
  const halfSquare = b.let("halfSquare", f.squared().scaled(0.5));
  const small = s.times(halfSquare.plus(z.times(polynomial(b, coefficients, z)))).plus(e.times(ln2[1]));
  return { value: e.times(ln2[0]).plus(f.minus(halfSquare.minus(small))), isOutside };
}

/** Up to here, the error of the logarithm stays below half an ulp of the power. */
const MOST_EXPONENT = 24;

/** The logarithm and its product with y are each kept as a head and a rest. */
function pow(b: Builder, x: Value, y: Value): Expansion {
  const { ln2, finerLog } = derived();
  const { e, f, s, isOutside } = logarithmParts(b, x);
  const [sHead, fHead] = [headOf(b, s), headOf(b, f)];
  const remainder = f
    .minus(sHead.scaled(2))
    .minus(sHead.times(fHead))
    .minus(sHead.times(f.minus(fHead)));
  const sRest = b.let("sRest", remainder.over(f.plus(2)));
  const refined = b.let("refined", sHead.plus(sRest));
  const z = b.let("z", refined.squared());
  const small = b.let(
    "small",
    refined
      .times(z)
      .times(polynomial(b, finerLog, z))
      .plus(sRest.scaled(2).plus(e.times(ln2[1]))),
  );
  const large = b.let("large", e.times(ln2[0]));
  const head = headOf(b, b.let("logarithm", large.plus(sHead.scaled(2)).plus(small)));
  const rest = large.minus(head).plus(sHead.scaled(2)).plus(small);
  const yHead = headOf(b, y);
  const value = exp(
    b,
    b.let("product", yHead.times(head)),
    b.let("low", y.minus(yHead).times(head).plus(y.times(rest))),
  );
  return { value, isOutside: isOutside.or(y.abs().above(MOST_EXPONENT)) };
}

/** sin(x + quarters·π/2). */
function sine(b: Builder, x: Value, quarters: number): Expansion {
  const { halfPi, sin, cos } = derived();
  const k = b.let("k", operation("nearest", x.times(2 / Math.PI)));
  const r = b.let("r", x.minus(k.times(halfPi[0])).minus(k.times(halfPi[1])));
  const z = b.let("z", r.squared());
  const half = b.let("half", k.plus(quarters).times(0.5));
  const turns = b.let("turns", operation("floor", half));
  const size = b.let(
    "size",
    turns
      .equals(half)
      .choose(r.plus(r.times(z).times(polynomial(b, sin, z))), literal(1).plus(z.times(polynomial(b, cos, z)))),
  );
  const sign = literal(1).minus(turns.minus(operation("floor", turns.times(0.5)).scaled(2)).scaled(2));
  // Where so much cancels, two parts of π are too few. That includes every x above 2²³.
  return { value: size.times(sign), isOutside: r.abs().below(x.abs().times(2 ** -23)) };
}

function tanh(b: Builder, x: Value): Expansion {
  const z = b.let("z", x.squared());
  const near = x.plus(x.times(z).times(polynomial(b, derived().tanh, z)));
  const far = b.let(
    "far",
    literal(1).minus(literal(2).over(exp(b, b.let("twice", x.abs().scaled(2).cappedAt(50))).plus(1))),
  );
  return { value: x.abs().below(0.625).choose(near, x.below(0).choose(far.negated(), far)) };
}

const EXPANSIONS: Partial<Record<Op, (b: Builder, ...args: Value[]) => Expansion>> = {
  exp: (b, x) => ({ value: exp(b, x) }),
  log,
  pow,
  sin: (b, x) => sine(b, x, 0),
  cos: (b, x) => sine(b, x, 1),
  tanh,
};

export function expandFunctions(body: Body): Body {
  return rewritten(body, (statement) => {
    if (statement.kind === "while") return statement;
    const b = new Builder();
    const expanded = (root: Value): Value =>
      replaced(root, ({ op, args }) => {
        if (!EXPANSIONS[op]) return undefined;
        const given = args.map((arg) => (arg.args.length === 0 ? arg : b.let("argument", expanded(arg))));
        const { value, isOutside } = EXPANSIONS[op](b, ...given);
        const result = b.let(op, value);
        if (isOutside)
          b.when(operation("any", isOutside), () => b.set(result, isOutside.choose(operation(op, ...given), result)));
        return result;
      });
    const own = mapped(statement, expanded);
    return [...b.body, own];
  });
}
