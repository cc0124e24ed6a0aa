// How well a reading's sums come out. Credit is partial, so that a tableau with a wrong entry is still recognised.
import { doubles } from "../../algebra/field.js";
import { range, tabulate, total } from "../../common/arrays.js";
import { ElementaryWeights } from "../../theory/trees/elementary-weights.js";
import { forest } from "../../theory/trees/forest.js";
import type { Numbers } from "./numbers.js";
import { NAMED_EMBEDDED, NAMED_ERROR } from "./piece-readings.js";
import type { Cell, Reading } from "./types.js";

export interface Scored extends Reading {
  readonly score: number;
  /** About the main method's order, up to 4. */
  readonly fit: number;
  /** Whether `second` holds differences. */
  readonly isErrorRow: boolean;
  /** Equal for readings that give the same tableau. */
  readonly key: string;
}

const SCORED_ORDER = 4;

export function scoreReading(reading: Reading, numbers: Numbers): Scored {
  const stages = reading.A.length;
  const values = (cells: readonly Cell[]) => tabulate(stages, (j) => numbers.value(cells[j]));
  const A = reading.A.map(values);
  const weights = new ElementaryWeights(doubles, A);
  /** `target` is 1 for weights, and 0 for differences. */
  const credit = (row: number[], target: number) =>
    total(
      range(1, SCORED_ORDER + 1).flatMap((order) =>
        forest.ofOrder(order).map((tree, _, { length }) => {
          const defect = Math.abs(doubles.dot!(row, weights.product(tree)) * Number(tree.density) - target);
          return 1 / length / (1 + 20 * defect) || 0;
        }),
      ),
    );

  const b = values(reading.b);
  const second = reading.second && values(reading.second.cells);
  const sum = total(second ?? []);
  /** Weights that have lost a sign can sum to zero as well. */
  const hasLostSign = (row: number[]) =>
    NAMED_EMBEDDED.test(reading.second!.name) &&
    row.some((value, j) => credit(row.with(j, -value), 1) > credit(row, 0) + 0.3);
  const isErrorRow =
    second !== undefined &&
    Math.abs(sum - 1) > 0.05 &&
    (NAMED_ERROR.test(reading.second!.name) || (Math.abs(sum) < 0.05 && !hasLostSign(second)));
  const c = reading.c && values(reading.c);
  const telling = c ? range(0, stages).filter((i) => c[i] !== 0 || A[i].some(Boolean)) : [];
  const matching = telling.filter((i) => Math.abs(c![i] - total(A[i])) < 2e-3).length / Math.max(1, telling.length);
  const fit = credit(b, 1);
  return {
    ...reading,
    fit,
    isErrorRow,
    score: reading.prior + fit + (second ? credit(second, isErrorRow ? 0 : 1) : 0) + (c ? 6 * matching - 2 : 0),
    key: [A, b, second, c].join(";"),
  };
}
