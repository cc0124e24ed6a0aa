import { formatSum } from "../../algebra/fractions.js";
import { error, note, verdictFor, warning, withFindings, type CheckResult, type Claims } from "../../theory/method.js";
import { modifiedEquationOf, type ModifiedEquation, type ScaledTerm } from "./modified-equation.js";
import type { TypedScheme } from "./method.js";

/** The terms that no other outweighs as k and h vanish. */
export function leadingErrors({ errors }: ModifiedEquation): ScaledTerm[] {
  const outweighs = (a: ScaledTerm, b: ScaledTerm) =>
    a.step <= b.step && a.spacing <= b.spacing && a.step + a.spacing < b.step + b.spacing;
  // Powers of h²/k and the like recur in every higher term, and say nothing new there.
  const [first] = errors.filter(({ step, spacing }) => step < 0 || spacing < 0);
  const regular = errors.filter(({ step, spacing }) => step >= 0 && spacing >= 0);
  const leading = regular.filter((term) => !regular.some((other) => outweighs(other, term)));
  const once = leading.filter(
    (term) => leading.find((other) => other.step === term.step && other.spacing === term.spacing) === term,
  );
  return [...(first ? [first] : []), ...once];
}

export function ordersOf({ limit, errors }: ModifiedEquation) {
  if (limit.length === 0 || errors.some(({ step, spacing }) => step <= 0 && spacing <= 0))
    return { timeOrder: 0, spaceOrder: 0, order: 0 };
  const least = (terms: readonly ScaledTerm[]) => Math.min(...terms.map(({ step, spacing }) => step + spacing));
  return {
    timeOrder: least(errors.filter(({ spacing }) => spacing === 0)),
    spaceOrder: least(errors.filter(({ step }) => step === 0)),
    order: least(errors.filter(({ step, spacing }) => step >= 0 && spacing >= 0)),
  };
}

export function checkScheme(scheme: TypedScheme, options: Claims): CheckResult {
  const equation = modifiedEquationOf(scheme);
  const { field, limit, errors, notes } = equation;
  const scale = ({ step, spacing }: ScaledTerm) => field.format(field.parse(`k^(${step})*h^(${spacing})`));
  const diverging = errors.find(({ step, spacing }) => step <= 0 && spacing <= 0);
  const isConsistent = limit.length > 0 && !diverging;
  const { order } = ordersOf(equation);
  const leading = leadingErrors(equation);
  const conditional = leading.find(({ step, spacing }) => step < 0 || spacing < 0);
  const operator = describeTerms(equation, limit);
  const truncation = `O(${leading.map(scale).join(" + ")})`;
  const findings = [
    isConsistent
      ? note("approximates", `it approximates ${operator}, with an error of ${truncation}`)
      : error(
          "inconsistent",
          `it approximates no equation: ${diverging ? `its error grows as ${scale(diverging)}` : "no term is free of k and h. Write a mesh ratio as a name, such as r, and not as a number"}`,
        ),
    ...(isConsistent && conditional
      ? [warning("conditionally-consistent", `it is consistent only as ${scale(conditional)} vanishes`)]
      : []),
    ...notes.map((text) => note("reading", text)),
  ];
  const verdict = verdictFor(scheme, options, { stages: 1, order, exact: true, digits: null, failedConditions: [] });
  return { ...withFindings(verdict, findings), points: scheme.terms.length, operator, truncation };
}

export function describeTerms({ field, timeOrder }: ModifiedEquation, terms: readonly ScaledTerm[]): string {
  const byDerivative = [...new Set(terms.map(({ derivative }) => derivative))]
    .sort((a, b) => a - b)
    .map((derivative) => {
      const own = terms.filter((term) => term.derivative === derivative).map(({ value }) => field.format(value));
      return `${own.length > 1 || / [+-] /.test(own[0]) ? `(${formatSum(own)})` : own[0]}*u_${"x".repeat(derivative)}`.replace(
        /^(-?)1\*/,
        "$1",
      );
    });
  return `u_${"t".repeat(timeOrder)} = ${formatSum(byDerivative) || "0"}`;
}
