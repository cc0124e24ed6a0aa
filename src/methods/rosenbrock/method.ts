// Rosenbrock methods in the form that needs no product with the Jacobian J. For i = 1..s,
//   (M/(γh) − J)·uᵢ = f(t + cᵢh, y + Σ Aᵢⱼuⱼ) + M·Σ (Cᵢⱼ/h)·uⱼ + h·dᵢ·∂f/∂t,   and then   y₁ = y + Σ bᵢuᵢ.
import { exactCoefficient, parseCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { formatPlaces } from "../../algebra/decimal.js";
import { dot, type Ring } from "../../algebra/field.js";
import type { Matrix } from "../../algebra/linear.js";
import { surds, type Surd } from "../../algebra/surd.js";
import type { MethodHeader } from "../method.js";
import { allValues, valuesOf, type Tableau } from "../one-step/tableau.js";
import { precisionOf } from "../precision.js";
import { rosenbrockTheory } from "./theory.js";

export interface Rosenbrock extends MethodHeader, Tableau<Coefficient> {
  readonly kind: "rosenbrock";
  readonly C: Matrix<Coefficient>;
  readonly gamma: readonly Coefficient[];
  /** With kᵣ = Σ dense[r][i]·uᵢ, the interpolant is (1 − θ)·y + θ·(y₁ + (1 − θ)·(k₁ + θ·(k₂ + …))). */
  readonly dense?: Matrix<Coefficient>;
}

/** The u with uᵢ = γ·(rhsᵢ + Σ Cᵢⱼuⱼ). */
export function coupled<T>(ring: Ring<T>, { C, gamma }: Tableau<T>, rhs: readonly T[]): T[] {
  const u: T[] = [];
  for (const entry of rhs) u.push(ring.mul(gamma![0], ring.add(entry, dot(ring, u, C![u.length]))));
  return u;
}

/** The listed c and d, or else those that the other entries imply. */
export function timeEntriesOf(method: Rosenbrock): { c: readonly Coefficient[]; d: readonly Coefficient[] } {
  const { digits, places } = precisionOf(allValues(method));
  const implied = rosenbrockTheory.sums(surds, valuesOf(method));
  const written = (value: Surd) =>
    digits === undefined
      ? exactCoefficient(value)
      : parseCoefficient(formatPlaces(surds.approximate(value, 4 * places + 200), Math.max(places, 17)));
  return { c: method.c ?? implied.c.map(written), d: method.d ?? implied.d!.map(written) };
}
