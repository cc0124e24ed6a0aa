// A method with several tableaux is checked as one, with them as blocks on its diagonal. Its theory reads the blocks
// back, so that finding the order, locating faults and refining are those of any other tableau.
import { type Coefficient, ZERO_COEFFICIENT } from "../../algebra/coefficient.js";
import { isRational } from "../../algebra/surd.js";
import { tabulate } from "../../common/arrays.js";
import type { Progress } from "../../common/progress.js";
import type { Checked, CheckOptions, MethodHeader } from "../method.js";
import { checkTableau } from "./check.js";
import { errorCoefficients, twoNorm } from "./error-norm.js";
import { recoverTableau } from "./recover.js";
import { refineTableau } from "./refine.js";
import { Residuals } from "./residuals.js";
import { allValues, type Entry, type Tableau, withEntries } from "./tableau.js";
import type { Theory } from "./theory.js";

export interface Embedding<M> {
  theoryOf(method: M): Theory;
  tableauOf(method: M): Tableau<Coefficient>;
  withTableau(method: M, tableau: Tableau<Coefficient>): M;
}

/** Rows that some blocks lack are left out. The blocks have one size. */
export function blockDiagonal(blocks: readonly Tableau<Coefficient>[]): Tableau<Coefficient> {
  const joined = (row: "b" | "bHat" | "c") =>
    blocks.every((block) => block[row]) ? blocks.flatMap((block) => block[row]!) : undefined;
  const A = blocks.flatMap((block, k) =>
    block.A.map((row) => blocks.flatMap((_, other) => (other === k ? row : row.map(() => ZERO_COEFFICIENT)))),
  );
  const whole = { A, b: joined("b")!, bHat: joined("bHat"), c: joined("c") };
  return allValues(whole).every(({ value }) => isRational(value)) ? whole : withEntries(whole, new Map());
}

export function diagonalBlocks<T>({ A, b, bHat, c }: Tableau<T>, blocks: number): Tableau<T>[] {
  const size = b.length / blocks;
  return tabulate(blocks, (k) => {
    const own = <U>(row: readonly U[]) => row.slice(k * size, (k + 1) * size);
    return { A: own(A).map(own), b: own(b), bHat: bHat && own(bHat), c: c && own(c) };
  });
}

/** The block that an entry lies in, and its place there. Nothing, between the blocks. */
export function placeInBlock(entry: Entry, size: number): { block: number; entry: Entry } | undefined {
  const block = Math.floor(entry.i / size);
  if (entry.j === undefined) return { block, entry: { ...entry, i: entry.i % size } };
  return Math.floor(entry.j / size) === block
    ? { block, entry: { ...entry, i: entry.i % size, j: entry.j % size } }
    : undefined;
}

export function checkEmbedded<M extends MethodHeader>(
  embedding: Embedding<M>,
  method: M,
  stages: number,
  options: CheckOptions,
): Checked<M> {
  const { kind, claims, notes, doubts } = method;
  const { result, repaired } = checkTableau(
    embedding.theoryOf(method),
    { kind, claims, notes, doubts, ...embedding.tableauOf(method) },
    options,
  );
  return {
    result: { ...result, stages },
    repaired: repaired && { ...embedding.withTableau(method, repaired), notes: [], doubts: [] },
  };
}

/** The operations of a family that improve its numbers. */
export function improvements<M extends MethodHeader>({ theoryOf, tableauOf, withTableau }: Embedding<M>) {
  const embedded = (method: M) => ({ kind: method.kind, claims: method.claims, ...tableauOf(method) });
  return {
    refine: (method: M, digits: number, onProgress?: Progress) =>
      withTableau(method, refineTableau(theoryOf(method), embedded(method), digits, onProgress)),
    recoverExact: (method: M, onProgress?: Progress) =>
      withTableau(method, recoverTableau(theoryOf(method), embedded(method), onProgress)),
  };
}

/** The 2-norm of (Φ − 1/γ)/σ over the trees of the next order, if they are few enough. */
export function embeddedErrorNorm<M>({ theoryOf, tableauOf }: Embedding<M>, method: M, order: number): number | null {
  const theory = theoryOf(method);
  if (theory.forest.count(order + 1) > MOST_NORM_TREES) return null;
  return twoNorm(errorCoefficients(new Residuals(theory, tableauOf(method), 20 + order), "b", order + 1));
}

const MOST_NORM_TREES = 30_000;
