import type { Code } from "../../../backends/typescript/code.js";
import type { ModuleText } from "../../../backends/typescript/module-files.js";
import { printParts, printType } from "../../../backends/typescript/print-routine.js";
import { render } from "../../../backends/typescript/templates.js";
import { count } from "../../../common/words.js";
import type { Builder } from "../../../ir/builder.js";
import { FALSE, type Operand, type Routine, Value } from "../../../ir/nodes.js";
import { isArithmetic, operationsIn } from "../../../ir/walk.js";
import { arrays, type Cells, DOWNWARD, KEPT, MatrixBuilder } from "./matrix-builder.js";

/** One function of a matrix kernel. */
export interface KernelFunction {
  readonly name: string;
  /** Absent if it is not exported. */
  readonly comment?: string;
  readonly parameters: readonly Value[];
  /** Makes the last parameter optional, and gives its default if it has one. */
  readonly last?: "optional" | Value;
  /** Lines that check the arguments or allocate, before the kernel begins. */
  readonly guards?: readonly Code[];
  /** The size of its working storage, and roughly its multiply-adds. */
  readonly cells: number;
  readonly work: number;
  /** Such as "in each sweep", for the count of its operations. */
  readonly unit?: string;
  /** Returns the result. */
  write(b: MatrixBuilder): Value | void;
}

export interface MatrixKernelPlan {
  readonly description: string;
  /** Declarations that the functions need, and constants that the module exports. */
  readonly prelude?: string;
  readonly constants: Readonly<Record<string, number>>;
  readonly functions: readonly KernelFunction[];
}

export const [A, B, X] = arrays("a", "b", "x");

/** Ends the function unless every entry is finite, and gives a factor that brings the largest to about 1. */
export function unitFactor(b: Builder, entries: number): Value {
  const [largest, probe] = [b.let("largest", 0), b.let("probe", 0)];
  b.each(
    0,
    entries,
    (k) => {
      const size = b.let("size", A.at(k).abs());
      b.when(size.above(largest), () => b.set(largest, size));
      b.add(probe, size.scaled(0));
    },
    KEPT,
  );
  b.require(probe.equals(0), FALSE);
  return b.let("factor", largest.above(1e100).choose(2 ** -600, largest.below(1e-100).choose(2 ** 600, 1)));
}

/** (x, y) ← (c·x − s·y, s·x + c·y). */
export function rotate(b: Builder, cos: Value, sin: Value, x: Value, y: Value): void {
  const old = b.let("old", x);
  b.set(x, cos.times(old).minus(sin.times(y)));
  b.set(y, sin.times(old).plus(cos.times(y)));
}

/** Solves with an upper triangle, for the right side in `right`, which becomes the solution. */
export function substituteBack(
  b: Builder,
  n: number,
  upper: Cells,
  right: (row: Value) => Value,
  divided: (rest: Value, row: Value) => Value,
): void {
  b.each(
    0,
    n,
    (i) =>
      b.set(
        right(i),
        divided(
          b.sum("rest", right(i), i.plus(1), n, (j) => upper(i, j).times(right(j)), -1),
          i,
        ),
      ),
    DOWNWARD,
  );
}

export const kronecker = (i: Value, j: Operand) => i.equals(j).choose(1, 0);

function viewOf(own: KernelFunction) {
  const b = new MatrixBuilder(own.cells, own.work);
  const result = own.write(b);
  if (result) b.return(result);
  const routine: Routine = {
    name: own.name,
    parameters: own.parameters,
    returns: result ? result.type : "void",
    body: b.shaped(),
  };
  const { parameters, body } = printParts(routine);
  const withLast = (last: string) => parameters.with(-1, last).join(", ");
  const typed = parameters.at(-1)!;
  const optional = withLast(own.last ? typed.replace(":", "?:") : typed);
  // Loops that stay in an unrolled kernel only scale and sort, unless all of it is one loop over the rows.
  const counted = own.unit === PER_ROW ? routine.body : routine.body.filter(({ kind }) => kind !== "for");
  const cost =
    b.form === "loops"
      ? `about ${count(Number((2 * own.work).toPrecision(2)), "operation")}`
      : count(operationsIn(counted, isArithmetic), "operation");
  return {
    routine,
    name: own.name,
    comment: own.comment ?? "",
    parameters: own.last instanceof Value ? withLast(`${typed} = ${own.last.name}`) : optional,
    declared: optional,
    returns: printType(routine.returns),
    body: [...(own.guards ?? []), body].join("\n"),
    remarks:
      own.work > 0
        ? [`${own.name}: ${cost}${own.unit ? ` ${own.unit}` : ""}, ${b.form === "loops" ? "in loops" : "unrolled"}.`]
        : [],
  };
}

export const PER_ROW = "for each row";

export function matrixKernelModule(
  name: string,
  { description, prelude = "", constants, functions }: MatrixKernelPlan,
): ModuleText {
  const written = functions.map(viewOf);
  const view = {
    prelude,
    constants: Object.entries(constants).map(([key, value]) => ({ key, value: `${value}` })),
    routines: written.map(({ routine }) => routine),
    written,
  };
  return {
    header: [
      [`Method: ${name}; ${description}.`, "Matrices are stored by rows."],
      written.flatMap(({ remarks }) => remarks),
    ],
    body: render("matrix-kernel", view),
    declarations: () => render("matrix-kernel-declarations", view),
  };
}
