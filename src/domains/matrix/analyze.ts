// What a matrix is like, and what methods will do on it.
import { type Complex, modulus } from "../../algebra/complex.js";
import { loadMethod, type MethodLike } from "../../catalog/load.js";
import { maximum } from "../../common/arrays.js";
import { discRadii, type MatrixFacts } from "../../families/iteration/matrix-facts.js";
import { convergenceTheorem, stationaryRate } from "../../families/iteration/predict.js";
import { jacobiStep, type Step, sweepStep } from "../../families/iteration/step.js";
import { analyzeMethod } from "../../families/judge.js";
import { loadMatrix, type MatrixLike } from "../../formats/load-matrix.js";
import { bandwidthOf } from "../../problems/matrix.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { note } from "../../theory/method.js";
import type { Response } from "../../theory/stability/response.js";
import { stableStepFor } from "../../theory/stability/von-neumann.js";
import type { GridAnalysis } from "../grid/analyze.js";
import { responseOf } from "../grid/stability.js";
import { decayRates } from "./decay-rates.js";
import { canFactor, conditionedFactors, factorsBy, SINGULAR_CONDITION } from "./direct.js";
import { type Definiteness, definitenessOf, matrixOperator, MOST_FORMED } from "./operator.js";

export interface ClassicalRate {
  readonly converges: boolean | null;
  /** Null if the diagonal has a zero. */
  readonly spectralRadius: number | null;
  readonly basis?: string;
}

/** Those after `bandwidth` are for a square matrix. */
export interface MatrixAnalysis extends Partial<Omit<MatrixFacts, "singular">> {
  readonly rows: number;
  readonly columns: number;
  readonly entries: number;
  readonly bandwidth: readonly number[];
  /** Every eigenvalue lies in one of these. They are left out above 10,000 rows. */
  readonly discs?: readonly { readonly centre: number; readonly radius: number }[];
  /** The least and the greatest real part in them. */
  readonly gershgorinBounds?: readonly number[];
  /** Of a symmetric matrix, in doubles. Null if it was not decided. */
  readonly definiteness?: Definiteness | null;
  /** To working precision. Both are null if the factors would take too long. */
  readonly singular?: boolean | null;
  readonly condition?: number | null;
  readonly jacobi?: ClassicalRate;
  readonly gaussSeidel?: ClassicalRate;
}

const MOST_DISCS = 10_000;

export function analyzeMatrix(matrixLike: MatrixLike): MatrixAnalysis {
  const { matrix } = loadMatrix(matrixLike);
  const shape = {
    rows: matrix.height,
    columns: matrix.width,
    entries: matrix.values.length,
    bandwidth: bandwidthOf(matrix),
  };
  if (matrix.height !== matrix.width) return shape;
  const system = new MatrixSystem(matrix);
  const operator = matrixOperator(system);
  const discs = Array.from(discRadii(matrix), (radius, i) => ({ centre: matrix.entry(i, i), radius }));
  const rateOf = (step: Step): ClassicalRate => {
    if (discs.some(({ centre }) => centre === 0)) return { converges: false, spectralRadius: null };
    const { factor, basis } =
      system.size <= MOST_FORMED
        ? { factor: operator.power(step), basis: "eigenvalues" }
        : stationaryRate(step, operator);
    const theorem = convergenceTheorem({ kind: "stationary", step }, operator.facts());
    return { converges: theorem?.converges ?? factor < 1 - 1e-12, spectralRadius: factor, basis };
  };
  const factored = canFactor(system) ? conditionedFactors(system, (scaled) => factorsBy("lu", scaled)) : null;
  return {
    ...shape,
    ...operator.facts(),
    definiteness: system.isSymmetric ? definitenessOf(system) : undefined,
    singular: factored === null ? null : !(factored && factored.scaledCondition < SINGULAR_CONDITION),
    condition: factored === null ? null : (factored?.condition ?? Infinity),
    gershgorinBounds: [-1, 1].map((sign) => sign * maximum(discs.map(({ centre, radius }) => sign * centre + radius))),
    jacobi: rateOf(jacobiStep()),
    gaussSeidel: rateOf(sweepStep()),
    discs: discs.length <= MOST_DISCS ? discs : undefined,
  };
}

/** Modes that grow by themselves are taken as undamped. */
export function longestStep(response: Response, values: readonly Complex<number>[]): number {
  const least = 1e-13 * maximum(values.map(modulus), 0);
  return -maximum(
    values.map(
      ({ re, im }) =>
        -stableStepFor(response, { re: Math.min(0, re), im: Math.hypot(re, im) > least ? im : 0 }, Infinity),
    ),
  );
}

/** `analyze` for an integrator, and its longest stable step on y′ = A·y. */
export function analyzeOnMatrix(methodLike: MethodLike, matrixLike: MatrixLike): GridAnalysis {
  const method = loadMethod(methodLike);
  const analysis = analyzeMethod(method);
  const response = responseOf(method, analysis);
  const { values, notes } = decayRates(loadMatrix(matrixLike));
  const radius = maximum(values.map(modulus), 0);
  const grows = values.some(({ re }) => re > 1e-9 * radius);
  const remarks = [...notes, ...(grows ? ["some modes grow by themselves, and the limit takes them as undamped"] : [])];
  return {
    ...analysis,
    maxStableStep: response ? longestStep(response, values) : null,
    spectralRadius: radius,
    findings: [...analysis.findings, ...remarks.map((text) => note("spectrum", text))],
  };
}
