// Rosenbrock methods in the form that needs no product with the Jacobian J. For i = 1..s,
//   (M/(γh) − J)·uᵢ = f(t + cᵢh, y + Σ Aᵢⱼuⱼ) + M·Σ (Cᵢⱼ/h)·uⱼ + h·dᵢ·∂f/∂t,   and then   y₁ = y + Σ bᵢuᵢ.
import type { Coefficient } from "../../algebra/coefficient.js";
import { dot, type Ring } from "../../algebra/field.js";
import type { Matrix } from "../../algebra/linear.js";
import type { MethodHeader } from "../../theory/method.js";
import type { Tableau } from "../../theory/one-step/tableau.js";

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
