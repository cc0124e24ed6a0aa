import { oneLine, shortened } from "../common/words.js";
import { formatColumns } from "../formats/columns.js";
import { formatCombination, formatRationalFunction } from "../formats/combination.js";
import type { SweepRow } from "../library/checks.js";
import type { GridAnalysis } from "../library/grid/analyze.js";
import { describeFindings } from "./describe-check.js";
import type { Terminal } from "./terminal.js";

type Named = GridAnalysis & { readonly name: string };
type Value = string | number | boolean | null | undefined;

/** A row is left out if no method has a value for it. */
export type Row<T> = readonly [label: string, valueOf: (analysis: T) => Value];

const PROPERTIES: readonly Row<GridAnalysis>[] = [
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

function formulas(analysis: GridAnalysis): string[] {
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

export const propertyTable = (analyses: readonly Named[]): string[] => tableOf<Named>(PROPERTIES, analyses);

export function tableOf<T extends { readonly name: string }>(
  properties: readonly Row<T>[],
  analyses: readonly T[],
): string[] {
  const rows = properties
    .map(([label, valueOf]) => ({ label, values: analyses.map(valueOf) }))
    .filter(({ values }) => values.some((value) => value !== null && value !== undefined))
    .map(({ label, values }) => [label, ...values.map(shown)]);
  return formatColumns([["", ...analyses.map(({ name }) => oneLine(name))], ...rows]).split("\n");
}

export function describeAnalyses(analyses: readonly Named[], paint: Terminal["paint"]): string {
  const partsOf = ({ parts = [], holds, exact, digits, stages }: Named) =>
    parts.map((part, k) => ({ holds, exact, digits, stages, ...part, name: `part ${k + 1}` }) as Named);
  const [head, ...body] = propertyTable(analyses.flatMap((analysis) => [analysis, ...partsOf(analysis)]));
  const details = analyses.flatMap((analysis) => {
    const lines = [...describeFindings(analysis, paint), ...formulas(analysis)];
    return lines.length > 0 ? ["", ...(analyses.length > 1 ? [paint.bold(oneLine(analysis.name))] : []), ...lines] : [];
  });
  return [paint.bold(head), ...body, ...details].join("\n");
}

/** A row for each member, with the properties that differ between them. */
export function describeSweep(rows: readonly SweepRow[]): string {
  const analyses = rows.flatMap(({ analysis }) => analysis ?? []);
  const varying = PROPERTIES.filter(([, valueOf]) => analyses.length < 2 || new Set(analyses.map(valueOf)).size > 1);
  const cells = rows.map(({ set, analysis }) => [
    ...Object.values(set),
    ...(analysis ? varying.map(([, valueOf]) => shown(valueOf(analysis))) : ["excluded"]),
  ]);
  return formatColumns([[...Object.keys(rows[0].set), ...varying.map(([label]) => label)], ...cells], "r");
}
