// Steps of Störmer and Verlet's method in turn, with weights that cancel its errors.
import { parseCoefficient, ZERO_COEFFICIENT, type Coefficient } from "../../algebra/coefficient.js";
import { sum, type Ring } from "../../algebra/field.js";
import { Rational } from "../../algebra/rational.js";
import { surds } from "../../algebra/surd.js";
import { maximum, range } from "../../common/arrays.js";
import { checkWhole, InputError } from "../../common/errors.js";
import { cached } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import { arithmeticOn, composedTableau } from "../../theory/b-series/compose.js";
import {
  verdictByTheorem,
  type Checked,
  type CheckOptions,
  type CheckResult,
  type MethodHeader,
  type Theorem,
} from "../../theory/method.js";
import { checkEmbedded, embeddedErrorNorm, type Embedding } from "../../theory/one-step/embedding.js";
import type { Tableau } from "../../theory/one-step/tableau.js";
import type { Theory } from "../../theory/one-step/theory.js";
import { stormerVerlet } from "../partitioned/classical.js";
import { twoPartEmbedding, type Partitioned } from "../partitioned/method.js";
import { oscillatorInterval, splittingTrace, type KicksAndDrifts } from "../partitioned/kicks-and-drifts.js";
import { formatCondition } from "../runge-kutta/conditions.js";
import { weightsOf } from "../../theory/trees/elementary-weights.js";
import { forest } from "../../theory/trees/forest.js";
import { isPalindrome } from "../partitioned/analyze.js";

export interface Composition extends MethodHeader {
  readonly kind: "composition";
  /** The share of h that each step takes. */
  readonly weights: readonly Coefficient[];
}

/** With `outer` equal steps around one that goes back. */
export const RECURSIONS = {
  "triple-jump": { outer: 2, source: "Creutz and Gocksch, 1989; Suzuki, 1990; Yoshida, 1990" },
  suzuki: { outer: 4, source: "Suzuki, 1990" },
} as const;

export type Recursion = keyof typeof RECURSIONS;

/**
 * The weights that take a symmetric method from one even order to another. At order p, with m outer steps and
 * x^(p+1) = m, the weights 1/(m − x) and −x/(m − x) sum to 1, and their (p+1)-th powers to 0.
 */
export function recursiveWeights(recursion: Recursion, from: number, order: number): Coefficient[] {
  const { outer } = RECURSIONS[recursion];
  if (order % 2 !== 0 || order < from)
    throw new InputError(`the order must be even and at least ${from}, not ${order}`);
  checkWhole("the number of steps in it", (outer + 1) ** ((order - from) / 2), limits.composedSteps);
  let texts = ["1"];
  for (let p = from; p < order; p += 2) {
    const root = `${outer}^(1/${p + 1})`;
    const scaled = (isMiddle: boolean) =>
      texts.map((text) => `${text}${isMiddle ? `*(-${root})` : ""}/(${outer} - ${root})`);
    texts = range(0, outer + 1).flatMap((k) => scaled(k === outer / 2));
  }
  const known = new Map<string, Coefficient>();
  return texts.map((text) => cached(known, text, () => parseCoefficient(text.replace(/^1\*/, ""))));
}

export const recursionTheorem = (order: number): Theorem => ({
  order,
  reason: "the theorem of Suzuki and Yoshida: each level cancels the leading error of a symmetric method",
});

export function recursiveComposition(recursion: Recursion, order: number): Composition {
  return {
    kind: "composition",
    name: `${recursion}:${order}`,
    source: RECURSIONS[recursion].source,
    claims: { order },
    weights: recursiveWeights(recursion, 2, order),
  };
}

/** The order of the recursion that these weights are, to the letter. */
function recursiveOrder({ weights }: Composition): number | undefined {
  return (Object.keys(RECURSIONS) as Recursion[]).flatMap((recursion) => {
    const levels = Math.round(Math.log(weights.length) / Math.log(RECURSIONS[recursion].outer + 1));
    const isSame =
      (RECURSIONS[recursion].outer + 1) ** levels === weights.length &&
      recursiveWeights(recursion, 2, 2 + 2 * levels).every(({ text }, k) => text === weights[k].text);
    return isSame ? [2 + 2 * levels] : [];
  })[0];
}

/** The conditions are the same for every symmetric method of order 2, and the midpoint rule gives the fewest trees. */
const theory: Theory = {
  forest,
  weightNames: { b: "weights", bHat: "bHat" },
  sumName: "",
  homogeneous: false,
  weights<T>(ring: Ring<T>, { b }: Tableau<T>) {
    const half = (x: T) => ring.mul(ring.from(Rational.HALF), x);
    return weightsOf(ring, {
      A: b.map((_, i) => b.map((weight, j) => (j < i ? weight : j === i ? half(weight) : ring.zero))),
      b,
    });
  },
  sums: () => ({ c: [] }),
  orderBound: ({ b }) => b.length + 1,
  formatCondition: (tree) => `${formatCondition(tree)}, for the midpoint rule with these steps`,
  nameOf: (entry) => (entry.part === "b" ? `weights[${entry.i + 1}]` : undefined),
};

export const compositionEmbedding: Embedding<Composition> = {
  theoryOf: () => theory,
  tableauOf({ weights }) {
    checkWhole("the number of weights, for a check by trees,", weights.length, limits.stages);
    return { A: weights.map(() => weights.map(() => ZERO_COEFFICIENT)), b: weights };
  },
  withTableau: (method, { b }) => ({ ...method, weights: b }),
};

export function checkComposition(method: Composition, options: CheckOptions = {}): Checked<Composition> {
  const [order, stages] = [recursiveOrder(method), method.weights.length];
  return order
    ? { result: verdictByTheorem(method, options, stages, recursionTheorem(order)) }
    : checkEmbedded(compositionEmbedding, method, stages, options);
}

/** The half kicks of neighbouring steps become one. */
export function mergedKicks({ weights }: Composition): KicksAndDrifts {
  const distinct = [...new Set(weights)];
  const { valueOf, write } = arithmeticOn([distinct]);
  const known = new Map<string, Coefficient>();
  const mean = (own: readonly Coefficient[]) =>
    cached(
      known,
      own
        .map(({ text }) => text)
        .sort()
        .join(),
      () => write(surds.mul(Rational.HALF, sum(surds, own.map(valueOf)))),
    );
  return {
    kicks: range(0, weights.length + 1).map((k) => mean(weights.slice(Math.max(0, k - 1), k + 1))),
    drifts: weights,
  };
}

export function compositionAsPair(method: Composition): Partitioned {
  const { weights, ...header } = method;
  const order = recursiveOrder(method);
  const parts = stormerVerlet().parts.map((part) =>
    composedTableau(
      weights.map(() => part),
      weights,
    ),
  );
  return { ...header, kind: "partitioned", parts, theorem: order ? recursionTheorem(order) : undefined };
}

/** Up to here the norm over the coloured trees is quickly found. */
const MOST_STEPS_FOR_NORM = 27;

export function analyzeComposition(method: Composition, verdict: CheckResult) {
  const [{ weights }, { order }] = [method, verdict];
  const values = weights.map(({ value }) => surds.toNumber(value));
  return {
    symplectic: true,
    symplecticIfSeparable: true,
    symmetric: isPalindrome({ kicks: [], drifts: weights }, verdict),
    maxCoefficient: maximum(values.map(Math.abs)),
    principalErrorNorm:
      weights.length > MOST_STEPS_FOR_NORM || order > 6
        ? null
        : embeddedErrorNorm(twoPartEmbedding, { ...compositionAsPair(method), separable: true }, order),
    imaginaryStabilityInterval: oscillatorInterval(splittingTrace(mergedKicks(method))),
  };
}
