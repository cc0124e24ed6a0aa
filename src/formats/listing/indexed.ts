// Entries that come with their indices, as in a[3,2], A32 or a column of numbers beside them, gathered into pieces.
import { describePlace, InputError } from "../../common/errors.js";
import { cached } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import type { Numbers } from "./numbers.js";
import type { Cell, Line, Pieces } from "./types.js";

export interface IndexedEntry {
  readonly name: string;
  readonly indices: readonly number[];
  readonly cell: Line;
}

export function gatherIndexed(entries: readonly IndexedEntry[], numbers: Numbers): Pieces {
  const groups = new Map<string, IndexedEntry[]>();
  for (const entry of entries) cached(groups, `${entry.name} ${entry.indices.length}`, () => []).push(entry);
  // Code that uses the coefficients assigns to indexed names too, but not numbers.
  const numeric = [...groups.values()].filter(
    (group) => 2 * group.filter(({ cell }) => numbers.isNumber(cell.text)).length >= group.length,
  );
  // Interpolants count powers from 0 even where stages count from 1, so the first matrix decides.
  const deciding = numeric.find(([{ indices }]) => indices.length === 2) ?? numeric.flat();
  const base = deciding.some(({ indices }) => indices.includes(0)) ? 0 : 1;

  function place(cells: Cell[], { name, indices, cell }: IndexedEntry): void {
    const index = indices.at(-1)! - base;
    const earlier = cells[index];
    if (earlier && numbers.value(earlier) !== numbers.value(cell)) {
      throw new InputError(
        `${name}[${indices.join()}] has another value on ${describePlace({ line: earlier.line })}; give one method at a time`,
        { line: cell.line },
      );
    }
    cells[index] = cell;
  }
  const usable = numeric.filter((group) =>
    group.every(({ indices }) => indices.every((index) => index >= base && index <= limits.stages + 100)),
  );
  return {
    vectors: usable
      .filter(([{ indices }]) => indices.length === 1)
      .map((group) => {
        const cells: Cell[] = [];
        for (const entry of group) place(cells, entry);
        return { name: group[0].name, cells: [...cells], indexed: true };
      }),
    tables: usable
      .filter(([{ indices }]) => indices.length === 2)
      .map((group) => {
        const rows: Cell[][] = [];
        for (const entry of group) place((rows[entry.indices[0] - base] ??= []), entry);
        return { name: group[0].name, rows: Array.from(rows, (row = []) => [...row]), indexed: true };
      }),
  };
}
