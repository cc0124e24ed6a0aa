// Exact arithmetic in towers of square roots, Q ⊂ Q(√r₁) ⊂ Q(√r₁, √r₂) ⊂ ..., where each radicand may hold earlier roots.
import type { OrderedField } from "./field.js";
import { bitLength, extractSquare, integerRoot, lcm } from "./integers.js";
import { Rational, type Sign } from "./rational.js";

/** One storey of a tower. Its radicand is positive, has integer coordinates, and is no square in the storeys below. */
export interface Root {
  readonly radicand: Surd;
  readonly below: Root | undefined;
  readonly height: number;
}

/** a + b·√radicand with b ≠ 0, and a and b from lower storeys. So each number has one form, and zero is plain to see. */
export interface Irrational {
  readonly a: Surd;
  readonly b: Surd;
  readonly root: Root;
}

export type Surd = Rational | Irrational;

export function isRational(x: Surd): x is Rational {
  return x instanceof Rational;
}

function isZero(x: Surd): boolean {
  return isRational(x) && x.isZero;
}

export function compose(a: Surd, b: Surd, root: Root): Surd {
  return isZero(b) ? a : { a, b, root };
}

/** The a and b of x = a + b·√radicand, for a root at or above x. */
export function split(x: Surd, root: Root): [Surd, Surd] {
  if (isRational(x) || x.root.height < root.height) return [x, Rational.ZERO];
  if (x.root !== root) throw new RangeError("surds from two towers cannot be combined");
  return [x.a, x.b];
}

export function highestRoot(values: readonly Surd[]): Root | undefined {
  let highest: Root | undefined;
  for (const x of values) if (!isRational(x) && x.root.height > (highest?.height ?? 0)) highest = x.root;
  return highest;
}

function add(x: Surd, y: Surd): Surd {
  if (isRational(x) && isRational(y)) return x.add(y);
  const root = highestRoot([x, y])!;
  const [a, b] = split(x, root);
  const [c, d] = split(y, root);
  return compose(add(a, c), add(b, d), root);
}

function neg(x: Surd): Surd {
  return isRational(x) ? x.neg() : { a: neg(x.a), b: neg(x.b), root: x.root };
}

function mul(x: Surd, y: Surd): Surd {
  if (isRational(x) && isRational(y)) return x.mul(y);
  if (isZero(x) || isZero(y)) return Rational.ZERO;
  const root = highestRoot([x, y])!;
  const [a, b] = split(x, root);
  const [c, d] = split(y, root);
  return compose(add(mul(a, c), mul(mul(b, d), root.radicand)), add(mul(a, d), mul(b, c)), root);
}

/** (a + b√r)(a − b√r), which lies a storey lower. */
export function norm({ a, b, root }: Irrational): Surd {
  return add(mul(a, a), neg(mul(mul(b, b), root.radicand)));
}

function inverse(x: Surd): Surd {
  return isRational(x) ? x.inverse() : mul({ a: x.a, b: neg(x.b), root: x.root }, inverse(norm(x)));
}

function sign(x: Surd): Sign {
  if (isRational(x)) return x.sign;
  const [first, second] = [sign(x.a), sign(x.b)];
  if (first === 0 || first === second) return second;
  return sign(norm(x)) > 0 ? first : second;
}

/** x·2^bits, with an error that grows with the coordinates but not with `bits`. */
function scaled(x: Surd, bits: number): bigint {
  if (isRational(x)) return x.toFixedPoint(bits);
  const radicand = scaled(x.root.radicand, 2 * bits);
  return scaled(x.a, bits) + ((scaled(x.b, bits) * integerRoot(radicand < 0n ? 0n : radicand)) >> BigInt(bits));
}

/** Bits that the error of `scaled` cannot exceed. */
function errorBits(x: Surd): number {
  if (isRational(x)) return bitLength(x.floor()) + 1;
  return Math.max(errorBits(x.a), errorBits(x.b) + errorBits(x.root.radicand)) + 2;
}

function approximate(x: Surd, bits: number): Rational {
  if (isRational(x)) return x;
  const needed = bits + errorBits(x);
  // The two parts may cancel, so widen until enough leading bits are left.
  for (let working = needed + 32; ; working *= 2) {
    const mantissa = scaled(x, working);
    if (bitLength(mantissa) > needed) return Rational.dyadic(mantissa, -working);
  }
}

export const surds: OrderedField<Surd> = {
  zero: Rational.ZERO,
  one: Rational.ONE,
  from: (value) => value,
  add,
  sub: (x, y) => add(x, neg(y)),
  mul,
  div: (x, y) => mul(x, inverse(y)),
  neg,
  isZero,
  sign,
  approximate,
  toNumber: (x) => approximate(x, 160).toNumber(),
  cost: (x) => coordinates(x).reduce((sum, { size }) => sum + 1 + (size / 32) ** 1.3, 0),
};

export function coordinates(x: Surd): Rational[] {
  return isRational(x) ? [x] : [...coordinates(x.a), ...coordinates(x.b)];
}

/** The least integer that clears every denominator. */
export function commonDenominator(values: readonly Surd[]): bigint {
  return values.flatMap(coordinates).reduce((common, { den }) => lcm(common, den), 1n);
}

interface Term {
  readonly factor: Rational;
  readonly integerRadicand: bigint;
  readonly nested: readonly Surd[];
}

function terms(x: Surd): Term[] {
  if (isRational(x)) return x.isZero ? [] : [{ factor: x, integerRadicand: 1n, nested: [] }];
  const { radicand } = x.root;
  const timesRoot = (term: Term): Term => {
    if (!isRational(radicand)) return { ...term, nested: [...term.nested, radicand] };
    const { outside, inside } = extractSquare(term.integerRadicand * radicand.num);
    return { ...term, factor: term.factor.mul(Rational.of(outside)), integerRadicand: inside };
  };
  return [...terms(x.a), ...terms(x.b).map(timesRoot)];
}

/** Such as "1/4 - sqrt(3)/6". */
export function formatSurd(x: Surd): string {
  if (isRational(x)) return x.toString();
  const printed = terms(x).map(({ factor, integerRadicand, nested }, index) => {
    const radicands = [...(integerRadicand === 1n ? [] : [`${integerRadicand}`]), ...nested.map(formatSurd)];
    const { num, den } = factor.abs();
    const factors = [...(num === 1n && radicands.length > 0 ? [] : [num]), ...radicands.map((r) => `sqrt(${r})`)];
    const lead = factor.sign < 0 ? (index === 0 ? "-" : " - ") : index === 0 ? "" : " + ";
    return lead + factors.join("*") + (den === 1n ? "" : `/${den}`);
  });
  return printed.join("");
}
