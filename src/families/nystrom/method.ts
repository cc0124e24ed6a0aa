// Runge-Kutta-Nyström methods for y″ = f(t, y, y′). With Fᵢ = f(t + cᵢh, y + cᵢh·y′ + h²·Σ aᵢⱼFⱼ, y′ + h·Σ a′ᵢⱼFⱼ),
// a step gives y + h·y′ + h²·Σ b̄ᵢFᵢ and y′ + h·Σ bᵢFᵢ.
import { type Coefficient, ZERO_COEFFICIENT } from "../../algebra/coefficient.js";
import { dot, doubles, equal, type Ring } from "../../algebra/field.js";
import { apply, hadamard, invert, mapMatrix, type Matrix } from "../../algebra/linear.js";
import { surds } from "../../algebra/surd.js";
import { maximum } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { arithmeticOn } from "../../theory/b-series/compose.js";
import {
  type Checked,
  type CheckOptions,
  type CheckResult,
  type MethodHeader,
  note,
  type Theorem,
  verdictByTheorem,
} from "../../theory/method.js";
import {
  blockDiagonal,
  checkEmbedded,
  diagonalBlocks,
  embeddedErrorNorm,
  type Embedding,
  placeInBlock,
} from "../../theory/one-step/embedding.js";
import { entryName, rowSums, type Tableau, type Weights } from "../../theory/one-step/tableau.js";
import type { Theory } from "../../theory/one-step/theory.js";
import { nystromForest, specialNystromForest } from "../../theory/trees/coloured.js";
import type { Tree } from "../../theory/trees/forest.js";
import { onBlocks } from "../partitioned/analyze.js";
import { oscillatorInterval } from "../partitioned/kicks-and-drifts.js";
import { formatCondition, NYSTROM_LETTERS } from "../runge-kutta/conditions.js";

export interface NystromTableau<T> {
  readonly c: readonly T[];
  readonly A: Matrix<T>;
  /** Absent if f must not depend on y′. */
  readonly APrime?: Matrix<T>;
  readonly bBar: readonly T[];
  readonly b: readonly T[];
  readonly bBarHat?: readonly T[];
  readonly bHat?: readonly T[];
}

export interface Nystrom extends MethodHeader, NystromTableau<Coefficient> {
  readonly kind: "nystrom";
  readonly theorem?: Theorem;
}

/** The second block holds the nodes on its diagonal. */
function fromBlocks<T>([positions, velocities, primed]: readonly Tableau<T>[]): NystromTableau<T> {
  const { A, b: bBar, bHat: bBarHat } = positions;
  return {
    c: velocities.A.map((row, i) => row[i]),
    A,
    APrime: primed?.A,
    bBar,
    b: velocities.b,
    bBarHat,
    bHat: velocities.bHat,
  };
}

/** What a tree gives in each stage. */
export function stageProducts<T>(
  ring: Ring<T>,
  method: Pick<NystromTableau<T>, "c" | "A" | "APrime">,
): (tree: Tree) => readonly T[] {
  const [products, values] = [0, 1].map(() => new Map<Tree, readonly T[]>());
  const value = (tree: Tree) =>
    cached(values, tree, () =>
      tree.colour === 0
        ? apply(ring, method.APrime!, product(tree))
        : tree.child
          ? apply(ring, method.A, product(tree.child))
          : method.c,
    );
  const product = (tree: Tree): readonly T[] =>
    cached(products, tree, () =>
      tree.rest && tree.child ? hadamard(ring, product(tree.rest), value(tree.child)) : method.c.map(() => ring.one),
    );
  return product;
}

function weightsFor<T>(ring: Ring<T>, method: NystromTableau<T>): (row: Weights, tree: Tree) => T {
  const product = stageProducts(ring, method);
  return (row, tree) => {
    if (tree.colour === 0) return dot(ring, method[row]!, product(tree));
    return tree.child ? dot(ring, row === "b" ? method.bBar : method.bBarHat!, product(tree.child)) : ring.one;
  };
}

function theoryFor(blocks: number): Theory {
  return {
    forest: blocks === 3 ? nystromForest : specialNystromForest,
    weightNames: { b: "b", bHat: "bHat" },
    sumName: "",
    homogeneous: false,
    weights: (ring, tableau) => weightsFor(ring, fromBlocks(diagonalBlocks(tableau, blocks))),
    sums: () => ({ c: [] }),
    orderBound: ({ b }) => (2 * b.length) / blocks,
    formatCondition: (tree, row) => formatCondition(tree, row, NYSTROM_LETTERS),
    nameOf(given, stages) {
      const { block = NaN, entry = given } = placeInBlock(given, stages / blocks) ?? {};
      const name = entryName(entry);
      if (block === 0) return name.replace(/^b/, "bBar");
      if (block === 1) return entry.j === undefined ? name : entry.i === entry.j ? `c[${entry.i + 1}]` : undefined;
      return block === 2 && entry.j !== undefined ? name.replace("a", "aPrime") : undefined;
    },
  };
}

const blockCount = ({ APrime }: Nystrom) => (APrime ? 3 : 2);

export const nystromEmbedding: Embedding<Nystrom> = {
  theoryOf: (method) => theoryFor(blockCount(method)),
  tableauOf({ c, A, APrime, bBar, b, bBarHat, bHat }) {
    const zeros = b.map(() => ZERO_COEFFICIENT);
    const nodes = c.map((node, i) => zeros.with(i, node));
    return blockDiagonal([
      { A, b: bBar, bHat: bBarHat },
      { A: nodes, b, bHat },
      ...(APrime ? [{ A: APrime, b: zeros, bHat: zeros }] : []),
    ]);
  },
  withTableau: (method, tableau) => ({ ...method, ...fromBlocks(diagonalBlocks(tableau, blockCount(method))) }),
};

export function checkNystrom(method: Nystrom, options: CheckOptions = {}): Checked<Nystrom> {
  const stages = method.b.length;
  if (method.theorem) return { result: verdictByTheorem(method, options, stages, method.theorem) };
  const { result, repaired } = checkEmbedded(nystromEmbedding, method, stages, options);
  const remarks = method.APrime ? [] : [note("special", "the order is that for y″ = f(t, y), with no y′ in f")];
  return { result: { ...result, findings: [...result.findings, ...remarks] }, repaired };
}

/** Suris's conditions, for y″ = f(y). */
function isSymplectic<T>(ring: Ring<T>, { A, b, bBar, c }: NystromTableau<T>): boolean {
  const term = (i: number, j: number) => ring.mul(b[i], ring.sub(bBar[j], A[i][j]));
  return b.every(
    (weight, i) =>
      equal(ring, bBar[i], ring.mul(weight, ring.sub(ring.one, c[i]))) &&
      b.every((_, j) => equal(ring, term(i, j), term(j, i))),
  );
}

function adjointIn<T>(ring: Ring<T>, { c, A, APrime, bBar, b }: NystromTableau<T>): NystromTableau<T> {
  const last = b.length - 1;
  const nodes = c.toReversed().map((node) => ring.sub(ring.one, node));
  return {
    c: nodes,
    A: mapMatrix(A, (_, i, j) =>
      ring.add(ring.sub(ring.mul(nodes[i], b[last - j]), bBar[last - j]), A[last - i][last - j]),
    ),
    APrime: APrime && mapMatrix(APrime, (_, i, j) => ring.sub(b[last - j], APrime[last - i][last - j])),
    bBar: b.map((weight, i) => ring.sub(weight, bBar[i])).reverse(),
    b: b.toReversed(),
  };
}

export function mapNystrom<T, U>(method: NystromTableau<T>, change: (entry: T) => U): NystromTableau<U> {
  const row = (entries: readonly T[]) => entries.map((entry) => change(entry));
  const { c, A, APrime, bBar, b, bBarHat, bHat } = method;
  return {
    c: row(c),
    A: A.map(row),
    APrime: APrime?.map(row),
    bBar: row(bBar),
    b: row(b),
    bBarHat: bBarHat && row(bBarHat),
    bHat: bHat && row(bHat),
  };
}

const entriesOf = <T>({ c, A, APrime = [], bBar, b }: NystromTableau<T>) => [
  ...c,
  ...A.flat(),
  ...APrime.flat(),
  ...bBar,
  ...b,
];

export function adjointNystrom(method: NystromTableau<Coefficient>): NystromTableau<Coefficient> {
  const { valueOf, write } = arithmeticOn([entriesOf(method)]);
  return mapNystrom(adjointIn(surds, mapNystrom(method, valueOf)), write);
}

export function nystromStructure(method: Nystrom, verdict: CheckResult) {
  return onBlocks(nystromEmbedding.tableauOf(method), blockCount(method), verdict, (ring, blocks) => {
    const own = fromBlocks(blocks);
    const mirrored = entriesOf(adjointIn(ring, own));
    return {
      symplectic: isSymplectic(ring, own),
      symmetric: entriesOf(own).every((entry, k) => equal(ring, entry, mirrored[k])),
    };
  });
}

export function analyzeNystrom(method: Nystrom, verdict: CheckResult) {
  const structure = nystromStructure(method, verdict);
  const values = mapNystrom(method, ({ value }) => surds.toNumber(value));
  const { A, b, bBar, c } = values;
  const traceAt = (h: number) => {
    const inverse = invert(
      doubles,
      mapMatrix(A, (entry, i, j) => Number(i === j) + h * h * entry),
    );
    return inverse
      ? 2 - h * h * (dot(doubles, bBar, rowSums(doubles, inverse)) + dot(doubles, b, apply(doubles, inverse, c)))
      : Infinity;
  };
  return {
    ...structure,
    principalErrorNorm: embeddedErrorNorm(nystromEmbedding, method, verdict.order),
    maxCoefficient: maximum(entriesOf(values).map(Math.abs)),
    imaginaryStabilityInterval: structure.symplectic ? oscillatorInterval(traceAt) : undefined,
  };
}
