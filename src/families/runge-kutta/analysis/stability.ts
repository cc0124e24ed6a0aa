import { dot, type Ring } from "../../../algebra/field.js";
import { apply, reversedCharacteristic } from "../../../algebra/linear.js";
import { polynomials } from "../../../algebra/polynomial.js";
import type { RationalFunction } from "../../../theory/one-step/stability-function.js";
import type { Tableau } from "../../../theory/one-step/tableau.js";

/** R(z) = 1 + z·bᵀ(I − zA)⁻¹·1. Its denominator is det(I − zA), and its series Σ bᵀAᵏ1·zᵏ⁺¹ gives the numerator. */
export function stabilityFunction<T>(
  ring: Ring<T>,
  { A, b }: Tableau<T>,
  ones: readonly T[] = b.map(() => ring.one),
): RationalFunction<T> {
  const denominator = reversedCharacteristic(ring, A);
  const series = [ring.one];
  for (let vector = ones; series.length <= b.length; vector = apply(ring, A, vector)) {
    series.push(dot(ring, b, vector));
  }
  return {
    numerator: polynomials(ring)
      .mul(series, denominator)
      .slice(0, b.length + 1),
    denominator,
  };
}
