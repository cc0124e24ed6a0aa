// Collocation-like methods, exactly, however irrational their nodes. A vector of stage values is a polynomial modulo
// the node polynomial M. On those polynomials, A is a matrix of fractions and b is the integral over [0, 1].
import { dot, equal, type Field } from "../../algebra/field.js";
import { apply, invert, mapMatrix, multiply, transpose, type Matrix } from "../../algebra/linear.js";
import { divide, evaluate, polynomials, type Polynomial } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { range, tabulate } from "../../common/arrays.js";
import type { RationalFunction } from "../../theory/one-step/stability-function.js";
import type { Tableau } from "../../theory/one-step/tableau.js";
import { stabilityFunction } from "./analysis/stability.js";
import type { SimplifyingOrders } from "./simplifying.js";

export interface Construction {
  /** Monic. Its roots are the nodes. */
  readonly modulus: Polynomial<Surd>;
  /** A, acting on coefficients. */
  readonly operator: Matrix<Surd>;
}

/**
 * What fixes A: C(s), which is collocation; D(s); or C(s − 1) with b₁ throughout the first column, or with a last
 * column of zeros.
 */
export type Rule = "collocation" | "adjoint" | "first column" | "last column";

const ring = polynomials(surds);
const monomial = (degree: number, factor: Surd = surds.one): Surd[] => [...tabulate(degree, () => surds.zero), factor];

/** Polynomials modulo M, as lists of s coefficients. */
function residues(modulus: Polynomial<Surd>) {
  const size = modulus.length - 1;
  const reduce = (p: Polynomial<Surd>) => {
    const { remainder } = divide(surds, p, modulus);
    return tabulate(size, (k) => remainder[k] ?? surds.zero);
  };
  const integrals = tabulate(size, (k): Surd => Rational.of(1, k + 1));
  /** Σ bᵢ·p(cᵢ). */
  const quadrature = (p: Polynomial<Surd>) => dot(surds, integrals, reduce(p));
  const moments = tabulate(2 * size + 1, (k) => quadrature(monomial(k)));
  return {
    size,
    reduce,
    integrals,
    quadrature,
    moments,
    /** ∫₀ˣ tᵏ dt, which is what C(k + 1) asks A to make of xᵏ. */
    antiderivative: (k: number) => reduce(monomial(k + 1, Rational.of(1, k + 1))),
    /** Σ bᵢ·cᵢʲ·(1 − cᵢᵏ⁺¹)/(k + 1), which is what D(k + 1) asks of Σ bᵢ·cᵢᵏ·(A·xʲ)ᵢ. */
    adjoint: (k: number, j: number) => surds.div(surds.sub(moments[j], moments[j + k + 1]), Rational.of(k + 1)),
    gram: tabulate(size, (k) => moments.slice(k, k + size)),
  };
}

export function construct(modulus: Polynomial<Surd>, rule: Rule): Construction {
  const { size, reduce, quadrature, antiderivative, adjoint, gram } = residues(modulus);
  if (rule === "adjoint") {
    return {
      modulus,
      operator: multiply(
        surds,
        invert(surds, gram)!,
        tabulate(size, (k) => tabulate(size, (j) => adjoint(k, j))),
      ),
    };
  }
  const columns = tabulate(size, antiderivative);
  if (rule !== "collocation") {
    // The monic polynomial that vanishes at all nodes but one end picks out that end's column of A.
    const picker = divide(surds, modulus, [
      rule === "first column" ? surds.zero : surds.neg(surds.one),
      surds.one,
    ]).quotient;
    const image = reduce(rule === "first column" ? [quadrature(picker)] : []);
    columns[size - 1] = image.map((entry, i) =>
      surds.sub(
        entry,
        dot(
          surds,
          picker.slice(0, -1),
          columns.map((column) => column[i]),
        ),
      ),
    );
  }
  return { modulus, operator: transpose(columns) };
}

/** How far B, C and D hold, decided in fractions. */
export function assumptionsOf({ modulus, operator }: Construction): SimplifyingOrders {
  const { size, reduce, moments, antiderivative, adjoint, gram } = residues(modulus);
  const holdsUpTo = (limit: number, holds: (k: number) => boolean) =>
    [...range(0, limit), limit].find((k) => k === limit || !holds(k))!;
  const pulledBack = multiply(surds, gram, operator);
  return {
    B: holdsUpTo(2 * size, (k) => equal(surds, moments[k], Rational.of(1, k + 1))),
    C: holdsUpTo(size, (k) =>
      apply(surds, operator, reduce(monomial(k))).every((entry, i) => equal(surds, entry, antiderivative(k)[i])),
    ),
    D: holdsUpTo(size, (k) => pulledBack[k].every((entry, j) => equal(surds, entry, adjoint(k, j)))),
  };
}

/** By Butcher's theorem. For the families that are constructed, it is the order of the quadrature. */
export function orderOf(construction: Construction): number {
  const { B, C, D } = assumptionsOf(construction);
  return Math.min(B, C + D + 1, 2 * C + 2);
}

export function exactStabilityFunction({ modulus, operator }: Construction): RationalFunction<Surd> {
  const { integrals, reduce } = residues(modulus);
  return stabilityFunction(surds, { A: operator, b: integrals }, reduce(ring.one));
}

/** The entries, given the nodes in a field that holds them: aᵢⱼ = (A·ℓⱼ)(cᵢ), with ℓⱼ the Lagrange polynomials. */
export function tableauAt<T>(
  field: Field<T>,
  lift: (x: Surd) => T,
  { modulus, operator }: Construction,
  c: readonly T[],
): Tableau<T> {
  const lifted = mapMatrix(operator, (entry) => lift(entry));
  const integrals = c.map((_, k) => field.from(Rational.of(1, k + 1)));
  const lagrange = c.map((node) => {
    const { quotient } = divide(field, modulus.map(lift), [field.neg(node), field.one]);
    const scale = field.div(field.one, evaluate(field, quotient, node));
    return quotient.map((coefficient) => field.mul(coefficient, scale));
  });
  const images = lagrange.map((p) => apply(field, lifted, p));
  return {
    A: c.map((node) => images.map((image) => evaluate(field, image, node))),
    b: lagrange.map((p) => dot(field, integrals, p)),
    c,
  };
}

/** Σ bᵢ·cᵢᵏ − 1/(k + 1). */
export function quadratureError({ modulus }: Construction, k: number): Surd {
  return surds.sub(residues(modulus).quadrature(monomial(k)), Rational.of(1, k + 1));
}
