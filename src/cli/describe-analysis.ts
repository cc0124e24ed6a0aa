import { oneLine } from "../common/words.js";
import { formatColumns } from "../formats/columns.js";
import type { SweepRow } from "../api/check.js";
import type { GridAnalysis } from "../domains/grid/analyze.js";
import { formulasOf, METHOD_PROPERTIES, propertyRows, shown, type Row } from "../report/properties.js";
import { describeFindings } from "./describe-check.js";
import type { Terminal } from "./terminal.js";

type Named = GridAnalysis & { readonly name: string };
export const propertyTable = (analyses: readonly Named[]): string[] => tableOf<Named>(METHOD_PROPERTIES, analyses);

export function tableOf<T extends { readonly name: string }>(
  properties: readonly Row<T>[],
  analyses: readonly T[],
): string[] {
  return formatColumns([
    ["", ...analyses.map(({ name }) => oneLine(name))],
    ...propertyRows(properties, analyses),
  ]).split("\n");
}

export function describeAnalyses(analyses: readonly Named[], paint: Terminal["paint"]): string {
  const partsOf = ({ parts = [], holds, exact, digits, stages }: Named) =>
    parts.map((part, k) => ({ holds, exact, digits, stages, ...part, name: `part ${k + 1}` }) as Named);
  const [head, ...body] = propertyTable(analyses.flatMap((analysis) => [analysis, ...partsOf(analysis)]));
  const details = analyses.flatMap((analysis) => {
    const lines = [...describeFindings(analysis, paint), ...formulasOf(analysis)];
    return lines.length > 0 ? ["", ...(analyses.length > 1 ? [paint.bold(oneLine(analysis.name))] : []), ...lines] : [];
  });
  return [paint.bold(head), ...body, ...details].join("\n");
}

/** A row for each member, with the properties that differ between them. */
export function describeSweep(rows: readonly SweepRow[]): string {
  const analyses = rows.flatMap(({ analysis }) => analysis ?? []);
  const varying = METHOD_PROPERTIES.filter(
    ([, valueOf]) => analyses.length < 2 || new Set(analyses.map(valueOf)).size > 1,
  );
  const cells = rows.map(({ set, analysis }) => [
    ...Object.values(set),
    ...(analysis ? varying.map(([, valueOf]) => shown(valueOf(analysis))) : ["excluded"]),
  ]);
  return formatColumns([[...Object.keys(rows[0].set), ...varying.map(([label]) => label)], ...cells], "r");
}
