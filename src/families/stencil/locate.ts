// Finds the wrong weights of a stencil.
import { equal, sum } from "../../algebra/field.js";
import { surds } from "../../algebra/surd.js";
import { range, sortedBy } from "../../common/arrays.js";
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
function singleRepair(stencil: Stencil, order: number): StencilRepair | undefined {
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
  if (excesses.some(field.isZero)) return undefined;
  const candidates = excesses.flatMap((excess) =>
    taps.map(({ offset }) => changed(stencil, [{ offset, weight: field.neg(excess) }])),
  );
  const [best, second] = sortedBy(candidates, ({ held }) => -held);
  return best && best.held > Math.max(2, second?.held ?? 0, operator === undefined ? order : 0) ? best : undefined;
}

/** The coefficient of an operator that is one derivative. */
export function scaleOf({ field }: Stencil, { functionals }: Accuracy): number | undefined {
  const [term, other] = functionals.flatMap(({ terms }) => terms);
  const value = term && !other && field.constantOf(term.coefficient);
  return value ? surds.toNumber(value) : undefined;
}

const MOST_MIRRORED_POINTS = 41;

/** A paper prints the weights of one side, so a slip in a centred stencil stands on both. */
function mirroredRepair(stencil: Stencil, accuracy: Accuracy): StencilRepair | undefined {
  const { field, taps, operator, dimension } = stencil;
  if (dimension > 1 || field.names.length > 0 || taps.length > MOST_MIRRORED_POINTS) return undefined;
  const mirrors = taps.map(({ offset }) =>
    taps.findIndex((other) => field.isZero(field.add(other.offset[0], offset[0]))),
  );
  const sign = [field.one, field.neg(field.one)].find((factor) =>
    taps.every(({ weight }, k) => mirrors[k] >= 0 && equal(field, field.mul(factor, weight), taps[mirrors[k]].weight)),
  );
  if (!sign) return undefined;
  const defects = [accuracy.truncation[0], operator === undefined && accuracy.functionals[0].terms[0]].filter(
    (term) => !!term,
  );
  const candidates = defects.flatMap(({ derivative, coefficient }) =>
    taps.flatMap(({ offset }, k) => {
      const pair = [
        { offset, weight: field.one },
        { offset: taps[mirrors[k]].offset, weight: sign },
      ];
      const moment = momentOf(field, pair, derivative);
      if (mirrors[k] <= k || field.isZero(moment)) return [];
      const repair = changed(
        stencil,
        pair.map((tap) => ({ ...tap, weight: field.neg(field.div(field.mul(tap.weight, coefficient), moment)) })),
      );
      return repair.mended.taps.some(({ weight }, j) => field.isZero(weight) && !field.isZero(taps[j].weight))
        ? []
        : repair;
    }),
  );
  // Any pair can meet one condition. The evidence is one more or an operator that loses its odd factor.
  const held = accuracy.order + accuracy.functionals[0].scaling;
  const hasUnitScale = (own: Stencil) => Math.abs(scaleOf(own, accuracyOf(own))! - 1) < 1e-12;
  const isCredible = (repair: StencilRepair) =>
    repair.held > held + 2 ||
    (repair.held > held && operator === undefined && !hasUnitScale(stencil) && hasUnitScale(repair.mended));
  const [best, second] = sortedBy(candidates.filter(isCredible), (repair) => -repair.held);
  return best && best.held > (second?.held ?? 0) ? best : undefined;
}

export function likeliestRepair(stencil: Stencil, accuracy: Accuracy): StencilRepair | undefined {
  if (stencil.parts) return undefined;
  const repairs = [singleRepair(stencil, accuracy.order), mirroredRepair(stencil, accuracy)];
  return sortedBy(
    repairs.filter((repair) => !!repair),
    ({ held }) => -held,
  ).at(0);
}
