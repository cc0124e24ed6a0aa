import { count } from "../../../common/words.js";
import { code, identifier, type Code } from "../../../backends/typescript/code.js";
import type { ModuleText } from "../../../backends/typescript/module-files.js";
import { render } from "../../../backends/typescript/templates.js";
import { cellsOf, formFor, offset, Routine, type Cells, type Index } from "./routine.js";

/** One exported function of a matrix kernel. */
export interface KernelFunction {
  readonly name: string;
  readonly comment: string;
  /** Each is a `Float64Array` unless it says otherwise, as in "pivots: Int32Array = ownPivots" or "q?". */
  readonly parameters: readonly string[];
  readonly returns: "boolean" | "number" | "void";
  /** The size of its working storage, and roughly its multiply-adds. */
  readonly cells: number;
  readonly work: number;
  /** Such as "in each sweep", for the count of its operations. */
  readonly unit?: string;
  write(routine: Routine): void;
}

export interface MatrixKernelPlan {
  readonly description: string;
  /** Declarations that the functions need, and constants that the module exports. */
  readonly prelude?: string;
  readonly constants: Readonly<Record<string, number>>;
  readonly functions: readonly KernelFunction[];
}

export const FALSE = code`false`;
export const [A, B, X] = ["a", "b", "x"].map(identifier);

/** Ends the function unless every entry is finite, and gives a factor that brings the largest to about 1. */
export function unitFactor(routine: Routine, entries: number): Code {
  const [largest, probe] = ["largest", "probe"].map((stem) => routine.variable(stem, 0));
  routine.looped(() =>
    routine.each(0, entries, (k) => {
      const size = routine.constant("size", code`Math.abs(${cellsOf(A)(k)})`);
      routine.line(code`if (${size} > ${largest}) ${largest} = ${size};`);
      routine.add(probe, code`0 * ${size}`);
    }),
  );
  routine.unless(code`${probe} === 0`, FALSE);
  return routine.constant("factor", code`${largest} > 1e100 ? 2 ** -600 : ${largest} < 1e-100 ? 2 ** 600 : 1`);
}

/** (x, y) ← (c·x − s·y, s·x + c·y). */
export function rotate(routine: Routine, cos: Code, sin: Code, x: Code, y: Code): void {
  const old = routine.constant("old", x);
  routine.set(x, code`${cos} * ${old} - ${sin} * ${y}`);
  routine.set(y, code`${sin} * ${old} + ${cos} * ${y}`);
}

/** Solves with an upper triangle, for the right side in `right`, which becomes the solution. */
export function substituteBack(
  routine: Routine,
  n: number,
  upper: Cells,
  right: (row: Index) => Code,
  divided: (rest: Code, row: Index) => Code,
): void {
  routine.each(
    0,
    n,
    (i) =>
      routine.set(
        right(i),
        divided(
          routine.sum("rest", right(i), offset(i, 1), n, (j) => code`${upper(i, j)} * ${right(j)}`, -1),
          i,
        ),
      ),
    true,
  );
}

export function matrixKernelModule(
  name: string,
  { description, prelude = "", constants, functions }: MatrixKernelPlan,
): ModuleText {
  const scratch = new Map<string, number>();
  const written = functions.map((own) => {
    const routine = new Routine(formFor(own.cells, own.work));
    own.write(routine);
    for (const [array, length] of routine.scratch) scratch.set(array, Math.max(length, scratch.get(array) ?? 0));
    const typed = own.parameters.map((parameter) =>
      parameter.includes(":") ? parameter : `${parameter}: Float64Array`,
    );
    const cost =
      routine.form === "loops"
        ? `about ${count(Number((2 * own.work).toPrecision(2)), "operation")}`
        : count(routine.operations, "operation");
    return {
      ...own,
      parameters: typed.join(", "),
      declared: typed.map((parameter) => parameter.replace(/^(\w+)(:.*) = .*/, "$1?$2")).join(", "),
      body: routine.body.text,
      remark: `${own.name}: ${cost}${own.unit ? ` ${own.unit}` : ""}, ${routine.form === "loops" ? "in loops" : "unrolled"}.`,
    };
  });
  const view = {
    prelude,
    constants: Object.entries(constants).map(([key, value]) => ({ key, value: `${value}` })),
    scratch: [...scratch].map(([key, length]) => ({ key, length: `${length}` })),
    functions: written,
  };
  return {
    header: [
      [`Method: ${name}; ${description}.`, "Matrices are stored by rows."],
      written.flatMap(({ remark, work }) => (work > 0 ? remark : [])),
    ],
    body: render("matrix-kernel", view),
    declarations: () => render("matrix-kernel-declarations", view),
  };
}

export function kronecker(i: Index, j: Index): Code | number {
  return typeof i === "number" && typeof j === "number" ? Number(i === j) : code`${i} === ${j} ? 1 : 0`;
}
