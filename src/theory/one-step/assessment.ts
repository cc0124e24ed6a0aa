import type { Coefficient } from "../../algebra/coefficient.js";
import type { ConditionsJudge } from "./conditions-judge.js";
import type { OrderMeasurement } from "./order.js";
import type { Tableau } from "./tableau.js";
import type { NodeComparison } from "./theory.js";

/** What a tableau achieves as it stands. */
export interface Assessment {
  readonly method: Tableau<Coefficient>;
  readonly judge: ConditionsJudge;
  readonly b: OrderMeasurement;
  readonly bHat?: OrderMeasurement;
  /** log₁₀ of the largest residual among the conditions that hold, leniently judged. */
  readonly heldTo: number;
  readonly nodes: NodeComparison;
}
