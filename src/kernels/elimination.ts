// Gaussian elimination of shift·M − J for one pattern. It runs on expressions, so zeros cost nothing, and the same
// code serves a real shift and a complex one. The pivots are fixed beforehand, so it also forms a test of them.
import { complexes, type Complex } from "../algebra/complex.js";
import { sum, type Field } from "../algebra/field.js";
import type { Matrix } from "../algebra/linear.js";
import { minimumDegreeOrder, transversal } from "../algebra/sparse-graphs.js";
import { range } from "../common/arrays.js";
import { expressionsIn, isZero, type Expression, type Graph } from "../expression/graph.js";
import type { JacobianPattern, PatternEntry } from "./jacobian-pattern.js";

/** Multiplications of an elimination that is still written out. With its tests, a complex one is eight times as long. */
const MOST_UNROLLED_WORK = 350;
export const MOST_UNROLLED_SIZE = 24;

/** Up to this growth of a row's entries, the factors are those of a matrix within 10⁻¹² of the true one. */
const MOST_GROWTH = 1e4;
const NEGLIGIBLE_PIVOT = 1e-15;

type Pattern = Pick<JacobianPattern, "adjacency" | "entryAt">;

export interface Pivots<P extends Pattern = Pattern> {
  readonly pattern: P;
  /** In the order of elimination. */
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

/** Nothing, if the elimination is too long to write out. */
export function choosePivots<P extends Pattern>(pattern: P, mostRows = MOST_UNROLLED_SIZE): Pivots<P> | undefined {
  const { adjacency } = pattern;
  if (adjacency.length > mostRows) return undefined;
  // An algebraic equation need not hold its own variable, so rows are first matched to columns.
  const rowOfColumn = transversal(adjacency);
  const { order, work } = minimumDegreeOrder(rowOfColumn.map((row) => adjacency[row]));
  return work > MOST_UNROLLED_WORK
    ? undefined
    : { pattern, columns: order, rows: order.map((column) => rowOfColumn[column]) };
}

/** Real or complex numbers as lists of real parts. */
export interface Scalars<T> {
  readonly graph: Graph;
  readonly field: Field<T>;
  readonly width: number;
  readonly of: (parts: readonly Expression[]) => T;
  readonly parts: (x: T) => Expression[];
}

export function realScalars(graph: Graph): Scalars<Expression> {
  return { graph, field: expressionsIn(graph), width: 1, of: ([x]) => x, parts: (x) => [x] };
}

export function complexScalars(graph: Graph): Scalars<Complex<Expression>> {
  const field = complexes(expressionsIn(graph));
  return { graph, field, width: 2, of: ([re, im = graph.zero]) => ({ re, im }), parts: ({ re, im }) => [re, im] };
}

/** L and U in one matrix, with each pivot inverted. `termsOf` gives the terms whose sum is an entry. */
export function factorise<T>(
  { graph, field, parts }: Scalars<T>,
  { pattern, rows, columns }: Pivots,
  termsOf: (entry: PatternEntry) => T[],
): { lu: Matrix<T>; isSound: Expression } {
  const magnitude = (values: readonly T[]) =>
    graph.sum(
      values
        .flatMap(parts)
        .filter((part) => !isZero(part))
        .map((part) => graph.call("abs", part)),
    );
  const scaled = (factor: number, values: readonly T[]) => graph.mul(graph.constant(factor), magnitude(values));

  // For each entry, all the terms that have gone into it.
  const terms = rows.map((row) =>
    columns.map((column) => pattern.entryAt(row, column)).map((entry) => (entry ? termsOf(entry) : [])),
  );
  const original = terms.map((row) => row.map(({ length }) => length));
  const a = terms.map((row) => row.map((entry) => sum(field, entry)));
  const tests: Expression[] = [];
  for (const k of range(0, rows.length)) {
    const later = range(k + 1, rows.length);
    const given = terms[k].flatMap((entry, j) => entry.slice(0, original[k][j]));
    const updates = terms[k].flatMap((entry, j) => entry.slice(original[k][j]));
    if (updates.length > 0) tests.push(graph.logic("lessOrEqual", magnitude(updates), scaled(MOST_GROWTH, given)));
    tests.push(
      graph.logic(
        "less",
        terms[k][k].length > 1 ? scaled(NEGLIGIBLE_PIVOT, terms[k][k]) : graph.zero,
        magnitude([a[k][k]]),
      ),
    );
    a[k][k] = field.div(field.one, a[k][k]);
    for (const i of later) {
      a[i][k] = field.mul(a[i][k], a[k][k]);
      for (const j of later.filter((column) => !field.isZero(a[i][k]) && !field.isZero(a[k][column]))) {
        terms[i][j].push(field.neg(field.mul(a[i][k], a[k][j])));
        a[i][j] = field.add(a[i][j], terms[i][j].at(-1)!);
      }
    }
  }
  return { lu: a, isSound: tests.reduce((all, test) => graph.logic("and", all, test)) };
}

/** The solution, by unknown, for a right side given by equation. */
export function substitute<T>(field: Field<T>, { rows, columns }: Pivots, lu: Matrix<T>, given: readonly T[]): T[] {
  const x: T[] = [];
  const less = (start: T, i: number, known: readonly number[]) =>
    known.reduce((rest, j) => field.sub(rest, field.mul(lu[i][j], x[j])), start);
  const positions = range(0, rows.length);
  for (const i of positions) x[i] = less(given[rows[i]], i, range(0, i));
  // The value that is ready last is used last.
  for (const i of positions.toReversed())
    x[i] = field.mul(less(x[i], i, range(i + 1, rows.length).reverse()), lu[i][i]);
  return positions.map((column) => x[columns.indexOf(column)]);
}
