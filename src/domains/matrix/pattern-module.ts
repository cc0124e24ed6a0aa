// A product and a factorisation for one pattern. A short elimination is unrolled just as a stiff solver's is.
import { minimumDegreeOrder, transversal } from "../../algebra/sparse-graphs.js";
import { blockCode, code, identifier, listCode } from "../../backends/typescript/code.js";
import type { ModuleText } from "../../backends/typescript/module-files.js";
import { printRoutine } from "../../backends/typescript/print-routine.js";
import { render } from "../../backends/typescript/templates.js";
import { range } from "../../common/arrays.js";
import { checkWhole, Refusal } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { count } from "../../common/words.js";
import { Graph } from "../../expression/graph.js";
import { describeSolver } from "../../families/iteration/describe.js";
import { finest, solverCode } from "../../families/iteration/kernel/solver-code.js";
import type { Solver } from "../../families/iteration/step.js";
import { routine } from "../../ir/builder.js";
import { DOUBLES, INTEGERS, type Routine, sumOf, variable } from "../../ir/nodes.js";
import { OPERATION_BUDGET } from "../../ir/passes/split.js";
import { choosePivots } from "../../kernels/elimination.js";
import { unrolledLu } from "../../kernels/unrolled-lu.js";
import { filledPattern } from "../../linalg/fill.js";
import { dissect } from "../../runtime/linear/dissection.js";
import { SparseMatrix } from "../../runtime/linear/sparse.js";

const MOST_UNROLLED_ROWS = 80;

/** Past this, minimum degree takes long, and nested dissection orders as well. */
const MOST_BY_DEGREE = 3000;

const columnsOfRow = ({ starts, columns }: SparseMatrix, row: number) =>
  Array.from(columns.subarray(starts[row], starts[row + 1]));

const isUnrolled = (matrix: SparseMatrix) => matrix.values.length + matrix.height <= OPERATION_BUDGET;

function productOf(matrix: SparseMatrix): Routine {
  const [values, x, y] = ["values", "x", "y"].map((name) => variable(name, DOUBLES));
  const [starts, columns] = ["starts", "columns"].map((name) => variable(name, INTEGERS));
  return routine("multiply", [values, x, y], (b) => {
    if (!isUnrolled(matrix)) {
      return b.fill(y, matrix.height, (i) =>
        b.sum("sum", 0, starts.at(i), b.let("end", starts.at(i.plus(1))), (k) =>
          values.at(k).times(x.at(columns.at(k))),
        ),
      );
    }
    for (const i of range(0, matrix.height))
      b.set(y.at(i), sumOf(columnsOfRow(matrix, i).map((j, k) => values.at(matrix.starts[i] + k).times(x.at(j)))));
  });
}

function factorsView(matrix: SparseMatrix) {
  const size = matrix.height;
  const adjacency = range(0, size).map((i) => columnsOfRow(matrix, i));
  const matched = adjacency.every((row, i) => row.includes(i)) ? range(0, size) : transversal(adjacency);
  if (matched.some((row, j) => !adjacency[row]?.includes(j)))
    throw new Refusal(
      "the matrix is singular whatever its values, as its pattern leaves an unknown without an equation",
    );
  // The solvers keep their values by columns.
  const byColumns = new SparseMatrix(
    size,
    matrix.starts,
    matrix.columns,
    matrix.values.map((_, k) => k),
  ).transposed();
  const graph = new Graph();
  const entryAt = (row: number, column: number) => {
    const slot = byColumns.find(column, row);
    return slot < 0 ? undefined : { row, column, slot, mass: graph.symbol("value") };
  };
  const pivots = choosePivots({ adjacency, entryAt }, MOST_UNROLLED_ROWS);
  const order =
    pivots?.columns ??
    (size <= MOST_BY_DEGREE
      ? minimumDegreeOrder(matched.map((row) => adjacency[row])).order
      : Array.from(dissect(matrix).order));
  const filled = filledPattern(
    matrix,
    order.map((column) => matched[column]),
    order,
  );
  checkWhole("the number of entries in the factors", filled.columns.length, limits.emittedEntries);
  const tables = Object.entries({ ...filled, places: Array.from(byColumns.values, (k) => filled.places[k]) }).flatMap(
    ([key, list]) => (typeof list === "number" ? [] : code`${identifier(key)}: ${listCode(Array.from(list))}`),
  );
  return {
    unrolled: pivots ? [unrolledLu(pivots, false)] : [],
    tables: pivots ? "" : blockCode(code`{`, tables, code`}`).text,
    columnStarts: listCode(Array.from(byColumns.starts)).text,
    rows: listCode(Array.from(byColumns.columns)).text,
    sources: listCode(Array.from(byColumns.values)).text,
    order: listCode(order).text,
    remark: `factor: about ${count(2 * filled.work, "operation")} for ${count(filled.columns.length, "entry", "entries")} in L and U, ${pivots ? "unrolled" : "by tables"}.`,
  };
}

/** With an iteration, that takes the place of the factors. */
export function sparseModule(matrix: SparseMatrix, name: string, iteration?: Solver): ModuleText {
  checkWhole("the number of entries", matrix.values.length, limits.emittedEntries, 0);
  const factors = !iteration && matrix.height === matrix.width && factorsView(matrix);
  const view = {
    height: `${matrix.height}`,
    width: `${matrix.width}`,
    ...Object.fromEntries(
      (["starts", "columns", "values"] as const).map((key) => [key, listCode(Array.from(matrix[key])).text]),
    ),
    product: printRoutine(productOf(matrix), "export function "),
    factors,
    iteration: iteration && { solver: solverCode(iteration, finest(false)).text },
  };
  const entries = count(matrix.values.length, "entry", "entries");
  return {
    header: [
      [`Pattern: ${name}; ${matrix.height} × ${matrix.width} with ${entries}.`],
      [
        `multiply: at most ${count(2 * matrix.values.length, "operation")}, ${isUnrolled(matrix) ? "unrolled" : "in a loop"}.`,
        ...(factors ? [factors.remark] : []),
        ...(iteration ? [`solve: ${describeSolver(iteration, [])}.`] : []),
      ],
    ],
    body: render("sparse-kernel", view),
    declarations: () => render("sparse-kernel-declarations", view),
  };
}
