import { abs, bitLength, floorDivide, gcd, log10 } from "./integers.js";

export type Sign = -1 | 0 | 1;

const EXACT_IN_DOUBLES = 1n << 53n;

/** A fraction in lowest terms, with a positive denominator. */
export class Rational {
  static readonly ZERO = new Rational(0n, 1n);
  static readonly ONE = new Rational(1n, 1n);
  static readonly HALF = new Rational(1n, 2n);

  readonly num: bigint;
  readonly den: bigint;

  private constructor(num: bigint, den: bigint) {
    this.num = num;
    this.den = den;
  }

  static of(numerator: bigint | number, denominator: bigint | number = 1n): Rational {
    const num = BigInt(numerator);
    const den = BigInt(denominator);
    if (den === 1n) return new Rational(num, 1n);
    if (den === 0n) throw new RangeError(`division of ${num} by zero`);
    const divisor = den < 0n ? -gcd(num, den) : gcd(num, den);
    return new Rational(num / divisor, den / divisor);
  }

  /** mantissa·2^exponent. */
  static dyadic(mantissa: bigint, exponent: number): Rational {
    if (exponent >= 0 || mantissa === 0n) return new Rational(mantissa << BigInt(exponent), 1n);
    const cancelled = Math.min(-exponent, bitLength(mantissa & -mantissa) - 1);
    return new Rational(mantissa >> BigInt(cancelled), 1n << BigInt(-exponent - cancelled));
  }

  static powerOfTen(exponent: number): Rational {
    const power = 10n ** BigInt(Math.abs(exponent));
    return exponent < 0 ? new Rational(1n, power) : new Rational(power, 1n);
  }

  /** The very value that a double holds. */
  static fromNumber(x: number): Rational {
    if (!Number.isFinite(x)) throw new RangeError(`${x} is not a rational number`);
    let exponent = 0;
    for (; !Number.isInteger(x); exponent -= 32) x *= 2 ** 32;
    return Rational.dyadic(BigInt(x), exponent);
  }

  get sign(): Sign {
    return this.num < 0n ? -1 : this.num > 0n ? 1 : 0;
  }

  get isZero(): boolean {
    return this.num === 0n;
  }

  get isInteger(): boolean {
    return this.den === 1n;
  }

  // Sums and products cancel before they multiply, which keeps the gcds small (Knuth, vol. 2, 4.5.1).
  add(other: Rational): Rational {
    if (this.den === other.den) return Rational.of(this.num + other.num, this.den);
    const shared = gcd(this.den, other.den);
    const num = this.num * (other.den / shared) + other.num * (this.den / shared);
    const divisor = shared === 1n ? 1n : gcd(num, shared);
    return new Rational(num / divisor, (this.den / shared) * (other.den / divisor));
  }

  mul(other: Rational): Rational {
    if (this.den === 1n && other.den === 1n) return new Rational(this.num * other.num, 1n);
    const first = gcd(this.num, other.den);
    const second = gcd(other.num, this.den);
    return new Rational((this.num / first) * (other.num / second), (this.den / second) * (other.den / first));
  }

  neg(): Rational {
    return new Rational(-this.num, this.den);
  }

  sub(other: Rational): Rational {
    return this.add(other.neg());
  }

  inverse(): Rational {
    if (this.isZero) throw new RangeError("division by zero");
    return this.num < 0n ? new Rational(-this.den, -this.num) : new Rational(this.den, this.num);
  }

  div(other: Rational): Rational {
    return this.mul(other.inverse());
  }

  pow(exponent: number): Rational {
    if (exponent < 0) return this.inverse().pow(-exponent);
    return new Rational(this.num ** BigInt(exponent), this.den ** BigInt(exponent));
  }

  abs(): Rational {
    return this.num < 0n ? this.neg() : this;
  }

  equals(other: Rational): boolean {
    return this.num === other.num && this.den === other.den;
  }

  compare(other: Rational): Sign {
    const difference = this.num * other.den - other.num * this.den;
    return difference < 0n ? -1 : difference > 0n ? 1 : 0;
  }

  floor(): bigint {
    return floorDivide(this.num, this.den);
  }

  /** The nearest integer; halves round away from zero. */
  round(): bigint {
    return BigInt(this.sign) * ((2n * abs(this.num) + this.den) / (2n * this.den));
  }

  /** ⌊this·2^bits⌋. */
  toFixedPoint(bits: number): bigint {
    return floorDivide(this.num << BigInt(bits), this.den);
  }

  /** log₁₀ of the magnitude, also far beyond the range of a double. */
  log10(): number {
    return log10(this.num) - log10(this.den);
  }

  /** The bits that it takes to write the fraction down. */
  get size(): number {
    return bitLength(this.num) + bitLength(this.den);
  }

  /** The nearest double, with ties to even. */
  toNumber(): number {
    if (this.den === 1n) return Number(this.num);
    const magnitude = abs(this.num);
    if (magnitude < EXACT_IN_DOUBLES && this.den < EXACT_IN_DOUBLES) return Number(this.num) / Number(this.den);
    const scaled = (shift: number) =>
      shift >= 0 ? [magnitude << BigInt(shift), this.den] : [magnitude, this.den << BigInt(-shift)];
    let shift = 53 - (bitLength(magnitude) - bitLength(this.den));
    const [trialTop, trialBottom] = scaled(shift);
    if (trialTop >= trialBottom << 53n) shift--;
    shift = Math.min(shift, 1074); // Subnormal doubles have fewer bits.
    const [top, bottom] = scaled(shift);
    let mantissa = top / bottom;
    const twiceRemainder = 2n * (top % bottom);
    if (twiceRemainder > bottom || (twiceRemainder === bottom && mantissa % 2n === 1n)) mantissa++;
    const half = Math.trunc(shift / 2);
    return this.sign * Number(mantissa) * 2 ** -half * 2 ** (half - shift);
  }

  toString(): string {
    return this.den === 1n ? `${this.num}` : `${this.num}/${this.den}`;
  }
}

/** The fraction of least denominator in [low, high], by continued fractions. */
export function simplestBetween(low: Rational, high: Rational): Rational {
  if (low.sign <= 0 && high.sign >= 0) return Rational.ZERO;
  if (high.sign < 0) return simplestBetween(high.neg(), low.neg()).neg();
  let [lowNum, lowDen, highNum, highDen] = [low.num, low.den, high.num, high.den];
  let [num, den, previousNum, previousDen] = [1n, 0n, 0n, 1n];
  for (;;) {
    const ceiling = (lowNum + lowDen - 1n) / lowDen;
    if (ceiling * highDen <= highNum) return Rational.of(ceiling * num + previousNum, ceiling * den + previousDen);
    const whole = ceiling - 1n;
    [num, den, previousNum, previousDen] = [whole * num + previousNum, whole * den + previousDen, num, den];
    [lowNum, lowDen, highNum, highDen] = [highDen, highNum - whole * highDen, lowDen, lowNum - whole * lowDen];
  }
}
