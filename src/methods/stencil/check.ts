import { exactCoefficient } from "../../algebra/coefficient.js";
import { sum } from "../../algebra/field.js";
import { formatSum, type Fraction } from "../../algebra/fractions.js";
import { Rational } from "../../algebra/rational.js";
import { guessFraction } from "../../algebra/recognize.js";
import { surds } from "../../algebra/surd.js";
import { maximum, range, sortedBy, total } from "../../common/arrays.js";
import { error, note, verdictFor, withFindings, type Checked, type CheckOptions } from "../method.js";
import { nameSlip } from "../slips.js";
import {
  derivativesOfOrder,
  keyOf,
  momentOf,
  nameOfDerivative,
  taylorTerm,
  type Derivative,
  type Stencil,
  type Tap,
} from "./method.js";
import { functionalOf, parseOperator, type Functional, type OperatorTerm } from "./operator.js";

export interface Accuracy {
  readonly functionals: readonly Functional[];
  /** Infinite if there is no error at all. */
  readonly order: number;
  /** The stencil less the operator, over h^order. */
  readonly truncation: readonly OperatorTerm[];
}

/** A moment, as the simplest number that the rounding of the weights allows. */
function settledMoment(
  { field, places }: Stencil,
  taps: readonly Tap[],
  derivative: Derivative,
  less: Fraction,
): Fraction {
  const moment = field.sub(momentOf(field, taps, derivative), less);
  const value = field.constantOf(moment);
  if (places === undefined || !value) return moment;
  const reach = total(
    taps.map(({ offset }) =>
      Math.abs(surds.toNumber(field.constantOf(taylorTerm(field, offset, derivative)) ?? surds.one)),
    ),
  );
  const radius = Rational.powerOfTen(-places).mul(Rational.fromNumber(reach + 1));
  const near = surds.approximate(value, 4 * places + 64);
  return field.from(near.abs().compare(radius) <= 0 ? Rational.ZERO : guessFraction(near, radius).value);
}

/** The first derivatives on which `taps` differ from `functional`. None, if they never do. */
function firstDifference(stencil: Stencil, taps: readonly Tap[], functional?: Functional): OperatorTerm[] {
  const {
    field,
    dimension,
    rhs = [{ offset: range(0, dimension).map(() => field.zero), weight: field.one }],
  } = stencil;
  // Along an axis, moments up to twice the number of positions decide all others.
  const positions = range(0, dimension).map(
    (axis) => new Set([...taps, ...rhs].map(({ offset }) => field.format(offset[axis]))).size,
  );
  for (const order of range(0, 2 * total(positions) + (functional?.scaling ?? 0) + 2)) {
    const terms = derivativesOfOrder(order, dimension).map((derivative) => {
      const wanted = functional
        ? sum(
            field,
            rhs.map(({ offset, weight }) => field.mul(weight, functional.moment(derivative, offset))),
          )
        : field.zero;
      return { derivative, coefficient: settledMoment(stencil, taps, derivative, wanted) };
    });
    const nonzero = terms.filter(({ coefficient }) => !field.isZero(coefficient));
    if (nonzero.length > 0) return nonzero;
  }
  return [];
}

const orderOfTerms = (terms: readonly OperatorTerm[]) => (terms.length > 0 ? total(terms[0].derivative) : Infinity);

export function accuracyOf(stencil: Stencil): Accuracy {
  const { field, dimension, operator, taps, parts } = stencil;
  const inferred = (own: readonly Tap[]) => {
    const leading = firstDifference(stencil, own);
    return functionalOf(field, leading.length > 0 ? orderOfTerms(leading) : 0, leading);
  };
  const functionals =
    operator === undefined ? [...(parts?.values() ?? [taps])].map(inferred) : parseOperator(operator, field, dimension);
  const errors = functionals.map((functional) => {
    const terms = firstDifference(stencil, parts ? (parts.get(functional.scaling) ?? []) : taps, functional);
    return { terms, order: orderOfTerms(terms) - functional.scaling };
  });
  const order = Math.min(...errors.map((found) => found.order));
  return {
    functionals,
    order: Math.max(0, order),
    truncation: errors.flatMap((found) => (found.order === order ? found.terms : [])),
  };
}

export function describeTerms({ field }: Stencil, terms: readonly OperatorTerm[]): string {
  return (
    formatSum(
      terms.map(({ coefficient, derivative }) => field.formatMultiple(coefficient, nameOfDerivative(derivative))),
    ) || "0"
  );
}

/** One wrong weight spoils their sum, which must be 0 for a derivative and 1 for a value. So each is tried as the cure. */
function likeliestRepair(stencil: Stencil, order: number) {
  const { field, taps, dimension, operator } = stencil;
  const origin = range(0, dimension).map(() => 0);
  const wanted =
    operator === undefined
      ? [field.zero, field.one]
      : [
          sum(
            field,
            parseOperator(operator, field, dimension).map((part) => part.moment(origin)),
          ),
        ];
  const excesses = wanted.map((value) => settledMoment(stencil, taps, origin, value));
  if (stencil.parts || excesses.some(field.isZero)) return undefined;
  const candidates = excesses.flatMap((excess) =>
    taps.map((tap, k) => {
      const mended = { ...stencil, notes: [], taps: taps.with(k, { ...tap, weight: field.sub(tap.weight, excess) }) };
      const accuracy = accuracyOf(mended);
      return {
        tap,
        mended,
        weight: mended.taps[k].weight,
        order: accuracy.order,
        held: accuracy.order + accuracy.functionals[0].scaling,
      };
    }),
  );
  const [best, second] = sortedBy(candidates, ({ held }) => -held);
  const stands = best && best.held > Math.max(2, second?.held ?? 0, operator === undefined ? order : 0);
  return stands ? best : undefined;
}

export function checkStencil(stencil: Stencil, options: CheckOptions): Checked<Stencil> {
  const { field, taps, places } = stencil;
  const { functionals, order, truncation: terms } = accuracyOf(stencil);
  const operator =
    stencil.operator ??
    describeTerms(
      stencil,
      functionals.flatMap((part) => part.terms),
    );
  const truncation = describeTerms(stencil, terms);
  const verdict = verdictFor(stencil, options, {
    stages: 1,
    order,
    exact: places === undefined,
    digits: places ?? null,
    failedConditions: [],
  });
  const errorText = terms.length === 0 ? "no error" : `the error ${["", "h*"][order] ?? `h^${order}*`}(${truncation})`;
  const summary =
    order > 0
      ? note("approximates", `it approximates ${operator}, with ${errorText}`)
      : error("inconsistent", `it does not approximate ${operator}: it is off in ${truncation}`);
  const scalings = functionals.map(({ scaling }) => scaling);
  const result = {
    ...withFindings(verdict, [summary]),
    points: taps.length,
    operator,
    truncation,
    derivativeOrder: maximum(scalings),
  };

  const repair = likeliestRepair(stencil, order);
  if (!repair) return { result };
  const [found, meant] = [repair.tap.weight, repair.weight].map((weight) => field.constantOf(weight));
  const entry = `weights[${keyOf(field, repair.tap.offset)}]`;
  const slip = found && meant && nameSlip(exactCoefficient(found), exactCoefficient(meant));
  const suspects = [
    { entry, found: field.format(repair.tap.weight), suggested: field.format(repair.weight), slip, repair: 1 },
  ];
  return {
    result: {
      ...withFindings(result, [error("wrong-entry", `mending ${entry} gives order ${repair.order}`)]),
      suspects,
    },
    repaired: repair.mended,
  };
}
