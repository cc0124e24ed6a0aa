// Roots and elementary functions of balls, for closed forms that square roots cannot express.
import type { Ball, BallField } from "./ball.js";
import { integer } from "./field.js";
import { abs, bitLength, integerRoot } from "./integers.js";
import { Rational } from "./rational.js";

export function nthRoot(field: BallField, x: Ball, degree: number): Ball {
  if (x.mid < 0n && degree % 2 === 1) return field.neg(nthRoot(field, field.neg(x), degree));
  if (field.sign(x) < 0) throw new RangeError("even root of a negative number");
  const root = (n: bigint) => integerRoot((n < 0n ? 0n : n) << BigInt(field.bits * (degree - 1)), degree);
  const high = root(x.mid + x.radius) + 1n;
  const low = field.isZero(x) ? -high : root(x.mid - x.radius);
  return { mid: (low + high) / 2n, radius: (high - low) / 2n + 1n };
}

/** Sums a series whose terms shrink at least by half each, so that the last term bounds the rest. */
function series(field: BallField, first: Ball, next: (term: Ball, index: number) => Ball): Ball {
  let total = first;
  for (let index = 1, term = first; ; index++) {
    term = next(term, index);
    total = field.add(total, term);
    if (field.isZero(term)) return { mid: total.mid, radius: total.radius + abs(term.mid) + term.radius };
  }
}

/** x/2^halvings, small enough for the series below. */
function reduced(field: BallField, x: Ball): { small: Ball; halvings: number } {
  const halvings = Math.max(0, bitLength(abs(x.mid) + x.radius) - field.bits + 2);
  if (halvings > 12) throw new RangeError("the argument is too large");
  return { small: field.mul(x, field.from(Rational.dyadic(1n, -halvings))), halvings };
}

export function exp(field: BallField, x: Ball): Ball {
  const { small, halvings } = reduced(field, x);
  let result = series(field, field.one, (term, k) => field.div(field.mul(term, small), integer(field, k)));
  for (let i = 0; i < halvings; i++) result = field.mul(result, result);
  return result;
}

export function cos(field: BallField, x: Ball): Ball {
  const { small, halvings } = reduced(field, x);
  const square = field.mul(small, small);
  let result = series(field, field.one, (term, k) =>
    field.div(field.mul(term, square), integer(field, -2 * k * (2 * k - 1))),
  );
  for (let i = 0; i < halvings; i++) result = field.sub(field.mul(field.add(result, result), result), field.one);
  return result;
}

export function sin(field: BallField, x: Ball): Ball {
  return cos(field, field.sub(x, field.mul(pi(field), field.from(Rational.HALF))));
}

export function atan(field: BallField, x: Ball): Ball {
  const halveAngle = (tangent: Ball) =>
    field.div(tangent, field.add(field.one, nthRoot(field, field.add(field.one, field.mul(tangent, tangent)), 2)));
  const small = halveAngle(halveAngle(x));
  const square = field.mul(small, small);
  const quarter = series(field, small, (term, k) =>
    field.mul(field.mul(term, square), field.from(Rational.of(1 - 2 * k, 2 * k + 1))),
  );
  return field.mul(quarter, integer(field, 4));
}

export function pi(field: BallField): Ball {
  return field.mul(atan(field, field.one), integer(field, 4));
}
