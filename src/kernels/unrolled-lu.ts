// An elimination as two emitted functions. If its pivots fail their test, the runtime falls back on row exchanges.
import { mapMatrix } from "../algebra/linear.js";
import { Block, type Input } from "../backends/typescript/block.js";
import { code, type Code, identifier } from "../backends/typescript/code.js";
import { parameterList } from "../backends/typescript/function-view.js";
import { Names } from "../backends/typescript/names.js";
import { assign, linesOf, prune, readsOf, type Statement } from "../backends/typescript/statements.js";
import { tabulate } from "../common/arrays.js";
import { constantOf, type Expression, Graph, isZero } from "../expression/graph.js";
import { schedule } from "../ir/schedule.js";
import { complexScalars, factorise, type Pivots, realScalars, type Scalars, substitute } from "./elimination.js";

export interface UnrolledLuView {
  readonly name: string;
  readonly slots: string;
  readonly factor: { readonly parameters: string; readonly body: string };
  readonly solve: { readonly parameters: string; readonly body: string };
}

const [MATRICES, SHIFT, LU, X] = ["matrices", "shift", "lu", "x"].map(identifier);

export function unrolledLu(pivots: Pivots, isComplex: boolean): UnrolledLuView {
  return isComplex
    ? viewOf(complexScalars(new Graph()), pivots, "complexLu")
    : viewOf(realScalars(new Graph()), pivots, "realLu");
}

function viewOf<T>(scalars: Scalars<T>, pivots: Pivots, name: string): UnrolledLuView {
  const { graph, field, width, of, parts } = scalars;
  const inputs = new Map<Expression, Input>();
  const input = (label: string, from: Code) => {
    inputs.set(graph.symbol(label), { name: label, from });
    return graph.symbol(label);
  };
  const shift = of([input("re", code`${SHIFT}.re`), input("im", code`${SHIFT}.im`)]);
  const { lu, isSound } = factorise(scalars, pivots, ({ row, column, slot, mass, jacobian }) => {
    const m =
      mass &&
      (constantOf(mass) ? graph.rebuild(mass, []) : input(`m${row}_${column}`, code`${MATRICES}.mass[${slot}]`));
    const j = jacobian && input(`j${row}_${column}`, code`${MATRICES}.jacobian[${slot}]`);
    return [...(m ? [field.mul(shift, of([m]))] : []), ...(j ? [field.neg(of([j]))] : [])];
  });

  const stored: Expression[] = [];
  const loaded = mapMatrix(lu, (entry, i, j) => {
    const label = (p: number) => `${i > j ? "l" : "u"}${i}_${j}${"ri"[p].repeat(width - 1)}`;
    return of(
      parts(entry).map((part, p) => (isZero(part) ? part : input(label(p), code`${LU}[${stored.push(part) - 1}]`))),
    );
  });
  const given = tabulate(lu.length, (row) =>
    of(tabulate(width, (p) => input(`b${width * row + p}`, code`${X}[${width * row + p}]`))),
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
    const body = prune(block.write(schedule(outputs), store).statements);
    return { parameters: parameterList(types, readsOf(body)), body: linesOf(body) };
  }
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
      substitute(field, pivots, loaded, given).flatMap(parts),
      (k, value) => assign(code`${X}[${k}]`, value),
      { lu: "Float64Array", x: "Float64Array" },
      given.flatMap(parts),
    ),
  };
}
