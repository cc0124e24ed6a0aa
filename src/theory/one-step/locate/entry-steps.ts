// Steps that change the values of one or two entries, or of a row.
import { range, sortedBy } from "../../../common/arrays.js";
import type { CheckOptions, Claims } from "../../method.js";
import { isLoose } from "../assess.js";
import type { Assessment } from "../assessment.js";
import { allValues, entryName, type Weights, withEntries } from "../tableau.js";
import { findFits } from "./candidates.js";
import { type Fit, Fitter } from "./fit.js";
import {
  changesBetween,
  claimFor,
  CONVINCING,
  fallsShort,
  gain,
  nodesGained,
  reassess,
  SCREENED_ORDER,
  type Step,
} from "./step.js";
import { valuesFor } from "./values.js";

const MOST_CONFIRMED = 4;
/** Of conditions by entries. Families with coloured trees reach this well before the highest order that is screened. */
const MOST_SLOPES = 2_000_000;

/** The orders whose conditions a repair should mend. */
interface Goal {
  readonly first: number;
  readonly cap: number;
  /** Set if those conditions nearly hold already, so that only digits are to be gained. */
  readonly isDigits: boolean;
}

/** The proposals that help this row of weights, best first, with only close rivals kept. */
export function entrySteps(current: Assessment, row: Weights, options: CheckOptions): Step[] {
  const { strict, lenient } = current[row]!;
  const { method, judge, nodes } = current;
  const claim = claimFor(row, options);
  const isOddlyLow =
    row === "b" && claim === undefined && lenient.order <= 2 && method.b.length > 3 && method.b.length <= 20;
  const thorough =
    fallsShort(current, row, options) || isOddlyLow || (nodes.mismatched.length > 0 && lenient.order < 7);
  const affordable = range(1, SCREENED_ORDER + 1).findLast(
    (order) => judge.theory.forest.count(order) * method.b.length ** 2 <= MOST_SLOPES,
  );
  const bound = Math.min(judge.theory.orderBound(method), Math.max(affordable ?? 0, 4));
  const expected = Math.max(1, claim ?? (row === "b" ? Infinity : current.b.lenient.order - 1));
  const capAbove = (order: number, ceiling: number) => Math.min(bound, ceiling, Math.max(order + 3, 6));

  const goals: Goal[] = [];
  if (lenient.order < Math.min(bound, expected, thorough ? Infinity : SCREENED_ORDER - 1)) {
    goals.push({
      first: lenient.order + 1,
      cap: capAbove(lenient.order, Math.max(1, claim ?? Infinity)),
      isDigits: false,
    });
  }
  if (isLoose(current[row]) && strict.order < Math.min(bound, claim ?? Infinity)) {
    goals.push({ first: strict.order + 1, cap: capAbove(strict.order, lenient.order), isDigits: true });
  }

  for (const goal of goals) {
    const { first, cap, isDigits } = goal;
    const fits = findFits({
      assessment: current,
      row,
      fitter: new Fitter(judge, row, first, cap),
      surelyHolds: isDigits ? cap : first,
      enough: isDigits ? cap : Math.min(cap, Math.max(first, Number.isFinite(expected) ? expected : 5)),
      thorough: thorough && !isDigits,
      onProgress: options.onProgress,
    });
    const isLeading = ({ order, entries }: Fit) =>
      order === (isDigits ? cap : fits[0].order) && entries.length === fits[0].entries.length;
    const steps = fits
      .filter(isLeading)
      .slice(0, MOST_CONFIRMED)
      .flatMap((fit) => confirmed(current, row, goal, fit, options) ?? []);
    const ranked = sortedBy(steps, (step) => -merit(current, row, step));
    if (ranked.length > 0)
      return ranked.filter((step) => merit(current, row, step) >= merit(current, row, ranked[0]) - 1);
  }
  return [];
}

/** Gives a fit its true values, and assesses the result. Nothing, if it is no convincing gain. */
function confirmed(current: Assessment, row: Weights, goal: Goal, fit: Fit, claims: Claims): Step | undefined {
  const [telling, plain] = valuesFor(current, row, fit).map((texts) =>
    reassess(current, withEntries(current.method, new Map(texts.map((text, e) => [entryName(fit.entries[e]), text])))),
  );
  const verdict = (assessment: Assessment) => assessment[row]!.lenient;
  // Digits that a slip explains are preferred, unless they fit clearly worse.
  const fitsWorse =
    plain &&
    (verdict(telling).order < verdict(plain).order ||
      verdict(telling).worstResidual > verdict(plain).worstResidual + 1.5);
  const assessment = fitsWorse ? plain : telling;
  if (gain(current, assessment, row) <= 0) return undefined;

  const nodes = Math.max(0, nodesGained(current, assessment));
  const evidence =
    current.judge.theory.forest.count(verdict(assessment).order) -
    current.judge.theory.forest.count(goal.first - 1) +
    nodes -
    fit.entries.length;
  const needed = goal.isDigits ? 1 : fallsShort(current, row, claims) || nodes > 0 ? 0 : CONVINCING;
  return evidence < needed
    ? undefined
    : { changes: changesBetween(current, assessment), explanations: [], assessment, evidence };
}

function merit(current: Assessment, row: Weights, { assessment, changes }: Step): number {
  const texts = new Set(allValues(current.method).map(({ text }) => text));
  // Diagonals and last rows repeat their values, so a value that stands elsewhere too is the likelier.
  const hints =
    changes.filter(({ slip }) => slip).length +
    changes.filter(({ suggested: { text } }) => text !== "0" && texts.has(text)).length;
  const orders = 4 * assessment[row]!.lenient.order + 2 * gain(current, assessment, "bHat");
  return orders - (isLoose(assessment[row]) ? 2 : 0) - assessment.nodes.mismatched.length + hints / 2;
}
