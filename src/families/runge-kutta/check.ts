import { formatSurd } from "../../algebra/surd.js";
import { verdictByTheorem, verdictFor, type Checked, type CheckOptions } from "../../theory/method.js";
import { checkTableau } from "../../theory/one-step/check.js";
import { withDenseOrder } from "../../theory/one-step/dense-order.js";
import { bushyTree, formatTree } from "../../theory/trees/forest.js";
import { formatCondition } from "./conditions.js";
import { orderOf, quadratureError } from "./construction.js";
import { withDenseStages, type RungeKutta } from "./method.js";
import { withSlipInForm } from "./storage-slips.js";
import { rungeKuttaTheory } from "./theory.js";

export function checkRungeKutta(method: RungeKutta, options: CheckOptions = {}): Checked<RungeKutta> {
  if (method.theorem) return { result: verdictByTheorem(method, options, method.b.length, method.theorem) };
  if (!method.construction) {
    const checked = withSlipInForm(method, checkTableau(rungeKuttaTheory, method, options));
    return method.dense ? withDenseOrder(checked, rungeKuttaTheory, withDenseStages(method), method.dense) : checked;
  }
  // The rounded entries are only a view of the method, whose order is decided in fractions.
  const order = orderOf(method.construction);
  const condition = bushyTree(order + 1);
  return {
    result: verdictFor(method, options, {
      stages: method.b.length,
      order,
      exact: true,
      digits: null,
      failedConditions: [
        {
          weights: "b",
          order: order + 1,
          tree: formatTree(condition),
          condition: formatCondition(condition),
          residual: formatSurd(quadratureError(method.construction, order)),
        },
      ],
    }),
  };
}
