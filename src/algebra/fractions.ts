// Quotients of polynomials in named parameters. A denominator is kept as its factors, which are cancelled by trial
// division. That needs no gcd in several variables, and gives lowest terms as long as the factors are irreducible.
import { InputError } from "../common/errors.js";
import { limits } from "../common/limits.js";
import { parseCoefficient } from "./coefficient.js";
import { exactQuotient, factorsOf } from "./factors.js";
import { power, sum, type Field } from "./field.js";
import { formatFormula, parseFormula, type Formula } from "./formula.js";
import { spend, type Budget } from "./groebner.js";
import { multivariates, termOf, type Multivariate, type MultivariateRing, type Term } from "./multivariate.js";
import { Rational } from "./rational.js";
import { commonDenominator, formatSurd, isRational, surds, type Surd } from "./surd.js";
import { Tower } from "./tower.js";

type Polynomial = Multivariate<Surd>;

export interface Fraction {
  readonly numerator: Polynomial;
  /** Monic, and repeated as often as they divide. */
  readonly factors: readonly Polynomial[];
}

const HIGHEST_POWER = 60;

export function formatSum(terms: readonly string[]): string {
  return terms.join(" + ").replaceAll("+ -", "- ");
}

export class Fractions implements Field<Fraction> {
  readonly names: readonly string[];
  readonly zero: Fraction;
  readonly one: Fraction;
  private readonly ring: MultivariateRing<Surd>;
  private readonly budget: Budget | undefined;
  private readonly tower = new Tower();

  /** With a `budget`, its products are counted as work. */
  constructor(names: readonly string[], budget?: Budget) {
    this.budget = budget;
    this.names = names;
    this.ring = multivariates(surds, names.length);
    this.zero = this.from(Rational.ZERO);
    this.one = this.from(Rational.ONE);
  }

  readonly from = (value: Surd): Fraction => ({ numerator: this.ring.constant(value), factors: [] });
  readonly isZero = (a: Fraction): boolean => a.numerator.length === 0;
  readonly neg = (a: Fraction): Fraction => ({ ...a, numerator: this.ring.neg(a.numerator) });
  readonly sub = (a: Fraction, b: Fraction): Fraction => this.add(a, this.neg(b));
  readonly mul = (a: Fraction, b: Fraction): Fraction =>
    this.cancelled(this.product([a.numerator, b.numerator]), [...a.factors, ...b.factors]);

  readonly add = (a: Fraction, b: Fraction): Fraction => {
    const [onlyA, onlyB] = [this.without(a.factors, b.factors), this.without(b.factors, a.factors)];
    return this.cancelled(this.ring.add(this.product([a.numerator, ...onlyB]), this.product([b.numerator, ...onlyA])), [
      ...a.factors,
      ...onlyB,
    ]);
  };

  readonly div = (a: Fraction, b: Fraction): Fraction => {
    if (this.isZero(b)) throw new InputError("it divides by zero");
    const shared = this.names.map((_, i) => Math.min(...b.numerator.map(({ monomial }) => monomial[i])));
    const content = [termOf(b.numerator[0].coefficient, shared)];
    const rest = exactQuotient(this.ring, b.numerator, content)!;
    const variables = shared.flatMap((times, i) => Array<Polynomial>(times).fill(this.ring.variable(i)));
    const scale = this.ring.constant(surds.div(surds.one, content[0].coefficient));
    return this.cancelled(this.product([a.numerator, scale, ...b.factors]), [
      ...a.factors,
      ...variables,
      ...factorsOf(this.ring, rest),
    ]);
  };

  variable(name: string): Fraction {
    return { numerator: this.ring.variable(this.names.indexOf(name)), factors: [] };
  }

  /** Nothing, if it depends on a parameter. */
  constantOf({ numerator, factors }: Fraction): Surd | undefined {
    return factors.length > 0 || numerator[0]?.degree > 0 ? undefined : (numerator[0]?.coefficient ?? surds.zero);
  }

  /** `valueOf` gives what stands for each parameter, in a field that may be another. */
  evaluate(a: Fraction, target: Fractions, valueOf: (name: string) => Fraction): Fraction {
    const term = ({ coefficient, monomial }: Term<Surd>) =>
      monomial.reduce(
        (rest: Fraction, times, i) =>
          times > 0 ? target.mul(rest, power(target, valueOf(this.names[i]), times)) : rest,
        target.from(coefficient),
      );
    const value = (p: Polynomial) => sum(target, p.map(term));
    return a.factors.reduce((rest, factor) => target.div(rest, value(factor)), value(a.numerator));
  }

  parse(text: string): Fraction {
    return this.valueOf(parseFormula(text, this.names));
  }

  /** Such as "(3 + 2*w)/(6*(1 + w))". */
  format(a: Fraction): string {
    const constant = this.constantOf(a);
    if (constant) return formatSurd(constant);
    const clearing = (p: Polynomial) => Rational.of(commonDenominator(p.map(({ coefficient }) => coefficient)));
    const scaled = (p: Polynomial, factor: Rational) => this.ring.mul(p, this.ring.constant(factor));
    const numerator = a.factors.reduce((p, factor) => scaled(p, clearing(factor)), a.numerator);
    const bracketed = (p: Polynomial) => (p.length > 1 ? `(${this.formatPolynomial(p)})` : this.formatPolynomial(p));
    const whole = clearing(numerator);
    const factors = a.factors.map((p) => bracketed(scaled(p, clearing(p))));
    const raised = (text: string, times: number) => (times > 1 ? `${text}^${times}` : text);
    const below = [
      ...(whole.equals(Rational.ONE) ? [] : [whole.toString()]),
      ...[...new Set(factors)]
        .map((text) => raised(text, factors.filter((other) => other === text).length))
        .sort((p, q) => p.length - q.length || (p < q ? -1 : 1)),
    ];
    if (below.length === 0) return this.formatPolynomial(numerator);
    return `${bracketed(scaled(numerator, whole))}/${below.length > 1 ? `(${below.join("*")})` : below[0]}`;
  }

  /** A polynomial as a product, such as "2*a*(1 + a)". */
  formatFactored(polynomial: Fraction): string {
    const { factors } = this.div(this.one, polynomial);
    const [, product = "1"] = this.format({ numerator: this.one.numerator, factors }).split("/");
    const bare =
      new Set(factors.map((p) => this.formatPolynomial(p))).size > 1 ? product.replace(/^\((.*)\)$/, "$1") : product;
    return this.formatMultiple(this.div(polynomial, this.parse(product)), bare);
  }

  /** Such as "(1 + a)*name", or "-name". */
  formatMultiple(factor: Fraction, name: string): string {
    const text = this.format(factor);
    return `${/ [+-] /.test(text) ? `(${text})` : text}*${name}`.replace(/^(-?)1\*/, "$1");
  }

  private formatPolynomial(p: Polynomial): string {
    const terms = p.toReversed().map(({ coefficient, monomial }) => {
      const powers = monomial.flatMap((times, i) =>
        times === 0 ? [] : times === 1 ? this.names[i] : `${this.names[i]}^${times}`,
      );
      const size = isRational(coefficient) ? formatSurd(coefficient) : `(${formatSurd(coefficient)})`;
      return [size, ...powers].join("*").replace(/^(-?)1\*/, "$1");
    });
    return formatSum(terms);
  }

  private valueOf(node: Formula): Fraction {
    if (node.kind === "symbol") return this.variable(node.name);
    if (node.kind === "negate") return this.neg(this.valueOf(node.operand));
    if (node.kind !== "binary") {
      const { value, enclosed } = parseCoefficient(formatFormula(node), this.tower);
      if (enclosed) throw new InputError("beside symbols, only fractions and square roots can be read");
      return this.from(value);
    }
    const left = this.valueOf(node.left);
    if (node.operator === "/") return this.dividedBy(left, node.right);
    const right = this.valueOf(node.right);
    if (node.operator !== "^") return { "+": this.add, "-": this.sub, "*": this.mul }[node.operator](left, right);
    const exponent = surds.toNumber(this.constantOf(right) ?? Rational.HALF);
    const degree = Math.max(1, left.numerator[0]?.degree ?? 0, left.factors.length);
    const bits = Math.max(...left.numerator.map(({ coefficient }) => surds.approximate(coefficient, 64).size));
    if (
      !Number.isInteger(exponent) ||
      Math.abs(exponent) * degree > HIGHEST_POWER ||
      Math.abs(exponent) * bits > 4 * limits.digits
    ) {
      throw new InputError(`beside symbols, a power must be whole and at most ${HIGHEST_POWER}`);
    }
    const raised = power(this, left, Math.abs(exponent));
    return exponent < 0 ? this.div(this.one, raised) : raised;
  }

  /** Factor by factor, so that they stay apart. */
  private dividedBy(a: Fraction, node: Formula): Fraction {
    const isProduct = node.kind === "binary" && node.operator === "*";
    return isProduct ? this.dividedBy(this.dividedBy(a, node.left), node.right) : this.div(a, this.valueOf(node));
  }

  private product(factors: readonly Polynomial[]): Polynomial {
    return factors.reduce((p, q) => {
      if (p.length * q.length > limits.formulaTerms)
        throw new InputError(`it expands to more than ${limits.formulaTerms} terms, which is the limit`);
      if (this.budget) spend(this.budget, p.length * q.length * (Math.min(p.length, q.length) + this.names.length));
      return this.ring.mul(p, q);
    });
  }

  private without(factors: readonly Polynomial[], others: readonly Polynomial[]): Polynomial[] {
    const left = [...factors];
    for (const other of others) {
      const index = left.findIndex((factor) => this.ring.sub(factor, other).length === 0);
      if (index >= 0) left.splice(index, 1);
    }
    return left;
  }

  private cancelled(given: Polynomial, candidates: readonly Polynomial[]): Fraction {
    let numerator = given;
    const factors = candidates.filter((factor) => {
      const quotient = exactQuotient(this.ring, numerator, factor);
      numerator = quotient ?? numerator;
      return !quotient;
    });
    return { numerator, factors };
  }
}
