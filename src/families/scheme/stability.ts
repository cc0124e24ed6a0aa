// Von Neumann's condition for a typed scheme. With exp(iθ) = (1 + iu)/(1 − iu), each test of Schur and Cohn's recursion
// is a real polynomial in u, so one step size is decided for all θ at once, in exact arithmetic.
import type { Complex } from "../../algebra/complex.js";
import { power, sum } from "../../algebra/field.js";
import { derivative, evaluate, polynomials, trim, type Polynomial } from "../../algebra/polynomial.js";
import { nonNegativeExtent } from "../../algebra/positivity.js";
import { Rational, simplestBetween } from "../../algebra/rational.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { asComplex, complexSurds, conjugate, meetsRootCondition, schurTransform } from "../../algebra/unit-circle.js";
import { range, tabulate } from "../../common/arrays.js";
import { exactField } from "../../theory/working-field.js";
import type { ModifiedEquation } from "./modified-equation.js";

type InU = Polynomial<Complex<Surd>>;
const inU = polynomials(complexSurds);

/** The steps that are tried, as powers of √2 times the natural step, and the halvings that locate an end. */
const SCAN = { from: -24, to: 32 };
const HALVINGS = 36;

function characteristic({ field, terms }: ModifiedEquation, values: ReadonlyMap<string, Rational>): InU[] {
  const [levels, offsets] = [terms.map(({ level }) => level), terms.map(({ offset }) => offset)];
  const i = { re: surds.zero, im: surds.one };
  const mode = (offset: number) =>
    inU.mul(
      power(inU, [complexSurds.one, i], offset - Math.min(...offsets)),
      power(inU, [complexSurds.one, conjugate(i)], Math.max(...offsets) - offset),
    );
  return range(Math.min(...levels), Math.max(...levels) + 1).map((level) =>
    sum(
      inU,
      terms
        .filter((term) => term.level === level)
        .map(({ offset, weight }) => {
          const value = field.constantOf(field.evaluate(weight, field, (name) => field.from(values.get(name)!)))!;
          return trim(complexSurds, inU.mul([asComplex(value)], mode(offset)));
        }),
    ),
  );
}

/** Whether no root lies outside the unit circle, for any θ. */
function isBounded(given: readonly InU[]): boolean {
  for (let p = given; p.length > 1;) {
    const next = schurTransform(inU, p, (x) => x.map(conjugate));
    const lead = next.at(-1)!.map(({ re }) => re);
    if (next.every(inU.isZero)) p = derivative(inU, p);
    else if (lead.length === 0 || nonNegativeExtent(exactField, lead) < Infinity) return false;
    else p = next;
  }
  return true;
}

/** Roots on the circle meet, if anywhere, where a symbol is extreme. The two roots at θ = 0 of a wave equation may. */
function hasSimpleRoots(p: readonly InU[]): boolean {
  const degree = Math.max(...p.map(({ length }) => length)) - 1;
  const atPi = p.map((x) => x[degree] ?? complexSurds.zero);
  return [atPi, p.map((x) => evaluate(complexSurds, x, complexSurds.one))].every(meetsRootCondition);
}

export interface StableEnd {
  readonly value: number;
  /** A fraction if the search closed in on one, and otherwise a decimal. */
  readonly text: string;
  readonly isIncluded: boolean;
}

/** The ranges of k/unit in which the scheme is stable, from 0 to Infinity. A range narrower than a factor of √2 may be missed. */
export function stableRanges(
  equation: ModifiedEquation,
  values: ReadonlyMap<string, Rational>,
  unit: Rational,
): [StableEnd, StableEnd][] {
  const at = (ratio: Rational) => characteristic(equation, new Map([...values, ["k", ratio.mul(unit)]]));
  const trials = tabulate(SCAN.to - SCAN.from + 1, (n) =>
    Rational.dyadic(n % 2 === 0 ? 71n : 101n, ((SCAN.from + n) >> 1) - 6),
  );
  const verdicts = trials.map((ratio) => isBounded(at(ratio)));
  const ends = trials.slice(1).flatMap((trial, n): StableEnd[] => {
    if (verdicts[n] === verdicts[n + 1]) return [];
    let [low, high] = [trials[n], trial];
    for (let halving = 0; halving < HALVINGS; halving++) {
      const middle = low.add(high).mul(Rational.HALF);
      if (isBounded(at(middle)) === verdicts[n]) low = middle;
      else high = middle;
    }
    const end = simplestBetween(low, high);
    const text = end.den < 1000n ? end.toString() : end.toNumber().toPrecision(9);
    return [
      { value: end.toNumber(), text, isIncluded: end.den < 1000n && isBounded(at(end)) && hasSimpleRoots(at(end)) },
    ];
  });
  if (verdicts[0]) ends.unshift({ value: 0, text: "0", isIncluded: true });
  if (verdicts.at(-1)) ends.push({ value: Infinity, text: "∞", isIncluded: false });
  return tabulate(ends.length / 2, (n) => [ends[2 * n], ends[2 * n + 1]]);
}
