// A loop along one row of a grid, from expressions in the cells around a point.

import type { Expression, Graph } from "../../expression/graph.js";
import { reachable } from "../../expression/traverse.js";
import { Builder } from "../../ir/builder.js";
import { lower, type Source } from "../../ir/lower.js";
import { type Operand, type Statement, type Value, variable } from "../../ir/nodes.js";
import { carry } from "../../ir/passes/carry.js";
import { hoist } from "../../ir/passes/hoist.js";
import { spellingOf } from "../../ir/walk.js";

export interface LoopBody {
  /** Each is [element, value]. The values are those from before any of this point's stores. */
  readonly stores: readonly (readonly [Expression, Expression])[];
  /** Each is [variable, term]. */
  readonly sums?: readonly (readonly [Value, Expression])[];
  /** The index runs from `from` up to `to`, or down to it. */
  readonly from: Value;
  readonly to: Value;
  readonly step?: number;
}

export class RowLoop {
  private readonly graph: Graph;
  private readonly index = variable("p", "i32");
  private readonly cells = new Map<Expression, Value>();

  constructor(graph: Graph) {
    this.graph = graph;
  }

  /** The symbol for array[p + offset]. */
  element(array: Value, offset: Operand = 0): Expression {
    const cell = array.at(this.index.plus(offset));
    const symbol = this.graph.symbol(`cell ${spellingOf(cell)}`);
    this.cells.set(symbol, cell);
    return symbol;
  }

  /** `given` supplies the symbols that are the same along the row. */
  write(b: Builder, given: Source["input"], { stores, sums = [], from, to, step = 1 }: LoopBody): void {
    const outputs = [...stores, ...sums].map(([, value]) => value);
    const point = new Builder();
    const cells = new Map(this.cells);
    const isRead = new Set(reachable(outputs.slice(1)));
    for (const [symbol] of stores) if (isRead.has(symbol)) cells.set(symbol, point.let("old", this.cells.get(symbol)!));
    lower(point, outputs, { input: (node) => cells.get(node) ?? given(node) }, (value, k) =>
      k < stores.length
        ? point.set(this.cells.get(stores[k][0])!, value)
        : point.add(sums[k - stores.length][0], value),
    );
    const loop: Statement = { kind: "for", index: this.index, from, to, step, isKept: true, body: point.body };
    b.body.push(...carry(hoist([loop])));
  }
}
