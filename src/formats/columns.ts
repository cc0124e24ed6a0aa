import { maximum, tabulate } from "../common/arrays.js";

/** Pads the cells of each column to one width. `alignment` has an l or an r for each column; the last repeats. */
export function padColumns(rows: readonly (readonly string[])[], alignment = "l"): string[][] {
  const columnCount = maximum(
    rows.map((row) => row.length),
    0,
  );
  const widths = tabulate(columnCount, (j) => maximum(rows.map((row) => row[j]?.length ?? 0)));
  const pad = (cell: string, j: number) =>
    (alignment[j] ?? alignment.at(-1)) === "r" ? cell.padStart(widths[j]) : cell.padEnd(widths[j]);
  return rows.map((row) => row.map(pad));
}

export function formatColumns(rows: readonly (readonly string[])[], alignment = "l", indent = ""): string {
  return padColumns(rows, alignment)
    .map((cells) => (indent + cells.join("  ")).trimEnd())
    .join("\n");
}
