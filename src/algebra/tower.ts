import { limits } from "../common/limits.js";
import { extractSquare, gcd, integerRoot } from "./integers.js";
import { Rational } from "./rational.js";
import {
  commonDenominator,
  compose,
  coordinates,
  highestRoot,
  isRational,
  norm,
  split,
  surds,
  type Root,
  type Surd,
} from "./surd.js";

/** Takes square roots, adding a storey only for one that is not there yet. Surds that meet must share a tower. */
export class Tower {
  private top: Root | undefined;

  /** A tower that holds `values`. Growing it leaves their own tower as it is. */
  constructor(values: readonly Surd[] = []) {
    this.top = highestRoot(values);
  }

  /** The root that is not negative, or nothing if the tower would grow past its limit. */
  sqrt(x: Surd): Surd | undefined {
    if (surds.sign(x) < 0) throw new RangeError("square root of a negative number");
    const present = rootWithin(x, this.top);
    if (present) return present;
    const height = (this.top?.height ?? 0) + 1;
    if (height > limits.nestedSquareRoots) return undefined;

    const den = commonDenominator([x]);
    const integral = surds.mul(x, Rational.of(den * den));
    const { outside } = extractSquare(coordinates(integral).reduce((content, { num }) => gcd(content, num), 0n));
    this.top = { radicand: surds.div(integral, Rational.of(outside * outside)), below: this.top, height };
    return compose(Rational.ZERO, Rational.of(outside, den), this.top);
  }
}

function rootWithin(x: Surd, top: Root | undefined): Surd | undefined {
  if (surds.sign(x) < 0) return undefined;
  if (top === undefined) {
    if (!isRational(x)) throw new RangeError("the surd is from another tower");
    const root = Rational.of(integerRoot(x.num), integerRoot(x.den));
    return root.mul(root).equals(x) ? root : undefined;
  }
  const [a, b] = split(x, top);
  if (surds.isZero(b)) {
    const lower = rootWithin(a, top.below);
    if (lower) return lower;
    const multiple = rootWithin(surds.div(a, top.radicand), top.below);
    return multiple && compose(Rational.ZERO, multiple, top);
  }
  // (u + v√r)² = a + b√r gives u² = (a ± √(a² − b²r))/2 and v = b/(2u).
  const n = rootWithin(norm({ a, b, root: top }), top.below);
  for (const twiceSquare of n ? [surds.add(a, n), surds.sub(a, n)] : []) {
    const u = rootWithin(surds.mul(twiceSquare, Rational.HALF), top.below);
    if (!u || surds.isZero(u)) continue;
    const root = compose(u, surds.div(b, surds.add(u, u)), top);
    return surds.sign(root) < 0 ? surds.neg(root) : root;
  }
  return undefined;
}
