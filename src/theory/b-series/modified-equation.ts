// Backward error analysis (Hairer, Lubich and Wanner, IX.9): the equation whose flow a method's steps follow.
import type { Coefficient } from "../../algebra/coefficient.js";
import { dot, sum, type Field } from "../../algebra/field.js";
import { factorial } from "../../algebra/integers.js";
import { Rational } from "../../algebra/rational.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { range } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import { gradients } from "../../expression/differentiate.js";
import { Graph, type Expression } from "../../expression/graph.js";
import { rewrite } from "../../expression/traverse.js";
import { valuesOf, type Tableau } from "../one-step/tableau.js";
import type { Theory } from "../one-step/theory.js";
import { childrenOf, Forest, type Tree } from "../trees/forest.js";

/** A method's B-series. With `colours`, each colour of vertex stands for one part of the equations. */
export interface Series {
  readonly forest: Forest;
  readonly colours?: "additive" | "partitioned";
  weightOf(tree: Tree): Surd;
}

export function seriesOf(theory: Theory, method: Tableau<Coefficient>): Series {
  const weight = theory.weights(surds, valuesOf(method));
  return { forest: theory.forest, weightOf: (tree) => weight("b", tree) };
}

/** b(τ) for each tree up to an order, from the method's Φ. The modified field is Σ h^(|τ|−1)·b(τ)/σ(τ)·F(τ). */
export function modifiedCoefficients<T>(
  field: Field<T>,
  forest: Forest,
  order: number,
  weightOf: (tree: Tree) => T,
): Map<Tree, T> {
  const trees = forest.upTo(order);
  const keyOf = (colour: number, children: readonly Tree[]) =>
    `${colour}:${children
      .map(({ id }) => id)
      .sort((a, b) => a - b)
      .join()}`;
  const byKey = new Map(trees.map((tree) => [keyOf(tree.colour, childrenOf(tree)), tree]));
  /** For each edge: what stays at the root when it is cut, and what falls off. */
  const cutsOf = (tree: Tree): Tree[][] =>
    childrenOf(tree).flatMap((child, k, children) => [
      [byKey.get(keyOf(tree.colour, children.toSpliced(k, 1)))!, child],
      ...cutsOf(child).map(([stump, branch]) => [byKey.get(keyOf(tree.colour, children.with(k, stump)))!, branch]),
    ]);
  // Entry j of a tree is its coefficient in the j-th derivative along the modified field.
  const derivatives = new Map<Tree, T[]>();
  for (const tree of trees) {
    const cuts = cutsOf(tree).map((pair) => pair.map((part) => derivatives.get(part)!));
    const higher = range(1, tree.order).map((j) =>
      sum(
        field,
        cuts.map(([stump, branch]) => field.mul(stump[j - 1] ?? field.zero, branch[0])),
      ),
    );
    const flow = dot(
      field,
      higher,
      higher.map((_, k) => field.from(Rational.of(1, factorial(k + 2)))),
    );
    derivatives.set(tree, [field.sub(weightOf(tree), flow), ...higher]);
  }
  return new Map(trees.map((tree) => [tree, derivatives.get(tree)![0]]));
}

/** F(τ) for each variable. `fields` holds the vector field of each colour. */
export function elementaryDifferentials(
  graph: Graph,
  variables: readonly Expression[],
  fields: readonly (readonly Expression[])[],
): (tree: Tree) => readonly Expression[] {
  // The directions stand as symbols while f is differentiated, so that they are not differentiated themselves.
  const slots = (depth: number) => variables.map((_, i) => graph.symbol(`direction:${depth},${i}`));
  const forms = fields.map((field) => [field]);
  const formOf = (colour: number, depth: number): readonly Expression[] =>
    (forms[colour][depth] ??= gradients(graph, formOf(colour, depth - 1), variables, limits.derivatives).map(
      (gradient) => graph.sum([...gradient].map(([i, slope]) => graph.mul(slope, slots(depth - 1)[i]))),
    ));
  const known = new Map<Tree, readonly Expression[]>();
  const differential = (tree: Tree): readonly Expression[] =>
    cached(known, tree, () => {
      const children = childrenOf(tree);
      const values = new Map(
        children.flatMap((child, depth) => slots(depth).map((slot, i) => [slot, differential(child)[i]] as const)),
      );
      return rewrite(graph, formOf(tree.colour, children.length), (node) => values.get(node));
    });
  return differential;
}
