// Methods whose weights are formulas: their order for all values, and the values for which they are zero-stable.
import { sum } from "../../algebra/field.js";
import type { Fraction } from "../../algebra/fractions.js";
import type { Multivariate } from "../../algebra/multivariate.js";
import { derivative, divide, evaluate, polynomialGcd, polynomials, type Polynomial } from "../../algebra/polynomial.js";
import { Rational, simplestBetween } from "../../algebra/rational.js";
import { midpoint, narrow, realRoots } from "../../algebra/real-roots.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { asComplex, meetsRootCondition, schurTransform } from "../../algebra/unit-circle.js";
import { tabulate } from "../../common/arrays.js";
import { note, verdictFor, withFindings, type CheckOptions, type CheckResult } from "../../theory/method.js";
import { failedCondition, zeroStability } from "./check.js";
import { firstFailure, stepsOf, unequalSteps, type MultistepFamily } from "./method.js";

/** An end is null where the range has none. Whether an irrational end belongs to it is not decided, and null too. */
export interface ParameterRange {
  readonly parameter: string;
  readonly from: number | null;
  readonly to: number | null;
  readonly includesFrom: boolean | null;
  readonly includesTo: boolean | null;
}

export interface FamilyProperties {
  /** Present if ρ has one parameter. */
  readonly zeroStableRanges?: readonly ParameterRange[];
}

const ring = polynomials(surds);
const ROOT_BITS = 80;

export function familyFailure({ field, stepRatios, ...weights }: MultistepFamily): { held: number; residual: string } {
  const times =
    stepRatios.length > 0
      ? unequalSteps(
          field,
          stepRatios.map((ratio) => field.parse(ratio)),
        )
      : undefined;
  const { held, defect } = firstFailure(field, weights, times);
  return { held, residual: field.format(defect) };
}

export function checkFamily(family: MultistepFamily, options: CheckOptions): CheckResult {
  const { held, residual } = familyFailure(family);
  const known = {
    stages: 1,
    order: Math.max(0, held - 1),
    exact: true,
    digits: null,
    failedConditions: [failedCondition(held, residual)],
  };
  const verdict = { ...verdictFor(family, options, known), steps: stepsOf(family) };
  const rho = family.alpha.map((entry) => family.field.constantOf(entry));
  if (!rho.includes(undefined)) {
    const { findings, ...stability } = zeroStability(rho as Surd[]);
    return { ...withFindings(verdict, findings), ...stability };
  }
  const ranges = zeroStableRanges(family)?.map(describeRange);
  const where = ranges
    ? ranges.length > 0
      ? `for ${ranges.join(", and for ")}`
      : "for no value"
    : "or not, according to the parameters";
  return withFindings(verdict, [note("zero-stability", `it is zero-stable ${where}`)]);
}

function describeRange({ parameter, from, to, includesFrom, includesTo }: ParameterRange): string {
  const [low, high] = [from, to].map((end) => (end === null ? "" : Number(end.toPrecision(10))));
  if (from === to) return from === null ? `any ${parameter}` : `${parameter} = ${low}`;
  return `${from === null ? "" : `${low} ${includesFrom ? "≤" : "<"} `}${parameter}${to === null ? "" : ` ${includesTo ? "≤" : "<"} ${high}`}`;
}

/** The polynomials in the parameter on whose signs the root condition turns. */
function deciders(rho: Polynomial<Polynomial<Surd>>): Polynomial<Surd>[] {
  const found = [rho.at(-1)!];
  for (let p = rho; p.length > 1;) {
    const next = schurTransform(ring, p, (x) => x);
    if (next.every((x) => ring.isZero(x))) p = derivative(ring, p);
    else {
      const nonzero = next.filter((x) => !ring.isZero(x));
      const content = nonzero.reduce((a, b) => polynomialGcd(surds, a, b));
      found.push(nonzero.at(-1)!);
      if (ring.isZero(next.at(-1)!)) break;
      p = next.map((x) => divide(surds, x, content).quotient);
    }
  }
  return found;
}

export function zeroStableRanges({ field, alpha }: MultistepFamily): ParameterRange[] | undefined {
  const terms = alpha.flatMap(({ numerator, factors }) => [numerator, ...factors].flat());
  const [index, ...others] = field.names.flatMap((_, i) => (terms.some(({ monomial }) => monomial[i] > 0) ? i : []));
  if (index === undefined || others.length > 0) return undefined;
  const univariate = (p: Multivariate<Surd>) =>
    sum(
      ring,
      p.map(({ coefficient, degree }) => tabulate(degree + 1, (k) => (k === degree ? coefficient : surds.zero))),
    );
  const denominator = alpha.reduce(
    (common: Fraction, entry) =>
      field
        .mul(entry, common)
        .factors.reduce((all: Fraction, numerator) => field.mul(all, { numerator, factors: [] }), common),
    field.one,
  );
  const rho = alpha.map((entry) => univariate(field.mul(entry, denominator).numerator));
  const isStable = (value: Rational) => meetsRootCondition(rho.map((p) => asComplex(evaluate(surds, p, value))));

  const critical = deciders(rho).reduce((p, q) => ring.mul(p, q));
  const roots = (critical.length > 1 ? realRoots(critical) : []).map((root) => narrow(root, ROOT_BITS));
  const ends = roots.map((root) => {
    const simplest = simplestBetween(root.low, root.high);
    const isRational = surds.isZero(evaluate(surds, critical, simplest));
    return { value: isRational ? simplest : midpoint(root), isStable: isRational ? isStable(simplest) : null };
  });

  const ranges: ParameterRange[] = [];
  const parameter = field.names[index];
  for (let k = 0; k <= ends.length; k++) {
    const [left, right] = [ends[k - 1], ends[k]] as ((typeof ends)[number] | undefined)[];
    const inside =
      left && right
        ? left.value.add(right.value).mul(Rational.HALF)
        : (left?.value.add(Rational.ONE) ?? right?.value.sub(Rational.ONE) ?? Rational.ZERO);
    const [from, to] = [left, right].map((end) => end?.value.toNumber() ?? null);
    const end = { to, includesTo: right ? right.isStable : false };
    const continues = left?.isStable === true && ranges.at(-1)?.to === from;
    if (isStable(inside))
      ranges.push({
        ...(continues ? ranges.pop()! : { parameter, from, includesFrom: left ? left.isStable : false }),
        ...end,
      });
    else if (right?.isStable) ranges.push({ parameter, from: to, includesFrom: true, ...end });
  }
  return ranges;
}
