// Entries that stand in the wrong column, as when the blanks of a printed table are miscounted. No row sum shows that.
import { doubles } from "../../../algebra/field.js";
import { range } from "../../../common/arrays.js";
import type { Assessment } from "../assessment.js";
import { type Tableau, toDoubles, weightRows, type Weights } from "../tableau.js";
import type { Rearrangement } from "../theory.js";

export const WRONG_COLUMN = "wrong column";

/** An entry in the wrong column always shows by this order. */
const HIGHEST_SPOILT_ORDER = 5;

/** Each order of the columns in which a run of entries has changed places with the zeros beside it. */
function shiftsOf(row: readonly number[], reach: number): number[][] {
  const columns = range(0, row.length);
  const isZero = (from: number, to: number) => row.slice(from, to).every((entry) => entry === 0);
  const isRun = (from: number, to: number) => row[from] !== 0 && row[to - 1] !== 0;
  return range(0, reach).flatMap((from) =>
    range(from + 1, reach).flatMap((middle) =>
      range(middle + 1, reach + 1).flatMap((to) => {
        // One entry may be any distance off, and several by one column.
        const isNear = middle - from === 1 || to - middle === 1;
        return isNear && ((isZero(from, middle) && isRun(middle, to)) || (isRun(from, middle) && isZero(middle, to)))
          ? [
              [
                ...columns.slice(0, from),
                ...columns.slice(middle, to),
                ...columns.slice(from, middle),
                ...columns.slice(to),
              ],
            ]
          : [];
      }),
    ),
  );
}

function shifted<T>(tableau: Tableau<T>, place: number | Weights, columns: readonly number[]): Tableau<T> {
  const moved = (row: readonly T[]) => columns.map((j) => row[j]);
  return typeof place === "number"
    ? { ...tableau, A: tableau.A.with(place, moved(tableau.A[place])) }
    : { ...tableau, [place]: moved(tableau[place]!) };
}

export function columnShifts(current: Assessment): Rearrangement[] {
  const {
    method,
    judge: { theory },
    heldTo,
  } = current;
  const lacking = weightRows(method).filter(
    (row) => current[row]!.lenient.order < HIGHEST_SPOILT_ORDER && current[row]!.lenient.order > 0,
  );
  if (theory.nameOf || lacking.length === 0) return [];
  const values = toDoubles(method);
  const tolerance = Math.max(1e-11, 10 ** (heldTo + 1.5), 30 * 10 ** -(current.judge.precision.places || Infinity));
  function gainsOrder(tableau: Tableau<number>, row: Weights): boolean {
    const weight = theory.weights(doubles, tableau);
    return theory.forest
      .upTo(current[row]!.lenient.order + 1)
      .every((tree) => Math.abs(weight(row, tree) - 1 / Number(tree.density)) < tolerance);
  }
  const stages = method.b.length;
  // An entry on the diagonal of an explicit method may be the very one that is misplaced.
  const reachOf = (i: number) => Math.max(i, values.A[i].findLastIndex(Boolean) + 1);
  return [...range(0, stages), ...lacking].flatMap((place) => {
    const isMatrix = typeof place === "number";
    return shiftsOf(isMatrix ? values.A[place] : values[place]!, isMatrix ? reachOf(place) : stages)
      .filter((columns) => gainsOrder(shifted(values, place, columns), isMatrix ? lacking[0] : place))
      .map((columns) => ({
        method: shifted(method, place, columns),
        slip: WRONG_COLUMN,
        explanation: `entries of ${isMatrix ? `row ${place + 1} of A` : theory.weightNames[place]} stand in the wrong columns`,
      }));
  });
}
