// What a matrix is like, and what methods will do on it.
import { modulus, type Complex } from "../../algebra/complex.js";
import { maximum, tabulate } from "../../common/arrays.js";
import { InputError } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import type { Response } from "../../methods/grid/response.js";
import { stableStepFor } from "../../methods/grid/von-neumann.js";
import { discRadii, matrixFacts, type MatrixFacts } from "../../methods/iteration/matrix-facts.js";
import type { Operator } from "../../methods/iteration/operator.js";
import { convergenceTheorem, stationaryRate } from "../../methods/iteration/predict.js";
import { jacobiStep, sweepStep, type Step } from "../../methods/iteration/step.js";
import { equilibration } from "../../methods/matrix/accuracy.js";
import { denseEigenvalues } from "../../methods/matrix/hessenberg-qr.js";
import { note } from "../../methods/method.js";
import { bandwidthOf, type MatrixProblem } from "../../problems/matrix.js";
import { allFinite } from "../../runtime/kernel.js";
import { identityMatrix, matrixSum } from "../../runtime/linear/sparse.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { loadedIteration } from "../../verify/iteration-estimates.js";
import { analyze } from "../checks.js";
import type { GridAnalysis } from "../grid/analyze.js";
import { responseOf } from "../grid/stability.js";
import { estimatesFor } from "../iteration/operator.js";
import { loadMethod, type MethodLike } from "../methods.js";
import { canFactor, conditionedFactors, factorsBy, SINGULAR_CONDITION } from "./direct.js";
import { loadMatrix, type MatrixLike } from "./load.js";
import { decayRates } from "./decay-rates.js";

type Definiteness =
  "positive definite" | "negative definite" | "positive semidefinite" | "negative semidefinite" | "indefinite";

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

/** Up to here, an iteration's matrix is formed and all its eigenvalues are found. */
const MOST_FORMED = 300;

function definitenessOf(system: MatrixSystem): Definiteness | null {
  const { matrix, size } = system;
  if (!canFactor(system)) return null;
  const { scaled } = equilibration(matrix, true);
  const slack = 8 * Math.sqrt(size) * Number.EPSILON * (scaled.norm() || 1);
  const exceeds = (sign: number, shift: number) =>
    factorsBy(
      "cholesky",
      new MatrixSystem(matrixSum(sign, scaled, -shift, identityMatrix(size)), false, undefined, true),
    ) !== undefined;
  for (const [sign, name] of [
    [1, "positive"],
    [-1, "negative"],
  ] as const) {
    if (exceeds(sign, slack)) return `${name} definite`;
    if (exceeds(sign, -slack)) return `${name} semidefinite`;
  }
  return "indefinite";
}

function formedRadius(system: MatrixSystem, step: Step): number {
  const { apply, zero } = loadedIteration(system, step);
  const columns = tabulate(system.size, (j) => zero.slice().fill(1, j, j + 1));
  for (const column of columns) apply(column, zero);
  return columns.every(allFinite) ? maximum(denseEigenvalues(columns).map(modulus)) : Infinity;
}

export function matrixOperator(system: MatrixSystem): Operator {
  const estimates = estimatesFor(() => system);
  const needsGrid = () => {
    throw new InputError("adi needs a grid problem");
  };
  return {
    ...estimates,
    ...(system.size <= MOST_FORMED && { power: (step: Step) => formedRadius(system, step) }),
    axes: [],
    box: undefined,
    stencils: () => [],
    facts: lazy(() =>
      matrixFacts(system, () => (canFactor(system) ? definitenessOf(system) === "positive definite" : null)),
    ),
    partExtremes: needsGrid,
  };
}

export function squareSystem({ matrix, place }: MatrixProblem): MatrixSystem {
  if (matrix.height !== matrix.width)
    throw new InputError(`this needs a square matrix, and it is ${matrix.height} × ${matrix.width}`, place);
  return new MatrixSystem(matrix);
}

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
  const analysis = analyze(method);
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
