import type { Adjacency } from "../algebra/sparse-graphs.js";
import { tabulate } from "../common/arrays.js";
import { gradients } from "../expression/differentiate.js";
import type { Expression } from "../expression/graph.js";
import { Model } from "./model.js";

export interface PatternEntry {
  readonly row: number;
  readonly column: number;
  /** Its position among the compressed columns. */
  readonly slot: number;
  /** Each is absent where it is zero. */
  readonly jacobian?: Expression;
  readonly mass?: Expression;
}

/** The entries of J and M together, and ∂f/∂t. */
export class JacobianPattern {
  /** The right-hand side, or its stiff part. */
  readonly derivatives: readonly Expression[];
  readonly entries: readonly PatternEntry[];
  readonly starts: readonly number[];
  /** The columns of each row. */
  readonly adjacency: Adjacency;
  readonly timeDerivative: readonly Expression[];
  private readonly byRow: readonly Map<number, PatternEntry>[];

  /** `budget` bounds the number of derivatives that may be formed on the way. */
  constructor(model: Model, budget: number, derivatives = model.derivatives) {
    const { graph, size, states, time } = model;
    this.derivatives = derivatives;
    const rows = gradients(graph, derivatives, [...states, time], budget);
    const mass = model.mass ?? tabulate(size, (i) => new Map([[i, graph.one]]));
    this.timeDerivative = rows.map((row) => row.get(size) ?? graph.zero);
    this.adjacency = rows.map((row, i) => [...new Set([...row.keys(), ...mass[i].keys()])].filter((j) => j < size));
    const rowsOfColumn = tabulate(size, (): number[] => []);
    this.adjacency.forEach((columns, i) => columns.forEach((j) => rowsOfColumn[j].push(i)));

    let slots = 0;
    const columns = rowsOfColumn.map((own, column) =>
      own.map((row) => ({ row, column, slot: slots++, jacobian: rows[row].get(column), mass: mass[row].get(column) })),
    );
    this.entries = columns.flat();
    this.starts = [...columns.map((column) => column[0].slot), slots];
    this.byRow = rows.map(() => new Map());
    for (const entry of this.entries) this.byRow[entry.row].set(entry.column, entry);
  }

  entryAt(row: number, column: number): PatternEntry | undefined {
    return this.byRow[row].get(column);
  }
}
