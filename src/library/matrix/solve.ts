// A·x = b for a user's own matrix.
import { rationals } from "../../algebra/field.js";
import { solveFractionFree } from "../../algebra/fraction-free.js";
import { apply, multiply, transpose, type Matrix } from "../../algebra/linear.js";
import { Rational } from "../../algebra/rational.js";
import { maximum, range } from "../../common/arrays.js";
import { checkWhole, InputError } from "../../common/errors.js";
import { lazy } from "../../common/lazy.js";
import { limits } from "../../common/limits.js";
import { count } from "../../common/words.js";
import { iterativeMethod, type IterativeMethod } from "../../methods/iteration/spec.js";
import { accurateResidual, backwardError, refined } from "../../methods/matrix/accuracy.js";
import { bandwidthOf } from "../../problems/matrix.js";
import { stoppingFor } from "../../runtime/grid/steady.js";
import { Monitor } from "../../runtime/linear/monitor.js";
import { SparseMatrix } from "../../runtime/linear/sparse.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { euclideanNorm, largestMagnitude } from "../../runtime/linear/vectors.js";
import { OptionError } from "../../runtime/options.js";
import type { Method } from "../families.js";
import { AUTO, loadMethod, type MethodLike } from "../methods.js";
import {
  canFactor,
  conditionedFactors,
  factorsBy,
  orthogonalFactors,
  SINGULAR_CONDITION,
  SINGULAR_MATRIX,
} from "./direct.js";
import { loadedSolver, planForMatrix } from "./iteration.js";
import { loadMatrix, type MatrixLike } from "./load.js";

export interface MatrixSolveOptions {
  /** Default: chosen from the matrix. */
  readonly method?: MethodLike;
  /** In fractions, with each number taken at its written digits. */
  readonly exact?: boolean;
  /** These three are for an iteration. */
  readonly rtol?: number;
  readonly iterations?: number;
  readonly maxIterations?: number;
}

export interface MatrixResult {
  readonly status: "ok" | "failed";
  readonly reason?: string;
  readonly method: string;
  /** Strings if exact. For several right sides it is a list of such solutions. Absent if a factorisation fails. */
  readonly x?: readonly (number | string)[] | readonly (readonly (number | string)[])[];
  /** ‖b − A·x‖/‖b‖, and the least relative change of A and b that x solves. With several right sides, the largest. */
  readonly residual?: number;
  readonly backwardError?: number;
  /** An estimate in the 1-norm, or with `svd` the ratio of the singular values that were kept. */
  readonly condition?: number;
  readonly rank?: number;
  readonly refinements?: number;
  readonly iterations?: number;
  readonly warnings: readonly string[];
}

type Outcome = Omit<MatrixResult, "status" | "x" | "warnings"> & {
  readonly solutions?: readonly Float64Array[];
  readonly warnings?: readonly string[];
};

/** Past this, more than half of the digits may be in doubt. */
const NOTABLE_CONDITION = 1e10;

const SINGULAR_ADVICE = "--method svd gives the solution of least norm, and --exact decides the rank";

const conditionWarnings = (condition: number) =>
  condition > NOTABLE_CONDITION
    ? [
        `the matrix is ill-conditioned: a relative error in the data may be ${condition.toExponential(0)} times as large in x`,
      ]
    : [];

function byElimination(
  algorithm: Parameters<typeof factorsBy>[0] | undefined,
  system: MatrixSystem,
  sides: readonly Float64Array[],
): Outcome {
  const isSymmetricOnly = algorithm === "cholesky" || algorithm === "ldl";
  if (isSymmetricOnly && !system.isSymmetric)
    return { method: algorithm, reason: `the matrix is not symmetric, which ${algorithm} needs; use lu` };
  const factored = conditionedFactors(system, (scaled) =>
    algorithm
      ? factorsBy(algorithm, scaled)
      : (scaled.isSymmetric && factorsBy("cholesky", scaled)) || factorsBy("lu", scaled),
  );
  if (!factored) {
    const faults = {
      cholesky: "the matrix is not positive definite, so it is indefinite, negative or singular; use lu",
      ldl: "the matrix is singular, or is indefinite and needs pivoting; use lu",
    };
    return {
      method: algorithm ?? "lu",
      reason: isSymmetricOnly ? faults[algorithm] : `${SINGULAR_MATRIX}; ${SINGULAR_ADVICE}`,
    };
  }
  const { method, condition, scaledCondition, inverse } = factored;
  const runs = sides.map((b) => refined(system.matrix, (r) => (inverse(r), r), b));
  if (!(scaledCondition < SINGULAR_CONDITION) || runs.some(({ change }) => !(change < 1e-3)))
    return { method, condition, reason: `${SINGULAR_MATRIX} to working precision; ${SINGULAR_ADVICE}` };
  return {
    method,
    condition,
    solutions: runs.map(({ x }) => x),
    refinements: maximum(runs.map((run) => run.refinements)),
    warnings: conditionWarnings(scaledCondition),
  };
}

function byOrthogonalFactors(
  method: Parameters<typeof orthogonalFactors>[0],
  system: MatrixSystem,
  sides: readonly Float64Array[],
): Outcome {
  const { matrix } = system;
  if (method === "eigen" && !system.isSymmetric)
    return { method, reason: "the matrix is not symmetric, which eigen needs; use svd" };
  const { rank, condition, solve } = orthogonalFactors(method, matrix);
  if (rank < matrix.width && (method === "qr" || method === "givens"))
    return {
      method,
      reason: `the matrix is ${matrix.height === matrix.width ? "singular" : "rank-deficient, or singular"} to working precision; ${SINGULAR_ADVICE}`,
    };
  const runs = sides.map((b) => refined(matrix, solve, b));
  const deficiency = rank < matrix.width ? [`the rank is ${rank}, and of all solutions this is the shortest`] : [];
  return {
    method,
    rank,
    condition,
    solutions: runs.map(({ x }) => x),
    refinements: maximum(runs.map((run) => run.refinements)),
    warnings: [...deficiency, ...conditionWarnings(condition)],
  };
}

/** Least squares stops by ‖Aᵀr‖, to which a short column adds nothing. So uneven columns are brought to one length. */
function withEvenColumns(given: MatrixSystem): { system: MatrixSystem; factors?: Float64Array } {
  const { height, width, starts, columns, values } = given.matrix;
  if (height <= width) return { system: given };
  const lengths = new Float64Array(width);
  values.forEach((value, k) => (lengths[columns[k]] = Math.hypot(lengths[columns[k]], value)));
  const longest = largestMagnitude(lengths);
  if (lengths.every((length) => length === 0 || 100 * length > longest)) return { system: given };
  const factors = lengths.map((length) => 2 ** -Math.round(Math.log2(length || 1)));
  const scaled = values.map((value, k) => value * factors[columns[k]]);
  return { system: new MatrixSystem(new SparseMatrix(width, starts, columns, scaled)), factors };
}

function byIteration(
  { spec, name }: IterativeMethod,
  given: MatrixSystem,
  sides: readonly Float64Array[],
  options: MatrixSolveOptions,
): Outcome {
  const { system, factors } = options.iterations === undefined ? withEvenColumns(given) : { system: given };
  const { height, width } = system.matrix;
  const plan = planForMatrix(spec, system);
  const { rtol, iterations, maxIterations } = options;
  const stopping = { ...stoppingFor({ rtol, iterations, maxIterations }, 1e6), allowsLeastSquares: height > width };
  const solver = lazy(() => loadedSolver(plan, system));
  const solutions = sides.map(() => new Float64Array(width));
  const monitors = sides.map((b, k) => new Monitor(system, solver, solutions[k], b, stopping));
  for (const x of solutions) factors?.forEach((factor, j) => (x[j] *= factor));
  return {
    method: name!,
    reason: monitors.find((monitor) => monitor.reason)?.reason,
    solutions: monitors.some(({ history }) => history.length === 0) ? undefined : solutions,
    iterations: maximum(monitors.map((monitor) => monitor.iterations)),
    warnings: [...new Set(monitors.flatMap((monitor) => monitor.note ?? []))],
  };
}

function automatically(system: MatrixSystem, sides: readonly Float64Array[], options: MatrixSolveOptions): Outcome {
  const { height, width } = system.matrix;
  const iterated = (name: string) => byIteration(iterativeMethod(name), system, sides, options);
  if (height !== width) {
    if (height * width * Math.min(height, width) > MOST_ORTHOGONAL_WORK || height * width > limits.denseSize ** 2)
      return iterated("lsqr");
    const first = height > width ? byOrthogonalFactors("qr", system, sides) : undefined;
    return first?.solutions ? first : byOrthogonalFactors("svd", system, sides);
  }
  if (canFactor(system)) return byElimination(undefined, system, sides);
  const names = system.isSymmetric
    ? ["cg:preconditioner=ic", "minres"]
    : ["gmres:preconditioner=ilu", "gmres:restart=100"];
  const first = iterated(names[0]);
  return first.reason ? iterated(names[1]) : first;
}

const MOST_ORTHOGONAL_WORK = 2e9;

function byMethod(
  method: Method,
  system: MatrixSystem,
  sides: readonly Float64Array[],
  options: MatrixSolveOptions,
): Outcome {
  const { height, width } = system.matrix;
  if (method.kind !== "factorisation" && method.kind !== "iteration")
    throw new InputError(
      `${method.name ?? "the method"} does not solve linear systems: take lu, qr, cg or another from \`list\``,
    );
  const name = method.kind === "iteration" ? method.spec.name : method.algorithm;
  if (height !== width && !(height > width ? ["qr", "givens", "svd", "lsqr"] : ["svd", "lsqr"]).includes(name))
    throw new InputError(
      `${name} needs ${name === "qr" || name === "givens" ? "no fewer rows than columns" : "a square matrix"}, and this is ${height} × ${width}; use ${height > width ? "qr, " : ""}svd or lsqr`,
    );
  if (method.kind === "iteration")
    return name === "direct" ? byElimination("lu", system, sides) : byIteration(method, system, sides, options);
  const { algorithm, shape } = method;
  const own = algorithm === "band" ? bandwidthOf(system.matrix) : [height, width];
  if (shape?.some((size, k) => (algorithm === "band" ? size < own[k] : size !== own[k])))
    throw new InputError(
      `${method.name} does not fit the matrix, whose ${algorithm === "band" ? "band" : "size"} is ${own.join(",")}`,
    );
  return algorithm === "qr" || algorithm === "givens" || algorithm === "svd" || algorithm === "eigen"
    ? byOrthogonalFactors(algorithm, system, sides)
    : byElimination(algorithm, system, sides);
}

/** With more rows than columns it solves the normal equations, and for the shortest solution it seeks x = AᵀA·z. */
function exactly(a: Matrix<Rational>, sides: Matrix<Rational>, isShortest: boolean): MatrixResult {
  const [height, width] = [a.length, a[0].length];
  const normal = lazy(() => multiply(rationals, transpose(a), a));
  const projected = lazy(() => sides.map((b) => apply(rationals, transpose(a), b)));
  const first = height > width ? solveFractionFree(normal(), projected()) : solveFractionFree(a, sides);
  const { rank } = first;
  const common = { method: "exact elimination", rank, warnings: [] };
  if (rank < width && !isShortest) {
    const solutions = first.solutions.includes(undefined)
      ? "there is no solution"
      : "there are infinitely many solutions";
    return {
      ...common,
      status: "failed",
      reason: `${SINGULAR_MATRIX}, with rank ${rank}, and ${solutions}; --method svd gives the shortest of least squares`,
    };
  }
  const solutions =
    rank === width
      ? first.solutions
      : solveFractionFree(multiply(rationals, normal(), normal()), projected()).solutions.map((z) =>
          apply(rationals, normal(), z!),
        );
  const texts = solutions.map((x) => x!.map(String));
  return { ...common, status: "ok", x: texts.length === 1 ? texts[0] : texts };
}

/** By least squares if there are more rows than columns. `rhs` may have several columns. */
export function solveMatrix(
  matrixLike: MatrixLike,
  rhs: MatrixLike | ArrayLike<number>,
  options: MatrixSolveOptions = {},
): MatrixResult {
  const problem = loadMatrix(matrixLike);
  const right = loadMatrix(
    typeof rhs !== "string" && "length" in rhs && typeof rhs[0] === "number"
      ? Array.from(rhs as ArrayLike<number>, (value) => [value])
      : (rhs as MatrixLike),
  );
  const { height, width } = problem.matrix;
  const isRow = right.matrix.height === 1 && right.matrix.width === height && height > 1;
  if (!isRow && right.matrix.height !== height)
    throw new InputError(
      `the sizes do not match: the right side has ${count(right.matrix.height, "row")}, and the matrix has ${height}`,
      right.place,
    );
  const method = (options.method ?? AUTO) === AUTO ? undefined : loadMethod(options.method!);
  if (options.exact) {
    if (method && method.kind !== "factorisation")
      throw new InputError("--exact eliminates in fractions, and takes no iteration");
    checkWhole(
      "the size of a matrix for --exact",
      Math.max(Math.min(height, width), (height * width) / (20 * limits.exactSize), width) | 0,
      limits.exactSize,
    );
    return exactly(
      problem.exactly(),
      isRow ? right.exactly() : transpose(right.exactly()),
      method ? method.algorithm === "svd" : height < width,
    );
  }
  const columns = isRow ? right.matrix : right.matrix.transposed();
  checkWhole("the number of entries in the right sides", columns.height * height, limits.matrixRows);
  const sides = range(0, columns.height).map((k) => new Float64Array(height).map((_, i) => columns.entry(k, i)));
  const system = new MatrixSystem(problem.matrix);
  try {
    const {
      solutions,
      warnings = [],
      ...outcome
    } = method ? byMethod(method, system, sides, options) : automatically(system, sides, options);
    const worst = (measure: (x: Float64Array, b: Float64Array) => number) =>
      solutions && Math.max(...solutions.map((x, k) => measure(x, sides[k])));
    const scaledNorm = (vector: Float64Array, unit = largestMagnitude(vector) || 1) =>
      unit * euclideanNorm(vector.map((entry) => entry / unit));
    const lists = solutions?.map((x) => Array.from(x));
    return {
      status: outcome.reason ? "failed" : "ok",
      ...outcome,
      residual: worst((x, b) => scaledNorm(accurateResidual(system.matrix, x, b)) / (scaledNorm(b) || 1)),
      backwardError: height > width ? undefined : worst((x, b) => backwardError(system.matrix, x, b)),
      warnings,
      x: lists?.length === 1 ? lists[0] : lists,
    };
  } catch (error) {
    throw error instanceof OptionError ? new InputError(error.message) : error;
  }
}
