// Finds the wrong entries of a multistep method.
import { exactCoefficient, roundedCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { dot } from "../../algebra/field.js";
import { surds } from "../../algebra/surd.js";
import { range, sortedBy, tabulate } from "../../common/arrays.js";
import { type Suspect } from "../../theory/method.js";
import { precisionOf } from "../../theory/precision.js";
import { nameSlip } from "../../theory/slips.js";
import {
  conditionRow,
  entriesOf,
  entryName,
  equalSteps,
  fromEntries,
  multistepOf,
  normalised,
  stepsOf,
  valuesOf,
  type Multistep,
} from "./method.js";
import { inField, solveFor } from "./rounding.js";

const MOST_REPAIRS = 3;
/** Pairs are tried only up to this many steps, as their number grows with the square. */
const MOST_STEPS_FOR_PAIRS = 12;

interface Repair {
  readonly method: Multistep;
  readonly order: number;
  readonly changes: readonly Omit<Suspect, "repair">[];
}

/** The conditions are linear, so each entry, and each pair, is simply solved for. */
export function findRepairs(method: Multistep, held: number, claim: number): Repair[] {
  const steps = stepsOf(method);
  const given = entriesOf(method);
  const indices = range(0, given.length);
  const singles = indices.map((index) => [index]);
  const pairs = steps > MOST_STEPS_FOR_PAIRS ? [] : indices.flatMap((i) => indices.slice(i + 1).map((j) => [i, j]));

  const found = inField(method, ({ field, exact, centre }, weights) => {
    const entries = entriesOf(weights);
    const rows = tabulate(given.length, (q) => conditionRow(field, equalSteps(field, steps), q));
    const defects = rows.map((row) => dot(field, row, entries));
    // One wrong entry breaks consistency, and two cannot keep order 2.
    return (held > 2 ? [] : held > 1 ? pairs : [...singles, ...pairs]).flatMap((free) => {
      // The β have no part in the first condition.
      const start = free[0] > steps ? 1 : 0;
      const mended = solveFor(field, entries, free, rows.slice(start, start + free.length));
      if (
        !mended ||
        field.isZero(mended[steps]) ||
        free.some((index) => field.isZero(field.sub(mended[index], entries[index])))
      )
        return [];
      const moves = free.map((index) => field.sub(mended[index], entries[index]));
      const failing = rows.findIndex(
        (row, q) =>
          !field.isZero(
            field.add(
              defects[q],
              dot(
                field,
                free.map((index) => row[index]),
                moves,
              ),
            ),
          ),
      );
      const order = (failing < 0 ? rows.length - 1 : failing) - 1;
      const written = (index: number): Coefficient =>
        exact
          ? exactCoefficient(centre(mended[index]))
          : roundedCoefficient(centre(mended[index]), precisionOf(given).digits!);
      // Conditions that hold beyond those that were solved for are the evidence.
      return [
        {
          order,
          spare: order + 1 - start - free.length,
          values: new Map(free.map((index) => [index, written(index)])),
        },
      ];
    });
  });

  const isSwap = (values: Map<number, Coefficient>) =>
    [...values.keys()].every((index) => [...values.values()].some(({ text }) => text === given[index].text));
  const isWanted = ({ order, spare, values }: (typeof found)[number]) =>
    order >= Math.max(held, claim, 1) && (order === claim || spare >= (values.size === 1 ? 0 : isSwap(values) ? 1 : 2));
  const ranked = found.filter(isWanted).map(({ order, values }) => {
    const changes = [...values].map(([index, value]) => ({
      entry: entryName(steps, index),
      found: given[index].written ?? given[index].text,
      suggested: value.text,
      slip: nameSlip(given[index], value),
    }));
    const weights = fromEntries(given.map((entry, index) => values.get(index) ?? entry));
    const header = { name: method.name, source: method.source, claims: method.claims };
    const mended: Multistep = values.has(steps)
      ? multistepOf(header, normalised(surds, valuesOf(weights)))
      : { ...header, kind: "multistep", ...weights };
    const plausibility =
      changes.filter(({ slip }) => slip && !/stray|missing/.test(slip)).length / 2 -
      changes.filter(({ found: text }) => text === "0").length / 4;
    return { method: mended, order, changes, score: order - 2 * changes.length + plausibility };
  });
  const best = sortedBy(ranked, ({ score }) => -score);
  return best.filter(({ score }) => score > best[0].score - 1).slice(0, MOST_REPAIRS);
}
