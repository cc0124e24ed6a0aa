// The norm in which an A-stable method contracts, by Dahlquist's construction (Hairer and Wanner, Solving ODEs II, V.6).
import { complexDoubles, complexRoots, modulus, type Complex } from "../../algebra/complex.js";
import { divide, polynomialGcd, polynomials, squareFree, trim, type Polynomial } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { tabulate } from "../../common/arrays.js";
import type { Weights } from "./method.js";

const ON_CIRCLE = 1e-8;

/** Those inside the circle, and half of each multiple one on it. Multiplicities are found exactly, as doubles blur them. */
function innerRoots(given: Polynomial<Surd>): Complex<number>[] {
  const roots: Complex<number>[] = [];
  for (let [p, round] = [given, 0]; p.length > 1; round++) {
    const distinct = squareFree(surds, p);
    const limit = round % 2 === 0 ? 1 + ON_CIRCLE : 1 - ON_CIRCLE;
    roots.push(...complexRoots(distinct.map((x) => surds.toNumber(x))).filter((root) => modulus(root) < limit));
    p = divide(surds, p, distinct).quotient;
  }
  return roots;
}

/** G, oldest first, in doubles, for an A-stable method. Null if ρ and σ have a common factor. */
export function gMatrix({ alpha, beta }: Weights<Surd>): number[][] | null {
  if (polynomialGcd(surds, alpha, trim(surds, beta)).length > 1) return null;
  const ring = polynomials(surds);
  const steps = alpha.length - 1;
  // On the circle, Re ρ(ζ)σ(1/ζ) is not negative, so it is |a(ζ)|² for a real polynomial a.
  const real = ring.mul(
    [Rational.HALF],
    ring.add(ring.mul(alpha, beta.toReversed()), ring.mul(alpha.toReversed(), beta)),
  );
  const factors = innerRoots(real).map((root) => [complexDoubles.neg(root), complexDoubles.one]);
  const monic = factors
    .reduce((p: Polynomial<Complex<number>>, q) => polynomials(complexDoubles).mul(p, q), [complexDoubles.one])
    .map(({ re }) => re);
  const scale = surds.toNumber(real[steps] ?? surds.zero) / monic.reduce((sum, x) => sum + x * x, 0);

  const [rho, sigma] = [alpha, beta].map((p) => p.map((x) => surds.toNumber(x)));
  const rest = (i: number, j: number) =>
    (rho[i] * sigma[j] + rho[j] * sigma[i]) / 2 - scale * (monic[i] ?? 0) * (monic[j] ?? 0);
  const entry = (i: number, j: number): number =>
    Math.max(i, j) >= steps ? 0 : rest(i + 1, j + 1) + entry(i + 1, j + 1);
  return tabulate(steps, (i) => tabulate(steps, (j) => entry(i, j)));
}
