// Runge-Kutta methods whose entries are formulas in parameters.
import { exactCoefficient } from "../../algebra/coefficient.js";
import { equal } from "../../algebra/field.js";
import { type Fraction, Fractions } from "../../algebra/fractions.js";
import { Rational } from "../../algebra/rational.js";
import { at, InputError, Refusal } from "../../common/errors.js";
import { didYouMean, listed, quoted } from "../../common/words.js";
import {
  type CheckResult,
  type Claims,
  error,
  type MethodHeader,
  note,
  verdictFor,
  withFindings,
} from "../../theory/method.js";
import { allValues, mapTableau, rowSums, type Tableau, type Weights } from "../../theory/one-step/tableau.js";
import { weightsOf } from "../../theory/trees/elementary-weights.js";
import { forest, formatTree } from "../../theory/trees/forest.js";
import { formatCondition } from "./conditions.js";
import type { RungeKutta } from "./method.js";

/** Methods that the formulas miss, because a denominator vanishes there. */
export interface SingularCase {
  /** Equations, such as "c2 = 1/2". */
  readonly where: readonly string[];
  /** What is free there. Null if the elimination could not decide whether there are methods. */
  readonly parameters: readonly string[] | null;
}

export interface RungeKuttaFamily extends MethodHeader, Tableau<Fraction> {
  readonly kind: "runge-kutta-family";
  readonly field: Fractions;
  readonly singularCases?: readonly SingularCase[];
}

/** The distinct factors of the denominators. */
export function polesOf(family: RungeKuttaFamily): Fraction[] {
  const factors = allValues(family).flatMap((entry) => entry.factors.map((numerator) => ({ numerator, factors: [] })));
  return [...new Map(factors.map((factor) => [family.field.format(factor), factor])).values()];
}

/** Such as "c3 = c2", for a monic polynomial. */
export function describeZero(field: Fractions, { numerator }: Fraction): string {
  const [lead, rest] = [numerator.slice(0, 1), numerator.slice(1)].map((part) => ({ numerator: part, factors: [] }));
  return `${field.format(lead)} = ${field.format(field.neg(rest))}`;
}

export const excludedValues = (family: RungeKuttaFamily): string[] =>
  polesOf(family).map((pole) => describeZero(family.field, pole));

export function describeSingularCase({ where, parameters }: SingularCase): string {
  const free = parameters === null ? " (not decided)" : parameters.length > 0 ? ` with ${listed(parameters)} free` : "";
  return `${where.join(", ")}${free}`;
}

/** The order for all values of the parameters, by substitution. */
export function checkRungeKuttaFamily(family: RungeKuttaFamily, options: Claims): CheckResult {
  const { field, A, b, bHat, c } = family;
  const weight = weightsOf(field, family);
  function firstFailure(row: Weights) {
    for (let order = 1; ; order++) {
      for (const tree of forest.ofOrder(order)) {
        const residual = field.sub(weight(row, tree), field.from(Rational.of(1, tree.density)));
        if (field.isZero(residual)) continue;
        return {
          weights: row,
          order,
          tree: formatTree(tree),
          condition: formatCondition(tree, row),
          residual: field.format(residual),
        };
      }
    }
  }
  const failure = firstFailure("b");
  const embeddedOrder = bHat ? firstFailure("bHat").order - 1 : null;
  const claimed = options.embeddedOrder ?? family.claims?.embeddedOrder ?? 0;
  const stray = rowSums(field, A).findIndex((sum, i) => c && !equal(field, sum, c[i]));
  const excluded = excludedValues(family);
  const known = { stages: b.length, order: failure.order - 1, exact: true, digits: null, failedConditions: [failure] };
  return withFindings({ ...verdictFor(family, { order: options.order }, known), embeddedOrder }, [
    ...((embeddedOrder ?? 0) < claimed
      ? [error("order", `the embedded order is ${embeddedOrder ?? "missing"}, not ${claimed}`)]
      : []),
    ...(stray >= 0 ? [error("row-sum", `c[${stray + 1}] is not the sum of its row`)] : []),
    note(
      "family",
      `this holds for all values of ${listed(field.names)}${excluded.length > 0 ? `, except where ${listed(excluded, "or")}` : ""}`,
    ),
  ]);
}

/** Those that are not set stay free. */
export function familyMemberAt(
  family: RungeKuttaFamily,
  values: Readonly<Record<string, string>>,
): RungeKutta | RungeKuttaFamily {
  const { field, name, source, claims, singularCases = [] } = family;
  const stray = Object.keys(values).find((key) => !field.names.includes(key));
  if (stray)
    throw new InputError(
      `${quoted(stray)} is not one of the parameters, ${field.names.join(", ")}${didYouMean(stray, field.names)}`,
    );
  const rest = new Fractions(field.names.filter((key) => !Object.hasOwn(values, key)));
  const given = new Map(Object.entries(values).map(([key, text]) => [key, at({}, key, () => rest.parse(text))]));
  const valueOf = (entry: Fraction) => field.evaluate(entry, rest, (key) => given.get(key) ?? rest.variable(key));
  const pole = polesOf(family).find((factor) => rest.isZero(valueOf(factor)));
  if (pole) {
    const cases =
      singularCases.length > 0
        ? `; \`derive explicit\` gives its singular cases: ${singularCases.map(describeSingularCase).join("; ")}`
        : "";
    throw new Refusal(`the family has no member with ${describeZero(field, pole)}${cases}`, {
      excluded: excludedValues(family),
    });
  }
  const settings = listed([...given].map(([key, value]) => `${key} = ${rest.format(value)}`));
  const header = { name, claims, source: source && `${source}, at ${settings}` };
  const tableau = mapTableau(family, valueOf);
  if (rest.names.length > 0) return { ...header, kind: "runge-kutta-family", field: rest, ...tableau };
  return {
    ...header,
    kind: "runge-kutta",
    ...mapTableau(tableau, (entry) => exactCoefficient(rest.constantOf(entry)!)),
  };
}
