// Σ αⱼ·y[n+j] = h·Σ βⱼ·f[n+j], with the oldest coefficients first and the last α equal to 1.
import { exactCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { dot, integer, power, type Field, type Ring } from "../../algebra/field.js";
import type { Fraction, Fractions } from "../../algebra/fractions.js";
import { factorial } from "../../algebra/integers.js";
import { Rational } from "../../algebra/rational.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { range, tabulate } from "../../common/arrays.js";
import type { MethodHeader } from "../../theory/method.js";

export interface Weights<T> {
  readonly alpha: readonly T[];
  readonly beta: readonly T[];
}

export interface Multistep extends MethodHeader, Weights<Coefficient> {
  readonly kind: "multistep";
}

/** Weights that are formulas in parameters. */
export interface MultistepFamily extends MethodHeader, Weights<Fraction> {
  readonly kind: "multistep-family";
  readonly field: Fractions;
  /** The parameters that are ratios of a step to the one before, newest first. Empty for equal steps. */
  readonly stepRatios: readonly string[];
}

export interface PredictorCorrector extends MethodHeader {
  readonly kind: "predictor-corrector";
  /** Both have the same number of steps. */
  readonly predictor: Multistep;
  readonly corrector: Multistep;
  /** P(EC)^corrections, and then E or not. */
  readonly corrections: number;
  readonly evaluatesLast: boolean;
}

export const VARIABLE_ORDERS = { adams: 12, bdf: 5 } as const;

export interface VariableOrder extends MethodHeader {
  readonly kind: "variable-order";
  readonly name: keyof typeof VARIABLE_ORDERS;
}

export function mapWeights<T, U>({ alpha, beta }: Weights<T>, change: (entry: T) => U): Weights<U> {
  return { alpha: alpha.map((entry) => change(entry)), beta: beta.map((entry) => change(entry)) };
}

export const valuesOf = (method: Weights<Coefficient>): Weights<Surd> => mapWeights(method, ({ value }) => value);
export const entriesOf = <T>({ alpha, beta }: Weights<T>): T[] => [...alpha, ...beta];
export const stepsOf = ({ alpha }: Weights<unknown>): number => alpha.length - 1;
export const isExplicit = ({ beta }: Weights<Coefficient>): boolean => surds.isZero(beta.at(-1)!.value);

export function fromEntries<T>(entries: readonly T[]): Weights<T> {
  return { alpha: entries.slice(0, entries.length / 2), beta: entries.slice(entries.length / 2) };
}

export function entryName(steps: number, index: number): string {
  return index <= steps ? `alpha[${index}]` : `beta[${index - steps - 1}]`;
}

export function normalised<T>(field: Field<T>, weights: Weights<T>): Weights<T> {
  return mapWeights(weights, (entry) => field.div(entry, weights.alpha.at(-1)!));
}

export function multistepOf(header: Omit<MethodHeader, "kind">, weights: Weights<Surd>): Multistep {
  return { ...header, kind: "multistep", ...mapWeights(weights, exactCoefficient) };
}

export function equalSteps<T>(ring: Ring<T>, steps: number): T[] {
  return tabulate(steps + 1, (j) => integer(ring, j - steps + 1));
}

/** The times of the points, in units of the last step, which runs from 0 to 1. */
export function unequalSteps<T>(field: Field<T>, ratios: readonly T[]): T[] {
  const times = [field.zero, field.one];
  let step = field.one;
  for (const ratio of ratios) times.unshift(field.sub(times[0], (step = field.div(step, ratio))));
  return times;
}

/** What each entry contributes to the error for y = t^q/q!. */
export function conditionRow<T>(ring: Ring<T>, times: readonly T[], q: number): T[] {
  const scaled = (t: T, n: number) =>
    n < 0 ? ring.zero : ring.mul(power(ring, t, n), ring.from(Rational.of(1, factorial(n))));
  return [...times.map((t) => scaled(t, q)), ...times.map((t) => ring.neg(scaled(t, q - 1)))];
}

/** How many conditions hold, which is one more than the order, and the error in the next. */
export function firstFailure<T>(
  ring: Ring<T>,
  weights: Weights<T>,
  times = equalSteps(ring, stepsOf(weights)),
): { held: number; defect: T } {
  const entries = entriesOf(weights);
  let defect = ring.zero;
  const held = range(0, entries.length).findIndex(
    (q) => !ring.isZero((defect = dot(ring, conditionRow(ring, times, q), entries))),
  );
  return { held: held < 0 ? entries.length - 1 : held, defect };
}

/** Dahlquist's first barrier: the highest order of a zero-stable method. */
export function orderBarrier(steps: number, explicit: boolean): number {
  return explicit ? steps : steps + 2 - (steps % 2);
}

export function describeBarrier(steps: number, explicit: boolean): string {
  return `by Dahlquist's first barrier, a zero-stable ${explicit ? "explicit " : ""}${steps}-step method has order at most ${orderBarrier(steps, explicit)}`;
}

/** A family in which no parameter is left is a method. */
export function settled(family: MultistepFamily): Multistep | MultistepFamily {
  const { name, source, claims, notes, field } = family;
  const values = entriesOf(family).map((entry) => field.constantOf(entry));
  return family.stepRatios.length > 0 || values.includes(undefined)
    ? family
    : multistepOf({ name, source, claims, notes }, fromEntries(values as Surd[]));
}
