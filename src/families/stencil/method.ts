// Weights on offsets. By Taylor's theorem, Σ wₖ·u(x + h·k) = Σ hᵐ·Mₘ·∂ᵐu with the moments Mₘ = Σ wₖ·kᵐ/m!.
import { power, sum } from "../../algebra/field.js";
import type { Fraction, Fractions } from "../../algebra/fractions.js";
import { factorial } from "../../algebra/integers.js";
import { Rational } from "../../algebra/rational.js";
import { range } from "../../common/arrays.js";
import type { MethodHeader } from "../../theory/method.js";

export const AXES = ["x", "y", "z"];

/** How often each axis is differentiated. */
export type Derivative = readonly number[];
export type Offset = readonly Fraction[];

export interface Tap {
  readonly offset: Offset;
  readonly weight: Fraction;
}

export interface Stencil extends MethodHeader {
  readonly kind: "stencil";
  readonly field: Fractions;
  readonly dimension: number;
  /** What it is meant to approximate, if that is stated. */
  readonly operator?: string;
  /** For unit spacing. */
  readonly taps: readonly Tap[];
  /** For an operator with derivatives of several orders: by that order, the taps that scale with its power of 1/h. */
  readonly parts?: ReadonlyMap<number, readonly Tap[]>;
  /** The weights that a compact scheme puts on the operator's values. */
  readonly rhs?: readonly Tap[];
  /** The places of its decimals, if they look rounded. */
  readonly places?: number;
}

export function derivativesOfOrder(order: number, dimension: number): Derivative[] {
  if (dimension === 1) return [[order]];
  return range(0, order + 1).flatMap((rest) =>
    derivativesOfOrder(rest, dimension - 1).map((others) => [order - rest, ...others]),
  );
}

export function nameOfDerivative(derivative: Derivative): string {
  return `u_${derivative.map((times, axis) => AXES[axis].repeat(times)).join("")}`.replace(/_$/, "");
}

export function taylorTerm(field: Fractions, offset: Offset, derivative: Derivative): Fraction {
  const factors = derivative.map((times, axis) =>
    field.mul(power(field, offset[axis], times), field.from(Rational.of(1, factorial(times)))),
  );
  return factors.reduce(field.mul);
}

export function momentOf(field: Fractions, taps: readonly Tap[], derivative: Derivative): Fraction {
  return sum(
    field,
    taps.map(({ offset, weight }) => field.mul(weight, taylorTerm(field, offset, derivative))),
  );
}

export function keyOf(field: Fractions, offset: Offset): string {
  return offset.map((x) => field.format(x)).join();
}

/** Taps on one offset are added, and those of weight zero dropped. */
export function gathered(field: Fractions, taps: readonly Tap[]): Tap[] {
  const byKey = new Map<string, Tap>();
  for (const { offset, weight } of taps) {
    const key = keyOf(field, offset);
    byKey.set(key, { offset, weight: field.add(weight, byKey.get(key)?.weight ?? field.zero) });
  }
  return [...byKey.values()].filter(({ weight }) => !field.isZero(weight));
}
