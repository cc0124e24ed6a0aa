// Where a polynomial is not negative, and where its roots lie, for exact coefficients and for balls alike.
import type { OrderedField } from "./field.js";
import { evaluate, type Polynomial } from "./polynomial.js";
import { Rational } from "./rational.js";
import { midpoint, narrow, positiveRoots, type RealRoot } from "./real-roots.js";
import type { Surd } from "./surd.js";

/** A field, with the exact value of an element or the centre of a ball. */
export interface RealField<T> {
  readonly field: OrderedField<T>;
  readonly centre: (x: T) => Surd;
}

const ROOT_BITS = 60;
/** A ball's error can swamp the value in the middle of a wide gap between roots, so its edge is tried too. */
const TRIAL_FRACTIONS = [Rational.HALF, Rational.of(1, 16), Rational.of(1, 256)];

/**
 * The largest x such that p ≥ 0 on [0, x]. Touching zero does not end the interval, nor does a dip within the
 * error of the coefficients. Low coefficients that may be zero are taken to be.
 */
export function nonNegativeExtent<T>({ field, centre }: RealField<T>, polynomial: Polynomial<T>): number {
  const first = polynomial.findIndex((coefficient) => !field.isZero(coefficient));
  if (first < 0) return Infinity;
  const p = polynomial.slice(first);
  if (field.sign(p[0]) < 0) return 0;

  const centres = p.map(centre);
  let previous: RealRoot | undefined;
  for (const found of positiveRoots(centres)) {
    const root = narrow(found, ROOT_BITS);
    const start = previous?.high;
    const trials = start ? TRIAL_FRACTIONS.map((fraction) => start.add(root.low.sub(start).mul(fraction))) : [];
    if (trials.some((x) => field.sign(evaluate(field, p, field.from(x))) < 0)) return midpoint(previous!).toNumber();
    previous = root;
  }
  return previous && field.toNumber(p.at(-1)!) < 0 ? midpoint(previous).toNumber() : Infinity;
}

/** Whether all roots have a negative real part, by Routh's table. */
export function isHurwitz<T>(field: OrderedField<T>, p: Polynomial<T>): boolean {
  const descending = p.toReversed();
  let [upper, lower] = [0, 1].map((parity) => descending.filter((_, k) => k % 2 === parity));
  while (lower.length > 0) {
    if (field.sign(lower[0]) !== field.sign(descending[0])) return false;
    const ratio = field.div(upper[0], lower[0]);
    const pivotRow = lower;
    [upper, lower] = [
      lower,
      upper.slice(1).map((entry, k) => field.sub(entry, field.mul(ratio, pivotRow[k + 1] ?? field.zero))),
    ];
  }
  return true;
}
