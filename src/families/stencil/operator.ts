// A linear operator with constant coefficients, such as u_xx + u_yy, or integral(a, b).
import { power, sum } from "../../algebra/field.js";
import { symbolsOf } from "../../algebra/formula.js";
import { Fractions, type Fraction } from "../../algebra/fractions.js";
import { factorial } from "../../algebra/integers.js";
import { Rational } from "../../algebra/rational.js";
import { maximum, total } from "../../common/arrays.js";
import { at, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { AXES, taylorTerm, type Derivative, type Offset } from "./method.js";

export interface OperatorTerm {
  readonly derivative: Derivative;
  readonly coefficient: Fraction;
}

/** The terms of an operator that scale with one power of h. */
export interface Functional {
  readonly scaling: number;
  /** Empty for an integral. */
  readonly terms: readonly OperatorTerm[];
  /** Its coefficient of this derivative at 0, when it is applied at `offset`. */
  moment(derivative: Derivative, offset?: Offset): Fraction;
}

const VALUE = /^u(?:_[xyz]+)?$/;
const INTEGRAL = /^\s*integral\(([^,]+),([^,]+)\)\s*$/;

export function parametersOfOperator(text: string): string[] {
  return symbolsOf(text).filter((name) => !VALUE.test(name) && name !== "integral");
}

export function dimensionOfOperator(text: string): number {
  const letters = symbolsOf(text)
    .filter((name) => VALUE.test(name))
    .join("");
  return maximum(AXES.map((axis, k) => (letters.includes(axis) ? k + 1 : 1)));
}

export function functionalOf(field: Fractions, scaling: number, terms: readonly OperatorTerm[]): Functional {
  const moment = (wanted: Derivative, offset: Offset = wanted.map(() => field.zero)) =>
    sum(
      field,
      terms.flatMap(({ derivative, coefficient }) => {
        const rest = wanted.map((times, axis) => times - derivative[axis]);
        return rest.some((times) => times < 0) ? [] : field.mul(coefficient, taylorTerm(field, offset, rest));
      }),
    );
  return { scaling, terms, moment };
}

export function parseOperator(text: string, field: Fractions, dimension: number): Functional[] {
  return at({}, "the operator", () => {
    const ends = INTEGRAL.exec(text)
      ?.slice(1)
      .map((end) => field.parse(end));
    if (!ends) return derivativeParts(text, field, dimension);
    if (dimension > 1) throw new InputError("an integral is in one dimension only");
    const moment = ([times]: Derivative, [shift]: Offset = [field.zero]) => {
      const [low, high] = ends.map((end) => power(field, field.add(end, shift), times + 1));
      return field.mul(field.sub(high, low), field.from(Rational.of(1, factorial(times + 1))));
    };
    return [{ scaling: 0, terms: [], moment }];
  });
}

function derivativeParts(text: string, field: Fractions, dimension: number): Functional[] {
  const values = symbolsOf(text).filter((name) => VALUE.test(name));
  const misspelt = parametersOfOperator(text).find((name) => name.startsWith("u_") || AXES.includes(name));
  if (misspelt)
    throw new InputError(`${misspelt} is not allowed: it takes u, u_x, u_xy and so on, with constant coefficients`);
  const wider = new Fractions([...field.names, ...values]);
  const operator = wider.parse(text);
  const degreeInValues = ({ monomial }: { monomial: readonly number[] }) => total(monomial.slice(field.names.length));
  if (
    operator.numerator.some((term) => degreeInValues(term) !== 1) ||
    operator.factors.flat().some((term) => degreeInValues(term) > 0)
  ) {
    throw new InputError("it must be linear in u and its derivatives, as u_xx + 2*u_x is");
  }
  const terms = values
    .map((value): OperatorTerm => ({
      derivative: AXES.slice(0, dimension).map((axis) => value.split(axis).length - 1),
      coefficient: wider.evaluate(operator, field, (name) =>
        name === value ? field.one : values.includes(name) ? field.zero : field.variable(name),
      ),
    }))
    .filter(({ coefficient }) => !field.isZero(coefficient));
  const orders = [...new Set(terms.map(({ derivative }) => total(derivative)))].sort((a, b) => b - a);
  if (orders.length === 0) throw new InputError("it is zero");
  if (orders[0] > limits.derivativeOrder)
    throw new InputError(`its order is past the limit of ${limits.derivativeOrder}`);
  return orders.map((order) =>
    functionalOf(
      field,
      order,
      terms.filter(({ derivative }) => total(derivative) === order),
    ),
  );
}
