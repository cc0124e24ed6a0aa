import type { Coefficient } from "../../algebra/coefficient.js";
import { bitsForDigits, fixedPoint, type OrderedField } from "../../algebra/field.js";
import { mapMatrix, type Matrix } from "../../algebra/linear.js";
import { evaluate } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { maximum, range } from "../../common/arrays.js";
import { warning, type Checked, type CheckResult } from "../method.js";
import { precisionOf } from "../precision.js";
import { forest } from "../trees/forest.js";
import { mapTableau, type Tableau } from "./tableau.js";
import type { Theory } from "./theory.js";

/** A tolerance must be a double. */
const MOST_PLACES = 300;

/** b(θ) = θ·b + θ(1 − θ)·Σ denseⱼ·θʲ. */
export function weightsAt<T>(field: OrderedField<T>, b: readonly T[], dense: Matrix<T>, theta: Rational): T[] {
  const [done, left] = [theta, Rational.ONE.sub(theta)].map((share) => field.from(share));
  const corrections = b.map((_, i) =>
    evaluate(
      field,
      dense.map((row) => row[i] ?? field.zero),
      done,
    ),
  );
  return b.map((weight, i) => field.mul(done, field.add(weight, field.mul(left, corrections[i]))));
}

/** Adds the order of an interpolant to a method's verdict. `method` has all the stages that `rows` weight. */
export function withDenseOrder<M>(
  checked: Checked<M>,
  theory: Theory,
  method: Tableau<Coefficient>,
  rows: Matrix<Coefficient>,
): Checked<M> {
  const { result } = checked;
  const denseOrder = interpolantOrder(theory, method, rows, result);
  const isPoor = result.holds && denseOrder < Math.min(result.order - 1, rows.length + 1);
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
function interpolantOrder(
  theory: Theory,
  method: Tableau<Coefficient>,
  rows: Matrix<Coefficient>,
  { order, digits }: CheckResult,
): number {
  const { places } = precisionOf(rows.flat());
  if (digits === null && places < 6) return orderIn(surds, (x) => x, 0);
  const trusted = Math.min(digits ?? Infinity, places || Infinity, MOST_PLACES);
  const bits = bitsForDigits(trusted) + 100;
  const rounded = fixedPoint(bits);
  const size = maximum(
    rows.flat().map(({ value }) => Math.abs(surds.toNumber(value))),
    1,
  );
  return orderIn(
    rounded,
    (x) => rounded.from(surds.approximate(x, bits)),
    10 ** (3 - trusted) * Math.max(1, size / 100),
  );

  function orderIn<T>(field: OrderedField<T>, lift: (x: Surd) => T, tolerance: number): number {
    const dense = mapMatrix(rows, ({ value }) => lift(value));
    const values = mapTableau(method, ({ value }) => lift(value));
    const trees = forest.upTo(Math.min(order, rows.length + 1));
    const holdsAt = (theta: Rational) => {
      const weight = theory.weights(field, { ...values, b: weightsAt(field, values.b, dense, theta) });
      const failing = trees.find((tree) => {
        const error = field.sub(weight("b", tree), field.from(theta.pow(tree.order).div(Rational.of(tree.density))));
        return tolerance > 0 ? Math.abs(field.toNumber(error)) > tolerance : !field.isZero(error);
      });
      return failing ? failing.order - 1 : (trees.at(-1)?.order ?? 0);
    };
    const points = rows.length + 2;
    return Math.min(...range(1, points).map((k) => holdsAt(Rational.of(k, points))));
  }
}
