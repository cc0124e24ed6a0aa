import { type Coefficient, parseCoefficient } from "../../algebra/coefficient.js";
import { formatMagnitude } from "../../algebra/decimal.js";
import { formatSurd, surds } from "../../algebra/surd.js";
import { maximum } from "../../common/arrays.js";
import { count, listed } from "../../common/words.js";
import {
  type Checked,
  type CheckOptions,
  error,
  type FailedCondition,
  type Finding,
  type MethodHeader,
  readingFindings,
  SEVERAL_REPAIRS,
  type Suspect,
  warning,
} from "../method.js";
import { precisionOf } from "../precision.js";
import { CUT_SHORT } from "../slips.js";
import { formatTree } from "../trees/forest.js";
import { assess, isLoose } from "./assess.js";
import type { Assessment } from "./assessment.js";
import { nodeFindings, orderFindings, precisionFindings, repetitionFindings, type Verdicts } from "./findings.js";
import { locateFaults } from "./locate/locate.js";
import { claimFor, type Repair } from "./locate/step.js";
import { allValues, mapTableau, type Tableau, weightRows } from "./tableau.js";
import { shownName, type Theory } from "./theory.js";

const FAILURES_SHOWN = 4;

export function checkTableau<M extends MethodHeader & Tableau<Coefficient>>(
  theory: Theory,
  method: M,
  options: CheckOptions = {},
): Checked<M> {
  const claims = {
    order: options.order ?? method.claims?.order,
    embeddedOrder: options.embeddedOrder ?? method.claims?.embeddedOrder,
  };
  const literal = faultAtItsWord(theory, method, options);
  if (literal) return literal;
  const assessment = assess(theory, method, options);
  const repairs = locateFaults(assessment, { ...options, ...claims });
  const repair = repairs.at(0);
  const isFault = repair?.changes.some(({ slip }) => slip !== CUT_SHORT) ?? false;

  // Small residuals that one wrong entry explains are a fault. Only those spread over the tableau are imprecision.
  const verdicts = weightRows(method).map((row) => {
    const measured = assessment[row]!;
    const explained = isFault && isLoose(measured) && !isLoose(repair!.assessment[row]);
    // A claim that holds to all the digits says that what is left is an error constant, however small.
    const isClaimed = claimFor(row, claims) === measured.strict.order;
    return { row, verdict: explained || isClaimed ? measured.strict : measured.lenient };
  });
  const findings = [
    ...orderFindings(assessment, verdicts, claims),
    ...nodeFindings(assessment, verdicts),
    ...(repair ? repairFindings(repair, isFault) : []),
    ...(isFault && repairs.length > 1 ? [SEVERAL_REPAIRS] : []),
    ...(isFault
      ? precisionFindings(repair!.assessment)
      : verdicts.some(({ verdict }) => verdict.excess > 0)
        ? precisionFindings(assessment)
        : []),
  ];
  const holds = findings.every(({ severity }) => severity !== "error");
  const mendedRows = repair?.changes.flatMap(({ entry }) => (entry.part === "a" ? [entry.i] : [])) ?? [];
  if (!holds && !theory.nameOf && !method.C) findings.push(...repetitionFindings(assessment, mendedRows));

  const conditions = maximum(verdicts.map(({ verdict }) => verdict.worstResidual));
  // Nodes are rounded sums, so they may be off by a little more than the conditions without meaning anything.
  const worst = Math.max(conditions, assessment.nodes.worstResidual - 1);
  return {
    result: {
      holds,
      stages: method.b.length,
      order: verdicts[0].verdict.order,
      embeddedOrder: verdicts.at(1)?.verdict.order ?? null,
      exact: worst === -Infinity,
      digits: worst === -Infinity ? null : Math.min(Math.floor(-worst), assessment.judge.precision.places || Infinity),
      failedConditions: failedConditions(assessment, verdicts),
      findings: [...findings, ...readingFindings(method)],
      suspects: repairs.flatMap(suspectsOf),
    },
    repaired: repair && { ...method, ...repair.assessment.method, notes: [], doubts: [] },
  };
}

/** A few short decimals among fractions would lend the whole tableau their tolerance, in which a slip could hide. */
function faultAtItsWord<M extends MethodHeader & Tableau<Coefficient>>(
  theory: Theory,
  method: M,
  options: CheckOptions,
): Checked<M> | undefined {
  const entries = allValues(method);
  const { digits = Infinity, places } = precisionOf(entries);
  const fractions = entries.filter(({ text, rounding }) => !rounding && text.includes("/"));
  if (digits >= 6 || fractions.length < 3 || entries.some(({ enclosed }) => enclosed)) return undefined;
  const checked = checkTableau(
    theory,
    { ...method, ...mapTableau(method, (entry) => ({ ...entry, rounding: undefined })) },
    options,
  );
  const valueOf = (text: string) => surds.toNumber(parseCoefficient(text).value);
  const first = checked.result.suspects.filter(({ repair }) => repair === 1);
  const isSlip = ({ found, suggested }: Suspect) =>
    Math.abs(valueOf(found) - valueOf(suggested)) > 0.999 * 10 ** -places || !found.includes(".");
  return first.length > 0 && first.every(isSlip) && checkTableau(theory, checked.repaired!, options).result.holds
    ? checked
    : undefined;
}

function repairFindings({ changes, explanations, assessment }: Repair, isFault: boolean): Finding[] {
  const names =
    changes.length > 3
      ? count(changes.length, "entry", "entries")
      : listed(changes.map(({ entry }) => shownName(assessment.judge, entry)));
  if (!isFault) return [warning("cut-short", `${names} should have as many digits as the other entries`)];
  const orders = `order ${assessment.b.lenient.order}${assessment.bHat ? ` and embedded order ${assessment.bHat.lenient.order}` : ""}`;
  return [
    ...explanations.map((text) => error("rearranged", text)),
    error("wrong-entry", `mending ${names} gives ${orders}`),
  ];
}

function suspectsOf({ changes, assessment }: Repair, index: number): Suspect[] {
  return changes.map(({ entry, found, suggested, slip }) => ({
    entry: shownName(assessment.judge, entry),
    found: found.written ?? found.text,
    suggested: suggested.text,
    slip,
    repair: index + 1,
  }));
}

function failedConditions({ judge, method }: Assessment, verdicts: Verdicts): FailedCondition[] {
  const isSimple = allValues(method).every(({ text, rounding }) => !rounding && text.length < 20);
  return verdicts.flatMap(({ row, verdict }) =>
    verdict.failures.slice(0, FAILURES_SHOWN).map(({ tree, residual }) => {
      const exact = isSimple && formatSurd(judge.residuals.exact(row, tree));
      return {
        weights: judge.theory.weightNames[row],
        order: tree.order,
        tree: formatTree(tree),
        condition: judge.theory.formatCondition(tree, row),
        residual:
          exact && exact.length <= 30 ? exact : `${residual.sign < 0 ? "-" : ""}${formatMagnitude(residual.log)}`,
      };
    }),
  );
}
