// The numbers on which lifted code runs. Whole numbers stay as they are, since they also count and index, and so do
// infinities. All else is fixed point.
import { fixedPoint } from "../algebra/field.js";
import { Rational } from "../algebra/rational.js";

export type Lifted = number | bigint;

export interface LiftedWorld {
  /** What the operators become. */
  readonly operators: Readonly<Record<string, (a: Lifted, b: Lifted) => Lifted | boolean>>;
  /** Stand-ins for the globals that take or hold numbers. */
  readonly globals: Readonly<Record<string, unknown>>;
  from(value: Rational): bigint;
  toRational(x: Lifted): Rational;
}

/** Code sees a rounding unit of 2^−bits. Twice as many are carried, as it also squares its errors. */
export function liftedWorld(bits: number): LiftedWorld {
  const carried = 2 * bits + 64;
  const shift = BigInt(carried);
  const field = fixedPoint(carried);
  const big = (x: Lifted) =>
    typeof x === "bigint" ? x : Number.isInteger(x) ? BigInt(x) << shift : field.from(Rational.fromNumber(x));
  const excess = BigInt(Math.max(0, carried - 900));
  const double = (x: Lifted) => (typeof x === "bigint" ? Number(x >> excess) * 2 ** (Number(excess) - carried) : x);
  const isFinite = (x: unknown) => typeof x === "bigint" || Number.isFinite(x);
  const areNative = (a: Lifted, b: Lifted) =>
    (Number.isInteger(a) && Number.isInteger(b)) || !isFinite(a) || !isFinite(b);
  const lifted =
    <R>(native: (a: number, b: number) => R, precise: (a: bigint, b: bigint) => R | bigint) =>
    (a: Lifted, b: Lifted) =>
      areNative(a, b) ? native(double(a), double(b)) : precise(big(a), big(b));
  const less = lifted(
    (a, b) => a < b,
    (a, b) => a < b,
  );
  const atMost = lifted(
    (a, b) => a <= b,
    (a, b) => a <= b,
  );
  const same = lifted(
    (a, b) => a === b,
    (a, b) => a === b,
  );

  /** A plain array, as a typed one cannot hold these numbers. */
  class Vector extends Array<Lifted> {
    constructor(given: number | readonly Lifted[] = 0) {
      super(typeof given === "number" ? given : given.length);
      this.fill(0);
      if (typeof given !== "number") this.set(given);
    }

    set(values: readonly Lifted[]): void {
      values.forEach((value, i) => (this[i] = value));
    }
  }

  // Only norms and decisions use the other functions of Math, so doubles are good enough for them.
  const roughly =
    (f: (...args: number[]) => number) =>
    (...args: Lifted[]) =>
      f(...args.map(double));
  const functions = Object.fromEntries(
    (["ceil", "cos", "floor", "log2", "pow", "sign", "sqrt"] as const).map((name) => [name, roughly(Math[name])]),
  );
  return {
    operators: {
      "+": lifted(
        (a, b) => a + b,
        (a, b) => a + b,
      ),
      "-": lifted(
        (a, b) => a - b,
        (a, b) => a - b,
      ),
      "*": lifted((a, b) => a * b, field.mul),
      "/": (a, b) =>
        !isFinite(a) || !isFinite(b) || big(b) === 0n ? double(a) / double(b) : field.div(big(a), big(b)),
      "<": less,
      ">": (a, b) => less(b, a),
      "<=": atMost,
      ">=": (a, b) => atMost(b, a),
      "===": same,
      "!==": (a, b) => !same(a, b),
    },
    globals: {
      Float64Array: Vector,
      Number: { EPSILON: field.one >> BigInt(bits), MAX_VALUE: Number.MAX_VALUE, isFinite },
      Math: {
        ...functions,
        PI: Math.PI,
        abs: (x: Lifted) => (x < 0 ? -x : x),
        max: (...args: Lifted[]) => args.reduce((a, b) => (less(a, b) ? b : a)),
        min: (...args: Lifted[]) => args.reduce((a, b) => (less(b, a) ? b : a)),
      },
    },
    from: field.from,
    toRational: (x) => field.approximate(big(x), carried),
  };
}
