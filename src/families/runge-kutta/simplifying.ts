// Butcher's simplifying assumptions.
import { dot, type Ring } from "../../algebra/field.js";
import { apply, hadamard, transpose } from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import { range, tabulate } from "../../common/arrays.js";
import { listed } from "../../common/words.js";
import { rowSums, type Tableau } from "../../theory/one-step/tableau.js";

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

/** The form that the assumptions take in an explicit method, whose first stages cannot meet them. */
export interface Assumptions {
  /** Stage i has the stage order min(C, i − 1), and those below C have no weight. */
  readonly C?: number;
  /** D(1), which puts the last node at 1. */
  readonly D?: boolean;
}

export function describeAssumptions({ C = 1, D }: Assumptions): string {
  return listed([...(C > 1 ? [`C(${C})`] : []), ...(D ? ["D(1)"] : [])]);
}

/** What must vanish. A stage of low order must not reach the result by any path that the order conditions see. */
export function assumedZero<T>(
  ring: Ring<T>,
  tableau: Tableau<T>,
  { C = 1, D }: Assumptions,
  { order, fsal }: { readonly order: number; readonly fsal?: boolean },
): T[] {
  const { A, b, bHat, c = rowSums(ring, A) } = tableau;
  const source = defects(ring, { A, b, c });
  const levels = tabulate(C, () => source.next().value);
  const stageOrder = (i: number) => Math.min(C, i);
  const low = range(1, Math.min(C, b.length));
  const weighted = (k: number) => range(0, k).reduce((row) => hadamard(ring, row, c), b);
  return [
    ...levels.slice(1).flatMap((level, k) => level.C.slice(k + 2)),
    ...low.flatMap((j) => [b[j], ...(bHat ? [bHat[j]] : [])]),
    ...low.flatMap((j) => A.flatMap((row, i) => (stageOrder(i) > j + 1 ? [row[j]] : []))),
    ...low.flatMap((j) =>
      range(0, Math.max(0, order - j - 2)).map((k) =>
        dot(
          ring,
          weighted(k),
          A.map((row) => row[j]),
        ),
      ),
    ),
    ...(D ? [ring.sub(c[b.length - (fsal ? 2 : 1)], ring.one), ...levels[0].D] : []),
  ];
}
