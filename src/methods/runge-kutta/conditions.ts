// The order conditions as formulas, for people to read.
import type { Ring } from "../../algebra/field.js";
import { tabulate } from "../../common/arrays.js";
import { checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import type { Weights } from "../one-step/tableau.js";
import { childrenOf, countTrees, forest, formatTree, type Tree } from "../trees/forest.js";
import { ElementaryWeights } from "./elementary-weights.js";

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

export interface ConditionsRequest {
  readonly order: number;
  /** Writes the conditions in the entries of a tableau of this size. */
  readonly stages?: number;
  /** With `stages`: a full matrix in place of a strictly lower triangular one. */
  readonly implicit?: boolean;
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
  symbol: (letter, indices) => `${letter}_{${unknownName("", indices).replace("_", ",")}}`,
  power: (base, exponent) => `${base}^{${exponent}}`,
  times: " ",
  sum: "\\sum",
};

const INDEX_LETTERS = "ijklmnpqruvwxyz";

/** Such as Σ b_i c_i a_ij c_j. */
function indexedSum(tree: Tree, style: Style, weights: Weights = "b"): string {
  let used = 0;
  const freshIndex = () => INDEX_LETTERS[used++] ?? `i${used}`;
  function factors(subtree: Tree, index: string): string[] {
    const children = childrenOf(subtree);
    const leaves = children.filter(({ order }) => order === 1).length;
    const node = style.symbol("c", [index]);
    const branches = children.slice(leaves).flatMap((child) => {
      const next = freshIndex();
      return [style.symbol("a", [index, next]), ...factors(child, next)];
    });
    return leaves === 0 ? branches : [leaves === 1 ? node : style.power(node, leaves), ...branches];
  }
  const root = freshIndex();
  return [style.sum, style.symbol(weights, [root]), ...factors(tree, root)].join(" ");
}

const valueOf = ({ density }: Tree) => (density === 1n ? "1" : `1/${density}`);

export function formatCondition(tree: Tree, weights: Weights = "b"): string {
  return `${indexedSum(tree, TEXT, weights)} = ${valueOf(tree)}`;
}

/** A sum of products of printed factors. Sums stay in their brackets, as the textbooks print them. */
type Printed = readonly (readonly string[])[];

const MAX_CHARACTERS = 50_000_000;

function inEntries(stages: number, implicit: boolean, style: Style): (tree: Tree) => string {
  let characters = 0;
  const printProduct = (factors: readonly string[]) =>
    [...new Set(factors)]
      .map((factor) => ({ factor, times: factors.filter((other) => other === factor).length }))
      .map(({ factor, times }) => (times === 1 ? factor : style.power(factor, times)))
      .join(style.times) || "1";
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
export function orderConditions({ order, stages, implicit = false }: ConditionsRequest): OrderCondition[] {
  checkWhole("the order", order, Infinity);
  if (stages !== undefined) checkWhole("the number of stages", stages, limits.stages);
  if (countTrees(order) > limits.printedConditions) {
    throw new InputError(`order ${order} has more than ${limits.printedConditions} conditions, which is the limit`);
  }
  const [text, latex] = [TEXT, LATEX].map((style) =>
    stages === undefined ? (tree: Tree) => indexedSum(tree, style) : inEntries(stages, implicit, style),
  );
  return forest.upTo(order).map((tree) => ({
    order: tree.order,
    tree: formatTree(tree),
    density: `${tree.density}`,
    symmetry: `${tree.symmetry}`,
    weight: text(tree),
    value: valueOf(tree),
    latex: `${latex(tree)} = ${tree.order === 1 ? "1" : `\\frac{1}{${tree.density}}`}`,
  }));
}
