import type { Coefficient } from "../../algebra/coefficient.js";
import { dot, type Ring } from "../../algebra/field.js";
import { apply, hadamard } from "../../algebra/linear.js";
import { cached } from "../../common/lazy.js";
import {
  type Checked,
  type CheckOptions,
  type MethodHeader,
  note,
  type Theorem,
  verdictByTheorem,
} from "../../theory/method.js";
import { assess } from "../../theory/one-step/assess.js";
import {
  blockDiagonal,
  checkEmbedded,
  diagonalBlocks,
  type Embedding,
  placeInBlock,
} from "../../theory/one-step/embedding.js";
import { entryName, rowSums, type Tableau, type Weights } from "../../theory/one-step/tableau.js";
import type { Theory } from "../../theory/one-step/theory.js";
import { separableForest, twoColours } from "../../theory/trees/coloured.js";
import { type Forest, TIME_LEAF, type Tree } from "../../theory/trees/forest.js";
import { COLOURED_LETTERS, formatCondition } from "../runge-kutta/conditions.js";
import { nodesOf } from "../runge-kutta/method.js";
import { rungeKuttaTheory } from "../runge-kutta/theory.js";

/** Two tableaux with as many stages. */
export interface TwoParts extends MethodHeader {
  /** Additive: for the non-stiff and the stiff terms of one equation. Partitioned: for positions and for momenta. */
  readonly kind: "additive" | "partitioned";
  readonly parts: readonly Tableau<Coefficient>[];
  /** Set if it is meant only for q′ = f(p), p′ = g(q), and its order is for those. */
  readonly separable?: boolean;
  readonly theorem?: Theorem;
}

export type Additive = TwoParts & { readonly kind: "additive" };
export type Partitioned = TwoParts & { readonly kind: "partitioned" };

/** Φ of coloured trees: a vertex takes its entries from the part of its colour. */
export function colouredWeights<T>(ring: Ring<T>, parts: readonly Tableau<T>[]): (row: Weights, tree: Tree) => T {
  const [products, integrals] = [0, 1].map(() => new Map<Tree, readonly T[]>());
  const integral = (tree: Tree) => cached(integrals, tree, () => apply(ring, parts[tree.colour].A, product(tree)));
  const product = (tree: Tree): readonly T[] =>
    cached(products, tree, () => {
      const { rest, child, colour } = tree;
      return rest && child
        ? hadamard(ring, product(rest), child === TIME_LEAF ? parts[colour].c! : integral(child))
        : parts[0].b.map(() => ring.one);
    });
  return (row, tree) => dot(ring, parts[tree.colour][row]!, product(tree));
}

export function twoPartTheory(forest: Forest): Theory {
  return {
    forest,
    weightNames: { b: "b", bHat: "bHat" },
    sumName: "the sum of its row",
    homogeneous: true,
    weights: (ring, tableau) => colouredWeights(ring, diagonalBlocks(tableau, 2)),
    sums: (ring, { A }) => ({ c: rowSums(ring, A) }),
    orderBound: ({ b }) => b.length,
    formatCondition: (tree, row) => formatCondition(tree, row, COLOURED_LETTERS),
    nameOf(entry, stages) {
      const place = placeInBlock(entry, stages / 2);
      return place && entryName(place.entry).replace("[", place.block === 0 ? "[" : "'[");
    },
  };
}

export const twoPartEmbedding: Embedding<TwoParts> = {
  theoryOf: ({ separable }) => twoPartTheory(separable ? separableForest : twoColours),
  // In a partitioned method the time is one of the positions, so listed nodes have no part.
  tableauOf: ({ kind, parts }) =>
    blockDiagonal(
      parts.map((part) => ({
        ...part,
        c: kind === "additive" && parts.some(({ c }) => c) ? nodesOf(part) : undefined,
      })),
    ),
  withTableau: (method, tableau) => ({ ...method, parts: diagonalBlocks(tableau, 2) }),
};

export function checkTwoParts<M extends TwoParts>(method: M, options: CheckOptions = {}): Checked<M> {
  const stages = method.parts[0].b.length;
  if (method.theorem) return { result: verdictByTheorem(method, options, stages, method.theorem) };
  const { result, repaired } = checkEmbedded(twoPartEmbedding, method, stages, options);
  const alone = Math.min(...partOrders(method));
  const remarks = [
    ...(alone > result.order && !method.separable
      ? [
          note(
            "coupling",
            `each part alone has order ${alone}, but the conditions that couple them hold only to order ${result.order}`,
          ),
        ]
      : []),
    ...(method.separable ? [note("separable", "the order is that for q′ = f(p), p′ = g(q)")] : []),
  ];
  return { result: { ...result, findings: [...result.findings, ...remarks] }, repaired: repaired as M | undefined };
}

function partOrders({ parts }: TwoParts): number[] {
  return parts.map(({ A, b }) => assess(rungeKuttaTheory, { A, b }).b.lenient.order);
}
