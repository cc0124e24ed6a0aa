// The order conditions as formulas, for people to read.
import type { Ring } from "../../algebra/field.js";
import { tabulate } from "../../common/arrays.js";
import { checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { listed, quoted } from "../../common/words.js";
import type { Weights } from "../../theory/one-step/tableau.js";
import { nystromForest, separableForest, specialNystromForest, twoColours } from "../../theory/trees/coloured.js";
import { childrenOf, forest, Forest, formatTree, type Tree } from "../../theory/trees/forest.js";
import { ElementaryWeights } from "../../theory/trees/elementary-weights.js";

export interface OrderCondition {
  readonly order: number;
  readonly tree: string;
  /** γ and σ, as strings because they outgrow doubles. */
  readonly density: string;
  readonly symmetry: string;
  /** The two sides of the condition. */
  readonly weight: string;
  readonly value: string;
  readonly latex: string;
}

type ConditionFamily = "runge-kutta" | "additive" | "partitioned" | "separable" | "nystrom" | "general-nystrom";

export interface ConditionsRequest {
  readonly order: number;
  /** Writes the conditions in the entries of a tableau of this size. */
  readonly stages?: number;
  /** With `stages`: a full matrix in place of a strictly lower triangular one. */
  readonly implicit?: boolean;
  /** Default: "runge-kutta". In the others, a prime marks the second tableau. */
  readonly family?: ConditionFamily;
}

interface Style {
  symbol(letter: string, indices: readonly (string | number)[]): string;
  power(base: string, exponent: number): string;
  readonly times: string;
  readonly sum: string;
}

/** An entry as `--set` spells it: a32, or a10_9 where digits alone would be ambiguous. */
export function unknownName(letter: string, indices: readonly (string | number)[]): string {
  return letter + indices.join(indices.some((index) => `${index}`.length > 1) ? "_" : "");
}

const TEXT: Style = {
  symbol: (letter, indices) => unknownName(typeof indices[0] === "string" ? `${letter}_` : letter, indices),
  power: (base, exponent) => `${base}^${exponent}`,
  times: "*",
  sum: "Σ",
};

const LATEX: Style = {
  symbol: (letter, indices) => `${letter.replace("bBar", "\\bar b")}_{${unknownName("", indices).replace("_", ",")}}`,
  power: (base, exponent) => `${base.includes("'") ? `{${base}}` : base}^{${exponent}}`,
  times: " ",
  sum: "\\sum",
};

const INDEX_LETTERS = "ijklmnpqruvwxyz";

/** The letter that the root or a child contributes, and the tree whose children hang on its index. A node has none. */
export interface Lettering {
  root(tree: Tree, weights: Weights): readonly [string, Tree];
  child(tree: Tree): readonly [string, Tree?];
}

const PLAIN_LETTERS: Lettering = {
  root: (tree, weights) => [weights, tree],
  child: (tree) => (tree.order === 1 ? ["c"] : ["a", tree]),
};

/** Such as Σ b_i c_i a_ij c_j. */
function indexedSum(tree: Tree, style: Style, weights: Weights, lettering: Lettering): string {
  let used = 0;
  const freshIndex = () => INDEX_LETTERS[used++] ?? `i${used}`;
  function factors(subtree: Tree, index: string): string[] {
    const children = childrenOf(subtree).map(lettering.child);
    const nodes = children.flatMap(([letter, above]) => (above ? [] : style.symbol(letter, [index])));
    const branches = children.flatMap(([letter, above]) => {
      const next = above && freshIndex();
      return above ? [style.symbol(letter, [index, next!]), ...factors(above, next!)] : [];
    });
    return [...asPowers(nodes, style), ...branches];
  }
  const [letter, top] = lettering.root(tree, weights);
  const root = freshIndex();
  return [style.sum, style.symbol(letter, [root]), ...factors(top, root)].join(" ");
}

function asPowers(factors: readonly string[], style: Style): string[] {
  return [...new Set(factors)].map((factor) => {
    const times = factors.filter((other) => other === factor).length;
    return times === 1 ? factor : style.power(factor, times);
  });
}

const valueOf = ({ density }: Tree) => (density === 1n ? "1" : `1/${density}`);

export function formatCondition(tree: Tree, weights: Weights = "b", lettering = PLAIN_LETTERS): string {
  return `${indexedSum(tree, TEXT, weights, lettering)} = ${valueOf(tree)}`;
}

export const COLOURED_LETTERS: Lettering = {
  root: (tree, weights) => [weights + "'".repeat(tree.colour), tree],
  child: (tree) => (tree.order === 1 ? [`c${"'".repeat(tree.colour)}`] : [`a${"'".repeat(tree.colour)}`, tree]),
};

export const NYSTROM_LETTERS: Lettering = {
  root: (tree, weights) => (tree.colour === 0 ? [weights, tree] : [weights.replace("b", "bBar"), tree.child ?? tree]),
  child: (tree) => (tree.colour === 0 ? ["a'", tree] : tree.child ? ["a", tree.child] : ["c"]),
};

export const CONDITION_FAMILIES: Record<ConditionFamily, readonly [Forest, Lettering]> = {
  "runge-kutta": [forest, PLAIN_LETTERS],
  additive: [twoColours, COLOURED_LETTERS],
  partitioned: [twoColours, COLOURED_LETTERS],
  separable: [separableForest, COLOURED_LETTERS],
  nystrom: [specialNystromForest, NYSTROM_LETTERS],
  "general-nystrom": [nystromForest, NYSTROM_LETTERS],
};

/** A sum of products of printed factors. Sums stay in their brackets, as the textbooks print them. */
type Printed = readonly (readonly string[])[];

const MAX_CHARACTERS = 50_000_000;

function inEntries(stages: number, implicit: boolean, style: Style): (tree: Tree) => string {
  let characters = 0;
  const printProduct = (factors: readonly string[]) => asPowers(factors, style).join(style.times) || "1";
  const print = (terms: Printed) => {
    const text = terms.map(printProduct).join(" + ") || "0";
    if ((characters += text.length) <= MAX_CHARACTERS) return text;
    throw new InputError(`these conditions take more than ${MAX_CHARACTERS} characters; ask for fewer stages`);
  };
  const asFactors = (terms: Printed) => (terms.length === 1 ? terms[0] : [`(${print(terms)})`]);
  const unsupported = () => {
    throw new RangeError("printed conditions have only sums and products");
  };
  const ring: Ring<Printed> = {
    zero: [],
    one: [[]],
    isZero: (a) => a.length === 0,
    add: (a, b) => [...a, ...b],
    mul: (a, b) => (a.length === 0 || b.length === 0 ? [] : [[...asFactors(a), ...asFactors(b)]]),
    from: unsupported,
    sub: unsupported,
    neg: unsupported,
  };
  const entry = (letter: string, ...indices: number[]): Printed => [
    [
      style.symbol(
        letter,
        indices.map((i) => i + 1),
      ),
    ],
  ];
  const A = tabulate(stages, (i) => tabulate(stages, (j) => (implicit || j < i ? entry("a", i, j) : [])));
  const rowSums = tabulate(stages, (i) => (implicit || i > 0 ? entry("c", i) : []));
  const weights = new ElementaryWeights(ring, A, { rowSums });
  return (tree) => print(weights.product(tree).flatMap((product, i) => ring.mul(entry("b", i), product)));
}

/** The conditions that a Runge-Kutta method meets if and only if it has this order, with c the row sums of A. */
export function orderConditions({
  order,
  stages,
  implicit = false,
  family = "runge-kutta",
}: ConditionsRequest): OrderCondition[] {
  checkWhole("the order", order, Infinity);
  if (stages !== undefined) checkWhole("the number of stages", stages, limits.stages);
  if (!Object.hasOwn(CONDITION_FAMILIES, family))
    throw new InputError(
      `${quoted(family)} has no conditions by trees; choose ${listed(Object.keys(CONDITION_FAMILIES), "or")}`,
    );
  const [trees, lettering] = CONDITION_FAMILIES[family];
  if (stages !== undefined && trees !== forest)
    throw new InputError("conditions are written in the entries only for a Runge-Kutta method");
  if (trees.count(order) > limits.printedConditions) {
    throw new InputError(`order ${order} has more than ${limits.printedConditions} conditions, which is the limit`);
  }
  const [text, latex] = [TEXT, LATEX].map((style) =>
    stages === undefined ? (tree: Tree) => indexedSum(tree, style, "b", lettering) : inEntries(stages, implicit, style),
  );
  // Every Nyström method moves y by h·y′.
  const isVoid = (tree: Tree) => lettering === NYSTROM_LETTERS && tree.order === 1 && tree.colour === 1;
  return trees
    .upTo(order)
    .filter((tree) => !isVoid(tree))
    .map((tree) => ({
      order: tree.order,
      tree: formatTree(tree),
      density: `${tree.density}`,
      symmetry: `${tree.symmetry}`,
      weight: text(tree),
      value: valueOf(tree),
      latex: `${latex(tree)} = ${tree.order === 1 ? "1" : `\\frac{1}{${tree.density}}`}`,
    }));
}
