// The rooted trees of the first order that a method misses, each with its error.
import { Rational } from "../../algebra/rational.js";
import { surds } from "../../algebra/surd.js";
import { sortedBy, total } from "../../common/arrays.js";
import { familyOf, roleOf } from "../../families/index.js";
import { childrenOf, type Tree } from "../../theory/trees/forest.js";
import type { Figure, Pair } from "../figure.js";
import type { Scene, Subject } from "../subject.js";

const MOST_WEIGHED = 1300;
const MOST_DRAWN = 20;
const ACROSS = 5;

const leavesOf = (tree: Tree): number => total(childrenOf(tree).map(leavesOf)) || 1;
const depthOf = (tree: Tree): number => Math.max(0, ...childrenOf(tree).map((child) => 1 + depthOf(child)));

/** Each vertex stands under the middle of its leaves. */
function verticesOf(tree: Tree, at: Pair, unit: Pair, parent?: Pair): { at: Pair; colour: number; parent?: Pair }[] {
  let left = at[0] - (unit[0] * leavesOf(tree)) / 2;
  const above = childrenOf(tree).flatMap((child) => {
    left += unit[0] * leavesOf(child);
    return verticesOf(child, [left - (unit[0] * leavesOf(child)) / 2, at[1] + unit[1]], unit, at);
  });
  return [{ at, colour: tree.colour, parent }, ...above];
}

function treesOf({ name, colour, method: given, analysis }: Subject): Figure[] {
  const method = roleOf(given, "tableau") ?? given;
  const order = (analysis?.order ?? Infinity) + 1;
  const series = order < 12 && familyOf(method).series?.(method);
  if (!series || series.forest.count(order) > MOST_WEIGHED) return [];
  const errors = series.forest.ofOrder(order).map((tree) => ({
    tree,
    error: surds.toNumber(surds.sub(series.weightOf(tree), Rational.of(1n, tree.density))) / Number(tree.symmetry),
  }));
  const shown = sortedBy(errors, ({ error }) => -Math.abs(error)).slice(0, MOST_DRAWN);
  const depth = Math.min(4, Math.max(...shown.map(({ tree }) => depthOf(tree))));
  const rootOf = (k: number): Pair => [k % ACROSS, -(depth + 3) * Math.floor(k / ACROSS)];
  const vertices = shown.flatMap(({ tree }, k) =>
    verticesOf(tree, rootOf(k), [Math.min(0.2, 0.85 / leavesOf(tree)), Math.min(1, 4 / depthOf(tree))]),
  );
  const which = errors.length > shown.length ? `The ${shown.length} largest of ${errors.length} errors` : "The errors";
  const colours = series.colours
    ? ` Open vertices are ${series.colours === "additive" ? "the stiff part" : "the momenta"}.`
    : "";
  const dots = (kind: number) => vertices.filter((vertex) => vertex.colour === kind).map(({ at }) => at);
  return [
    {
      title: `Trees of order ${order} for ${name}`,
      caption: `${which}, (Φ − 1/γ)/σ. They make up the leading term of a step's error.${colours}`,
      curves: [
        { colour, points: vertices.flatMap(({ at, parent }): Pair[] => (parent ? [parent, at, [NaN, NaN]] : [])) },
        { colour, style: "dots", points: dots(0) },
        { colour, style: "rings", points: dots(1) },
      ],
      texts: [
        ...shown.map(({ error }, k) => ({
          at: [rootOf(k)[0], rootOf(k)[1] - 1.1] as Pair,
          text: error === 0 ? "0" : error.toExponential(2).replaceAll("-", "−"),
        })),
        { at: [ACROSS - 1, 0], text: "" },
      ],
    },
  ];
}

export const errorTrees = ({ subjects }: Scene): Figure[] => subjects.flatMap(treesOf);
