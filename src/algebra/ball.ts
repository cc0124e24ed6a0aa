// High-precision numbers that carry a bound on their error. The true value always lies in the ball.
import type { OrderedField } from "./field.js";
import { abs, bitLength } from "./integers.js";
import { Rational } from "./rational.js";
import { isRational, surds, type Surd } from "./surd.js";

/** (mid ± radius)·2^−bits, with the `bits` of its field. */
export interface Ball {
  readonly mid: bigint;
  readonly radius: bigint;
}

export interface BallField extends OrderedField<Ball> {
  readonly bits: number;
  /** All numbers within `radius` of `value`. */
  around(value: Surd, radius?: Rational): Ball;
  radius(a: Ball): Rational;
}

export function balls(bits: number): BallField {
  const shift = BigInt(bits);
  const isZero = (a: Ball) => abs(a.mid) <= a.radius;
  const approximate = (a: Ball) => Rational.dyadic(a.mid, -bits);

  const zero = { mid: 0n, radius: 0n };

  function around(value: Surd, radius = Rational.ZERO): Ball {
    if (surds.isZero(value) && radius.isZero) return zero;
    const near = surds.approximate(value, bits + bitLength(surds.approximate(value, 4).floor()) + 4);
    const mid = near.toFixedPoint(bits);
    const lost = isRational(value) && mid * near.den === near.num << shift ? 0n : 2n;
    return { mid, radius: lost + (radius.isZero ? 0n : radius.toFixedPoint(bits) + 1n) };
  }

  function dot(a: readonly Ball[], b: readonly Ball[]): Ball {
    let mid = 0n;
    let radius = 0n;
    for (let i = 0; i < a.length; i++) {
      if (a[i].mid === 0n && a[i].radius === 0n) continue;
      mid += a[i].mid * b[i].mid;
      radius += abs(a[i].mid) * b[i].radius + (abs(b[i].mid) + b[i].radius) * a[i].radius;
    }
    const lossless = radius === 0n && BigInt.asUintN(bits, mid) === 0n;
    return { mid: mid >> shift, radius: lossless ? 0n : (radius >> shift) + 2n };
  }

  function div(a: Ball, b: Ball): Ball {
    if (isZero(b)) throw new RangeError("division by a number that may be zero");
    const mid = (a.mid << shift) / b.mid;
    if (a.mid === 0n && a.radius === 0n) return a;
    return { mid, radius: ((a.radius << shift) + (abs(mid) + 1n) * b.radius) / (abs(b.mid) - b.radius) + 2n };
  }

  return {
    bits,
    enclosing: true,
    zero,
    one: { mid: 1n << shift, radius: 0n },
    from: around,
    around,
    add: (a, b) => ({ mid: a.mid + b.mid, radius: a.radius + b.radius }),
    sub: (a, b) => ({ mid: a.mid - b.mid, radius: a.radius + b.radius }),
    neg: (a) => ({ mid: -a.mid, radius: a.radius }),
    mul: (a, b) => dot([a], [b]),
    div,
    dot,
    isZero,
    sign: (a) => (isZero(a) ? 0 : a.mid < 0n ? -1 : 1),
    approximate,
    radius: (a) => Rational.dyadic(a.radius, -bits),
    toNumber: (a) => approximate(a).toNumber(),
    pivotQuality: (a) => bitLength(a.mid),
  };
}
