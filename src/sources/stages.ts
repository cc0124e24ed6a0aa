// A matrix of stages, against which any list can be tried: as weights, as their differences, as a row of an interpolant,
// or as nodes. Runge-Kutta, Rosenbrock and Nyström methods differ only in what their stages give for each tree.
import { doubles, sum } from "../algebra/field.js";
import { maximum, range, tabulate, total } from "../common/arrays.js";
import { lazy, cached } from "../common/lazy.js";
import { type Piece, reachOf, type Slot, valueIn } from "../formats/source/piece.js";
import { terms, termsIn, type Valuation } from "../formats/source/terms.js";
import { ElementaryWeights } from "../theory/trees/elementary-weights.js";
import { forest, type Tree } from "../theory/trees/forest.js";
import { AS_WRITTEN, type Conditions, equalities, numbersOf } from "./conditions.js";
import { isNear, padded, sumIn } from "./reading.js";

/** For each tree of one order: its density, and what it gives in each stage. */
export type Expansion = readonly { readonly density: number; readonly stages: readonly number[] }[];

export interface Stages {
  readonly size: number;
  readonly slots: readonly Slot[];
  /** Those of the first stages, and of all that they use. Absent, if a method of this kind has no other stages. */
  slotsUpTo?(count: number): Slot[];
  /** One for each sort of weights that the method has. */
  readonly sides: readonly ((valueOf: Valuation, order: number) => Expansion)[];
  /** The lists that the matrix implies, by their keys in a method file. */
  implied(valueOf: Valuation): Readonly<Record<string, readonly number[]>>;
  /** For a method whose file has its weights in another basis. */
  converted?(row: readonly Slot[]): Slot[];
}

/** One slip always shows by this order, or in the nodes. */
const HIGHEST_ORDER = 6;

const MOST_KEPT = 8;

/** Computes anew only where a change touches one of `slots`. */
export function perValuation<T>(slots: readonly Slot[], compute: (valueOf: Valuation) => T): (valueOf: Valuation) => T {
  const ids = lazy(() => new Map(termsIn(slots).map((term, id) => [term, id])));
  const known = new Map<string, T>();
  let latest: { valueOf: Valuation; result: T } | undefined;
  return (valueOf) => {
    if (latest?.valueOf === valueOf) return latest.result;
    const key = [...valueOf.changes]
      .flatMap(([term, value]) => (ids().has(term) ? [ids().get(term), value] : []))
      .join();
    if (known.size > MOST_KEPT) known.clear();
    latest = { valueOf, result: cached(known, key, () => compute(valueOf)) };
    return latest.result;
  };
}

export const expansionOver = (trees: readonly Tree[], stagesOf: (tree: Tree) => readonly number[]): Expansion =>
  trees.map((tree) => ({ density: Number(tree.density), stages: stagesOf(tree) }));

export function tableauStages(rows: Piece["rows"]): Stages {
  const slots = rows.flat();
  const stagesAt = perValuation(slots, (valueOf) => {
    const matrix = rows.map((row) => tabulate(rows.length, (j) => (row[j] ? valueOf(row[j]) : 0)));
    return { weights: lazy(() => new ElementaryWeights(doubles, matrix)), implied: { c: matrix.map(total) } };
  });
  return {
    size: rows.length,
    slots,
    slotsUpTo(count) {
      for (let i = 0; i < count; i++) count = Math.max(count, reachOf(rows[i] ?? []));
      return rows.slice(0, count).flat();
    },
    sides: [
      (valueOf, order) => expansionOver(forest.ofOrder(order), (tree) => stagesAt(valueOf).weights().product(tree)),
    ],
    implied: (valueOf) => stagesAt(valueOf).implied,
  };
}

/** What a row gives for each tree of an order, times its density. Nothing stands for any whole number. */
type Target = (order: number) => number | undefined;

export function rowConditions(
  stages: Stages,
  side: number,
  row: readonly Slot[],
  target: Target = () => 1,
): Conditions {
  return {
    slots: [...(stages.slotsUpTo?.(row.findLastIndex(Boolean) + 1) ?? stages.slots), ...row],
    level(valueOf, k) {
      if (k >= HIGHEST_ORDER) return undefined;
      const weights = numbersOf(row, valueOf);
      const [values, scales] = [[] as number[], [] as number[]];
      for (const { density, stages: own } of stages.sides[side](valueOf, k + 1)) {
        let [value, scale] = [0, 0];
        for (let j = 0; j < weights.length; j++) {
          if (weights[j] === 0) continue;
          value += weights[j] * own[j];
          scale += (1 + Math.abs(weights[j])) * (Math.abs(own[j]) + 0.2);
        }
        values.push(density * value);
        scales.push(1 + density * scale);
      }
      const wanted = target(k + 1) ?? (k === 0 ? Number(values[0] > 0.5) : Math.round(values[0]));
      return { residuals: values.map((value) => value - wanted), scales };
    },
  };
}

/** Entries that are absent are not compared, nor those that are zero on both sides, nor zeros that fill up the list. */
export function listConditions(stages: Stages, key: string, list: readonly Slot[]): Conditions {
  const implied = stages.implied(AS_WRITTEN)[key];
  const compared = range(0, Math.min(reachOf(list), stages.size)).filter(
    (i) => list[i] && (list[i].value !== 0 || implied[i] !== 0),
  );
  return equalities(
    [...(stages.slotsUpTo?.(maximum(compared, -1) + 1) ?? stages.slots), ...list.slice(0, stages.size)],
    (valueOf) => compared.map((i) => [valueOf(list[i]!), stages.implied(valueOf)[key][i]]),
  );
}

export interface Role {
  /** "weights", "difference", "interpolant", or the key of an implied list. */
  readonly role: string;
  readonly side: number;
  readonly slots: readonly Slot[];
  readonly conditions: Conditions;
  /** The conditions that it meets by the choice of the role alone. */
  readonly cost: number;
}

/** A list may lack its first entry, or have one more in front, where a language counts from 0 and its author from 1. */
export function nodeAlignments(list: readonly Slot[], size: number): (readonly Slot[])[] {
  return [
    list,
    ...(list[0]?.value === 0 ? [] : [[undefined, ...list]]),
    ...(valueIn(list[0]) === 0 ? [list.slice(1)] : []),
  ].filter(
    (own) =>
      (own.length > list.length ? own.length : reachOf(own)) <= size + Number(valueIn(own[size]) === 1) &&
      reachOf(own) > 0,
  );
}

export function weightAlignments(list: readonly Slot[], size: number): (readonly Slot[])[] {
  // Whole numbers may be weights whose sum is divided out where they are used.
  const isRelative = list.length > 1 && numbersOf(list).every(Number.isInteger) && sumIn(list) > 1;
  const whole = sum(terms, isRelative ? padded(list, list.length) : []);
  const relative = isRelative ? [list.map((slot) => slot && terms.div(slot, whole))] : [];
  // The second weight is mostly zero, and then some leave it out and number the rest in turn.
  const spread =
    list.length > 3 && list.length < size && valueIn(list[1]) !== 0 ? [list.toSpliced(1, 0, undefined)] : [];
  return [list, ...relative, ...spread, ...(valueIn(list[0]) === 0 ? [list.slice(1)] : [])].filter(
    (own) => reachOf(own) <= size && reachOf(own) > 0,
  );
}

/** Each thing that a list could be to these stages. */
export function rolesOf(stages: Stages, list: readonly Slot[]): Role[] {
  const place = sumIn(list);
  const targets: [string, number, Target][] = [
    ["weights", 0, () => 1],
    ["difference", 0, () => 0],
    ["interpolant", 0.5, () => undefined],
    ...[1, 2, 3, 4].map((power): [string, number, Target] => ["interpolant", 0.4, (order) => Number(order === power)]),
    // The weights at a point within the step, which may be divided by its place.
    ["interpolant", 0.6, (order) => 0.5 ** order],
    ["interpolant", 1, (order) => 0.5 ** (order - 1)],
    ...(Math.abs(place) > 0.01 && !isNear(place, 1)
      ? [["interpolant", 2, (order) => place ** order] as [string, number, Target]]
      : []),
  ];
  return [
    ...Object.keys(stages.implied(AS_WRITTEN)).flatMap((key) =>
      nodeAlignments(list, stages.size).map((slots, k) => ({
        role: key,
        side: 0,
        slots,
        conditions: listConditions(stages, key, slots),
        cost: k / 10,
      })),
    ),
    ...weightAlignments(list, stages.size).flatMap((own, k) => {
      const slots = stages.converted?.(own) ?? own;
      return stages.sides.flatMap((_, side) =>
        targets.map(([role, cost, target]) => ({
          role,
          side,
          slots,
          conditions: rowConditions(stages, side, slots, target),
          cost: cost + k / 2,
        })),
      );
    }),
  ];
}
