// Steps that move entries about, and those that mend nodes.
import { type Coefficient, exactCoefficient, parseCoefficient } from "../../../algebra/coefficient.js";
import { formatPlaces } from "../../../algebra/decimal.js";
import { doubles } from "../../../algebra/field.js";
import { Rational } from "../../../algebra/rational.js";
import { guessFraction } from "../../../algebra/recognize.js";
import { formatSurd, type Surd, surds } from "../../../algebra/surd.js";
import { sortedBy, total } from "../../../common/arrays.js";
import type { Claims } from "../../method.js";
import { nearestSlip } from "../../slips.js";
import { LEAF } from "../../trees/forest.js";
import type { Assessment } from "../assessment.js";
import { embeddedFromDifferences } from "../differences.js";
import { nodesAreDeliberate } from "../nodes.js";
import { entryName, entryOf, toDoubles, weightRows, withEntries } from "../tableau.js";
import type { Rearrangement } from "../theory.js";
import { columnShifts, WRONG_COLUMN } from "./shifts.js";
import { changesBetween, differences, gain, nodesGained, reassess, SCREENED_ORDER, type Step } from "./step.js";

function weightRearrangements({ method, judge: { theory }, b, bHat }: Assessment, claims: Claims): Rearrangement[] {
  if (!method.bHat || !bHat) return [];
  const names = theory.weightNames;
  const found: Rearrangement[] = [];
  if (claims.order !== undefined && b.lenient.order < claims.order && bHat.lenient.order >= claims.order) {
    const explanation = `the weight rows ${names.b} and ${names.bHat} are swapped`;
    found.push({ method: { ...method, b: method.bHat, bHat: method.b }, slip: "swapped rows", explanation });
  }
  if (bHat.lenient.order === 0 && Math.abs(theory.weights(doubles, toDoubles(method))("bHat", LEAF)) < 0.2) {
    found.push({
      method: { ...method, bHat: embeddedFromDifferences(method.b, method.bHat).bHat },
      slip: "difference for weight",
      explanation: `${names.bHat} holds the differences between the two rows of weights, which sum to 0, and not weights`,
      certain: true,
    });
  }
  return found;
}

/** Unless the tableau `isDoubtful`, only what is quickly screened is tried. */
export function rearrangingSteps(current: Assessment, claims: Claims, isDoubtful: boolean): Step[] {
  const { theory } = current.judge;
  const proposals = [
    ...(isDoubtful ? [...weightRearrangements(current, claims), ...(theory.rearrangements?.(current) ?? [])] : []),
    ...columnShifts(current),
  ];
  const conditionsOf = (own: Assessment) =>
    total(weightRows(own.method).map((row) => theory.forest.count(Math.min(own[row]!.lenient.order, SCREENED_ORDER))));
  return proposals.flatMap(({ method, slip, explanation, certain }) => {
    const assessment = reassess(current, method);
    const gains = [gain(current, assessment, "b"), gain(current, assessment, "bHat"), nodesGained(current, assessment)];
    if (!certain && (gains.find((value) => value !== 0) ?? 0) <= 0) return [];
    const changes = slip
      ? differences(current.method, method).map((change) => ({ ...change, slip }))
      : changesBetween(current, assessment);
    // A value that was already in the tableau is no free choice, and vouches for itself.
    const evidence =
      slip === WRONG_COLUMN
        ? conditionsOf(assessment) - conditionsOf(current) - 1
        : total(gains.map((value) => Math.max(0, value))) + (slip ? -1 : 1);
    return [{ changes, explanations: [explanation], assessment, evidence }];
  });
}

/** With the weights and the matrix in order, a node that is off is itself wrong, unless it was chosen so. */
export function nodeSteps(current: Assessment): Step[] {
  const { method, nodes, judge } = current;
  if (nodes.mismatched.length === 0 || nodesAreDeliberate(current)) return [];
  const { digits, places } = judge.precision;
  const written = (value: Surd) =>
    digits === undefined || current.heldTo === -Infinity
      ? exactCoefficient(value)
      : parseCoefficient(formatPlaces(surds.approximate(value, 4 * places + 64), places));
  const texts = new Map(
    nodes.mismatched.map(({ entry, implied }) => [
      entryName(entry),
      likeliestNode(entryOf(method, entry), written(implied), current.heldTo),
    ]),
  );
  const assessment = reassess(current, withEntries(method, texts));
  const steps = [assessment, ...lateSlips(current)]
    .filter((own) => own.nodes.mismatched.length === 0 && gain(current, own, "b") >= 0)
    .map((own) => ({ changes: changesBetween(current, own), explanations: [], assessment: own, evidence: 1 }));
  const misfit = ({ assessment: own, changes }: Step) => own.heldTo - Number(changes.every(({ slip }) => slip)) / 2;
  const [best, ...rivals] = sortedBy(steps, misfit);
  return best ? [best, ...rivals.filter((step) => misfit(step) < misfit(best) + 0.3)] : [];
}

/** The conditions may hardly feel a slip in a late digit. Then any entry of the row can be what puts its node off. */
function lateSlips(current: Assessment): Assessment[] {
  const { method, nodes, judge, heldTo } = current;
  const [{ entry: node, gap }, other] = nodes.mismatched;
  const { digits, places } = judge.precision;
  if (other || digits === undefined || method.C || Math.log10(Math.abs(gap)) > heldTo + 2) return [];
  return method.A[node.i].flatMap(({ value, rounding }, j) => {
    if (!rounding) return [];
    const meant = surds.approximate(value, 4 * places + 64).add(Rational.fromNumber(gap));
    const texts = new Map([[entryName({ part: "a", i: node.i, j }), formatPlaces(meant, places)]]);
    return reassess(current, withEntries(method, texts));
  });
}

/** A sum of rounded entries is off in its last digits. A slip, or a simple fraction, may tell what was meant. */
function likeliestNode(found: Coefficient, implied: Coefficient, heldTo: number): string {
  if (heldTo === -Infinity) return implied.text;
  const noise = Math.max(heldTo, -(implied.rounding?.places ?? Infinity)) + 1.5;
  const slip = nearestSlip(found, implied);
  if (slip && slip.distance.log10() < noise) return slip.text;
  const guess = guessFraction(
    surds.approximate(implied.value, 64 - 4 * Math.floor(noise)),
    Rational.powerOfTen(Math.floor(noise)),
  );
  return guess.confidence > -noise / 2 && !found.rounding ? formatSurd(guess.value) : implied.text;
}
