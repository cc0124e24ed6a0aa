// What the checker must know of a family whose order conditions are Φ(tree) = 1/γ(tree). Given that, it finds orders,
// locates faults, refines and recovers exact values alike for all of them.
import type { Coefficient } from "../../algebra/coefficient.js";
import { doubles, type Ring } from "../../algebra/field.js";
import type { Surd } from "../../algebra/surd.js";
import type { Forest, Tree } from "../trees/forest.js";
import { allEntries, type Entry, entryName, mapTableau, slotOf, type Tableau, type Weights } from "./tableau.js";

/** Φ of the first `count` trees, for the entries in a flat array. */
export type FlatWeights = (values: Float64Array, count: number) => Float64Array;

/** A fault in which the numbers are right, but stand in the wrong place or for the wrong thing. */
export interface Rearrangement {
  readonly method: Tableau<Coefficient>;
  /** Absent if each entry that changes has its own slip. */
  readonly slip?: string;
  readonly explanation: string;
  /** Set if it is right even though it gains no order until something else is mended. */
  readonly certain?: true;
}

/** A property that is as large as some bounds allow. Any change that leaves those bounds lowers it by far more. */
export interface Optimum {
  readonly value: number;
  /** What is zero at the bounds, for any value of the property. */
  bounds<T>(ring: Ring<T>, tableau: Tableau<T>, value: T): T[];
}

export interface Theory {
  /** The trees that have conditions. */
  readonly forest: Forest;
  /** What the family's files call the rows of weights. */
  readonly weightNames: Readonly<Record<Weights, string>>;
  /** What a listed node should equal, in words. */
  readonly sumName: string;
  /** Whether Φ grows by Dⁿ for a tree of order n when every entry grows by D. */
  readonly homogeneous: boolean;
  weights<T>(ring: Ring<T>, tableau: Tableau<T>): (row: Weights, tree: Tree) => T;
  /** The values that the other entries imply for those that only problems with t feel. */
  sums<T>(ring: Ring<T>, tableau: Tableau<T>): { readonly c: readonly T[]; readonly d?: readonly T[] };
  /** No method of this size and structure has a higher order. */
  orderBound(method: Tableau<Coefficient>): number;
  formatCondition(tree: Tree, row: Weights): string;

  /** For a tableau that holds others as blocks: the name of an entry, or nothing where there is none. */
  nameOf?(entry: Entry, stages: number): string | undefined;
  /** Faster forms of what `weights` gives. */
  gradients?(tableau: Tableau<number>): (row: Weights, tree: Tree) => Float64Array;
  flatWeights?(stages: number, row: Weights, trees: readonly Tree[]): FlatWeights;
  /** Whether the bushy trees alone decide the order. */
  followsFromQuadrature?(method: Tableau<Coefficient>, row: Weights): boolean;
  /** Expressions that designers make zero, from which many conditions follow at once. */
  assumptions?<T>(ring: Ring<T>, tableau: Tableau<T>, depth: number): T[];
  /** The bounds that hold a property at its optimum. Entries below `noise` count as zero. */
  optimum?(tableau: Tableau<number>, noise: number): Optimum | undefined;
  rearrangements?(found: { readonly method: Tableau<Coefficient>; readonly nodes: NodeComparison }): Rearrangement[];
}

/** The name that the family's files give an entry. */
export function shownName(
  { theory: { weightNames, nameOf }, method }: { readonly theory: Theory; readonly method: Tableau<Coefficient> },
  entry: Entry,
): string {
  return (
    nameOf?.(entry, method.b.length) ??
    entryName(entry).replace(/^(?:b|bHat)(?=\[)/, (row) => weightNames[row as Weights])
  );
}

/** Those that belong to the method. */
export function ownEntries({ nameOf }: Theory, tableau: Tableau<unknown>): Entry[] {
  return allEntries(tableau).filter((entry) => !nameOf || nameOf(entry, tableau.b.length) !== undefined);
}

export function flatWeightsFor(
  theory: Theory,
  shape: Tableau<unknown>,
  row: Weights,
  trees: readonly Tree[],
): FlatWeights {
  const stages = shape.b.length;
  if (theory.flatWeights) return theory.flatWeights(stages, row, trees);
  return (values, count) => {
    const weight = theory.weights(
      doubles,
      mapTableau(shape, (_, entry) => values[slotOf(entry, stages)]),
    );
    return Float64Array.from(trees.slice(0, count), (tree) => weight(row, tree));
  };
}

/** Each listed node, and each listed weight of ∂f/∂t, with the value that the other entries imply. */
export function listedSums<T>(
  theory: Theory,
  ring: Ring<T>,
  tableau: Tableau<T>,
): { entry: Entry; listed: T; implied: T }[] {
  const sums = theory.sums(ring, tableau);
  return (["c", "d"] as const).flatMap(
    (part) => tableau[part]?.map((listed, i) => ({ entry: { part, i }, listed, implied: sums[part]![i] })) ?? [],
  );
}

export interface Mismatch {
  readonly entry: Entry;
  /** The value that the other entries imply, and how far the listed one lies above it. */
  readonly implied: Surd;
  readonly gap: number;
}

export interface NodeComparison {
  /** Those that are off by more than the tableau's precision explains. */
  readonly mismatched: readonly Mismatch[];
  /** log₁₀ of the largest difference among the others. */
  readonly worstResidual: number;
}
