// How few arrays an explicit method needs. After each stage, the sums that are still to be finished span a space of
// some dimension, and a basis of it is all that must be kept. That finds Williamson's and Shu and Osher's forms, and
// Ketcheson's, from the tableau alone.
import { dot, type OrderedField, type Ring } from "../../algebra/field.js";
import { rowReduce, solveLinear, transpose, type Matrix } from "../../algebra/linear.js";
import { maximum, range } from "../../common/arrays.js";
import type { Tableau } from "../../theory/one-step/tableau.js";

/** The new value of a sum: stage·(Y − y) + Σ registers·(their old values) + slope·h·k, for the stage just evaluated. */
export interface Update<T> {
  readonly stage: T;
  readonly registers: readonly T[];
  readonly slope: T;
}

export interface Pass<T> {
  /** For the next stage, or after the last for the result. */
  readonly next: Update<T>;
  readonly registers: readonly Update<T>[];
}

/** Larger factors would magnify rounding errors. */
const LARGEST_FACTOR = 50;

/**
 * `rows` are those of A from the second on, then b, and then any for an error estimate, which after the last pass is
 * in the first register. Nothing, if the factors are too large.
 */
export function registerPlan<T>(field: OrderedField<T>, rows: Matrix<T>): Pass<T>[] | undefined {
  const stages = rows[0].length;
  let held: Matrix<T> = [[]];
  const passes = range(0, stages).map((i): Pass<T> => {
    const [next, ...later] = rows.slice(i).map((row) => row.slice(0, i + 1));
    // The last sums are taken first, as they are needed longest.
    const candidates = [next, ...later.reverse()];
    const pivots =
      i === stages - 1 ? [...candidates.keys()] : rowReduce(field, transpose(candidates), candidates.length).pivots;
    const updateOf = (sum: readonly T[]): Update<T> => {
      const factors = solveLinear(field, transpose(held), sum.slice(0, i))!.solution;
      return { stage: factors[0] ?? field.zero, registers: factors.slice(1), slope: sum[i] };
    };
    const kept = pivots.filter((k) => k > 0).map((k) => candidates[k]);
    const pass = { next: updateOf(next), registers: kept.map(updateOf) };
    held = [next, ...kept];
    return pass;
  });
  const factors = passes
    .flatMap(({ next, registers }) => [next, ...registers])
    .flatMap(({ stage, registers }) => [stage, ...registers]);
  return maximum(factors.map((x) => Math.abs(field.toNumber(x)))) <= LARGEST_FACTOR ? passes : undefined;
}

/** Williamson's form, in which q ← Aᵢ·q + h·f(y) and y ← y + Bᵢ·q, as a tableau. */
export function fromWilliamson<T>(ring: Ring<T>, A: readonly T[], B: readonly T[]): Tableau<T> {
  let q = B.map(() => ring.zero);
  const rows = [q];
  B.forEach((weight, i) => {
    q = q.map((x, j) => (j === i ? ring.one : ring.mul(A[i], x)));
    rows.push(rows[i].map((x, j) => ring.add(x, ring.mul(weight, q[j]))));
  });
  return { A: rows.slice(0, -1), b: rows.at(-1)! };
}

/** Shu and Osher's form, in which Yᵢ₊₁ = Σ (αᵢⱼ·Yⱼ + βᵢⱼ·h·f(Yⱼ)) over j ≤ i, as a tableau. */
export function fromShuOsher<T>(ring: Ring<T>, alpha: Matrix<T>, beta: Matrix<T>): Tableau<T> {
  const rows = [alpha.map(() => ring.zero)];
  alpha.forEach((shares, i) =>
    rows.push(
      rows[0].map((_, j) =>
        j > i
          ? ring.zero
          : ring.add(
              beta[i][j],
              dot(
                ring,
                shares.slice(0, i + 1),
                rows.map((row) => row[j]),
              ),
            ),
      ),
    ),
  );
  return { A: rows.slice(0, -1), b: rows.at(-1)! };
}
