import { exactCoefficient, roundedCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { complexRoots, modulus } from "../../algebra/complex.js";
import { dot, type Field } from "../../algebra/field.js";
import { solveLinear } from "../../algebra/linear.js";
import { divide, squareFree } from "../../algebra/polynomial.js";
import { Rational } from "../../algebra/rational.js";
import { guessFraction } from "../../algebra/recognize.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { asComplex, hasRootsInside, meetsRootCondition } from "../../algebra/unit-circle.js";
import { maximum, range, sortedBy, tabulate } from "../../common/arrays.js";
import { listed } from "../../common/words.js";
import {
  error,
  verdictFor,
  warning,
  withFindings,
  type Checked,
  type CheckOptions,
  type FailedCondition,
  type Finding,
  type Suspect,
} from "../method.js";
import { precisionOf } from "../precision.js";
import { nameSlip } from "../slips.js";
import { ballField, exactField, type WorkingField } from "../working-field.js";
import {
  conditionRow,
  describeBarrier,
  entriesOf,
  entryName,
  equalSteps,
  firstFailure,
  fromEntries,
  isExplicit,
  mapWeights,
  multistepOf,
  normalised,
  orderBarrier,
  stepsOf,
  valuesOf,
  type Multistep,
  type Weights,
} from "./method.js";

const MOST_REPAIRS = 3;
/** Pairs are tried only up to this many steps, as their number grows with the square. */
const MOST_STEPS_FOR_PAIRS = 12;

function isExact(method: Multistep): boolean {
  const entries = entriesOf(method);
  return precisionOf(entries).digits === undefined || entries.every(({ rounding, enclosed }) => !rounding && !enclosed);
}

function inField<R>(method: Multistep, action: <T>(working: WorkingField<T>, weights: Weights<T>) => R): R {
  const run = <T>(working: WorkingField<T>) => action(working, mapWeights(method, working.lift));
  return isExact(method) ? run(exactField) : run(ballField(entriesOf(method), undefined, 256));
}

/** The entries, with those at `free` moved so that the conditions in `rows` hold. */
function solveFor<T>(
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

export interface ZeroStability {
  readonly zeroStable: boolean;
  /** Whether 1 is the only root of ρ on the unit circle. */
  readonly stronglyStable: boolean;
  readonly findings: readonly Finding[];
}

export function zeroStability(rho: readonly Surd[]): ZeroStability {
  const zeroStable = meetsRootCondition(rho.map(asComplex));
  const { quotient, remainder } = divide(surds, rho, [surds.neg(surds.one), surds.one]);
  const stronglyStable = zeroStable && hasRootsInside((remainder.length === 0 ? quotient : rho).map(asComplex));
  if (zeroStable) {
    const weak = warning(
      "weakly-stable",
      "ρ has roots on the unit circle besides 1, so errors can grow where the solution decays",
    );
    return { zeroStable, stronglyStable, findings: stronglyStable ? [] : [weak] };
  }
  const distinct = squareFree(surds, rho);
  const largest = () => maximum(complexRoots(distinct.map((x) => surds.toNumber(x))).map(modulus));
  const cause = meetsRootCondition(distinct.map(asComplex))
    ? "a repeated root on the unit circle"
    : `a root of modulus ${largest().toPrecision(7)}`;
  return {
    zeroStable,
    stronglyStable,
    findings: [error("zero-stability", `it is not zero-stable, and so diverges: ρ has ${cause}`)],
  };
}

export function failedCondition(held: number, residual: string): FailedCondition {
  const condition = held === 0 ? "Σ α_j = 0" : `Σ α_j t_j^${held}/${held}! = Σ β_j t_j^${held - 1}/${held - 1}!`;
  return { weights: "beta", order: held, tree: "", condition, residual };
}

export function checkMultistep(method: Multistep, options: CheckOptions = {}): Checked<Multistep> {
  const steps = stepsOf(method);
  const { held, residual } = inField(method, ({ field, format }, weights) => {
    const failure = firstFailure(field, weights);
    return { held: failure.held, residual: format(failure.defect) };
  });
  const exact = isExact(method);
  const order = Math.max(0, held - 1);
  const digits = exact ? null : precisionOf(entriesOf(method)).places;
  const verdict = verdictFor(method, options, {
    stages: 1,
    order,
    exact,
    digits,
    failedConditions: [failedCondition(held, residual)],
  });
  const { findings, ...stability } = zeroStability(exactNeighbour(method).alpha);
  const claim = options.order ?? method.claims?.order ?? 0;
  const explicit = isExplicit(method);
  const barrier =
    Math.max(order, claim) > orderBarrier(steps, explicit) ? [error("barrier", describeBarrier(steps, explicit))] : [];

  const repairs = findRepairs(method, held, claim);
  const suspects = repairs.flatMap(({ changes }, k) => changes.map((change) => ({ ...change, repair: k + 1 })));
  const mending = repairs
    .slice(0, 1)
    .map(({ changes, order: mended }) =>
      error("wrong-entry", `mending ${listed(changes.map(({ entry }) => entry))} gives order ${mended}`),
    );
  return {
    result: { ...withFindings(verdict, [...findings, ...barrier, ...mending]), steps, ...stability, suspects },
    repaired: repairs.at(0)?.method,
  };
}

interface Repair {
  readonly method: Multistep;
  readonly order: number;
  readonly changes: readonly Omit<Suspect, "repair">[];
}

/** The conditions are linear, so each entry, and each pair, is simply solved for. */
function findRepairs(method: Multistep, held: number, claim: number): Repair[] {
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
