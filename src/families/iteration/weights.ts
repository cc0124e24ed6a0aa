// Stencils as lists of weights, and what multigrid makes of them.
import { integer, type Field } from "../../algebra/field.js";
import { range, total } from "../../common/arrays.js";

export type Taps<T = number> = readonly { readonly offset: readonly number[]; readonly weight: T }[];

export const distanceOf = (offset: readonly number[]): number => total(offset.map(Math.abs));

export function weightAt(weights: Taps, offset: readonly number[]): number {
  return weights.find((tap) => tap.offset.every((step, axis) => step === offset[axis]))?.weight ?? 0;
}

/** −1 for a node that comes earlier in memory. */
export const sideOf = (offset: readonly number[]): number => Math.sign(offset.findLast((step) => step !== 0) ?? 0);

/** The axes, the most strongly coupled first. */
export function axesByStrength(weights: Taps): number[] {
  const strength = (axis: number) => Math.abs(total(weights.map(({ offset, weight }) => offset[axis] ** 2 * weight)));
  return range(0, weights[0].offset.length).sort((a, b) => strength(b) - strength(a));
}

function convolved<T>(field: Field<T>, left: Taps<T>, right: Taps<T>): Taps<T> {
  const sums = new Map<string, Taps<T>[number]>();
  for (const a of left) {
    for (const b of right) {
      const offset = a.offset.map((step, axis) => step + b.offset[axis]);
      const weight = field.add(sums.get(offset.join())?.weight ?? field.zero, field.mul(a.weight, b.weight));
      sums.set(offset.join(), { offset, weight });
    }
  }
  return [...sums.values()].filter(({ weight }) => !field.isZero(weight));
}

/** What a coarse node gives to the fine ones by linear interpolation, and its adjoint, which is full weighting. */
export function transfers<T>(
  field: Field<T>,
  dimension: number,
  axes: readonly number[],
): { interpolation: Taps<T>; restriction: Taps<T> } {
  const origin = range(0, dimension).map(() => 0);
  const hat = (axis: number) =>
    [-1, 0, 1].map((step) => ({
      offset: origin.with(axis, step),
      weight: field.div(integer(field, 2 - Math.abs(step)), integer(field, 2)),
    }));
  const interpolation = axes.reduce(
    (all: Taps<T>, axis) => convolved(field, all, hat(axis)),
    [{ offset: origin, weight: field.one }],
  );
  const cells = integer(field, 2 ** axes.length);
  return {
    interpolation,
    restriction: interpolation.map(({ offset, weight }) => ({ offset, weight: field.div(weight, cells) })),
  };
}

/** R·A·P, for a grid with half the nodes along `axes`. */
export function galerkinStencil<T>(field: Field<T>, weights: Taps<T>, axes: readonly number[]): Taps<T> {
  const { interpolation, restriction } = transfers(field, weights[0].offset.length, axes);
  return convolved(field, convolved(field, restriction, weights), interpolation)
    .filter(({ offset }) => axes.every((axis) => offset[axis] % 2 === 0))
    .map(({ offset, weight }) => ({
      offset: offset.map((step, axis) => (axes.includes(axis) ? step / 2 : step)),
      weight,
    }));
}

/** The factors to which ILU(0) tends far from the boundary, as in (L + D)·D⁻¹·(D + U). */
export function incompleteLimit(weights: Taps, moved: number): Taps {
  const indexOf = (offset: readonly number[]) => weights.findIndex((tap) => tap.offset.join() === offset.join());
  const centre = weights.findIndex(({ offset }) => sideOf(offset) === 0);
  const products = weights.flatMap((lower, i) =>
    weights.flatMap((upper, j) =>
      sideOf(lower.offset) < 0 && sideOf(upper.offset) > 0
        ? [[i, j, indexOf(lower.offset.map((step, axis) => step + upper.offset[axis]))]]
        : [],
    ),
  );
  let factors = weights.map(({ weight }) => weight);
  for (let pass = 0; pass < 200; pass++) {
    const next = weights.map(({ weight }) => weight);
    for (const [i, j, k] of products)
      next[k < 0 ? centre : k] -= ((k < 0 ? moved : 1) * factors[i] * factors[j]) / factors[centre];
    factors = next;
  }
  return weights.map(({ offset }, k) => ({ offset, weight: factors[k] }));
}
