// The properties in words, for the terminal and for the page.
import { count, shortened } from "../common/words.js";
import { formatCombination, formatRationalFunction } from "../formats/combination.js";
import type { GridAnalysis } from "../domains/grid/analyze.js";
import type { IterationAnalysis } from "../domains/iteration/analyze.js";
import { rounded } from "../families/iteration/describe.js";
import type { CheckResult } from "../theory/method.js";

type Value = string | number | boolean | null | undefined;

/** A row is left out if no method has a value for it. */
export type Row<T> = readonly [label: string, valueOf: (analysis: T) => Value];

export const METHOD_PROPERTIES: readonly Row<GridAnalysis>[] = [
  ["check", (a) => (a.holds ? "OK" : "FAILS")],
  ["type", (a) => a.type],
  ["stages", (a) => (a.steps || a.points ? null : a.stages)],
  ["steps", (a) => a.steps],
  ["points", (a) => a.points],
  ["mode", (a) => a.mode],
  ["order", (a) => a.order],
  ["order in time", (a) => a.timeOrder],
  ["order in space", (a) => a.spaceOrder],
  ["mesh ratio r", (a) => a.meshRatio],
  ["stability", (a) => a.stabilityCondition],
  ["longest stable step", (a) => a.maxStableStep],
  ["largest |G|", (a) => a.step && `${shown(a.largestAmplification)} at step ${shown(a.step)}`],
  ["stiff order", (a) => a.stiffOrder],
  ["order if separable", (a) => a.separableOrder],
  ["embedded order", (a) => a.embeddedOrder],
  ["conditions hold", (a) => (a.exact ? "exactly" : `to ${a.digits} digits`)],
  ["error constant", (a) => a.errorConstant && shortened(a.errorConstant, 60)],
  ["Milne's factor", (a) => a.milneFactor],
  ["zero-stable", (a) => (a.zeroStable ? (a.stronglyStable ? "strongly" : "weakly") : a.zeroStable)],
  ["last stage is the result", (a) => a.endsOnLastStage],
  ["stage order", (a) => a.stageOrder],
  ["simplifying assumptions", ({ simplifyingAssumptions: s }) => s && `B(${s.B}) C(${s.C}) D(${s.D})`],
  ["error norm at p+1", (a) => a.principalErrorNorm],
  ["error norm at p+2", (a) => a.secondErrorNorm],
  ["embedded error norm", (a) => a.pair?.embeddedErrorNorm],
  ["pair measure B", (a) => a.pair?.B],
  ["pair measure C", (a) => a.pair?.C],
  ["pair measure E", (a) => a.pair?.E],
  ["largest coefficient", (a) => a.maxCoefficient],
  ["real stability interval", (a) => a.realStabilityInterval],
  ["imaginary stability interval", (a) => a.imaginaryStabilityInterval],
  ["A-stable", (a) => a.aStable],
  ["L-stable", (a) => a.lStable],
  ["A(α) angle", (a) => (a.alphaAngle ? `${shown(a.alphaAngle)}°` : null)],
  ["stiff abscissa", (a) => a.stiffAbscissa],
  ["yields an M-matrix", (a) => a.mMatrix],
  ["G-stable", (a) => a.gStable],
  ["R(−∞)", (a) => (Number.isFinite(a.valueAtInfinity) ? a.valueAtInfinity : null)],
  ["algebraically stable", (a) => a.algebraicallyStable],
  ["symplectic", (a) => a.symplectic],
  ["symplectic if separable", (a) => (a.symplectic ? null : a.symplecticIfSeparable)],
  ["symmetric", (a) => a.symmetric],
  ["SSP coefficient", (a) => a.sspCoefficient],
  ["dispersion order", (a) => a.dispersionOrder],
  ["dissipation order", (a) => a.dissipationOrder],
  ["internal amplification", (a) => a.internalAmplification],
];

export function shown(value: Value): string {
  if (typeof value !== "number") return typeof value === "boolean" ? (value ? "yes" : "no") : (value ?? "-");
  if (!Number.isFinite(value)) return value < 0 ? "−∞" : "∞";
  return value !== 0 && Math.abs(value) < 0.01 ? value.toExponential(3) : `${Number(value.toPrecision(7))}`;
}

export function formulasOf(analysis: GridAnalysis): string[] {
  const { stabilityFunction, shuOsherForm, symbol, amplificationFactor, modifiedEquation } = analysis;
  if (modifiedEquation) return [`Modified equation: ${modifiedEquation}`, `Amplification: ${amplificationFactor}`];
  if (amplificationFactor)
    return [`Amplification: ${amplificationFactor}, with z = step × λ`, ...(symbol ? [`λ = ${symbol}`] : [])];
  if (!stabilityFunction) return symbol ? [`Fourier symbol: ${symbol}`] : [];
  const R = formatRationalFunction(stabilityFunction, shortened);
  if (!shuOsherForm) return [`R(z) = ${R}`];
  const { radius, v, alpha } = shuOsherForm;
  const stage = (row: readonly string[], i: number) =>
    `  ${i === alpha.length - 1 ? "new y" : `Y${i + 1}`} = ${formatCombination([[v[i], "y"], ...row.map((x, j) => [x, `E(Y${j + 1})`] as const)])}`;
  return [`R(z) = ${R}`, `Optimal Shu-Osher form, with E(Y) = Y + (h/r) f(Y) and r = ${radius}:`, ...alpha.map(stage)];
}

export const briefFactor = (factor: number | null | undefined) =>
  typeof factor === "number" ? `${Number(factor.toPrecision(3))}` : factor;

export function predictedFactor({
  convergenceFactor: factor,
  basis,
  isBound,
}: Pick<IterationAnalysis, "convergenceFactor" | "basis" | "isBound">): string {
  return factor === null
    ? "not predicted"
    : `${isBound ? "at most " : ""}${basis === "Fourier analysis" ? briefFactor(factor) : rounded(factor)} (${basis})`;
}

export const ITERATION_PROPERTIES: readonly Row<IterationAnalysis>[] = [
  ["converges", (a) => a.converges ?? "not decided"],
  ["factor for each step", predictedFactor],
  [
    "steps for a digit",
    ({ convergenceFactor: factor }) => (factor && factor < 1 ? Number((-1 / Math.log10(factor)).toPrecision(3)) : null),
  ],
  ["ω", (a) => a.omega],
  ["condition number, preconditioned", (a) => (a.symmetric ? a.conditionNumber : null)],
  ["symmetric", (a) => a.symmetric],
  ["smoothing factor", (a) => briefFactor(a.smoothingFactor)],
  ["two-grid factor", (a) => briefFactor(a.twoGridFactor)],
  ["three-grid factor", (a) => briefFactor(a.threeGridFactor)],
];

export function describeOrder({ order, embeddedOrder, denseOrder, exact, digits }: CheckResult): string {
  const orders = `order ${order}${embeddedOrder === null ? "" : `, embedded order ${embeddedOrder}`}${denseOrder ? `, interpolant of order ${denseOrder}` : ""}`;
  if (order === 0 && !embeddedOrder) return orders;
  return `${orders}, ${exact ? "exact" : `holds to ${count(digits!, "digit")}`}`;
}

/** Each is a label and then a cell for each analysis. */
export function propertyRows<T>(properties: readonly Row<T>[], analyses: readonly T[]): string[][] {
  return properties
    .map(([label, valueOf]) => ({ label, values: analyses.map(valueOf) }))
    .filter(({ values }) => values.some((value) => value !== null && value !== undefined))
    .map(({ label, values }) => [label, ...values.map(shown)]);
}
