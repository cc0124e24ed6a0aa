// An algorithm on matrices is written once, with loops and branches. If it is small, passes unroll it and keep its
// working storage in locals.

import { Builder } from "../../../ir/builder.js";
import { type Body, DOUBLES, type Operand, type Value, variable, whole } from "../../../ir/nodes.js";
import { prune } from "../../../ir/passes/prune.js";
import { type Home, scalarise } from "../../../ir/passes/scalarise.js";
import { simplify } from "../../../ir/passes/simplify.js";
import { unroll } from "../../../ir/passes/unroll.js";

/** The entry of a matrix, or of a vector if the column is left out. */
export type Cells = (row: Operand, column?: Operand) => Value;

export const cellsOf =
  (array: Value, width = 1): Cells =>
  (row, column = 0) =>
    array.at(whole(row).scaled(width).plus(column));

export const arrays = (...names: string[]) => names.map((name) => variable(name, DOUBLES));

/** More than this would be spilled, and each branch would move them all. */
const MOST_LOCALS = 30;
/** Multiply-adds on an array that stay well within the bytecode that V8 optimises. */
const MOST_UNROLLED_WORK = 1300;

export const KEPT = { isKept: true };
export const DOWNWARD = { isDownward: true };

export class MatrixBuilder extends Builder {
  readonly form: "locals" | "array" | "loops";
  private readonly homes = new Map<Value, Home>();

  /** `cells` is the size of its working storage, and `work` its multiply-adds, roughly. */
  constructor(cells: number, work: number) {
    super();
    this.form = work + cells > MOST_UNROLLED_WORK ? "loops" : cells <= MOST_LOCALS ? "locals" : "array";
  }

  /** An array of the module, which can take any index and be passed on. */
  array(name: string, size: number): Value {
    return variable(`${name}Work`, DOUBLES, { size });
  }

  /** Working storage, whose entries must be set before they are read. */
  matrix(name: string, rows: number, width = 1, isLocal = this.form === "locals"): Cells {
    const array = this.array(name, rows * width);
    const nameOf = (k: number) => (width === 1 ? `${name}${k}` : `${name}${Math.floor(k / width)}_${k % width}`);
    if (isLocal) this.homes.set(array, { name: nameOf, isVisible: () => false });
    return cellsOf(array, width);
  }

  eachCell(rows: number, columns: number, write: (row: Value, column: Value) => void): void {
    this.each(0, rows, (i) => this.each(0, columns, (j) => write(i, j)));
  }

  /** For an index that is known only as it runs, and that may be one from `from` up to `to`. Locals need a branch for each. */
  pick(index: Value, from: Operand, to: Operand, write: (index: Value) => void): void {
    if (this.form === "locals") this.each(from, to, (k) => this.when(index.equals(k), () => write(k)));
    else this.when(index.atLeast(from), () => write(index));
  }

  /** What has been written, in its form. */
  shaped(): Body {
    return this.form === "loops" ? prune(this.body) : prune(scalarise(this.homes)(simplify(unroll(this.body))));
  }
}
