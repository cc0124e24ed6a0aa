// A·x = b for a user's own matrix.
import { transpose } from "../../algebra/linear.js";
import { AUTO, loadMethod } from "../../catalog/load.js";
import { range } from "../../common/arrays.js";
import { checkWhole, InputError } from "../../common/errors.js";
import { limits } from "../../common/limits.js";
import { count } from "../../common/words.js";
import { type Method, roleOf } from "../../families/index.js";
import { iterativeMethod } from "../../families/iteration/spec.js";
import { loadMatrix, type MatrixLike } from "../../formats/load-matrix.js";
import { accurateResidual, backwardError } from "../../linalg/accuracy.js";
import { bandwidthOf } from "../../problems/matrix.js";
import { MatrixSystem } from "../../runtime/linear/system.js";
import { euclideanNorm, largestMagnitude } from "../../runtime/linear/vectors.js";
import { OptionError } from "../../runtime/ode/options.js";
import { canFactor } from "./direct.js";
import { byIteration } from "./iteration.js";
import type { MatrixResult, MatrixSolveOptions, SolveOutcome } from "./outcome.js";
import { byElimination, byOrthogonalFactors } from "./solve-directly.js";
import { solveExactly } from "./solve-exactly.js";

function automatically(
  system: MatrixSystem,
  sides: readonly Float64Array[],
  options: MatrixSolveOptions,
): SolveOutcome {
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
): SolveOutcome {
  const { height, width } = system.matrix;
  const [iterative, direct] = [roleOf(method, "iteration"), roleOf(method, "factorisation")];
  const name = iterative?.spec.name ?? direct?.algorithm;
  if (!name)
    throw new InputError(
      `${method.name ?? "the method"} does not solve linear systems: take lu, qr, cg or another from \`list\``,
    );
  if (height !== width && !(height > width ? ["qr", "givens", "svd", "lsqr"] : ["svd", "lsqr"]).includes(name))
    throw new InputError(
      `${name} needs ${name === "qr" || name === "givens" ? "no fewer rows than columns" : "a square matrix"}, and this is ${height} × ${width}; use ${height > width ? "qr, " : ""}svd or lsqr`,
    );
  if (iterative)
    return name === "direct" ? byElimination("lu", system, sides) : byIteration(iterative, system, sides, options);
  const { algorithm, shape } = direct!;
  const own = algorithm === "band" ? bandwidthOf(system.matrix) : [height, width];
  if (shape?.some((size, k) => (algorithm === "band" ? size < own[k] : size !== own[k])))
    throw new InputError(
      `${method.name} does not fit the matrix, whose ${algorithm === "band" ? "band" : "size"} is ${own.join(",")}`,
    );
  return algorithm === "qr" || algorithm === "givens" || algorithm === "svd" || algorithm === "eigen"
    ? byOrthogonalFactors(algorithm, system, sides)
    : byElimination(algorithm, system, sides);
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
      `the sizes do not match: the right side has ${count(right.matrix.height, "row")}, and the matrix has ${height}${right.matrix.height === height + 1 && right.matrix.entry(0, 0) === 0 ? "; if its first 0 names the column, remove it" : ""}`,
      right.place,
    );
  const method = (options.method ?? AUTO) === AUTO ? undefined : loadMethod(options.method!);
  if (options.exact) {
    const direct = method && roleOf(method, "factorisation");
    if (method && !direct) throw new InputError("--exact eliminates in fractions, and takes no iteration");
    checkWhole(
      "the size of a matrix for --exact",
      Math.max(Math.min(height, width), (height * width) / (20 * limits.exactSize), width) | 0,
      limits.exactSize,
    );
    return solveExactly(
      problem.exactly(),
      isRow ? right.exactly() : transpose(right.exactly()),
      direct ? direct.algorithm === "svd" : height < width,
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
