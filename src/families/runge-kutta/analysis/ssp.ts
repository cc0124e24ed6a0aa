// The radius of absolute monotonicity, after Kraaijevanger (1991). With K = [A 0; bᵀ 0], a step is the convex
// combination Y = v·y + α·(Y + (h/r)·f(Y)) as long as α = rK(I + rK)⁻¹ and v = (I + rK)⁻¹·1 have no negative entry.
import type { Coefficient } from "../../../algebra/coefficient.js";
import { doubles, sum, type OrderedField, type Ring } from "../../../algebra/field.js";
import { identity, invert, mapMatrix, multiply, type Matrix } from "../../../algebra/linear.js";
import { Rational, simplestBetween } from "../../../algebra/rational.js";
import { midpoint } from "../../../algebra/real-roots.js";
import { tabulate, range } from "../../../common/arrays.js";
import { mapTableau, type Tableau } from "../../../theory/one-step/tableau.js";
import type { Optimum } from "../../../theory/one-step/theory.js";
import { bisected } from "../../../theory/stability/response.js";
import type { WorkingField } from "../../../theory/working-field.js";

/** Stage i is v[i]·y + Σⱼ alpha[i][j]·(Yⱼ + (h/radius)·f(Yⱼ)). The last row gives the result. */
export interface ShuOsherForm {
  readonly radius: string;
  readonly v: readonly string[];
  readonly alpha: Matrix<string>;
}

export interface SspProperties {
  readonly sspCoefficient: number;
  readonly shuOsherForm: ShuOsherForm | null;
}

const UNBOUNDED_FROM = Rational.of(2 ** 30);
const HALVINGS = 52;

function augmented<T>({ field, lift }: WorkingField<T>, method: Tableau<Coefficient>): Matrix<T> {
  const { A, b } = mapTableau(method, lift);
  return [...A, b].map((row) => [...row, field.zero]);
}

/** The convex form at radius r, if there is one. */
function formAt<T>(field: OrderedField<T>, K: Matrix<T>, r: Rational): { v: T[]; alpha: T[][] } | undefined {
  const unit = identity(field, K.length);
  const inverse = invert(
    field,
    mapMatrix(K, (k, i, j) => field.add(unit[i][j], field.mul(field.from(r), k))),
  );
  if (!inverse) return undefined;
  const alpha = mapMatrix(inverse, (entry, i, j) => field.sub(unit[i][j], entry));
  const v = inverse.map((row) => sum(field, row));
  return [v, ...alpha].every((row) => row.every((entry) => field.sign(entry) >= 0)) ? { v, alpha } : undefined;
}

/** The radius is bracketed in `balls`. If it is a simple fraction, the form is given in `working`, so exactly. */
export function sspProperties<T, B>(
  working: WorkingField<T>,
  balls: WorkingField<B>,
  method: Tableau<Coefficient>,
): SspProperties {
  const { field } = balls;
  const K = augmented(balls, method);
  const isPositive = () =>
    multiply(field, K, K).every((row, i) => row.every((entry, j) => field.isZero(entry) || !field.isZero(K[i][j])));
  if (K.some((row) => row.some((entry) => field.sign(entry) < 0)) || !isPositive())
    return { sspCoefficient: 0, shuOsherForm: null };

  let [low, high] = [Rational.ZERO, Rational.ONE];
  while (formAt(field, K, high)) {
    if (high.equals(UNBOUNDED_FROM)) return { sspCoefficient: Infinity, shuOsherForm: null };
    [low, high] = [high, high.add(high)];
  }
  for (let step = 0; step < HALVINGS; step++) {
    const middle = midpoint({ low, high });
    if (formAt(field, K, middle)) low = middle;
    else high = middle;
  }

  const simple = simplestBetween(low.sub(Rational.powerOfTen(-12)), high);
  const exact = working.exact && simple.den < 10_000n && formAt(working.field, augmented(working, method), simple);
  const written = <U>({ v, alpha }: { v: U[]; alpha: U[][] }, radius: string, format: (x: U) => string) => ({
    radius,
    v: v.map(format),
    alpha: alpha.map((row) => row.slice(0, -1).map(format)),
  });
  if (exact)
    return { sspCoefficient: simple.toNumber(), shuOsherForm: written(exact, simple.toString(), working.format) };
  const rounded = (x: number) => `${Number(x.toFixed(12))}`;
  const form = written(formAt(field, K, low)!, rounded(low.toNumber()), (x) =>
    field.isZero(x) ? "0" : rounded(field.toNumber(x)),
  );
  return { sspCoefficient: low.toNumber(), shuOsherForm: form };
}

/** The entries of v and of α, for an explicit method. That takes no division. */
function convexEntries<T>(ring: Ring<T>, { A, b }: Tableau<T>, r: T): T[] {
  const inverse: T[][] = [];
  for (const [i, row] of [...A, b].entries())
    inverse.push([
      ...tabulate(i, (j) =>
        ring.neg(
          ring.mul(
            r,
            sum(
              ring,
              range(j, i).map((k) => ring.mul(row[k], inverse[k][j])),
            ),
          ),
        ),
      ),
      ring.one,
    ]);
  return inverse.flatMap((row) => [sum(ring, row), ...row.slice(0, -1).map((entry) => ring.neg(entry))]);
}

/** An optimal method has many zeros in its convex form, and a change of ε in them costs a root of ε in the radius. */
export function sspOptimum(tableau: Tableau<number>, noise: number): Optimum | undefined {
  if (tableau.A.some((row, i) => row.slice(i).some(Boolean))) return undefined;
  const entriesAt = (r: number) => convexEntries(doubles, tableau, r);
  const radius = bisected(0, tableau.b.length + 1, (r) => entriesAt(r).some((entry) => entry < -noise));
  const isBound = entriesAt(radius).map((entry) => entry < Math.min(1e-3, 300 * noise));
  return radius > 0.01
    ? { value: radius, bounds: (ring, own, r) => convexEntries(ring, own, r).filter((_, k) => isBound[k]) }
    : undefined;
}
