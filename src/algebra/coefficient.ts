// A number as somebody wrote it: its value, and how far that value can be trusted.
import { InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { quoted } from "../common/words.js";
import { balls, type Ball, type BallField } from "./ball.js";
import { decimalExponent, formatDecimal, formatPlaces, parseDecimal, type Rounding } from "./decimal.js";
import { bitsForDigits, power, type OrderedField } from "./field.js";
import { formatFormula, parseFormula, type Formula, type FormulaFunction } from "./formula.js";
import { Rational } from "./rational.js";
import { coordinates, formatSurd, isRational, surds, type Surd } from "./surd.js";
import { Tower } from "./tower.js";
import * as elementary from "./elementary.js";

export interface Coefficient {
  /** The value as written, or, for a closed form beyond square roots, a fraction within `rounding` of it. */
  readonly value: Surd;
  /** Plain text that reads back to this coefficient. */
  readonly text: string;
  /** The text as it was read, in which a slip of the pen can be recognised. */
  readonly written?: string;
  /** Present if the value may have been rounded. */
  readonly rounding?: Rounding;
  /** Set for a closed form beyond square roots, such as 2^(1/3). */
  readonly enclosed?: true;
}

/** The places to which closed forms beyond square roots are evaluated, unless more are asked for. */
const CLOSED_FORM_PLACES = 120;
const MAX_BITS = 8 * bitsForDigits(limits.digits);

export function exactCoefficient(value: Surd): Coefficient {
  return { value, text: formatSurd(value) };
}

export const ZERO_COEFFICIENT = exactCoefficient(Rational.ZERO);

/** Coefficients that will be combined must be read with the same `tower`. */
export function parseCoefficient(text: string, tower = new Tower(), places = CLOSED_FORM_PLACES): Coefficient {
  const formula = parseFormula(text);
  try {
    return { ...coefficientOf(formula, tower, places), written: formatFormula(formula) };
  } catch (error) {
    throw error instanceof RangeError ? new InputError(`${quoted(text)} has no value: ${error.message}`) : error;
  }
}

function coefficientOf(formula: Formula, tower: Tower, places: number): Coefficient {
  const value = evaluateExactly(formula, tower);
  if (value === undefined) return enclosedCoefficient(formula, places);
  const rounding = roundingOf(formula);
  if (!rounding || surds.isZero(value)) return exactCoefficient(value);
  const isLiteral = (formula.kind === "negate" ? formula.operand : formula).kind === "number";
  return {
    value,
    rounding,
    text: isLiteral && isRational(value) ? formatPlaces(value, rounding.places) : formatFormula(formula),
  };
}

export function roundedCoefficient(value: Surd, digits: number): Coefficient {
  return parseCoefficient(formatDecimal(surds.approximate(value, bitsForDigits(digits) + 64), digits));
}

/** A value computed from entries of so many digits, or from exact ones. A zero stays exact, as it marks structure. */
export function computedCoefficient(value: Surd, digits: number | undefined): Coefficient {
  return digits === undefined || surds.isZero(value) ? exactCoefficient(value) : roundedCoefficient(value, digits);
}

/** The coefficient as text: as it is known, or as a decimal of `digits` digits. Digits are never made up. */
export function formatCoefficient(coefficient: Coefficient, digits?: number): string {
  const { value, text, rounding, enclosed } = coefficient;
  if (digits === undefined) return text;
  if (enclosed) return roundedCoefficient(parseCoefficient(text, new Tower(), digits + 40).value, digits).text;
  return rounding && isRational(value) && rounding.digits <= digits ? text : roundedCoefficient(value, digits).text;
}

/** The finest decimal in the formula. A whole number such as 9.0 in 9.0/40.0 is not a rounded one. */
function roundingOf(formula: Formula): Rounding | undefined {
  if (formula.kind === "pi" || formula.kind === "symbol") return undefined;
  if (formula.kind === "number") {
    const { value, digits, places } = parseDecimal(formula.text);
    return value.isInteger ? undefined : { digits, places };
  }
  if (formula.kind !== "binary") return roundingOf(formula.operand);
  const left = roundingOf(formula.left);
  const right = formula.operator === "^" ? undefined : roundingOf(formula.right);
  return left && right ? (left.digits >= right.digits ? left : right) : (left ?? right);
}

function enclosedCoefficient(formula: Formula, places: number): Coefficient {
  const field = balls(bitsForDigits(places) + 256);
  const ball = evaluate(formula, ballArithmetic(field));
  if (!ball || field.radius(ball).log10() > -places) throw new RangeError("it cannot be evaluated accurately");
  const value = field.isZero(ball) ? Rational.ZERO : field.approximate(ball, field.bits);
  const digits = places + (value.isZero ? 0 : decimalExponent(value) + 1);
  const written = roundingOf(formula);
  const rounding = written && written.digits > 3 ? written : { digits, places };
  return { value, text: formatFormula(formula), rounding, enclosed: true };
}

/** A field, with the roots and functions that it has. Each gives nothing where the result lies outside it. */
interface Arithmetic<T> {
  readonly field: OrderedField<T>;
  pi(): T | undefined;
  root(x: T, degree: number): T | undefined;
  call(name: Exclude<FormulaFunction, "sqrt" | "cbrt">, x: T): T | undefined;
  bits(x: T): number;
}

function evaluateExactly(formula: Formula, tower: Tower): Surd | undefined {
  const root = (x: Surd | undefined, degree: number): Surd | undefined => {
    if (x === undefined || degree === 1) return x;
    return degree % 2 === 0 ? root(tower.sqrt(x), degree / 2) : undefined;
  };
  const bits = (x: Surd) => Math.max(...coordinates(x).map(({ size }) => size));
  return evaluate(formula, { field: surds, pi: () => undefined, root, call: () => undefined, bits });
}

function ballArithmetic(field: BallField): Arithmetic<Ball> {
  return {
    field,
    pi: () => elementary.pi(field),
    root: (x, degree) => elementary.nthRoot(field, x, degree),
    call: (name, x) =>
      name === "tan" ? field.div(elementary.sin(field, x), elementary.cos(field, x)) : elementary[name](field, x),
    bits: (x) => field.approximate(x, 0).size - 2 * field.bits,
  };
}

function evaluate<T>(formula: Formula, arithmetic: Arithmetic<T>): T | undefined {
  const { field } = arithmetic;
  if (formula.kind === "number") return field.from(parseDecimal(formula.text).value);
  if (formula.kind === "pi") return arithmetic.pi();
  if (formula.kind === "symbol") throw new RangeError(`${formula.name} is not a number`);
  const x = evaluate(formula.kind === "binary" ? formula.left : formula.operand, arithmetic);
  if (x === undefined) return undefined;
  if (formula.kind === "negate") return field.neg(x);
  if (formula.kind === "call") {
    const { name } = formula;
    return name === "sqrt" || name === "cbrt" ? arithmetic.root(x, name === "sqrt" ? 2 : 3) : arithmetic.call(name, x);
  }
  if (formula.operator === "^") return raise(x, evaluateExactly(formula.right, new Tower()), arithmetic);
  const y = evaluate(formula.right, arithmetic);
  if (y === undefined) return undefined;
  if (arithmetic.bits(x) + arithmetic.bits(y) > MAX_BITS) throw new RangeError("it has too many digits");
  return field[({ "+": "add", "-": "sub", "*": "mul", "/": "div" } as const)[formula.operator]](x, y);
}

function raise<T>(base: T, exponent: Surd | undefined, arithmetic: Arithmetic<T>): T | undefined {
  if (!exponent || !isRational(exponent) || exponent.den > 64n) {
    throw new RangeError("an exponent must be a whole number or a simple fraction");
  }
  const { field } = arithmetic;
  const times = Math.abs(Number(exponent.num));
  if (times * Math.max(1, arithmetic.bits(base)) > MAX_BITS) throw new RangeError("it has too many digits");
  const root = exponent.isInteger ? base : arithmetic.root(base, Number(exponent.den));
  if (root === undefined) return undefined;
  const result = power(field, root, times);
  return exponent.sign < 0 ? field.div(field.one, result) : result;
}

/** A decimal is taken at its word. */
export function exactFraction(text: string): Rational {
  const { value, enclosed } = parseCoefficient(text);
  if (enclosed || !isRational(value)) throw new InputError(`${quoted(text)} must be a fraction or a decimal`);
  return value;
}
