import { bitsForDigits, fixedPoint, type OrderedField } from "../../algebra/field.js";
import { mapMatrix, transpose } from "../../algebra/linear.js";
import { evaluate } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { range } from "../../common/arrays.js";
import { warning, type Checked, type CheckOptions, type CheckResult } from "../method.js";
import { checkTableau } from "../one-step/check.js";
import { mapTableau } from "../one-step/tableau.js";
import { precisionOf } from "../precision.js";
import { forest } from "../trees/forest.js";
import type { Rosenbrock } from "./method.js";
import { rosenbrockTheory } from "./theory.js";

/** A tolerance must be a double. */
const MOST_PLACES = 300;

export function checkRosenbrock(method: Rosenbrock, options: CheckOptions = {}): Checked<Rosenbrock> {
  const checked = checkTableau(rosenbrockTheory, method, options);
  const { result } = checked;
  if (!method.dense) return checked;
  const denseOrder = interpolantOrder(method, result);
  const isPoor = result.holds && denseOrder < Math.min(result.order - 1, method.dense.length + 1);
  const doubt = warning(
    "dense-order",
    `the interpolant has only order ${denseOrder}, so an entry of dense may be wrong`,
  );
  return {
    ...checked,
    result: { ...result, denseOrder, findings: isPoor ? [...result.findings, doubt] : result.findings },
  };
}

/** The weights at θ must give θⁿ/γ for each tree of order n. Both sides are polynomials, so enough points decide. */
function interpolantOrder(method: Rosenbrock, { order, digits }: CheckResult): number {
  const { places } = precisionOf(method.dense!.flat());
  if (digits === null && places < 6) return orderIn(surds, (x) => x, 0);
  const trusted = Math.min(digits ?? Infinity, places, MOST_PLACES);
  const bits = bitsForDigits(trusted) + 100;
  const rounded = fixedPoint(bits);
  return orderIn(rounded, (x) => rounded.from(surds.approximate(x, bits)), 10 ** (3 - trusted));

  function orderIn<T>(field: OrderedField<T>, lift: (x: Surd) => T, tolerance: number): number {
    const dense = mapMatrix(method.dense!, ({ value }) => lift(value));
    const values = mapTableau(method, ({ value }) => lift(value));
    const holdsAt = (theta: Rational) => {
      const [done, left] = [theta, Rational.ONE.sub(theta)].map((share) => field.from(share));
      const corrections = transpose(dense).map((column) => evaluate(field, column, done));
      const b = values.b.map((weight, i) => field.mul(done, field.add(weight, field.mul(left, corrections[i]))));
      const weight = rosenbrockTheory.weights(field, { ...values, b });
      const failing = forest.upTo(order).find((tree) => {
        const wanted = field.from(theta.pow(tree.order).div(Rational.of(tree.density)));
        return Math.abs(field.toNumber(field.sub(weight("b", tree), wanted))) > tolerance;
      });
      return (failing?.order ?? order + 1) - 1;
    };
    const points = Math.max(dense.length, order) + 1;
    return Math.min(...range(1, points).map((k) => holdsAt(Rational.of(k, points))));
  }
}
