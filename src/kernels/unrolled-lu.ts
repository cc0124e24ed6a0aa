// An elimination for one pattern, as statements. If its pivots fail their test, the runtime falls back on row exchanges.

import { mapMatrix } from "../algebra/linear.js";
import { tabulate } from "../common/arrays.js";
import { constantOf, type Expression, Graph, isZero } from "../expression/graph.js";
import { type Builder, routine, through } from "../ir/builder.js";
import { lower, type Source } from "../ir/lower.js";
import { DOUBLES, type RecordType, type Routine, TRUE, type Value, variable } from "../ir/nodes.js";
import { type Home, scalarise } from "../ir/passes/scalarise.js";
import { complexScalars, factorise, type Pivots, realScalars, type Scalars, substitute } from "./elimination.js";

export const MATRICES: RecordType = { name: "Matrices", fields: { jacobian: DOUBLES, mass: DOUBLES } };
export const SHIFT: RecordType = { name: "Shift", fields: { re: "f64", im: "f64" } };

export interface Elimination {
  /** A name for each entry of the array of factors. */
  readonly slots: readonly string[];
  /** Factors shift·M − J into `lu`. Returns whether the pivots are sound. */
  factor(b: Builder, matrices: Value, shift: Value, lu: Value): Value;
  /** `x` may be `right`. */
  solve(b: Builder, lu: Value, right: Value, x: Value): void;
}

export function eliminationOf<T>(scalars: Scalars<T>, pivots: Pivots): Elimination {
  const { graph, field, width, of, parts } = scalars;
  const places = new Map<Expression, readonly [field: string, index: number]>();
  const input = (field: string, index = 0) => {
    const symbol = graph.symbol(`${field} ${index}`);
    places.set(symbol, [field, index]);
    return symbol;
  };
  const shift = of([input("re"), input("im")]);
  const { lu, isSound } = factorise(scalars, pivots, ({ slot, mass, jacobian }) => [
    ...(mass ? [field.mul(shift, of([constantOf(mass) ? graph.rebuild(mass, []) : input("mass", slot)]))] : []),
    ...(jacobian ? [field.neg(of([input("jacobian", slot)]))] : []),
  ]);
  const stored: Expression[] = [];
  const slots: string[] = [];
  const loaded = mapMatrix(lu, (entry, i, j) =>
    of(
      parts(entry).map((part, p) => {
        if (isZero(part)) return part;
        slots.push(`${i > j ? "lower" : "upper"}${i}_${j}${"ri"[p].repeat(width - 1)}`);
        return input("lu", stored.push(part) - 1);
      }),
    ),
  );
  const given = tabulate(lu.length, (row) => of(tabulate(width, (p) => input("right", width * row + p))));
  const solution = substitute(field, pivots, loaded, given).flatMap(parts);
  const sourceOf = (valueOf: (field: string, index: number) => Value): Source => ({
    input: (node) => places.get(node) && valueOf(...places.get(node)!),
    temporary: "v",
  });

  return {
    slots,
    factor(b, matrices, shiftRecord, factors) {
      const source = sourceOf((name, k) =>
        name in SHIFT.fields ? shiftRecord.field(name) : matrices.field(name).at(k),
      );
      let verdict = TRUE;
      lower(b, [...stored, isSound], source, (value, k) =>
        k < stored.length ? b.set(factors.at(k), value) : (verdict = value),
      );
      return verdict;
    },
    solve(b, factors, right, x) {
      const values = tabulate(solution.length, (k) => (x === right ? b.let(`b${k}`, right.at(k)) : right.at(k)));
      const source = sourceOf((name, k) => (name === "lu" ? factors.at(k) : values[k]));
      lower(b, solution, source, (value, k) => b.set(x.at(k), value));
    },
  };
}

/** For the template `unrolled-lu`. */
export interface UnrolledLuView {
  readonly name: string;
  readonly slots: string;
  readonly routines: readonly Routine[];
}

export function unrolledLu(pivots: Pivots, isComplex: boolean): UnrolledLuView {
  const { slots, factor, solve } = isComplex
    ? eliminationOf(complexScalars(new Graph()), pivots)
    : eliminationOf(realScalars(new Graph()), pivots);
  const [matrices, shift, lu, x] = [
    variable("matrices", MATRICES),
    variable("shift", SHIFT),
    variable("lu", DOUBLES),
    variable("x", DOUBLES),
  ];
  const loadedOnce = (holder: Value, name: Home["name"]) =>
    scalarise(new Map([[holder, { name, isVisible: () => true, isLazy: true }]]));
  return {
    name: isComplex ? "complexLu" : "realLu",
    slots: `${slots.length}`,
    routines: [
      through(
        routine("factor", [matrices, shift, lu], (b) => factor(b, matrices, shift, lu)),
        loadedOnce(matrices, (k, field) => `${field[0]}${k}`),
        loadedOnce(shift, (_, field) => field),
      ),
      through(
        routine("solve", [lu, x], (b) => solve(b, lu, x, x)),
        loadedOnce(lu, (k) => slots[k]),
      ),
    ],
  };
}
