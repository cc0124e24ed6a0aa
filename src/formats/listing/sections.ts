// Blocks of rows as separate pieces: sections under headings, as Feagin lists them, or a matrix and labelled rows.
import { gatherIndexed, type IndexedEntry } from "./indexed.js";
import type { Numbers } from "./numbers.js";
import { blocksOf, filled, type Row } from "./rows.js";
import type { Cell, Line, Pieces, Table, Vector } from "./types.js";

const nameIn = (title: string) =>
  title
    .replace(/\[.*|[\s=:]+$/, "")
    .split(/[\s;,]+/)
    .findLast(Boolean) ?? "";

/** Sections whose rows are indices and a value. */
export function indexedSections(rows: readonly Row[], numbers: Numbers, lines: readonly Line[]): Pieces {
  const entries = blocksOf(rows, ["text"]).flatMap((block, section): IndexedEntry[] => {
    const found = block.map(({ cells }) => filled(cells));
    const isIndexed = found.every(
      (cells) => cells.length === found[0].length && cells.slice(0, -1).every(({ text }) => /^\d+$/.test(text)),
    );
    if (!isIndexed || ![2, 3].includes(found[0].length)) return [];
    // Headings can repeat, so the section's number keeps its entries apart.
    const name = `${nameIn(block[0].title)}#${section}`;
    return found.map((cells) => ({
      name,
      indices: cells.slice(0, -1).map(({ text }) => Number(text)),
      cell: cells.at(-1)!,
    }));
  });
  const { vectors, tables } = gatherIndexed(entries, numbers);
  const plain = <T extends { name: string }>(piece: T) => ({ ...piece, name: piece.name.replace(/#\d+$/, "") });
  return {
    tables: tables.map(plain),
    vectors: [...vectors.map(plain), ...(vectors.length < 3 ? statedEstimate(lines) : [])],
  };
}

/** Feagin gives the error estimate in a sentence: (1/360) h (f(t1,x1) − f(t15,x15)), counting stages from 0. */
function statedEstimate(lines: readonly Line[]): Vector[] {
  return lines.flatMap(({ text, line }) => {
    const match = /\((\d+\/\d+)\)h\(f\(t(\d{1,3}),x\2\)-f\(t(\d{1,3}),x\3\)\)/.exec(text.replace(/\s/g, ""));
    if (!match) return [];
    const cells: Cell[] = [];
    cells[Number(match[2])] = { text: match[1], line };
    cells[Number(match[3])] = { text: `-${match[1]}`, line };
    return [{ name: "error estimate", cells: [...cells], indexed: true }];
  });
}

/** A row with a label, a single row or a single column is a list, and any other block a matrix. */
export function labelledBlocks(rows: readonly Row[]): Pieces {
  const vectors: Vector[] = [];
  const tables: Table[] = [];
  for (const block of blocksOf(rows, ["text", "blank"])) {
    const name = block[0].after === "text" ? nameIn(block[0].title) : "";
    const isList = (row: Row, i: number) =>
      row.label !== undefined && (block[i + 1]?.label !== undefined || i === block.length - 1 || row.label !== "A");
    vectors.push(...block.filter(isList).map(({ label, cells }) => ({ name: nameIn(label!), cells: filled(cells) })));
    const rest = block.filter((row, i) => !isList(row, i)).map(({ cells }) => filled(cells));
    if (rest.length === 1 || (rest.length > 1 && rest.every(({ length }) => length === 1)))
      vectors.push({ name, cells: rest.flat() });
    else if (rest.length > 1) tables.push({ name, rows: rest });
  }
  return { vectors, tables };
}
