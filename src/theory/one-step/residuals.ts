// The residuals Φ − 1/γ of the order conditions. Fixed point is fast and shows at once which are not zero.
// Only those that it cannot tell from zero go on to exact arithmetic, over a common denominator.
import type { Coefficient } from "../../algebra/coefficient.js";
import { bitsForDigits, fixedPoint } from "../../algebra/field.js";
import { log10 } from "../../algebra/integers.js";
import { Rational, type Sign } from "../../algebra/rational.js";
import { commonDenominator, surds, type Surd } from "../../algebra/surd.js";
import { maximum, total } from "../../common/arrays.js";
import { lazy } from "../../common/lazy.js";
import { Forest, type Tree } from "../trees/forest.js";
import { allValues, mapTableau, toDoubles, valuesOf, type Tableau, type Weights } from "./tableau.js";
import type { Theory } from "./theory.js";

/** sign·10^log. A double would underflow for a method given to 400 digits. */
export interface Magnitude {
  readonly sign: Sign;
  readonly log: number;
}

export function magnitudeOf(value: Surd): Magnitude {
  return { sign: surds.sign(value), log: surds.approximate(value, 64).log10() };
}

const GUARD_DIGITS = 8;

export class Residuals {
  /** Residuals below 10^noise are not resolved by `approximate`. */
  readonly noise: number;
  readonly forest: Forest;
  private readonly approximateWeight: (row: Weights, tree: Tree) => bigint;
  private readonly exactWeight: () => { denominator: bigint; of: (row: Weights, tree: Tree) => Surd };
  private readonly one: bigint;
  private readonly logOne: number;

  /** `places` is how far after the point residuals must be resolved. */
  constructor(theory: Theory, method: Tableau<Coefficient>, places: number) {
    // A rounding error grows by at most the matrix's norm at each level of a tree.
    const { A, b, bHat = [], c = [], C = [] } = toDoubles(method);
    const norm = maximum(
      [...A, ...C, b, bHat, c].map((row) => total(row.map(Math.abs))),
      1,
    );
    const growth = Math.ceil((Math.min(theory.orderBound(method) + 1, 18) + C.length) * Math.log2(norm)) + 16;
    const bits = bitsForDigits(places + GUARD_DIGITS) + growth;
    const field = fixedPoint(bits);
    this.noise = -(places + GUARD_DIGITS);
    this.forest = theory.forest;
    this.one = field.one;
    this.logOne = log10(field.one);

    const fixed = mapTableau(method, ({ value }) => field.from(surds.approximate(value, bits + growth)));
    this.approximateWeight = theory.weights(field, fixed);
    this.exactWeight = lazy(() => {
      const denominator = theory.homogeneous ? commonDenominator(allValues(valuesOf(method))) : 1n;
      const whole = mapTableau(method, ({ value }) => surds.mul(value, Rational.of(denominator)));
      return { denominator, of: theory.weights(surds, whole) };
    });
  }

  approximate(row: Weights, tree: Tree): Magnitude {
    const residual = this.approximateWeight(row, tree) - this.one / tree.density;
    return { sign: residual < 0n ? -1 : residual > 0n ? 1 : 0, log: log10(residual) - this.logOne };
  }

  exact(row: Weights, tree: Tree): Surd {
    const { denominator, of } = this.exactWeight();
    const scale = denominator ** BigInt(tree.order);
    const difference = surds.sub(surds.mul(of(row, tree), Rational.of(tree.density)), Rational.of(scale));
    return surds.isZero(difference) ? difference : surds.div(difference, Rational.of(scale * tree.density));
  }
}
