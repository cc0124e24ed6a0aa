// An implicit tableau in the form in which it is solved. The unknowns are Zᵢ = Yᵢ − y, and Fᵢ stands for f(Yᵢ).
// Stages that depend on each other make a block, so a diagonally implicit method is one with blocks of one stage.
import { exactCoefficient, roundedCoefficient, type Coefficient } from "../../algebra/coefficient.js";
import { bitsForDigits, doubles, fixedPoint, type OrderedField } from "../../algebra/field.js";
import { apply, invert, mapMatrix, transpose, type Matrix } from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import { guessFraction } from "../../algebra/recognize.js";
import { surds } from "../../algebra/surd.js";
import { range, sortedBy } from "../../common/arrays.js";
import { allValues, mapTableau, toDoubles } from "../../theory/one-step/tableau.js";
import { precisionOf } from "../../theory/precision.js";
import { nodesOf, type RungeKutta } from "./method.js";
import { simplifyingOrders } from "./simplifying.js";
import { splitMatrix, type Splitting } from "./splitting.js";

export interface StageBlock {
  readonly stages: readonly number[];
  /** Absent for an explicit stage. */
  readonly splitting?: Splitting<Coefficient>;
  /** Of the block's part of A, which gives F back from Z without another evaluation. Absent if that is singular. */
  readonly inverse?: Matrix<Coefficient>;
}

export interface ImplicitForm {
  /** In the order in which they can be solved. */
  readonly blocks: readonly StageBlock[];
  /** d = bᵀA⁻¹, with which y₁ = y + Σ dᵢZᵢ. Absent if A is singular. */
  readonly resultFromChanges?: readonly Coefficient[];
  readonly stageOrder: number;
  /** Weights of f(y) and of each Fᵢ whose sum vanishes to this order, so that it estimates the error. */
  readonly estimator?: { readonly order: number; readonly weights: readonly Coefficient[] };
  /** The digits of the values that were computed here. */
  readonly digits: number;
}

const DIGITS_FOR_EXACT = 50;
/** The splitting only speeds up the iteration, and has no part in its result. */
const SPLITTING_DIGITS = 20;
const NEGLIGIBLE = 1e-9;

export function blocksOf(A: Matrix<number>): number[][] {
  const stages = range(0, A.length);
  const needs = stages.map((i) => {
    const needed = new Set([i]);
    for (const k of needed) for (const j of stages) if (A[k][j] !== 0) needed.add(j);
    return needed;
  });
  const blocks = stages
    .map((i) => stages.filter((j) => needs[i].has(j) && needs[j].has(i)))
    .filter(([first], i) => first === i);
  return sortedBy(blocks, ([first]) => needs[first].size);
}

export function implicitFormOf(method: RungeKutta): ImplicitForm {
  const typical = precisionOf(allValues(method)).digits ?? 0;
  const digits = typical >= 6 ? Math.max(typical, SPLITTING_DIGITS) : DIGITS_FOR_EXACT;
  const bits = bitsForDigits(digits) + 200 + 12 * method.b.length;
  const field = fixedPoint(bits);
  const { A, b, c } = mapTableau({ ...method, c: nodesOf(method) }, ({ value }) =>
    field.from(surds.approximate(value, bits + 64)),
  );
  const written = (x: bigint, wanted = digits): Coefficient => {
    const value = field.approximate(x, bits);
    const guess = guessFraction(value, Rational.powerOfTen(-digits - 20));
    return guess.confidence > digits / 2 + 10 ? exactCoefficient(guess.value) : roundedCoefficient(value, wanted);
  };
  const regularInverse = (matrix: Matrix<bigint>) => {
    const inverse = invert(field, matrix);
    return inverse?.flat().every((entry) => Math.abs(field.toNumber(entry)) < 1 / NEGLIGIBLE) ? inverse : undefined;
  };

  const blocks = blocksOf(toDoubles(method).A).map((stages): StageBlock => {
    const part = stages.map((i) => stages.map((j) => A[i][j]));
    if (stages.length === 1 && field.isZero(part[0][0])) return { stages };
    const inverse = regularInverse(part);
    const { eigenvalues, toEigenbasis, fromEigenbasis } = splitMatrix(field, part, inverse !== undefined);
    const rough = (x: bigint) => written(x, SPLITTING_DIGITS);
    return {
      stages,
      inverse: inverse && mapMatrix(inverse, (x) => written(x)),
      splitting: {
        eigenvalues: eigenvalues.map(({ re, im }) => ({ re: rough(re), im: rough(im) })),
        toEigenbasis: mapMatrix(toEigenbasis, rough),
        fromEigenbasis: mapMatrix(fromEigenbasis, rough),
      },
    };
  });

  const inverse = regularInverse(A);
  const roughly = {
    ...doubles,
    isZero: (x: number) => Math.abs(x) < Math.max(1e-13, 10 ** (2 - (typical >= 6 ? typical : Infinity))),
  };
  const stageOrder = simplifyingOrders(roughly, toDoubles({ ...method, c: nodesOf(method) })).C;
  const estimator = blocks.some(({ stages }) => stages.length > 1)
    ? dividedDifference(field, c!, stageOrder)
    : undefined;
  return {
    blocks,
    resultFromChanges: inverse && apply(field, transpose(inverse), b).map((x) => written(x)),
    stageOrder,
    estimator: estimator && { ...estimator, weights: estimator.weights.map((x) => written(x)) },
    digits,
  };
}

/**
 * The highest divided difference of the slopes, with f(y) as one more if no node is 0. For Radau IIA, it is Hairer
 * and Wanner's estimator. It is scaled to 1 at the first of its nodes.
 */
function dividedDifference(field: OrderedField<bigint>, c: readonly bigint[], stageOrder: number) {
  const isSame = (a: bigint, b: bigint) => Math.abs(field.toNumber(a - b)) < NEGLIGIBLE;
  const startsAtZero = c.some((node) => isSame(node, 0n));
  const nodes = startsAtZero ? c : [0n, ...c];
  if (nodes.some((node, i) => nodes.slice(0, i).some((earlier) => isSame(node, earlier)))) return undefined;
  const products = nodes.map((node, i) =>
    nodes.reduce((product, other, j) => (i === j ? product : field.mul(product, node - other)), field.one),
  );
  const weights = products.map((product) => field.div(products[0], product));
  return { order: Math.min(nodes.length - 1, stageOrder + 1), weights: startsAtZero ? [0n, ...weights] : weights };
}
