// Butcher's simplifying assumptions.
import { dot, type Ring } from "../../algebra/field.js";
import { apply, hadamard, transpose } from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import type { Tableau } from "../one-step/tableau.js";
import { rowSums } from "./method.js";

/** What is left of each assumption at one k: nothing but zeros, if it holds. */
export interface Defects<T> {
  /** Σᵢ bᵢcᵢᵏ⁻¹ − 1/k. */
  readonly B: readonly T[];
  /** For each row, Σⱼ aᵢⱼcⱼᵏ⁻¹ − cᵢᵏ/k. */
  readonly C: readonly T[];
  /** For each column, Σᵢ bᵢcᵢᵏ⁻¹aᵢⱼ − bⱼ(1 − cⱼᵏ)/k. */
  readonly D: readonly T[];
}

/** The defects for k = 1, 2, 3 and on. */
export function* defects<T>(ring: Ring<T>, { A, b, c = rowSums(ring, A) }: Tableau<T>): Generator<Defects<T>, never> {
  const columns = transpose(A);
  for (let k = 1, powers = b.map(() => ring.one); ; k++) {
    const next = hadamard(ring, powers, c);
    const share = ring.from(Rational.of(1, k));
    yield {
      B: [ring.sub(dot(ring, b, powers), share)],
      C: apply(ring, A, powers).map((left, i) => ring.sub(left, ring.mul(next[i], share))),
      D: apply(ring, columns, hadamard(ring, b, powers)).map((left, j) =>
        ring.sub(left, ring.mul(ring.mul(b[j], share), ring.sub(ring.one, next[j]))),
      ),
    };
    powers = next;
  }
}

export type SimplifyingOrders = Record<keyof Defects<unknown>, number>;

/** How far each assumption holds, counted up to twice the number of stages. */
export function simplifyingOrders<T>(ring: Ring<T>, tableau: Tableau<T>): SimplifyingOrders {
  const orders = { B: 0, C: 0, D: 0 };
  const source = defects(ring, tableau);
  for (let k = 1; k <= 2 * tableau.b.length && Object.values(orders).includes(k - 1); k++) {
    const { value } = source.next();
    for (const name of ["B", "C", "D"] as const) {
      if (orders[name] === k - 1 && value[name].every((defect) => ring.isZero(defect))) orders[name] = k;
    }
  }
  return orders;
}
