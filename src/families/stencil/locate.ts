// Finds the wrong weights of a stencil.
import { sum } from "../../algebra/field.js";
import type { Fraction } from "../../algebra/fractions.js";
import { surds } from "../../algebra/surd.js";
import { maximum, range, sortedBy } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { accuracyOf, settledMoment, type Accuracy } from "./accuracy.js";
import { momentOf, type Stencil, type Tap } from "./method.js";
import { parseOperator } from "./operator.js";

export interface StencilRepair {
  readonly mended: Stencil;
  readonly order: number;
  /** The order of the first derivative on which it fails. */
  readonly held: number;
}

function changed(stencil: Stencil, changes: readonly Tap[]): StencilRepair {
  const { field, taps } = stencil;
  const changeOf = ({ offset }: Tap) => changes.find((change) => change.offset === offset)?.weight ?? field.zero;
  const mended = {
    ...stencil,
    notes: [],
    taps: taps.map((tap) => ({ ...tap, weight: field.add(tap.weight, changeOf(tap)) })),
  };
  const { order, functionals } = accuracyOf(mended);
  return { mended, order, held: order + functionals[0].scaling };
}

/** One wrong weight spoils their sum, which must be 0 for a derivative and 1 for a value. So each is tried as the cure. */
function singleRepairs(stencil: Stencil, order: number): StencilRepair[] {
  const { field, taps, dimension, operator } = stencil;
  const origin = range(0, dimension).map(() => 0);
  const wanted =
    operator === undefined
      ? [field.zero, field.one]
      : [
          sum(
            field,
            parseOperator(operator, field, dimension).map((part) => part.moment(origin)),
          ),
        ];
  const excesses = wanted.map((value) => settledMoment(stencil, taps, origin, value));
  if (excesses.some(field.isZero)) return [];
  const candidates = excesses.flatMap((excess) =>
    taps.map(({ offset }) => changed(stencil, [{ offset, weight: field.neg(excess) }])),
  );
  return candidates.filter(({ held }) => held > Math.max(2, operator === undefined ? order : 0));
}

/** The coefficient of an operator that is one derivative. */
export function scaleOf({ field }: Stencil, { functionals }: Accuracy): number | undefined {
  const [term, other] = functionals.flatMap(({ terms }) => terms);
  const value = term && !other && field.constantOf(term.coefficient);
  return value ? surds.toNumber(value) : undefined;
}

const MOST_MIRRORED_POINTS = 130;

/** The taps that a symmetry ties together, with their signs: mirror images, on one axis or on all. None, if it is not centred. */
function orbitsOf({ field, taps }: Stencil): Tap[][] {
  const numberOf = (value: Fraction) => surds.toNumber(field.constantOf(value)!);
  const [mirrored, turned] = [false, true].map((isTurned) => {
    const groups = new Map<string, Tap[]>();
    for (const { offset, weight } of taps.filter((tap) => !field.isZero(tap.weight))) {
      const distances = offset.map((own) => Math.abs(numberOf(own)));
      const key = [...(isTurned ? distances.toSorted() : distances), Math.abs(numberOf(weight))].join();
      cached(groups, key, () => []).push({ offset, weight: numberOf(weight) > 0 ? field.one : field.neg(field.one) });
    }
    return [...groups.values()].filter(([{ offset }]) => !offset.every(field.isZero));
  });
  if (mirrored.some(({ length }) => length === 1)) return [];
  return [
    ...mirrored,
    ...turned.filter(
      ([first, ...rest]) => !mirrored.some((own) => own[0].offset === first.offset && own.length > rest.length),
    ),
  ];
}

/** A paper prints the weights of one side, so a slip in a centred stencil stands on both, and on every axis. */
function mirroredRepairs(stencil: Stencil, accuracy: Accuracy): StencilRepair[] {
  const { field, taps, operator } = stencil;
  if (field.names.length > 0 || taps.length > MOST_MIRRORED_POINTS) return [];
  const defects = [accuracy.truncation[0], operator === undefined && accuracy.functionals[0].terms[0]].filter(
    (term) => !!term,
  );
  const candidates = defects.flatMap(({ derivative, coefficient }) =>
    orbitsOf(stencil).flatMap((orbit) => {
      const moment = momentOf(field, orbit, derivative);
      if (field.isZero(moment)) return [];
      const repair = changed(
        stencil,
        orbit.map((tap) => ({ ...tap, weight: field.neg(field.div(field.mul(tap.weight, coefficient), moment)) })),
      );
      return repair.mended.taps.some(({ weight }, j) => field.isZero(weight) && !field.isZero(taps[j].weight))
        ? []
        : repair;
    }),
  );
  // Any orbit can meet one condition. The evidence is one more or an operator that loses its odd factor.
  const held = accuracy.order + accuracy.functionals[0].scaling;
  const hasUnitScale = (own: Stencil) => Math.abs(scaleOf(own, accuracyOf(own))! - 1) < 1e-12;
  const isCredible = (repair: StencilRepair) =>
    repair.held > held + 2 ||
    (repair.held > held && operator === undefined && !hasUnitScale(stencil) && hasUnitScale(repair.mended));
  return candidates.filter(isCredible);
}

/** Those that gain the most. Several may gain the same. */
export function likeliestRepairs(stencil: Stencil, accuracy: Accuracy): StencilRepair[] {
  const repairs = stencil.parts
    ? []
    : [...singleRepairs(stencil, accuracy.order), ...mirroredRepairs(stencil, accuracy)];
  const most = maximum(repairs.map(({ held }) => held));
  return sortedBy(
    repairs.filter(({ held }) => held === most),
    ({ order }) => -order,
  );
}
