// Gaussian elimination of shift·M − J, written out for one pattern. It runs on expressions, so zeros cost nothing,
// and the same code serves a real shift and a complex one. The pivots are fixed beforehand, so the emitted
// function also tests them, and the runtime falls back on row exchanges if they fail.
import { complexes } from "../algebra/complex.js";
import { sum, type Field } from "../algebra/field.js";
import { mapMatrix } from "../algebra/linear.js";
import { range, tabulate } from "../common/arrays.js";
import { constantOf, expressionsIn, Graph, isZero, type Expression } from "../expression/graph.js";
import { parameterList } from "./array-function.js";
import { Block, type Input } from "./block.js";
import { code, identifier, type Code } from "./code.js";
import { JacobianPattern } from "./jacobian-pattern.js";
import { Names } from "./names.js";
import { schedule } from "./schedule.js";
import { assign, linesOf, prune, readsOf, type Statement } from "./statements.js";

export interface LuRequest {
  readonly pattern: JacobianPattern;
  /** The pivots' rows and columns, in the order of elimination. */
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

/** The view for the template `unrolled-lu`. */
export interface UnrolledLuView {
  readonly name: string;
  readonly slots: string;
  readonly factor: { readonly parameters: string; readonly body: string };
  readonly solve: { readonly parameters: string; readonly body: string };
}

/** Up to this growth of a row's entries, the factors are those of a matrix within 10⁻¹² of the true one. */
const MOST_GROWTH = 1e4;
const NEGLIGIBLE_PIVOT = 1e-15;

/** Real or complex numbers as lists of real parts. */
interface Numbers<T> {
  readonly field: Field<T>;
  readonly width: number;
  of(parts: readonly Expression[]): T;
  parts(x: T): Expression[];
}

export function unrolledLu(request: LuRequest, isComplex: boolean): UnrolledLuView {
  const graph = new Graph();
  const field = expressionsIn(graph);
  return isComplex
    ? eliminate(graph, request, "complexLu", {
        field: complexes(field),
        width: 2,
        of: ([re, im = graph.zero]) => ({ re, im }),
        parts: ({ re, im }) => [re, im],
      })
    : eliminate(graph, request, "realLu", { field, width: 1, of: ([x]) => x, parts: (x) => [x] });
}

function eliminate<T>(
  graph: Graph,
  { pattern, rows, columns }: LuRequest,
  name: string,
  numbers: Numbers<T>,
): UnrolledLuView {
  const { field, width, of, parts } = numbers;
  const size = rows.length;
  const inputs = new Map<Expression, Input>();
  const input = (label: string, from: Code) => {
    inputs.set(graph.symbol(label), { name: label, from });
    return graph.symbol(label);
  };
  const magnitude = (values: readonly T[]) =>
    graph.sum(
      values
        .flatMap(parts)
        .filter((part) => !isZero(part))
        .map((part) => graph.call("abs", part)),
    );
  const [MATRICES, SHIFT, LU, X] = ["matrices", "shift", "lu", "x"].map(identifier);
  const shift = of([input("re", code`${SHIFT}.re`), input("im", code`${SHIFT}.im`)]);

  // For each entry, all the terms that have gone into it.
  const terms = rows.map((row) =>
    columns.map((column): T[] => {
      const entry = pattern.entryAt(row, column);
      if (!entry) return [];
      const mass =
        entry.mass &&
        (constantOf(entry.mass)
          ? graph.rebuild(entry.mass, [])
          : input(`m${row}_${column}`, code`${MATRICES}.mass[${entry.slot}]`));
      const jacobian = entry.jacobian && input(`j${row}_${column}`, code`${MATRICES}.jacobian[${entry.slot}]`);
      return [...(mass ? [field.mul(shift, of([mass]))] : []), ...(jacobian ? [field.neg(of([jacobian]))] : [])];
    }),
  );
  const original = terms.map((row) => row.map(({ length }) => length));
  const a = terms.map((row) => row.map((entry) => sum(field, entry)));
  const tests: Expression[] = [];
  for (const k of range(0, size)) {
    const [given, updates] = [0, 1].map((late) =>
      terms[k].flatMap((entry, j) => (late ? entry.slice(original[k][j]) : entry.slice(0, original[k][j]))),
    );
    if (updates.length > 0)
      tests.push(
        graph.logic("lessOrEqual", magnitude(updates), graph.mul(graph.constant(MOST_GROWTH), magnitude(given))),
      );
    tests.push(
      graph.logic(
        "less",
        graph.mul(graph.constant(NEGLIGIBLE_PIVOT), terms[k][k].length > 1 ? magnitude(terms[k][k]) : graph.zero),
        magnitude([a[k][k]]),
      ),
    );
    a[k][k] = field.div(field.one, a[k][k]);
    for (const i of range(k + 1, size)) {
      a[i][k] = field.mul(a[i][k], a[k][k]);
      for (const j of range(k + 1, size).filter((column) => !field.isZero(a[i][k]) && !field.isZero(a[k][column]))) {
        terms[i][j].push(field.neg(field.mul(a[i][k], a[k][j])));
        a[i][j] = field.add(a[i][j], terms[i][j].at(-1)!);
      }
    }
  }

  const stored: Expression[] = [];
  const lu = mapMatrix(a, (entry, i, j) =>
    of(
      parts(entry).map((part, p) =>
        isZero(part)
          ? part
          : input(`${i > j ? "l" : "u"}${i}_${j}${"ri"[p].repeat(width - 1)}`, code`${LU}[${stored.push(part) - 1}]`),
      ),
    ),
  );
  const given = rows.map((row) =>
    of(tabulate(width, (p) => input(`b${width * row + p}`, code`${X}[${width * row + p}]`))),
  );
  const x: T[] = [];
  for (const i of range(0, size))
    x[i] = range(0, i).reduce((rest, j) => field.sub(rest, field.mul(lu[i][j], x[j])), given[i]);
  for (const i of range(0, size).reverse())
    x[i] = field.mul(
      range(i + 1, size).reduce((rest, j) => field.sub(rest, field.mul(lu[i][j], x[j])), x[i]),
      lu[i][i],
    );

  function written(
    outputs: readonly Expression[],
    store: (output: number, value: Code) => Statement,
    types: Record<string, string>,
    preloaded: readonly Expression[] = [],
  ) {
    const block = new Block({
      names: new Names(Object.keys(types)),
      input: (node) => inputs.get(node),
      label: () => undefined,
    });
    for (const node of preloaded) block.value(node);
    const body = prune(
      block.write(
        schedule(
          outputs,
          () => false,
          () => false,
        ),
        store,
      ).statements,
    );
    return { parameters: parameterList(types, readsOf(body)), body: linesOf(body) };
  }
  const isSound = tests.reduce((all, test) => graph.logic("and", all, test));
  return {
    name,
    slots: `${stored.length}`,
    factor: written(
      [...stored, isSound],
      (k, value) => (k < stored.length ? assign(code`${LU}[${k}]`, value) : { code: code`return ${value};` }),
      { matrices: "Matrices", shift: "Shift", lu: "Float64Array" },
    ),
    // The solution overwrites the right side, so all of that is read first.
    solve: written(
      x.flatMap(parts),
      (k, value) => assign(code`${X}[${width * columns[Math.floor(k / width)] + (k % width)}]`, value),
      { lu: "Float64Array", x: "Float64Array" },
      given.flatMap(parts),
    ),
  };
}
