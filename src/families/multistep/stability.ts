// The stability region of a linear multistep method, from its boundary locus z = ρ(ζ)/σ(ζ). With ζ = (1 + iu)/(1 − iu),
// the locus is (E + iI)/N for three real polynomials in u, so each question becomes one about real roots.
import { complexDoubles, type Complex } from "../../algebra/complex.js";
import { power, sum } from "../../algebra/field.js";
import {
  derivative,
  divide,
  evaluate,
  polynomialGcd,
  polynomials,
  trim,
  type Polynomial,
} from "../../algebra/polynomial.js";
import { nonNegativeExtent } from "../../algebra/positivity.js";
import { Rational, simplestBetween } from "../../algebra/rational.js";
import { midpoint, narrow, positiveRoots } from "../../algebra/real-roots.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { asComplex, complexSurds, conjugate, meetsRootCondition } from "../../algebra/unit-circle.js";
import { tabulate } from "../../common/arrays.js";
import { exactField } from "../../theory/working-field.js";
import type { Weights } from "./method.js";

export interface MultistepStability {
  readonly realStabilityInterval: number;
  readonly imaginaryStabilityInterval: number;
  readonly aStable: boolean;
  readonly alphaAngle: number;
}

export interface LocusProperties {
  /** The least D for which all z with Re z < −D are stable. Null if there is none. */
  readonly stiffAbscissa: number | null;
  /** By Dahlquist's theorem of 1978, this is A-stability. */
  readonly gStable: boolean;
  /** ρ/σ at equal angles on the upper half of the circle, as [re, im], without its poles. */
  readonly boundaryLocus: readonly (readonly [number, number])[];
}

const ring = polynomials(surds);
const ROOT_BITS = 100;
/** The locus is looked at this far to each side of a root, where it may have a pole or pass through 0. */
const BESIDE = Rational.dyadic(1n, -70);
/** A value past this, or below its inverse, is taken for a limit of infinity, or of zero. */
const HUGE = 1e18;
const LOCUS_POINTS = 128;

export const onRealAxis = (x: Rational): Complex<Surd> => asComplex(x.neg());
export const onImaginaryAxis = (y: Rational): Complex<Surd> => ({ re: surds.zero, im: y });

function locusOf({ alpha, beta }: Weights<Surd>) {
  const complexRing = polynomials(complexSurds);
  const i = onImaginaryAxis(Rational.ONE);
  const common = polynomialGcd(surds, alpha, trim(surds, beta));
  const [rho, sigma] = [alpha, beta].map((p) => divide(surds, trim(surds, p), common).quotient);
  const [R, S] = [rho, sigma].map((p) =>
    sum(
      complexRing,
      p.map((x, j) =>
        [
          power(complexRing, [complexSurds.one, i], j),
          power(complexRing, [complexSurds.one, conjugate(i)], rho.length - 1 - j),
        ].reduce((q, r) => complexRing.mul(q, r), [asComplex(x)]),
      ),
    ),
  );
  const part = (p: Polynomial<Complex<Surd>>, key: "re" | "im") =>
    trim(
      surds,
      complexRing.mul(p, S.map(conjugate)).map((x) => x[key]),
    );
  return { E: part(R, "re"), I: part(R, "im"), N: part(S, "re") };
}

/** p/q at both ends of the half circle, and beside each root of `marks`. */
function ratiosAt(
  marks: readonly Polynomial<Surd>[],
  ...pairs: (readonly [Polynomial<Surd>, Polynomial<Surd>])[]
): number[][] {
  const roots = marks
    .filter(({ length }) => length > 1)
    .flatMap((p) => [...positiveRoots(p)].map((root) => midpoint(narrow(root, ROOT_BITS))));
  const points = [
    BESIDE,
    BESIDE.inverse(),
    ...roots.flatMap((u) => [u.mul(Rational.ONE.sub(BESIDE)), u.mul(Rational.ONE.add(BESIDE))]),
  ];
  return points.map((u) =>
    pairs.map(([p, q]) => surds.toNumber(surds.div(evaluate(surds, p, u), evaluate(surds, q, u)))),
  );
}

function turningPoints(p: Polynomial<Surd>, q: Polynomial<Surd>): Polynomial<Surd> {
  return ring.sub(ring.mul(derivative(surds, p), q), ring.mul(p, derivative(surds, q)));
}

/** Stability changes only at `crossings`, so one exact test between each two decides. */
function stableExtent(crossings: readonly number[], isStable: (x: Rational) => boolean): number {
  const ends = [0, ...crossings.filter((x) => x > 1 / HUGE && x < HUGE).sort((a, b) => a - b)];
  const end = ends.find((x, k) => {
    const next = ends[k + 1] ?? 3 * x + 3;
    const [low, high] = [(2 * x + next) / 3, (x + 2 * next) / 3].map((value) => Rational.fromNumber(value));
    return next > x * (1 + 1e-12) && !isStable(simplestBetween(low, high));
  });
  return end ?? Infinity;
}

function sampledLocus({ alpha, beta }: Weights<Surd>): [number, number][] {
  const [rho, sigma] = [alpha, beta].map((p) => p.map((x) => ({ re: surds.toNumber(x), im: 0 })));
  return tabulate(LOCUS_POINTS + 1, (k): [number, number] => {
    const zeta = { re: Math.cos((Math.PI * k) / LOCUS_POINTS), im: Math.sin((Math.PI * k) / LOCUS_POINTS) };
    const { re, im } = complexDoubles.div(evaluate(complexDoubles, rho, zeta), evaluate(complexDoubles, sigma, zeta));
    return [re, im];
  }).filter(([re, im]) => Math.hypot(re, im) < 1e12);
}

function stabilityTest({ alpha, beta }: Weights<Surd>): (z: Complex<Surd>) => boolean {
  return (z) =>
    meetsRootCondition(alpha.map((x, j) => complexSurds.sub(asComplex(x), complexSurds.mul(z, asComplex(beta[j])))));
}

/** Whether the method is stable for a very stiff decay. */
export function suitsStiffness(weights: Weights<Surd>): boolean {
  return stabilityTest(weights)(onRealAxis(Rational.of(10 ** 9)));
}

export function multistepStability(weights: Weights<Surd>): MultistepStability & LocusProperties {
  const isStable = stabilityTest(weights);
  const { E, I, N } = locusOf(weights);
  const boundaryLocus = sampledLocus(weights);
  if (!isStable(complexSurds.zero) || N.length === 0) {
    return {
      realStabilityInterval: 0,
      imaginaryStabilityInterval: 0,
      aStable: false,
      alphaAngle: 0,
      stiffAbscissa: null,
      gStable: false,
      boundaryLocus,
    };
  }

  const crossings = ratiosAt([I.length > 0 ? I : turningPoints(E, N)], [E, N]).map(([x]) => -x);
  const real = stableExtent(crossings, (x) => isStable(onRealAxis(x)));
  // The locus of a symmetric method runs along the imaginary axis, and stability ends where it turns back.
  const heights = ratiosAt([E.length > 0 ? E : turningPoints(I, N)], [I, N]).map(([y]) => Math.abs(y));
  const aStable = real === Infinity && nonNegativeExtent(exactField, E) === Infinity;
  const angles = () =>
    ratiosAt([turningPoints(I, E), E], [E, N], [I, N]).map(
      ([re, im]) => (Math.atan2(Math.abs(im), -re) * 180) / Math.PI,
    );
  const depth = () => Math.max(0, ...ratiosAt([turningPoints(E, N)], [E, N]).map(([re]) => -re));
  const stiffAbscissa = aStable ? 0 : suitsStiffness(weights) ? depth() : Infinity;
  return {
    realStabilityInterval: real,
    imaginaryStabilityInterval: stableExtent(heights, (y) => isStable(onImaginaryAxis(y))),
    aStable,
    alphaAngle: aStable ? 90 : real === Infinity ? Math.min(...angles()) : 0,
    stiffAbscissa: stiffAbscissa < HUGE ? stiffAbscissa : null,
    gStable: aStable,
    boundaryLocus,
  };
}
