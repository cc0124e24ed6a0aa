import { dot, doubles, type OrderedField } from "../../../algebra/field.js";
import { apply, transpose } from "../../../algebra/linear.js";
import { maximum } from "../../../common/arrays.js";
import { Refusal } from "../../../common/errors.js";
import { twoNorm } from "../../../theory/one-step/error-norm.js";
import { bootstrapped, type Extended } from "./dense.js";
import { leastSquares, stiffStages, WeightSpace } from "./weight-space.js";

/** The estimate's leading error, against the method's own next two. Dormand and Prince's pair has about this. */
const ESTIMATE_RATIOS = [3, 0.3];

/**
 * Of the differences b̂ − b that keep the order, the one with the least error two orders up for a given error in the
 * first tree that can show one. That is the quadrature's, if it can be.
 */
function estimator<T>(
  field: OrderedField<T>,
  space: WeightSpace<T>,
  b: readonly T[],
  order: number,
): number[] | undefined {
  const leading = space.free.map((vector) => space.errors(vector, order + 1));
  const tree = transpose(leading).findIndex((errors) => errors.some((error) => error !== 0));
  if (tree < 0) return undefined;
  const seen = leading.map((errors) => errors[tree]);
  const pivot = seen.map(Math.abs).indexOf(maximum(seen.map(Math.abs)));
  const sizes = space.free.map((vector) => vector.map((x) => field.toNumber(x)));
  const costs = space.free.map((vector, k) => [
    ...space.errors(vector, order + 2),
    ...sizes[k].map((x) => 0.1 * twoNorm(leading[pivot]) * x),
  ]);
  const others = [...seen.keys()].filter((k) => k !== pivot);
  const found = leastSquares(
    costs[pivot],
    others.map((k) => costs[k].map((x, n) => x - (seen[k] / seen[pivot]) * costs[pivot][n])),
  );
  const amounts = found.toSpliced(
    pivot,
    0,
    1 -
      dot(
        doubles,
        found,
        others.map((k) => seen[k]),
      ) /
        seen[pivot],
  );
  const largest = maximum(apply(doubles, transpose(sizes), amounts).map(Math.abs));
  const [next, after] = [2, 3].map((excess) => twoNorm(space.errors(b, order + excess, 1)));
  const own = next > 0 ? Math.max(ESTIMATE_RATIOS[0] * next, ESTIMATE_RATIOS[1] * after) : 0;
  const scale =
    own > 0 ? Math.min(own / twoNorm(apply(doubles, transpose(leading), amounts)), 1 / largest) : 0.1 / largest;
  return amounts.map((amount) => scale * amount);
}

/** Those of an ESDIRK method's weights that stay bounded on stiff components, if they leave an estimate. */
function boundedSpace<T>(field: OrderedField<T>, { A, b }: Extended<T>, order: number): WeightSpace<T> | undefined {
  const isEsdirk =
    A.length > 1 && A.every((row, i) => row.slice(i).every((x, j) => field.isZero(x) === (j > 0 || i === 0)));
  if (!isEsdirk || !field.isZero(dot(field, b, stiffStages(field, A)))) return undefined;
  const space = new WeightSpace(field, A, order, [() => 1], [stiffStages(field, A)]);
  return space.particular && estimator(field, space, b, order) ? space : undefined;
}

/** Weights of this order, and no higher unless the method's own is lower. Stages are added if there are none without. */
export function embeddedWeights<T>(
  field: OrderedField<T>,
  given: Extended<T>,
  methodOrder: number,
  order: number,
): Extended<T> & { bHat: T[] } {
  for (const tableau of bootstrapped(field, given, methodOrder)) {
    const space = boundedSpace(field, tableau, order) ?? new WeightSpace(field, tableau.A, order, [() => 1]);
    const [particular] = space.particular ?? [];
    if (order > methodOrder && particular) {
      const amounts = leastSquares(
        space.errors(particular, order + 1, 1),
        space.free.map((vector) => space.errors(vector, order + 1)),
        1e-4,
      );
      return { ...tableau, bHat: space.moved(particular, amounts, 1e-3) };
    }
    const amounts = particular && estimator(field, space, tableau.b, order);
    if (amounts) return { ...tableau, bHat: space.moved(tableau.b, amounts, amounts.length > 1 ? 1e-3 : 0.1) };
    if (order > methodOrder && tableau !== given) break;
  }
  throw new Refusal(`these stages allow no embedded weights of order ${order}`);
}
