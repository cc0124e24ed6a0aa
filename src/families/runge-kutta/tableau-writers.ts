// A Butcher tableau for people to read, as text or as LaTeX.
import { oneLine } from "../../common/words.js";
import type { MethodHeader } from "../../theory/method.js";
import type { Tableau } from "../../theory/one-step/tableau.js";
import { structureOf, type RungeKutta } from "./method.js";
import { padColumns } from "../../formats/columns.js";
import { latexNumber } from "../../formats/latex.js";
import { denseTexts, tableauTexts } from "./files.js";

/** Past this, columns wrap on any screen and a list of entries reads better. */
const WIDEST_TABLE = 160;

/** The name and the credit, each on a line behind a comment mark. */
export function headerComment({ name, source }: MethodHeader, mark: string): string[] {
  return [name, source].flatMap((line) => (line ? [`${mark} ${oneLine(line)}`] : []));
}

/** The rows above the rule, node first, and those below it. A row of A ends `overhang` entries past the diagonal. */
function layout({ A, b, bHat, c }: Tableau<string>, overhang: number): { stages: string[][]; weights: string[][] } {
  return {
    stages: A.map((row, i) => [c![i], ...row.slice(0, i + overhang)]),
    weights: (bHat ? [b, bHat] : [b]).map((row) => ["", ...row]),
  };
}

export function textTableau(texts: Tableau<string>, overhang: number): string[] {
  const { stages, weights } = layout(texts, overhang);
  const padded = padColumns([...stages, ...weights], "r");
  const lines = padded.map(([node, ...entries]) => `${node} | ${entries.join("  ")}`.trimEnd());
  const width = lines.at(-1)!.length;
  const bar = padded[0][0].length + 1;
  return width > WIDEST_TABLE
    ? entryList(texts)
    : lines.toSpliced(stages.length, 0, `${"-".repeat(bar)}+${"-".repeat(width - bar - 1)}`);
}

function entryList({ A, b, bHat = [], c = [] }: Tableau<string>): string[] {
  const vector = (name: string, values: readonly string[]) => values.map((value, i) => `${name}[${i + 1}] = ${value}`);
  const matrix = A.flatMap((row, i) => row.flatMap((a, j) => (a === "0" ? [] : [`a[${i + 1},${j + 1}] = ${a}`])));
  return [...vector("c", c), ...matrix, ...vector("b", b), ...vector("bHat", bHat)];
}

export function latexTableau(texts: Tableau<string>, overhang: number, spell = latexNumber): string[] {
  const { stages, weights } = layout(texts, overhang);
  const rows = (cells: string[][]) => cells.map((row) => row.map((cell) => cell && spell(cell)).join(" & "));
  return [
    `\\begin{array}{c|${"c".repeat(stages.length)}}`,
    ...rows(stages).map((row) => `${row} \\\\`),
    "\\hline",
    rows(weights).join(" \\\\\n"),
    "\\end{array}",
  ];
}

function tableauIn(mark: string, lay: typeof textTableau) {
  return (method: RungeKutta, digits?: number): string => {
    const overhang = { explicit: 0, "diagonally implicit": 1, "fully implicit": Infinity }[structureOf(method)];
    const interpolant = Object.entries(denseTexts(method, digits)).flatMap(([key, rows = []]) =>
      rows.map((row, k) => `${mark} ${key}, row ${k + 1}: ${row.join(", ")}`),
    );
    const basis =
      interpolant.length > 0 ? [`${mark} with the dense rows K, b(θ) = θ·b + θ(1 − θ)·(K1 + θ·K2 + ...)`] : [];
    return [
      ...headerComment(method, mark),
      ...lay(tableauTexts(method, digits), overhang),
      ...basis,
      ...interpolant,
    ].join("\n");
  };
}

export const tableauAsText = tableauIn("#", textTableau);
export const tableauAsLatex = tableauIn("%", latexTableau);

/** Ends a printed form that would otherwise be read back as a plain tableau. */
export const ONLY_FOR_READING = "this form is for people; --json gives a method file";
