// The ways in which rows of numbers can be a Butcher array, and in which bare numbers can be one.
import { range } from "../../common/arrays.js";
import { limits } from "../../common/limits.js";
import { filled, type Row } from "./rows.js";
import type { Cell, Line, Reading } from "./types.js";

export type GridRow = Pick<Row, "cells"> & Partial<Row>;

const trimmed = (cells: readonly Cell[]) => cells.slice(0, cells.findLastIndex(Boolean) + 1);
const isZero = (cell: Cell) => cell === undefined || Number(cell.text) === 0;

export function gridReadings(block: readonly GridRow[]): Reading[] {
  if (block.length > limits.stages + 5) return [];
  const [last, ...beside] = filled(block.at(-1)!.cells);
  const isPageNumber = beside.length === 0 && block.length > 2 && !block.at(-1)!.hasBar && /^\d\d+$/.test(last?.text);
  // A line of column numbers above the table, or an equation's number below it.
  const variants = [
    { rows: block, prior: 0 },
    { rows: block.slice(1), prior: -3 },
  ];
  if (isPageNumber) variants.length = 0;
  if (beside.length === 0) variants.push({ rows: block.slice(0, -1), prior: isPageNumber ? 0 : -3 });
  return variants.flatMap(({ rows, prior }) => {
    const margin = Math.min(...rows.map(({ cells }) => cells.findIndex(Boolean)));
    const placed = rows.map((row) => ({ ...row, cells: trimmed(row.cells.slice(row.hasBar ? 0 : margin)) }));
    const packed = rows.map((row) => ({
      ...row,
      cells: row.hasBar ? [row.cells[0], ...filled(row.cells.slice(1))] : filled(row.cells),
    }));
    const skipped = block.find((row) => !rows.includes(row));
    return [placed, packed]
      .flatMap((version) => [version, ...withoutStageNumbers(version)])
      .flatMap((version) =>
        [1, 2, 3].flatMap((weightRows) =>
          [true, false].flatMap((hasNodes) =>
            [false, true].flatMap((lacksFirst) => layout(version, weightRows, hasNodes, lacksFirst) ?? []),
          ),
        ),
      )
      .map((reading) => ({
        ...reading,
        prior: reading.prior + prior,
        assumptions: [
          ...reading.assumptions,
          ...(skipped?.line ? [`line ${skipped.line} is taken to be no part of the tableau`] : []),
        ],
      }));
  });
}

function withoutStageNumbers(rows: readonly GridRow[]): GridRow[][] {
  const numbered = rows.findIndex(({ cells }, i) => cells[0]?.text !== `${i + 1}`);
  return numbered < (rows[numbered]?.cells[0] ? 3 : 2)
    ? []
    : [rows.map((row, i) => (i < numbered || !row.cells[0] ? { ...row, cells: row.cells.slice(1) } : row))];
}

function layout(
  rows: readonly GridRow[],
  weightRows: number,
  hasNodes: boolean,
  lacksFirst: boolean,
): Reading | undefined {
  const above = rows.slice(0, -weightRows);
  const stages = above.length + (lacksFirst ? 1 : 0);
  if (above.length === 0 || (!hasNodes && above.some(({ hasBar, cells }) => hasBar && cells[0]))) return undefined;
  if (lacksFirst && above[0].cells.every(isZero)) return undefined;
  const entriesOf = ({ cells, hasBar }: GridRow) => cells.slice(hasNodes || hasBar ? 1 : 0);
  const A = [...(lacksFirst ? [[]] : []), ...above.map(entriesOf)];

  const weights = rows.slice(-weightRows).map(({ cells, hasBar, label = "" }) => {
    const hasLead = hasBar || (hasNodes && !cells[0]) || cells.length === stages + 1;
    const lead = hasLead ? (cells[0]?.text ?? label) : label;
    const order = /^(?:.*(?:order|p|q)\s*=?\s*)?\(?(\d{1,2})\)?(?:st|nd|rd|th|$|(?![./]\d)\W)/i.exec(lead)?.[1];
    return {
      cells: cells.slice(hasLead ? 1 : 0),
      name: label,
      order: order && Number(order),
      hasLead,
      strayLead: hasLead && cells[0] && !order,
    };
  });
  const tooLong = (cells: readonly Cell[]) => !cells.slice(stages).every(isZero);
  if ([...A, ...weights.map(({ cells }) => cells)].some(tooLong)) return undefined;
  if (weights.some(({ cells, hasLead }) => cells.length < stages - (hasLead ? 3 : 1) || cells.length === 0))
    return undefined;

  const regular = [(i: number) => i, (i: number) => i + 1, () => stages, () => stages - 1].map(
    (length) =>
      above.filter((_, k) => A[k + stages - above.length].length === length(k + stages - above.length)).length /
      above.length,
  );
  const rule = rows.findIndex(({ after }, i) => i > 0 && after === "rule");
  const [main, second] = weights;
  // A first cell of 1 in a weight row is the node of the result, and no order.
  const claim = (order?: number | "") => (order && (order > 1 || main.order !== 1) ? order : undefined);
  const claims = { order: claim(main.order), embeddedOrder: claim(second?.order) };
  return {
    A,
    b: main.cells,
    second,
    c: hasNodes ? [...(lacksFirst ? [undefined] : []), ...above.map(({ cells }) => cells[0])] : undefined,
    claims: claims.order ? claims : undefined,
    assumptions: [
      hasNodes ? "the first column holds the nodes" : "no nodes are listed",
      weightRows === 1
        ? "the last row holds the weights"
        : `the last ${weightRows} rows hold weights, those of the main method first`,
      ...(weightRows > 2 ? ["the third row of weights is ignored"] : []),
      ...(lacksFirst ? ["the first stage, all zeros, is left out"] : []),
      ...(claims.order ? ["the label of a weight row is its order"] : []),
    ],
    prior:
      2 * Math.max(...regular) +
      (rule < 0 ? 0 : rule === above.length ? 3 : -3) +
      (weights.every(({ cells }) => cells.length === stages) ? 1.5 : 0) -
      (lacksFirst ? 0.5 : 0) -
      (weightRows > 2 ? 3 : 0) -
      2.5 * rows.filter(({ after }, i) => i > 0 && after === "text").length -
      (!hasNodes && weights.every(({ cells }) => !cells[0]) ? 3 : 0) -
      3 * weights.filter(({ strayLead }) => strayLead).length -
      // In a ragged table the last stage, with its node, is as long as the weights, and can pass for a labelled row.
      (weights.length > 1 && main.order === 1 && second.strayLead ? 4 : 0) -
      3 * above.filter(({ cells }, i) => hasNodes && i > 0 && !cells[0]).length,
  };
}

/** The rows of a lower triangle from a flat list, the first of them having `first` entries. */
export function triangle<T>(cells: readonly T[], rows: number, first: number): T[][] {
  const startOf = (i: number) => i * first + (i * (i - 1)) / 2;
  return range(0, rows).map((i) => cells.slice(startOf(i), startOf(i + 1)));
}

/** Numbers with no arrangement: their count gives the number of stages. */
export function streamReadings(cells: readonly Line[], prior: number): Reading[] {
  return [1, 2, 3].flatMap((vectors) => {
    const stages = (Math.sqrt((2 * vectors - 1) ** 2 + 8 * cells.length) - (2 * vectors - 1)) / 2;
    if (!Number.isInteger(stages) || stages < 2 || stages > limits.stages) return [];
    const inside = (stages * (stages - 1)) / 2;
    const vector = (k: number) => cells.slice(inside + k * stages, inside + (k + 1) * stages);
    const second = (k: number) => (k < vectors ? { cells: vector(k), name: "" } : undefined);
    const reading = (order: string, parts: Omit<Reading, "assumptions" | "prior">): Reading => ({
      ...parts,
      prior,
      assumptions: [`the numbers are ${order}`],
    });
    const A = triangle(cells, stages, 0);
    const withNodes = triangle(cells, stages, 1);
    const plain = reading("the lower triangle by rows, then the weights", { A, b: vector(0), second: second(1) });
    if (vectors === 1) return [plain];
    const weightsLast = { b: vector(1), second: second(2) };
    return [
      ...(vectors === 2 ? [plain] : []),
      reading("the lower triangle by rows, the weights, then the nodes", {
        A,
        b: vector(0),
        second: vectors > 2 ? second(1) : undefined,
        c: vector(vectors - 1),
      }),
      reading("the nodes, the lower triangle by rows, then the weights", {
        A: triangle(cells.slice(stages), stages, 0),
        c: cells.slice(0, stages),
        ...weightsLast,
      }),
      reading("the rows, each after its node, then the weights", {
        A: withNodes.map((row) => row.slice(1)),
        c: withNodes.map(([node]) => node),
        ...weightsLast,
      }),
    ];
  });
}
