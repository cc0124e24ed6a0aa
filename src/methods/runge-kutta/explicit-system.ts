// The order conditions of an explicit method as polynomial equations in its entries.
import { multivariates, type Multivariate, type MultivariateRing } from "../../algebra/multivariate.js";
import { Rational } from "../../algebra/rational.js";
import { surds, type Surd } from "../../algebra/surd.js";
import { range, tabulate } from "../../common/arrays.js";
import { entryName, type Entry, type Tableau, type Weights } from "../one-step/tableau.js";
import { forest } from "../trees/forest.js";
import { formatCondition, unknownName } from "./conditions.js";
import { ElementaryWeights } from "./elementary-weights.js";
import { rowSums } from "./method.js";

export interface ExplicitShape {
  readonly stages: number;
  readonly order: number;
  readonly embeddedOrder?: number;
  /** First same as last: the last row of A is b. */
  readonly fsal?: boolean;
}

export interface ExplicitSystem {
  readonly ring: MultivariateRing<Surd>;
  /** The ring's variables, those that people like best as free parameters first. */
  readonly unknowns: readonly string[];
  /** Row sums and FSAL. */
  readonly structure: readonly Multivariate<Surd>[];
  readonly conditions: readonly { readonly text: string; readonly equation: Multivariate<Surd> }[];
  tableau<T>(values: readonly T[], zero: T): Tableau<T>;
}

export function explicitSystem({ stages, order, embeddedOrder, fsal }: ExplicitShape): ExplicitSystem {
  const lastFirst = range(0, stages).reverse();
  const entries: Entry[] = [
    ...range(1, stages).map((i) => ({ part: "c", i }) as const),
    ...lastFirst.map((i) => ({ part: "b", i }) as const),
    ...(embeddedOrder ? lastFirst.map((i) => ({ part: "bHat", i }) as const) : []),
    ...range(2, stages).flatMap((i) => range(1, i).map((j) => ({ part: "a", i, j }) as const)),
    ...range(1, stages).map((i) => ({ part: "a", i, j: 0 }) as const),
  ];
  const positions = new Map(entries.map((entry, position) => [entryName(entry), position]));

  function tableau<T>(values: readonly T[], zero: T): Tableau<T> & { c: T[] } {
    const at = (entry: Entry) => values[positions.get(entryName(entry)) ?? -1] ?? zero;
    const vector = (part: Weights | "c") => tabulate(stages, (i) => at({ part, i }));
    const A = tabulate(stages, (i) => tabulate(stages, (j) => at({ part: "a", i, j })));
    return { A, b: vector("b"), c: vector("c"), bHat: embeddedOrder ? vector("bHat") : undefined };
  }

  const ring = multivariates(surds, entries.length);
  const symbolic = tableau(
    entries.map((_, position) => ring.variable(position)),
    ring.zero,
  );
  const weights = new ElementaryWeights(ring, symbolic.A, { rowSums: symbolic.c });
  const conditionsOn = (row: Weights, highest: number) => {
    const weightOf = weights.weightedBy(symbolic[row]!);
    return forest.upTo(highest).map((tree) => ({
      text: formatCondition(tree, row),
      equation: ring.sub(weightOf(tree), ring.from(Rational.of(1, tree.density))),
    }));
  };

  return {
    ring,
    unknowns: entries.map((entry) =>
      unknownName(entry.part, entry.part === "a" ? [entry.i + 1, entry.j + 1] : [entry.i + 1]),
    ),
    structure: [
      ...rowSums(ring, symbolic.A).map((rowSum, i) => ring.sub(rowSum, symbolic.c[i])),
      ...(fsal ? symbolic.b.map((b, j) => ring.sub(b, symbolic.A[stages - 1][j])) : []),
    ],
    conditions: [...conditionsOn("b", order), ...(embeddedOrder ? conditionsOn("bHat", embeddedOrder) : [])],
    tableau,
  };
}
