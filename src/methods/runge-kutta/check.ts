import { formatMagnitude } from "../../algebra/decimal.js";
import { formatSurd } from "../../algebra/surd.js";
import { count, listed } from "../../common/words.js";
import { error, note, type CheckOptions, type CheckResult, type FailedCondition, type Finding } from "../method.js";
import { formatTree } from "../trees/forest.js";
import { ConditionsJudge } from "./conditions-judge.js";
import { formatCondition } from "./conditions.js";
import { compareNodes, nonAutonomousOrder } from "./nodes.js";
import { measureOrder, type OrderVerdict } from "./order.js";
import { allValues, entryName, weightRows, type RungeKutta, type Weights } from "./tableau.js";

const FAILURES_SHOWN = 4;

export function checkRungeKutta(method: RungeKutta, options: CheckOptions = {}): CheckResult {
  const judge = new ConditionsJudge(method);
  const rows = weightRows(method);
  const [main, embedded] = rows.map((row) => measureOrder(judge, row, options.onProgress).lenient);
  const verdicts = embedded ? [main, embedded] : [main];
  const heldTo = Math.max(...verdicts.map(({ worstResidual }) => worstResidual));
  const nodes = compareNodes(judge, heldTo);
  const findings: Finding[] = [];
  const claimed = [options.order ?? method.claims?.order, options.embeddedOrder ?? method.claims?.embeddedOrder];
  verdicts.forEach(({ order }, k) => {
    const wanted = claimed[k] ?? 1;
    if (order < wanted) findings.push(error("order", `${rows[k]} has order ${order}, not ${wanted}`));
    if (nodes.mismatched.length === 0) return;
    const timed = nonAutonomousOrder(judge, rows[k], order, heldTo) ?? order;
    const names = listed(nodes.mismatched.map((i) => entryName({ part: "c", i })));
    const message = `${count(nodes.mismatched.length, "node")} off the row sums (${names}): order ${timed} where f depends on t`;
    findings.push((timed < order ? error : note)("nodes", message));
  });
  const worst = Math.max(heldTo, nodes.worstResidual);
  return {
    holds: findings.every(({ severity }) => severity !== "error"),
    stages: method.b.length,
    order: main.order,
    embeddedOrder: embedded?.order ?? null,
    exact: worst === -Infinity,
    digits: worst === -Infinity ? null : Math.floor(-worst),
    failedConditions: verdicts.flatMap((verdict, k) => failedConditions(judge, rows[k], verdict)),
    findings,
    suspects: [],
  };
}

function failedConditions(judge: ConditionsJudge, weights: Weights, verdict: OrderVerdict): FailedCondition[] {
  return verdict.failures.slice(0, FAILURES_SHOWN).map(({ tree, residual }) => {
    const exact =
      verdict.exact &&
      allValues(judge.method).every(({ text, rounding }) => !rounding && text.length < 20) &&
      formatSurd(judge.residuals.exact(weights, tree));
    return {
      weights,
      order: tree.order,
      tree: formatTree(tree),
      condition: formatCondition(tree, weights),
      residual: exact && exact.length <= 40 ? exact : `${residual.sign < 0 ? "-" : ""}${formatMagnitude(residual.log)}`,
    };
  });
}
