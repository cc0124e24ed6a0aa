import { dot, isAbsent, type Ring } from "../../algebra/field.js";
import { apply, hadamard, transpose, type Matrix } from "../../algebra/linear.js";
import { cached, lazy } from "../../common/lazy.js";
import type { Tableau, Weights } from "../one-step/tableau.js";
import { LEAF, TIME_LEAF, type Tree } from "./forest.js";

/** The weights with a part of a tree folded in, and what becomes of them when more is. */
interface Covector<T> {
  readonly vector: readonly T[];
  /** By a child that is split off beside the path. */
  readonly beside: Map<Tree, Covector<T>>;
  /** By the rest of a vertex that the path climbs through. */
  readonly through: Map<Tree, Covector<T>>;
}

/** The elementary weights Φ of a matrix A, over any ring. Each vector is computed once, and only if it is needed. */
export class ElementaryWeights<T> {
  private readonly ring: Ring<T>;
  private readonly A: Matrix<T>;
  /** The rows without their trailing zeros. */
  private readonly shortRows: Matrix<T>;
  private readonly products = new Map<Tree, readonly T[]>();
  private readonly integrals = new Map<Tree, readonly T[]>();

  /** A time leaf gives `nodes`. A plain leaf gives `rowSums` if they are supplied, and else A·1. */
  constructor(ring: Ring<T>, A: Matrix<T>, given: { nodes?: readonly T[]; rowSums?: readonly T[] } = {}) {
    this.ring = ring;
    this.A = A;

    this.shortRows = A.map((row) => row.slice(0, row.findLastIndex((entry) => !isAbsent(ring, entry)) + 1));
    if (given.nodes) this.integrals.set(TIME_LEAF, given.nodes);
    if (given.rowSums) this.integrals.set(LEAF, given.rowSums);
  }

  /** For each stage, the product over the tree's children. */
  product(tree: Tree): readonly T[] {
    const { rest, child } = tree;
    if (rest === LEAF && child) return this.integral(child);
    return cached(this.products, tree, () =>
      rest && child ? hadamard(this.ring, this.product(rest), this.integral(child)) : this.A.map(() => this.ring.one),
    );
  }

  /** A·product: the tree's coefficient in each stage value. */
  integral(tree: Tree): readonly T[] {
    return cached(this.integrals, tree, () => apply(this.ring, this.shortRows, this.product(tree)));
  }

  /**
   * Φ(tree) = b·product(tree), for one row of weights. The part of the tree near the root is folded into b, and
   * only the rest is evaluated upward. Both halves are small and widely shared, so a tree costs one dot product.
   */
  weightedBy(b: readonly T[]): (tree: Tree) => T {
    const { ring } = this;
    const columns = lazy(() => transpose(this.A));
    const covector = (vector: readonly T[]): Covector<T> => ({ vector, beside: new Map(), through: new Map() });
    const root = covector(b);
    return (whole) => {
      let [left, tree] = [root, whole];
      while (tree.order > whole.order / 2 + 1 && tree.rest && tree.child) {
        const { vector, beside, through } = left;
        const { rest, child } = tree;
        const climbs = child.order > rest.order;
        left = climbs
          ? cached(through, rest, () => covector(apply(ring, columns(), hadamard(ring, vector, this.product(rest)))))
          : cached(beside, child, () => covector(hadamard(ring, vector, this.integral(child))));
        tree = climbs ? child : rest;
      }
      return dot(ring, left.vector, this.product(tree));
    };
  }
}

/** Φ for either row of a tableau's weights. */
export function weightsOf<T>(ring: Ring<T>, tableau: Tableau<T>): (row: Weights, tree: Tree) => T {
  const weights = new ElementaryWeights(ring, tableau.A, { nodes: tableau.c });
  const rows = new Map<Weights, (tree: Tree) => T>();
  return (row, tree) => cached(rows, row, () => weights.weightedBy(tableau[row]!))(tree);
}
