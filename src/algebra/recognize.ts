// Guesses the fraction or the quadratic surd behind a rounded number. A guess proves nothing: callers check it.
import { tabulate } from "../common/arrays.js";
import { abs, integerRoot, log10 } from "./integers.js";
import { Rational, simplestBetween } from "./rational.js";
import { surds, type Surd } from "./surd.js";

export interface Guess {
  readonly value: Surd;
  /** Minus log₁₀ of the chance that so simple a number would fit by luck. */
  readonly confidence: number;
}

export function guessFraction(near: Rational, radius: Rational): Guess {
  const value = simplestBetween(near.sub(radius), near.add(radius));
  return { value, confidence: -radius.log10() - 2 * log10(value.den) };
}

/** (p + q·√radicand)/r, from a short integer relation. `root` is that square root in the caller's tower. */
export function guessSurd(near: Rational, radius: Rational, radicand: number, root: Surd): Guess | undefined {
  const scale = radius.inverse().round();
  const [[r, p, q]] = reduceLattice([
    [1n, 0n, 0n, -near.mul(Rational.of(scale)).round()],
    [0n, 1n, 0n, scale],
    [0n, 0n, 1n, integerRoot(BigInt(radicand) * scale * scale)],
  ]);
  if (r === 0n || q === 0n) return undefined;
  const value = surds.add(Rational.of(p, r), surds.mul(Rational.of(q, r), root));
  const error = surds.approximate(surds.sub(value, near), 32).abs();
  if (error.compare(radius) > 0) return undefined;
  return { value, confidence: -radius.log10() - 2 * log10(r) - log10(2n * abs(q) + 1n) };
}

/** The LLL algorithm. The lattices here are so small that the Gram-Schmidt data is simply made afresh. */
function reduceLattice(basis: bigint[][]): bigint[][] {
  const dot = (a: bigint[], b: bigint[]) => a.reduce((sum, entry, i) => sum + entry * b[i], 0n);
  /** Fraction-free: d[i] are the Gram determinants, and λ[i][j] = μ[i][j]·d[j + 1]. */
  function orthogonalise(): { d: bigint[]; lambda: bigint[][] } {
    const d = [1n];
    const lambda = tabulate(basis.length, (): bigint[] => []);
    basis.forEach((vector, i) => {
      for (let j = 0; j <= i; j++) {
        let u = dot(vector, basis[j]);
        for (let k = 0; k < j; k++) u = (d[k + 1] * u - lambda[i][k] * lambda[j][k]) / d[k];
        if (j < i) lambda[i][j] = u;
        else d.push(u);
      }
    });
    return { d, lambda };
  }

  for (let k = 1; k < basis.length;) {
    const { d, lambda } = orthogonalise();
    for (let j = k - 1; j >= 0; j--) {
      const multiple = (2n * lambda[k][j] + (lambda[k][j] < 0n ? -d[j + 1] : d[j + 1])) / (2n * d[j + 1]);
      basis[k] = basis[k].map((entry, i) => entry - multiple * basis[j][i]);
      for (let i = 0; i <= j; i++) lambda[k][i] -= multiple * (i === j ? d[j + 1] : lambda[j][i]);
    }
    if (100n * (d[k + 1] * d[k - 1] + lambda[k][k - 1] ** 2n) >= 99n * d[k] ** 2n) k++;
    else [basis[k - 1], basis[k], k] = [basis[k], basis[k - 1], Math.max(1, k - 1)];
  }
  return basis;
}
