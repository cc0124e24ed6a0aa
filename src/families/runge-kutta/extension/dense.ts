// Continuous extensions, in the form b(θ) = θ·b + θ(1 − θ)·Σ Kⱼθʲ, which meets both ends of the step whatever K is.
// Order q then asks that Kⱼ give −1/γ for the trees of order j + 2 to q, and 0 for smaller ones.
import { doubles, type OrderedField } from "../../../algebra/field.js";
import type { Matrix } from "../../../algebra/linear.js";
import { evaluate } from "../../../algebra/polynomial.js";
import { Rational } from "../../../algebra/rational.js";
import { range, tabulate } from "../../../common/arrays.js";
import { Refusal } from "../../../common/errors.js";
import { weightsAt } from "../../../theory/one-step/dense-order.js";
import { leastSquares, WeightSpace } from "./weight-space.js";

/** A tableau with room for stages that only an extension uses. */
export interface Extended<T> {
  readonly A: Matrix<T>;
  readonly b: readonly T[];
}

/** In hundredths. No two are symmetric about the middle, where the interpolation problem would be singular. */
const EXTRA_NODES = [40, 80, 25, 65, 10, 95, 50, 30, 85, 55];
const THETA_SAMPLES = 12;
/** How much the size of the weights counts beside the error, so that none is huge for a tiny gain. */
const SIZE_PENALTY = 1e-5;

function withStage<T>({ zero }: OrderedField<T>, { A, b }: Extended<T>, row: readonly T[]): Extended<T> {
  return { A: [...A, row].map((own) => [...own, zero]), b: [...b, zero] };
}

const stageEqualTo = <T>(field: OrderedField<T>, A: Matrix<T>, wanted: readonly T[]) =>
  A.findIndex((row) => row.every((x, j) => field.isZero(field.sub(x, wanted[j]))));

/** The rows K of least error. Where the stages allow it, the slope is that of the solution at both ends. */
function interpolant<T>(field: OrderedField<T>, { A, b }: Extended<T>, order: number): T[][] | undefined {
  const powers = range(0, order - 1);
  const space = new WeightSpace(
    field,
    A,
    order,
    powers.map((j) => (n) => (n >= j + 2 ? -1 : 0)),
  );
  if (!space.particular) return undefined;
  const minus = (p: readonly T[], q: readonly T[]) => p.map((x, i) => field.sub(x, q[i]));
  const unit = (stage: number) => b.map((_, i) => (i === stage ? field.one : field.zero));
  const [first, last] = [stageEqualTo(field, A, unit(-1)), stageEqualTo(field, A, b)];
  const [fixesStart, fixesEnd] = [first >= 0 && order > 2, last >= 0 && order > 2];
  const open = powers.slice(Number(fixesStart), fixesEnd ? -1 : undefined);
  const completed = (given: readonly (readonly T[])[]) => {
    const rows = given.map((row, j) => (j === 0 && fixesStart ? minus(unit(first), b) : [...row]));
    return fixesEnd ? rows.with(-1, rows.slice(0, -1).reduce(minus, minus(b, unit(last)))) : rows;
  };
  const base = completed(space.particular);
  if (open.length === 0 || space.free.length === 0) return base;

  const thetas = tabulate(THETA_SAMPLES, (k) => (k + 0.5) / THETA_SAMPLES);
  const measured = (row: readonly T[]) => [
    ...space.errors(row, order + 1),
    ...row.map((x) => (SIZE_PENALTY * field.toNumber(x)) / (order + 1) ** 2),
  ];
  const exact = [...space.errors(unit(-1), order + 1, -1), ...b.map(() => 0)];
  const [ofB, ofRows] = [measured(b), base.map(measured)];
  const residual = thetas.flatMap((theta) =>
    ofB.map(
      (x, k) =>
        theta *
          (x +
            (1 - theta) *
              evaluate(
                doubles,
                ofRows.map((row) => row[k]),
                theta,
              )) -
        theta ** (order + 1) * exact[k],
    ),
  );
  const directions = space.free.map(measured);
  const shape = (j: number, theta: number) =>
    theta * (1 - theta) * (theta ** j - (fixesEnd ? theta ** (order - 2) : 0));
  const amounts = leastSquares(
    residual,
    open.flatMap((j) => directions.map((own) => thetas.flatMap((theta) => own.map((x) => x * shape(j, theta))))),
    1e-13,
  );
  const { length } = directions;
  return completed(
    base.map((row, j) =>
      open.includes(j) ? space.moved(row, amounts.slice(length * open.indexOf(j)).slice(0, length), 1e-7) : row,
    ),
  );
}

/** The tableau with one more stage after another: first at the result, and then on the best interpolant so far. */
export function* bootstrapped<T>(field: OrderedField<T>, given: Extended<T>, order: number): Generator<Extended<T>> {
  let tableau = given;
  yield tableau;
  if (stageEqualTo(field, tableau.A, tableau.b) < 0) yield (tableau = withStage(field, tableau, tableau.b));
  let [reached, rows, used] = [1, [] as T[][], 0];
  for (;;) {
    for (let better; reached < order && (better = interpolant(field, tableau, reached + 1)); used = 0)
      [reached, rows] = [reached + 1, better];
    if (used === EXTRA_NODES.length) return;
    yield (tableau = withStage(
      field,
      tableau,
      weightsAt(field, tableau.b, rows, Rational.of(EXTRA_NODES[used++], 100)),
    ));
  }
}

/** `order` must not be above the method's. */
export function continuousExtension<T>(
  field: OrderedField<T>,
  given: Extended<T>,
  order: number,
): { stages: Matrix<T>; rows: Matrix<T> } {
  for (const tableau of bootstrapped(field, given, order)) {
    const rows = interpolant(field, tableau, order);
    if (rows) return { stages: tableau.A.slice(given.b.length), rows };
  }
  throw new Refusal(`no interpolant of order ${order} was found, even with more stages`);
}
