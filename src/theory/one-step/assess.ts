import type { Coefficient } from "../../algebra/coefficient.js";
import { maximum } from "../../common/arrays.js";
import type { Assessment } from "./assessment.js";
import { ConditionsJudge } from "./conditions-judge.js";
import { compareNodes } from "./nodes.js";
import { type MeasureOptions, measureOrder, type OrderMeasurement } from "./order.js";
import type { Tableau } from "./tableau.js";
import type { Theory } from "./theory.js";

export function assess(theory: Theory, method: Tableau<Coefficient>, options: MeasureOptions = {}): Assessment {
  const judge = new ConditionsJudge(theory, method);
  const b = measureOrder(judge, "b", options);
  const bHat = method.bHat && measureOrder(judge, "bHat", options);
  const heldTo = maximum([b, bHat ?? b].map(({ lenient }) => lenient.worstResidual));
  return { method, judge, b, bHat, heldTo, nodes: compareNodes(judge, heldTo, !isLoose(b) && !isLoose(bHat)) };
}

/** Rounding in the last digit or two is no cause for remark. */
const NOTABLE_EXCESS = 1.5;

/** Whether the conditions hold to clearly fewer digits than the entries show. */
export function isLoose(measurement: OrderMeasurement | undefined): boolean {
  return measurement !== undefined && measurement.lenient.excess > NOTABLE_EXCESS;
}
