// A method whose entries may be rounded, and the exact one that it stands for.
import { dot, type Field } from "../../algebra/field.js";
import { solveLinear } from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import { guessFraction } from "../../algebra/recognize.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { range, tabulate } from "../../common/arrays.js";
import { precisionOf } from "../../theory/precision.js";
import { ballField, exactField, type WorkingField } from "../../theory/working-field.js";
import {
  conditionRow,
  entriesOf,
  equalSteps,
  firstFailure,
  fromEntries,
  mapWeights,
  stepsOf,
  valuesOf,
  type Multistep,
  type Weights,
} from "./method.js";

export function isExact(method: Multistep): boolean {
  const entries = entriesOf(method);
  return precisionOf(entries).digits === undefined || entries.every(({ rounding, enclosed }) => !rounding && !enclosed);
}

export function inField<R>(method: Multistep, action: <T>(working: WorkingField<T>, weights: Weights<T>) => R): R {
  const run = <T>(working: WorkingField<T>) => action(working, mapWeights(method, working.lift));
  return isExact(method) ? run(exactField) : run(ballField(entriesOf(method), undefined, 256));
}

/** The entries, with those at `free` moved so that the conditions in `rows` hold. */
export function solveFor<T>(
  field: Field<T>,
  entries: readonly T[],
  free: readonly number[],
  rows: readonly T[][],
): T[] | undefined {
  const fixed = entries.map((entry, index) => (free.includes(index) ? field.zero : entry));
  const found = solveLinear(
    field,
    rows.map((row) => free.map((index) => row[index])),
    rows.map((row) => field.neg(dot(field, row, fixed))),
  );
  return found?.free.length === 0
    ? fixed.map((entry, index) => found.solution[free.indexOf(index)] ?? entry)
    : undefined;
}

/**
 * An exact method within the rounding of the given one, with the same order. Stability turns on equalities such as
 * ρ(1) = 0, which rounding breaks, so it is decided on this.
 */
export function exactNeighbour(method: Multistep): Weights<Surd> {
  if (isExact(method)) return valuesOf(method);
  const entries = entriesOf(method);
  const held = inField(method, ({ field }, weights) => firstFailure(field, weights).held);
  const simplest = fromEntries(entries.map((entry) => simplestNear(entry.value, entry.rounding?.places)));
  if (firstFailure(surds, simplest).held >= held) return simplest;

  const steps = stepsOf(method);
  const rows = tabulate(held, (q) => conditionRow(surds, equalSteps(surds, steps), q));
  const values = entries.map(({ value }) => value);
  const nonzero = range(0, entries.length).filter((index) => index !== steps && !surds.isZero(values[index]));
  // One α makes ρ(1) vanish, and the β come before the other α, which decide zero-stability.
  const free = [nonzero[0], ...nonzero.slice(1).reverse()].slice(0, held);
  return fromEntries(solveFor(surds, values, free, rows.slice(0, free.length)) ?? values);
}

function simplestNear(value: Surd, places: number | undefined): Surd {
  return places === undefined
    ? value
    : guessFraction(surds.approximate(value, 8 * places + 64), Rational.powerOfTen(-places)).value;
}
