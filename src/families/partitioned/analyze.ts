import type { Coefficient } from "../../algebra/coefficient.js";
import { dot, doubles, equal, type Ring } from "../../algebra/field.js";
import { apply, invert, mapMatrix, multiply } from "../../algebra/linear.js";
import { maximum } from "../../common/arrays.js";
import type { CheckResult } from "../../theory/method.js";
import { assess } from "../../theory/one-step/assess.js";
import { diagonalBlocks, embeddedErrorNorm } from "../../theory/one-step/embedding.js";
import { allValues, mapTableau, rowSums, type Tableau, toDoubles } from "../../theory/one-step/tableau.js";
import { separableForest } from "../../theory/trees/coloured.js";
import { fieldsFor, type WorkingField } from "../../theory/working-field.js";
import { analyzeRungeKutta, type RungeKuttaProperties } from "../runge-kutta/analysis/analyze.js";
import { isSymmetric } from "../runge-kutta/analysis/structure.js";
import { checkRungeKutta } from "../runge-kutta/check.js";
import { kicksAndDrifts, oscillatorInterval, type KicksAndDrifts } from "./kicks-and-drifts.js";
import { type Partitioned, twoPartEmbedding, type TwoParts, twoPartTheory } from "./method.js";

export interface TwoPartProperties {
  /** Of each part as a method of its own. */
  readonly parts: readonly (Pick<CheckResult, "order" | "embeddedOrder"> & RungeKuttaProperties)[];
  /** For H = T(p) + V(q). */
  readonly separableOrder: number;
  readonly symplecticIfSeparable: boolean;
}

/** Sanz-Serna and Suris: bᵢ·a′ᵢⱼ + b′ⱼ·aⱼᵢ = bᵢ·b′ⱼ, and for any H also b = b′. */
function symplecticity<T>(ring: Ring<T>, [q, p]: readonly Tableau<T>[]) {
  const holds = (i: number, j: number) =>
    equal(ring, ring.add(ring.mul(q.b[i], p.A[i][j]), ring.mul(p.b[j], q.A[j][i])), ring.mul(q.b[i], p.b[j]));
  const symplecticIfSeparable = q.b.every((_, i) => q.b.every((__, j) => holds(i, j)));
  return {
    symplecticIfSeparable,
    symplectic: symplecticIfSeparable && q.b.every((weight, i) => equal(ring, weight, p.b[i])),
  };
}

/** Runs `action` on the blocks in surds if they are exact, and otherwise in balls. */
export function onBlocks<R>(
  whole: Tableau<Coefficient>,
  blocks: number,
  verdict: CheckResult,
  action: <T>(ring: Ring<T>, blocks: Tableau<T>[]) => R,
): R {
  const { exact, balls } = fieldsFor(allValues(whole), verdict, whole.b.length / blocks);
  const within = <T>({ field, lift }: WorkingField<T>) =>
    action(field, diagonalBlocks(mapTableau(whole, lift), blocks));
  return exact ? within(exact) : within(balls);
}

export function pairSymplecticity(method: Partitioned, verdict: CheckResult) {
  return onBlocks(twoPartEmbedding.tableauOf(method), 2, verdict, symplecticity);
}

export function isPalindrome({ kicks, drifts }: KicksAndDrifts, verdict: CheckResult): boolean {
  const { exact, balls } = fieldsFor([...kicks, ...drifts], verdict, 1);
  const within = <T>({ field, lift }: WorkingField<T>) =>
    [kicks, drifts].every((row) => row.every((share, k) => equal(field, lift(share), lift(row.at(-1 - k)!))));
  return exact ? within(exact) : within(balls);
}

/** On q′ = p, p′ = −q. */
function pairTrace({ parts }: Partitioned): (h: number) => number {
  const [q, p] = parts.map(toDoubles);
  const square = multiply(doubles, q.A, p.A);
  return (h) => {
    const inverse = invert(
      doubles,
      mapMatrix(square, (entry, i, j) => Number(i === j) + h * h * entry),
    );
    if (!inverse) return Infinity;
    const fromQ = apply(
      doubles,
      inverse,
      q.b.map(() => 1),
    );
    const fromP = apply(doubles, inverse, rowSums(doubles, q.A));
    return 2 - h * h * (dot(doubles, q.b, apply(doubles, p.A, fromQ)) + dot(doubles, p.b, fromP));
  };
}

export function analyzeTwoParts(method: TwoParts, verdict: CheckResult) {
  const whole = twoPartEmbedding.tableauOf(method);
  const common = {
    maxCoefficient: maximum(allValues(toDoubles(whole)).map(Math.abs)),
    symmetric: onBlocks(whole, 2, verdict, isSymmetric),
  };
  if (method.kind === "additive") {
    const parts = method.parts.map((tableau) => {
      const own = checkRungeKutta({ kind: "runge-kutta", ...tableau }).result;
      return {
        order: own.order,
        embeddedOrder: own.embeddedOrder,
        ...analyzeRungeKutta({ kind: "runge-kutta", ...tableau }, own),
      };
    });
    return { principalErrorNorm: embeddedErrorNorm(twoPartEmbedding, method, verdict.order), ...common, parts };
  }
  const partitioned = method as Partitioned;
  const structure = pairSymplecticity(partitioned, verdict);
  const separableOrder = method.theorem ? verdict.order : assess(twoPartTheory(separableForest), whole).b.lenient.order;
  const splitting = kicksAndDrifts(partitioned);
  // A splitting is measured on the problems that it is for, whichever form it is given in.
  const separable = method.separable || (splitting !== undefined && separableOrder === verdict.order);
  return {
    principalErrorNorm: embeddedErrorNorm(twoPartEmbedding, { ...method, separable }, verdict.order),
    ...common,
    ...structure,
    symmetric:
      common.symmetric || (method.separable === true && splitting !== undefined && isPalindrome(splitting, verdict)),
    separableOrder,
    imaginaryStabilityInterval: structure.symplecticIfSeparable
      ? oscillatorInterval(pairTrace(partitioned))
      : undefined,
  };
}
