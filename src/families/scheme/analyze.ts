import { equal } from "../../algebra/field.js";
import { Fractions } from "../../algebra/fractions.js";
import { Rational } from "../../algebra/rational.js";
import { surds } from "../../algebra/surd.js";
import { range, sortedBy } from "../../common/arrays.js";
import { InputError, Refusal } from "../../common/errors.js";
import { listed } from "../../common/words.js";
import { spacingOf, valueAt, type GridProblem } from "../../problems/grid/problem.js";
import { largestRoot } from "../../theory/stability/response.js";
import { symbolAt } from "../../theory/stability/von-neumann.js";
import { symbolOf } from "../stencil/analyze.js";
import { leadingErrors, ordersOf, describeTerms } from "./check.js";
import { asPower, modifiedEquationOf, type ModifiedEquation } from "./modified-equation.js";
import type { TypedScheme } from "./method.js";
import { stableRanges, type StableEnd } from "./stability.js";

export interface SchemeProperties {
  /** The least powers of k alone, and of h alone, in the error. */
  readonly timeOrder: number;
  readonly spaceOrder: number;
  /** With the leading terms of the error. */
  readonly modifiedEquation: string;
  readonly amplificationFactor: string;
  /** These three are null unless stability depends on one ratio r alone. */
  readonly meshRatio: string | null;
  readonly stabilityCondition: string | null;
  /** The largest |r| of the stable range that starts at 0. */
  readonly maxStableRatio: number | null;
}

/** The scheme in r alone, where r is k times a power of the equation's one coefficient, over a power of h. */
function inMeshRatio({ field, terms, limit, timeOrder }: ModifiedEquation) {
  const coefficient = limit.length === 1 ? asPower(field, limit[0].value) : undefined;
  const spacing = limit[0]?.derivative / timeOrder;
  if (!coefficient || !Number.isInteger(spacing) || (coefficient.name && coefficient.exponent !== timeOrder))
    return undefined;
  const name = coefficient.name;
  const target = new Fractions([...field.names, "r_"]);
  const step = target.parse(`r_*h^${spacing}/${name ?? 1}`);
  const plain = new Fractions(["r"]);
  const reduced = terms.map((term) => {
    const weight = field.evaluate(term.weight, target, (other) => (other === "k" ? step : target.variable(other)));
    const alone = target.evaluate(weight, plain, (other) =>
      other === "r_" ? plain.variable("r") : plain.from(Rational.of(3, 7)),
    );
    return {
      ...term,
      weight: alone,
      isAlone: equal(
        target,
        weight,
        plain.evaluate(alone, target, () => target.variable("r_")),
      ),
    };
  });
  const hasSign = name !== undefined && limit[0].derivative % 2 === 1;
  const formula = `${name ? `${name}*` : ""}k/h${spacing > 1 ? `^${spacing}` : ""}`;
  return reduced.every(({ isAlone }) => isAlone) ? { field: plain, terms: reduced, name, hasSign, formula } : undefined;
}

function describeRanges(positive: readonly StableEnd[][], negative: readonly StableEnd[][], hasSign: boolean): string {
  const mirrored = negative.map((ends) =>
    ends.toReversed().map((end) => ({ ...end, value: -end.value, text: end.value === 0 ? "0" : `-${end.text}` })),
  );
  const ranges = sortedBy([...mirrored, ...positive], ([low]) => low.value);
  const joint = ranges.findIndex(([, high], n) => high.value === 0 && ranges[n + 1]?.[0].value === 0);
  if (joint >= 0) ranges.splice(joint, 2, [ranges[joint][0], ranges[joint + 1][1]]);
  const sign = ({ isIncluded }: StableEnd) => (isIncluded ? "<=" : "<");
  const conditions = ranges.map(([low, high]) => {
    const isOpenBelow = low.value === -Infinity || (low.value === 0 && !hasSign);
    if (high.value === Infinity) return isOpenBelow ? "always stable" : `r ${sign(low).replace("<", ">")} ${low.text}`;
    if (low.value === -high.value && low.isIncluded === high.isIncluded) return `|r| ${sign(high)} ${high.text}`;
    return `${isOpenBelow ? "" : `${low.text} ${sign(low)} `}r ${sign(high)} ${high.text}`;
  });
  return listed(conditions, "or") || "never stable";
}

function amplificationOf({ field, terms }: Pick<ModifiedEquation, "field" | "terms">): string {
  const levels = terms.map(({ level }) => level);
  const symbol = (level: number, isNegated = false) =>
    symbolOf(
      { field, dimension: 1 },
      terms
        .filter((term) => term.level === level)
        .map(({ offset, weight }) => ({
          offset: [field.from(Rational.of(offset))],
          weight: isNegated ? field.neg(weight) : weight,
        })),
    );
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  if (high === low + 1)
    return `G = ${symbol(high) === "1" ? symbol(low, true) : `(${symbol(low, true)})/(${symbol(high)})`}`;
  return `${range(low, high + 1)
    .map((level) => `(${symbol(level)})${["", "*G", "*G^2"][level - low]}`)
    .reverse()
    .join(" + ")} = 0`;
}

export function analyzeScheme(scheme: TypedScheme): SchemeProperties {
  const equation = modifiedEquationOf(scheme);
  const { timeOrder, spaceOrder } = ordersOf(equation);
  const ratio = inMeshRatio(equation);
  const rangesFor = (sign: number) =>
    stableRanges(
      equation,
      new Map(equation.field.names.map((name) => [name, Rational.of(name === ratio?.name ? sign : 1)])),
      Rational.ONE,
    );
  const [positive, negative] = [ratio && rangesFor(1), ratio?.hasSign ? rangesFor(-1) : []];
  const shown = new Set(leadingErrors(equation).map(({ derivative }) => derivative));
  return {
    timeOrder,
    spaceOrder,
    modifiedEquation: `${describeTerms(equation, [...equation.limit, ...equation.errors.filter(({ derivative }) => shown.has(derivative))])} + ...`,
    amplificationFactor: amplificationOf(ratio ?? equation),
    meshRatio: ratio?.formula ?? null,
    stabilityCondition: positive ? describeRanges(positive, negative, ratio!.hasSign) : null,
    maxStableRatio: positive ? Math.max(...[positive, negative].map(firstStableEnd)) : null,
  };
}

/** The largest |G|, in doubles. Nothing, unless it depends on one ratio r alone. */
export function growthInRatio(scheme: TypedScheme): ((r: number, theta: number) => number) | undefined {
  const ratio = inMeshRatio(modifiedEquationOf(scheme));
  if (!ratio) return undefined;
  const { field } = ratio;
  const levels = ratio.terms.map(({ level }) => level);
  return (r, theta) =>
    largestRoot(
      range(Math.min(...levels), Math.max(...levels) + 1).map((level) => {
        const own = ratio.terms.filter((term) => term.level === level);
        return symbolAt(
          own.map(({ offset, weight }) => ({
            offset: [offset],
            weight: surds.toNumber(
              field.constantOf(field.evaluate(weight, field, () => field.from(Rational.fromNumber(r))))!,
            ),
          })),
          [theta],
        );
      }),
    );
}

const firstStableEnd = ([first]: readonly StableEnd[][]) => (first?.[0].value === 0 ? first[1].value : 0);

/** The scheme's parameters take the values that make it approximate the problem's equation. */
export function schemeStepLimit(scheme: TypedScheme, problem: GridProblem): number {
  const equation = modifiedEquationOf(scheme);
  const { field, limit, timeOrder } = equation;
  const { axes, fields, calculus } = problem;
  const own = fields.at(-1)!.equation;
  const mismatch = () =>
    new Refusal(`the scheme approximates ${describeTerms(equation, limit)}, and the problem is not of that form`);
  if (axes.length > 1 || fields.length !== timeOrder || !calculus.hasConstantSlopes(own)) throw mismatch();
  const wanted = new Map(
    calculus.slopes(own).map(([symbol, slope]) => [calculus.orderOf(symbol), valueAt(problem, slope, [])]),
  );
  if ([...wanted.keys()].some((order) => !limit.some(({ derivative }) => derivative === order))) throw mismatch();
  const values = new Map([["h", spacingOf(axes[0])]]);
  for (const { derivative, value } of limit) {
    const term = asPower(field, value);
    const ratio = (wanted.get(derivative) ?? 0) / surds.toNumber(term?.factor ?? surds.one);
    const root = term?.exponent === 1 ? ratio : ratio ** (1 / (term?.exponent ?? NaN));
    if (!term || (term.name ? Number.isNaN(root) : Math.abs(ratio - 1) > 1e-12)) throw mismatch();
    if (term.name) values.set(term.name, Rational.fromNumber(root));
  }
  const free = field.names.slice(2).filter((name) => !values.has(name));
  if (free.length > 0) throw new InputError(`${listed(free)} must be given a value, with --set`);
  const h = values.get("h")!.toNumber();
  const unit = Math.min(
    ...[...wanted].map(([order, coefficient]) => (h ** order / Math.abs(coefficient)) ** (1 / timeOrder)),
  );
  return unit * firstStableEnd(stableRanges(equation, values, Rational.fromNumber(unit)));
}
