// The order conditions of an explicit method as polynomial equations in its entries, over any field.
import { Elimination, type Reduced } from "../../algebra/elimination.js";
import type { Field } from "../../algebra/field.js";
import type { Budget } from "../../algebra/groebner.js";
import { multivariates } from "../../algebra/multivariate.js";
import { Rational } from "../../algebra/rational.js";
import { range, sortedBy, tabulate, total } from "../../common/arrays.js";
import { type Entry, entryName, rowSums, type Tableau, type Weights } from "../../theory/one-step/tableau.js";
import { ElementaryWeights } from "../../theory/trees/elementary-weights.js";
import { childrenOf, forest, type Tree } from "../../theory/trees/forest.js";
import { unknownName } from "./conditions.js";
import { assumedZero, type Assumptions } from "./simplifying.js";

export interface ExplicitShape {
  readonly stages: number;
  readonly order: number;
  readonly embeddedOrder?: number;
  /** First same as last: the last row of A is b. */
  readonly fsal?: boolean;
}

/** The entries, those that people like best as free parameters first. */
function entriesOf({ stages, embeddedOrder }: ExplicitShape): Entry[] {
  const lastFirst = range(0, stages).reverse();
  return [
    ...range(1, stages).map((i) => ({ part: "c", i }) as const),
    ...lastFirst.map((i) => ({ part: "b", i }) as const),
    ...(embeddedOrder ? lastFirst.map((i) => ({ part: "bHat", i }) as const) : []),
    ...range(2, stages).flatMap((i) => range(1, i).map((j) => ({ part: "a", i, j }) as const)),
    ...range(1, stages).map((i) => ({ part: "a", i, j: 0 }) as const),
  ];
}

export const plainName = ({ part, i, j }: Entry): string =>
  unknownName(part, j === undefined ? [i + 1] : [i + 1, j + 1]);

export const unknownsOf = (shape: ExplicitShape): string[] => entriesOf(shape).map(plainName);

/** From a value for each of `unknownsOf`. */
export function tableauOf<T>(shape: ExplicitShape, values: readonly T[], zero: T): Tableau<T> & { c: T[] } {
  const positions = new Map(entriesOf(shape).map((entry, position) => [entryName(entry), position]));
  const at = (entry: Entry) => values[positions.get(entryName(entry)) ?? -1] ?? zero;
  const vector = (part: Weights | "c") => tabulate(shape.stages, (i) => at({ part, i }));
  const A = tabulate(shape.stages, (i) => tabulate(shape.stages, (j) => at({ part: "a", i, j })));
  return { A, b: vector("b"), c: vector("c"), bHat: shape.embeddedOrder ? vector("bHat") : undefined };
}

export interface Condition {
  readonly row: Weights;
  readonly tree: Tree;
}

export function conditionsOf({ order, embeddedOrder = 0 }: ExplicitShape): Condition[] {
  return (["b", "bHat"] as const).flatMap((row) =>
    forest.upTo(row === "b" ? order : embeddedOrder).map((tree) => ({ row, tree })),
  );
}

/** The degree of a tree's condition in A, once the nodes are known. */
const degreeOf = (tree: Tree): number =>
  total(childrenOf(tree).map((child) => (child.order > 1 ? 1 + degreeOf(child) : 0)));

/**
 * The conditions with all that becomes linear solved. They are taken by rising degree, and each is formed from what is
 * known by then, so the large polynomials of a direct expansion never appear. `settings` are by the unknown's position.
 */
export function reducedSystem<T>(
  elimination: Elimination<T>,
  shape: ExplicitShape,
  settings: ReadonlyMap<number, T>,
  assumptions: Assumptions,
  conditions = conditionsOf(shape),
): Reduced<T> | undefined {
  const { ring } = elimination;
  const given = elimination.start(
    [...settings].map(([position, value]) => ring.sub(ring.variable(position), ring.constant(value))),
  )!;
  const symbolic = tableauOf(shape, given.values, ring.zero);
  let state = elimination.adding(given, [
    ...rowSums(ring, symbolic.A).map((rowSum, i) => ring.sub(rowSum, symbolic.c[i])),
    ...(shape.fsal ? symbolic.b.map((b, j) => ring.sub(b, symbolic.A[shape.stages - 1][j])) : []),
    ...assumedZero(ring, symbolic, assumptions, shape),
  ]);
  for (const { row, tree } of sortedBy(conditions, (condition) => degreeOf(condition.tree))) {
    if (!state) break;
    const known = tableauOf(shape, state.values, ring.zero);
    const weight = new ElementaryWeights(ring, known.A, { rowSums: known.c }).weightedBy(known[row]!)(tree);
    state = elimination.adding(state, [ring.sub(weight, ring.from(Rational.of(1, tree.density)))]);
  }
  return state;
}

export function eliminationFor<T>(field: Field<T>, shape: ExplicitShape, budget: Budget): Elimination<T> {
  return new Elimination(multivariates(field, entriesOf(shape).length), budget);
}
