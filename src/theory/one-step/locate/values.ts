// Turns a fit in doubles into the values that were meant: exactly where the tableau is exact, and otherwise to its
// digits, or better, to the very digits that one slip would have spoilt.
import { type Coefficient, parseCoefficient } from "../../../algebra/coefficient.js";
import { formatPlaces } from "../../../algebra/decimal.js";
import { OverBudget } from "../../../algebra/groebner.js";
import { multivariates } from "../../../algebra/multivariate.js";
import { solvePolynomialSystem } from "../../../algebra/polynomial-system.js";
import { Rational } from "../../../algebra/rational.js";
import { guessFraction } from "../../../algebra/recognize.js";
import { formatSurd, type Surd, surds } from "../../../algebra/surd.js";
import { maximum, sortedBy, total } from "../../../common/arrays.js";
import { nearestSlip } from "../../slips.js";
import type { Assessment } from "../assessment.js";
import { solveByNewton } from "../newton.js";
import { allValues, type Entry, entryName, entryOf, mapTableau, valuesOf, type Weights } from "../tableau.js";
import type { Fit } from "./fit.js";

const EXACT_BUDGET = 2_000_000;

/** Texts for the fit's entries: one or more ways to write them, the most telling first. */
export function valuesFor(assessment: Assessment, row: Weights, fit: Fit): string[][] {
  const { method, judge } = assessment;
  const position = (entry: Entry) => fit.entries.findIndex((other) => entryName(other) === entryName(entry));
  const start = mapTableau(valuesOf(method), (value, entry) =>
    surds.add(value, Rational.fromNumber(fit.moves[position(entry)] ?? 0)),
  );
  const finest = Math.ceil(-Math.log10(maximum(fit.moves.map(Math.abs), 1e-300)));
  const places = judge.precision.digits === undefined ? Math.max(60, finest + 30) : judge.precision.places;
  const { tableau, residual } = solveByNewton({
    theory: judge.theory,
    start,
    unknowns: fit.entries.map((entry) => [{ entry, sign: 1 }]),
    conditions: judge.theory.forest.upTo(fit.order).map((tree) => ({ row, tree })),
    places: places + 5,
  });
  const numbers = fit.entries.map((entry) => entryOf(tableau, entry));
  const exact = residual < -places ? solveExactly(assessment, row, fit, numbers) : undefined;
  if (exact) return [exact.map(formatSurd)];

  const known = Math.min(places, Math.floor(-residual));
  // Among fractions, a short decimal would make the whole tableau look coarse, and hide a second fault.
  const decimals = numbers.map((value) => formatPlaces(value, Math.max(known, Math.min(places, 17))));
  const guessed = fit.entries.map((entry, e) => likeliestText(entryOf(method, entry), numbers[e], known));
  return [guessed.map((text, e) => text ?? decimals[e]), decimals];
}

function likeliestText(found: Coefficient, value: Rational, places: number): string | undefined {
  const radius = Rational.powerOfTen(2 - places);
  if (
    value
      .sub(surds.approximate(found.value, 4 * places + 64))
      .abs()
      .compare(radius) < 0 &&
    places > 8
  )
    return found.text;
  const slip = nearestSlip(found, parseCoefficient(formatPlaces(value, places + 3)));
  if (slip && slip.distance.compare(radius) < 0) return slip.text;
  const fraction = guessFraction(value, radius);
  return fraction.confidence > places / 2 ? formatSurd(fraction.value) : slip?.text;
}

/** Takes order after order until the conditions fix the entries. Nothing, if no exact values meet them. */
function solveExactly(
  { method, judge }: Assessment,
  row: Weights,
  fit: Fit,
  near: readonly Rational[],
): readonly Surd[] | undefined {
  const ring = multivariates(surds, fit.entries.length);
  const names = fit.entries.map(entryName);
  const isRounded = ({ rounding }: Coefficient, entry: Entry) =>
    (rounding?.digits ?? 0) > 5 && !names.includes(entryName(entry));
  if (allValues(mapTableau({ ...method, c: undefined, d: undefined }, isRounded)).includes(true)) return undefined;
  const symbolic = mapTableau(method, ({ value }, entry) => {
    const index = names.indexOf(entryName(entry));
    return index < 0 ? ring.constant(value) : ring.variable(index);
  });
  const weight = judge.theory.weights(ring, symbolic);
  const distance = (point: readonly Surd[]) =>
    total(point.map((value, e) => Math.abs(surds.toNumber(value) - near[e].toNumber())));
  try {
    for (let order = 1; order <= fit.order; order++) {
      const equations = judge.theory.forest
        .upTo(order)
        .map((tree) => ring.sub(weight(row, tree), ring.from(Rational.of(1, tree.density))));
      const solution = solvePolynomialSystem(ring, equations, { remaining: EXACT_BUDGET });
      if (solution.kind === "inconsistent") return undefined;
      const point = solution.kind === "points" ? sortedBy(solution.points, distance).at(0) : undefined;
      if (point && distance(point) < 1e-9) return point;
    }
  } catch (error) {
    if (!(error instanceof OverBudget)) throw error;
  }
  return undefined;
}
