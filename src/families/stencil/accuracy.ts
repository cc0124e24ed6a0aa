// What a stencil approximates, and how well, from its moments.
import { sum } from "../../algebra/field.js";
import { formatSum, type Fraction } from "../../algebra/fractions.js";
import { Rational } from "../../algebra/rational.js";
import { guessFraction } from "../../algebra/recognize.js";
import { surds } from "../../algebra/surd.js";
import { range, total } from "../../common/arrays.js";
import {
  derivativesOfOrder,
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
export function settledMoment(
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
