// The classical order by trees, and the stiff order by the conditions of Hochbruck and Ostermann, which are
// identities between φ functions. Both are decided in fractions.
import { dot, rationals } from "../../algebra/field.js";
import { factorial } from "../../algebra/integers.js";
import { Rational } from "../../algebra/rational.js";
import { range } from "../../common/arrays.js";
import { cached } from "../../common/lazy.js";
import { note, verdictFor, withFindings, type CheckOptions, type CheckResult } from "../../theory/method.js";
import type { Weights } from "../../theory/one-step/tableau.js";
import { operatorForest } from "../../theory/trees/coloured.js";
import { childrenOf, forest, Forest, formatTree, type Tree } from "../../theory/trees/forest.js";
import {
  exponentialNodes,
  phi,
  phiCombination,
  phiKey,
  taylorCoefficient,
  type Exponential,
  type PhiSum,
} from "./method.js";

const { ZERO, ONE } = Rational;

/** Φ of a tree. In a Rosenbrock method L is f′, and otherwise it is a vertex of colour 1. */
export function exponentialWeights({ isRosenbrock, A, b, bHat }: Exponential): (row: Weights, tree: Tree) => Rational {
  const [stageValues, sources] = [0, 1].map(() => new Map<Tree, Rational[]>());
  const isProduct = (tree: Tree) => tree.rest?.order === 1 && (isRosenbrock || tree.colour === 1);
  const value = (tree: Tree) => cached(stageValues, tree, () => A.map((row) => applied(row, tree)));
  // That of h·Gⱼ, which needs the stage values only on smaller trees.
  const source = (tree: Tree) =>
    cached(sources, tree, () =>
      b.map((_, j) => {
        const own = tree.colour === 0 ? childrenOf(tree).reduce((all, child) => all.mul(value(child)[j]), ONE) : ZERO;
        return isProduct(tree) ? own.sub(value(tree.child!)[j]) : own;
      }),
    );
  function applied(row: readonly PhiSum[], tree: Tree, m = 0): Rational {
    const here = dot(
      rationals,
      row.map((entry) => taylorCoefficient(entry, m)),
      source(tree),
    );
    return isProduct(tree) ? here.add(applied(row, tree.child!, m + 1)) : here;
  }
  return (row, tree) => applied(row === "b" ? b : bHat!, tree);
}

const exponentialForest = ({ isRosenbrock }: Exponential): Forest => (isRosenbrock ? forest : operatorForest);

const hasOperator = (tree: Tree): boolean => tree.colour === 1 || childrenOf(tree).some(hasOperator);

/** Φ less that of the solution, which knows nothing of L. */
export function exponentialResiduals(
  method: Exponential,
): (row: Weights, order: number) => { tree: Tree; residual: Rational }[] {
  const weight = exponentialWeights(method);
  return (row, order) =>
    exponentialForest(method)
      .ofOrder(order)
      .map((tree) => ({
        tree,
        residual: weight(row, tree).sub(hasOperator(tree) ? ZERO : Rational.of(1, tree.density)),
      }));
}

/** The stiff conditions are known up to here. */
const HIGHEST_STIFF_ORDER = 4;

/** Whether Σ left(z)·J·middle(z)·J·right(z) vanishes for every J, so that no two factors commute. */
function vanishes(products: readonly (readonly PhiSum[])[]): boolean {
  const sums = new Map<string, Rational>();
  for (const factors of products) {
    const terms = factors.reduce(
      (all, own) =>
        all.flatMap(([key, value]) =>
          own.map((term) => [`${key} ${phiKey(term)}`, value.mul(term.coefficient)] as const),
        ),
      [["", ONE] as readonly [string, Rational]],
    );
    for (const [key, value] of terms) sums.set(key, value.add(sums.get(key) ?? ZERO));
  }
  return [...sums.values()].every(({ isZero }) => isZero);
}

/** The order on semilinear parabolic problems, however stiff, and the condition that ends it. */
function stiffOrderOf(method: Exponential): { order: number; failing?: string } {
  const { A, b, isRosenbrock } = method;
  const c = exponentialNodes(method);
  /** ψₖ = cᵏ·φₖ(cz) − Σ aⱼ·cⱼᵏ⁻¹/(k − 1)!. */
  const defect = (row: readonly PhiSum[], node: Rational, k: number) =>
    phiCombination(
      [phi(k, node, node.pow(k)), ...row],
      [ONE, ...row.map((_, j) => (k === 1 ? ONE : c[j].pow(k - 1)).div(Rational.of(-factorial(k - 1))))],
    );
  const atZero = (terms: PhiSum) => phiCombination([phi(1, ZERO, taylorCoefficient(terms))]);
  // Those of the highest order need hold only with the weights at z = 0.
  const conditions = (isWeak: boolean): [order: number, text: string, holds: () => boolean][] => {
    const own = isWeak ? b.map(atZero) : b;
    const quadrature = (k: number) => () => (isWeak ? atZero(defect(b, ONE, k)) : defect(b, ONE, k)).length === 0;
    const coupled =
      (k: number, factor = (_: number) => ONE) =>
      () =>
        vanishes(own.map((weight, i) => [phiCombination([weight], [factor(i)]), defect(A[i], c[i], k)]));
    const shared: ReturnType<typeof conditions> = [
      [1, "Σ b_i = φ1", quadrature(1)],
      [2, "Σ a_ij = c_i φ1(c_i z)", () => A.every((row, i) => defect(row, c[i], 1).length === 0)],
      [3, "Σ b_i c_i^2 = 2 φ3", quadrature(3)],
      [4, "Σ b_i c_i^3 = 6 φ4", quadrature(4)],
    ];
    if (isRosenbrock) return shared;
    return [
      ...shared,
      [2, "Σ b_i c_i = φ2", quadrature(2)],
      [3, "Σ b_i J ψ2_i = 0", coupled(2)],
      [4, "Σ b_i J ψ3_i = 0", coupled(3)],
      [4, "Σ b_i c_i K ψ2_i = 0", coupled(2, (i) => c[i])],
      [
        4,
        "Σ b_i J a_ij J ψ2_j = 0",
        () => vanishes(own.flatMap((weight, i) => A[i].map((entry, j) => [weight, entry, defect(A[j], c[j], 2)]))),
      ],
    ];
  };
  for (let order = 1; order <= HIGHEST_STIFF_ORDER; order++) {
    const failing = [
      ...conditions(false).filter(([own]) => own < order),
      ...conditions(true).filter(([own]) => own === order),
    ].find(([, , holds]) => !holds());
    if (failing) return { order: order - 1, failing: failing[1] };
  }
  return { order: HIGHEST_STIFF_ORDER };
}

const HIGHEST_ORDER = 9;

export function checkExponential(method: Exponential, options: CheckOptions = {}): CheckResult {
  const residuals = exponentialResiduals(method);
  const failures = (row: Weights, order: number) => residuals(row, order).filter(({ residual }) => !residual.isZero);
  const orderOf = (row: Weights) =>
    range(0, HIGHEST_ORDER).find((order) => failures(row, order + 1).length > 0) ?? HIGHEST_ORDER;
  const order = orderOf("b");
  const failedConditions = failures("b", order + 1)
    .slice(0, 4)
    .map(({ tree, residual }) => ({
      weights: "b",
      order: order + 1,
      tree: formatTree(tree),
      condition: `Φ(${formatTree(tree)}) = ${hasOperator(tree) ? 0 : Rational.of(1, tree.density).toString()}`,
      residual: residual.toString(),
    }));
  const stiff = stiffOrderOf(method);
  const verdict = verdictFor(method, options, {
    stages: method.b.length,
    order,
    embeddedOrder: method.bHat && orderOf("bHat"),
    exact: true,
    digits: null,
    failedConditions,
  });
  const reduction = note(
    "stiff-order",
    `on stiff problems only order ${stiff.order} is assured, as ${stiff.failing} fails`,
  );
  return {
    ...withFindings(verdict, stiff.failing && stiff.order < order ? [reduction] : []),
    stiffOrder: Math.min(order, stiff.order),
  };
}
