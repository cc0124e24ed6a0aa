import type { Coefficient } from "../../algebra/coefficient.js";
import { cached } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import type { Progress } from "../../common/progress.js";
import type { CheckResult } from "../method.js";
import { countTrees } from "../trees/forest.js";
import { errorCoefficients, twoNorm } from "./error-norm.js";
import { Residuals } from "./residuals.js";
import type { Tableau, Weights } from "./tableau.js";
import type { Theory } from "./theory.js";

/** Each is null if it would take too many trees. */
export interface ErrorNorms {
  /** The 2-norm of (Φ − 1/γ)/σ over the trees of order p + 1, and of order p + 2. */
  readonly principalErrorNorm: number | null;
  readonly secondErrorNorm: number | null;
  /** Prince and Dormand's measures of a pair whose embedded order is q. Good pairs have them near 1 or below. */
  readonly pair: {
    /** The embedded method's norm at order q + 1, by which the others are divided. */
    readonly embeddedErrorNorm: number | null;
    /** The embedded method's norm at q + 2. */
    readonly B: number | null;
    /** The norm of the difference between the two methods at q + 2. */
    readonly C: number | null;
    /** The main method's norm at q + 2. */
    readonly E: number | null;
  } | null;
}

export function errorNorms(
  theory: Theory,
  method: Tableau<Coefficient>,
  { order, embeddedOrder }: CheckResult,
  onProgress?: Progress,
): ErrorNorms {
  const residuals = new Residuals(theory, method, 20 + order);
  const known = new Map<string, number[]>();
  const errors = (row: Weights, k: number) =>
    countTrees(k) > limits.printedConditions
      ? undefined
      : cached(known, `${row}${k}`, () => errorCoefficients(residuals, row, k, onProgress));
  const norm = (values?: number[]) => (values ? twoNorm(values) : null);

  function pair(q: number): ErrorNorms["pair"] {
    const unit = norm(errors("bHat", q + 1));
    const [main, embedded] = [errors("b", q + 2), errors("bHat", q + 2)];
    const ratio = (values?: number[]) => (unit && values ? twoNorm(values) / unit : null);
    return {
      embeddedErrorNorm: unit,
      B: ratio(embedded),
      C: ratio(embedded?.map((value, k) => value - main![k])),
      E: ratio(main),
    };
  }
  return {
    principalErrorNorm: norm(errors("b", order + 1)),
    secondErrorNorm: norm(errors("b", order + 2)),
    pair: embeddedOrder === null ? null : pair(embeddedOrder),
  };
}
