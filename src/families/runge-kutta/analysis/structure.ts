// Properties that are equations or inequalities among the entries.
import type { Coefficient } from "../../../algebra/coefficient.js";
import { equal, type OrderedField, type Ring } from "../../../algebra/field.js";
import { isPositiveSemidefinite, mapMatrix } from "../../../algebra/linear.js";
import { range } from "../../../common/arrays.js";
import { rowSums, type Tableau, toDoubles } from "../../../theory/one-step/tableau.js";

export interface StructuralProperties {
  readonly algebraicallyStable: boolean;
  readonly symplectic: boolean;
  readonly symmetric: boolean;
}

export function structuralProperties<T>(field: OrderedField<T>, tableau: Tableau<T>): StructuralProperties {
  const { A, b } = tableau;
  const M = mapMatrix(A, (a, i, j) =>
    field.sub(field.add(field.mul(b[i], a), field.mul(b[j], A[j][i])), field.mul(b[i], b[j])),
  );
  return {
    algebraicallyStable: b.every((weight) => field.sign(weight) >= 0) && isPositiveSemidefinite(field, M),
    symplectic: M.every((row) => row.every((entry) => field.isZero(entry))),
    symmetric: isSymmetric(field, [tableau]),
  };
}

/** Whether the adjoint, bⱼ − aᵢⱼ, is the method itself with its stages in another order: the same for all its parts. */
export function isSymmetric<T>(ring: Ring<T>, parts: readonly Tableau<T>[]): boolean {
  const nodes = parts.map(({ A }) => rowSums(ring, A));
  const stages = range(0, parts[0].b.length);
  const mirrors = stages.map((i) =>
    stages.filter((j) =>
      parts.every(({ b }, k) => equal(ring, b[i], b[j]) && equal(ring, ring.add(nodes[k][i], nodes[k][j]), ring.one)),
    ),
  );
  if (mirrors.some(({ length }) => length === 0)) return false;

  function extend(image: readonly number[]): boolean {
    const i = image.length;
    if (i === stages.length) return true;
    return mirrors[i].some((mirror) => {
      const next = [...image, mirror];
      const agrees = (p: number, q: number) =>
        parts.every(({ A, b }) => equal(ring, ring.add(A[p][q], A[next[p]][next[q]]), b[q]));
      return !image.includes(mirror) && next.every((_, j) => agrees(i, j) && agrees(j, i)) && extend(next);
    });
  }
  return extend([]);
}

/** In doubles, for choices that need no proof. */
export function looksSymplectic(method: Tableau<Coefficient>): boolean {
  const { A, b } = toDoubles(method);
  return A.every((row, i) => row.every((a, j) => Math.abs(b[i] * a + b[j] * A[j][i] - b[i] * b[j]) < 1e-12));
}
