import { mapMatrix } from "../../algebra/linear.js";
import { evaluate } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { surds } from "../../algebra/surd.js";
import { range } from "../../common/arrays.js";
import { warning, type Checked, type CheckOptions, type CheckResult } from "../method.js";
import { checkTableau } from "../one-step/check.js";
import { valuesOf } from "../one-step/tableau.js";
import { precisionOf } from "../precision.js";
import { forest } from "../trees/forest.js";
import type { Rosenbrock } from "./method.js";
import { rosenbrockTheory } from "./theory.js";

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
  const dense = mapMatrix(method.dense!, ({ value }) => value);
  const values = valuesOf(method);
  const { places } = precisionOf(method.dense!.flat());
  const tolerance = digits === null && places < 6 ? 0 : 10 ** (3 - Math.min(digits ?? Infinity, places));
  const holdsAt = (theta: Rational) => {
    const b = values.b.map((weight, i) => {
      const correction = evaluate(
        surds,
        dense.map((row) => row[i]),
        theta,
      );
      return surds.mul(theta, surds.add(weight, surds.mul(Rational.ONE.sub(theta), correction)));
    });
    const weight = rosenbrockTheory.weights(surds, { ...values, b });
    const failing = forest
      .upTo(order)
      .find(
        (tree) =>
          Math.abs(surds.toNumber(surds.sub(weight("b", tree), theta.pow(tree.order).div(Rational.of(tree.density))))) >
          tolerance,
      );
    return (failing?.order ?? order + 1) - 1;
  };
  const points = Math.max(dense.length, order) + 1;
  return Math.min(...range(1, points).map((k) => holdsAt(Rational.of(k, points))));
}
