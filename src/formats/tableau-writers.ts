// A Butcher tableau for people to read, as text or as LaTeX.
import { oneLine } from "../common/words.js";
import type { MethodHeader } from "../methods/method.js";
import { structureOf, type RungeKutta } from "../methods/runge-kutta/method.js";
import { padColumns } from "./columns.js";
import { latexNumber } from "./latex.js";
import { tableauTexts } from "./runge-kutta-json.js";

/** Past this, columns wrap on any screen and a list of entries reads better. */
const WIDEST_TABLE = 160;

/** The name and the credit, each on a line behind a comment mark. */
export function headerComment({ name, source }: MethodHeader, mark: string): string[] {
  return [name, source].flatMap((line) => (line ? [`${mark} ${oneLine(line)}`] : []));
}

/** The rows above the rule, node first, and those below it. Zeros above a triangle are left out. */
function layout(method: RungeKutta, digits: number | undefined): { stages: string[][]; weights: string[][] } {
  const { A, b, bHat, c } = tableauTexts(method, digits);
  const overhang = { explicit: 0, "diagonally implicit": 1, "fully implicit": Infinity }[structureOf(method)];
  return {
    stages: A.map((row, i) => [c[i], ...row.slice(0, i + overhang)]),
    weights: (bHat ? [b, bHat] : [b]).map((row) => ["", ...row]),
  };
}

export function tableauAsText(method: RungeKutta, digits?: number): string {
  const { stages, weights } = layout(method, digits);
  const padded = padColumns([...stages, ...weights], "r");
  const lines = padded.map(([node, ...entries]) => `${node} | ${entries.join("  ")}`.trimEnd());
  const width = lines.at(-1)!.length;
  const bar = padded[0][0].length + 1;
  const table = lines.toSpliced(stages.length, 0, `${"-".repeat(bar)}+${"-".repeat(width - bar - 1)}`);
  return [...headerComment(method, "#"), ...(width > WIDEST_TABLE ? entryList(method, digits) : table)].join("\n");
}

function entryList(method: RungeKutta, digits: number | undefined): string[] {
  const { A, b, bHat = [], c } = tableauTexts(method, digits);
  const vector = (name: string, values: readonly string[]) => values.map((value, i) => `${name}[${i + 1}] = ${value}`);
  const matrix = A.flatMap((row, i) => row.flatMap((a, j) => (a === "0" ? [] : [`a[${i + 1},${j + 1}] = ${a}`])));
  return [...vector("c", c), ...matrix, ...vector("b", b), ...vector("bHat", bHat)];
}

export function tableauAsLatex(method: RungeKutta, digits?: number): string {
  const { stages, weights } = layout(method, digits);
  const rows = (cells: string[][]) => cells.map((row) => row.map((cell) => cell && latexNumber(cell)).join(" & "));
  return [
    ...headerComment(method, "%"),
    `\\begin{array}{c|${"c".repeat(stages.length)}}`,
    ...rows(stages).map((row) => `${row} \\\\`),
    "\\hline",
    rows(weights).join(" \\\\\n"),
    "\\end{array}",
  ].join("\n");
}
